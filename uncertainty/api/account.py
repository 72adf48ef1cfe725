"""Whose token this is: the first call to try."""

from typing import Literal

from uncertainty import __version__
from uncertainty.api.access import Call
from uncertainty.api.routing import Routes
from uncertainty.api.shapes import Answer

ROUTES = Routes("Account")


class Caller(Answer):
    username: str
    full_name: str
    role: Literal["analyst", "qa_manager", "auditor"]
    laboratory: str
    software: str


@ROUTES.reads("/me", Caller)
def get_caller(request: Call) -> Caller:
    return Caller.of(request.auth, laboratory=request.laboratory.name, software=__version__)
