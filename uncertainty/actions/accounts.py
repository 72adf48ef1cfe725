"""Managing accounts."""

from axes.utils import reset as lift_lock_out
from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session

from uncertainty.actions.change import Actor, Change, change, exclusive
from uncertainty.models import Action, Laboratory, Role, User
from uncertainty.phrases import Refusal


def set_up(user: User, password: str, laboratory_name: str, time_zone: str = "UTC", decimal_mark: str = ".") -> User:
    """Create the first account, which is administrator and QA manager."""
    with exclusive():
        if User.objects.exists():
            raise Refusal("Incerta is already set up; sign in instead")
        user.role, user.is_administrator = Role.QA_MANAGER, True
        save_account(Actor(user.full_name), user, password)
        with change(Actor.of(user)) as current:
            current.create(Laboratory(pk=1, name=laboratory_name, time_zone=time_zone, decimal_mark=decimal_mark))
    return user


def save_account(actor: Actor, user: User, password: str = "") -> User:
    with change(actor) as current:
        others = User.objects.exclude(pk=user.pk)
        if user.username.casefold() in {name.casefold() for name in others.values_list("username", flat=True)}:
            raise Refusal("this user name is taken", place="username")
        if not (user.is_administrator and user.is_active) and not others.filter(is_administrator=True, is_active=True):
            raise Refusal("this is the last administrator; appoint another first", place="is_administrator")
        if user.pk is None:
            user.set_password(password)
            return current.create(user)
        current.update(user)
        if not user.is_active:
            _shut_out(current, user)
        if password:
            set_password(actor, user, password)
    return user


def _shut_out(current: Change, user: User) -> None:
    """So that making the account active again does not revive its old sessions and tokens."""
    theirs = [each.pk for each in Session.objects.all() if each.get_decoded().get(SESSION_KEY) == str(user.pk)]
    Session.objects.filter(pk__in=theirs).delete()
    for token in user.tokens.filter(retired=False):
        token.retired = True
        current.update(token, action=Action.RETIRED)


def set_password(actor: Actor, user: User, password: str) -> User:
    with change(actor) as current:
        user.set_password(password)
        user.save(update_fields=["password"])
        current.log(Action.PASSWORD, user)
        lift_lock_out(username=user.username)
    return user


def choose_language(user: User, language: str) -> None:
    """A preference, and so no matter for the audit trail."""
    User.objects.filter(pk=user.pk).update(language=language)
