"""Who may use each route, written down apart from the views. Each module here has a `routes(site)` for one area."""

from typing import NamedTuple

NOBODY = frozenset()
ADMINISTRATORS = frozenset({"administrator"})
APPROVERS = frozenset({"qa_manager"})
EDITORS = APPROVERS | {"analyst"}
READERS = EDITORS | ADMINISTRATORS | {"auditor"}
"""The administrator in the test is otherwise an auditor."""
ANYONE = READERS | {"anonymous"}


class Route(NamedTuple):
    name: str
    args: tuple = ()
    get: frozenset = READERS
    post: frozenset = NOBODY


def form(name, *args, by=EDITORS):
    return Route(name, args, by, by)


def page(name, *args, by=READERS):
    return Route(name, args, by)
