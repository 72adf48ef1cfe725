"""Set a new password from the command line, for when no administrator can sign in."""

import secrets
from argparse import ArgumentParser
from typing import Any

from uncertainty.actions.accounts import set_password
from uncertainty.actions.change import COMMAND_LINE
from uncertainty.management.base import PlainCommand, require_current_database
from uncertainty.models import User
from uncertainty.phrases import Refusal


class Command(PlainCommand):
    help = "Give an account a new, random password, print it, and lift the account's lock-out."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        require_current_database()
        user = User.objects.filter(username=username).first()
        if user is None:
            raise Refusal("no account has the user name “{name}”", name=username)
        password = secrets.token_urlsafe(12)
        set_password(COMMAND_LINE, user, password)
        self.stdout.write(f"The password of {username} is now: {password}")
