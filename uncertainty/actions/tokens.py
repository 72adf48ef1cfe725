"""Making, recognising and revoking personal tokens."""

import hashlib
import secrets

from uncertainty.actions.change import Actor, change, reload
from uncertainty.models import Action, Token, User
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal

MOST_TOKENS = 20


def _hashed(secret: str) -> str:
    """256 random bits cannot be guessed, so they need no slow or salted hash."""
    return hashlib.sha256(secret.encode()).hexdigest()


def make_token(user: User, name: str) -> str:
    """The secret, which is stored nowhere."""
    secret = f"incerta_{secrets.token_hex(32)}"
    with change(Actor.of(user)) as current:
        names = [name_key(each.name) for each in user.tokens.filter(retired=False)]
        if name_key(name) in names:
            raise Refusal("you have a token of this name already", place="name")
        if len(names) >= MOST_TOKENS:
            raise Refusal("an account may have {count} tokens; revoke one first", count=MOST_TOKENS)
        current.create(Token(user_id=user.pk, name=name, sha256=_hashed(secret)))
    return secret


def revoke_token(actor: Actor, token: Token) -> Token:
    with change(actor) as current:
        token = reload(token)
        token.retired = True
        return current.update(token, action=Action.RETIRED)


def holder_of(secret: str) -> User | None:
    return User.objects.filter(tokens__sha256=_hashed(secret), tokens__retired=False, is_active=True).first()
