"""Who is calling. Only a token counts here, never a session cookie, so there is no cross-site request to forge."""

from django.http import HttpRequest
from ninja.security import HttpBearer

from uncertainty.actions.change import Actor
from uncertainty.actions.tokens import holder_of
from uncertainty.api.errors import Failure
from uncertainty.models import Laboratory, Permission, User
from uncertainty.phrases import Phrase


class Call(HttpRequest):
    """A request with a valid token."""

    auth: User
    actor: Actor
    laboratory: Laboratory


class PersonalToken(HttpBearer):
    """The role is read on every request, so a token follows its account's."""

    def __init__(self, needed: Permission) -> None:
        super().__init__()
        self.needed = needed

    def __call__(self, request: HttpRequest) -> User:
        if user := super().__call__(request):
            return user
        message = Phrase("send a token that is in force, in the header “Authorization: Bearer …”")
        raise Failure(401, "unauthenticated", message)

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if (user := holder_of(token.strip())) is None:
            return None
        if not user.may(self.needed):
            raise Failure(403, "forbidden", Phrase("the role of this token's account does not allow this"))
        request.actor = Actor.of(user)  # type: ignore[attr-defined]
        return user
