"""What the commands share."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from uncertainty.keeping import upgrade
from uncertainty.phrases import Refusal
from uncertainty.reports.wording import sentence


class PlainCommand(BaseCommand):
    """Ends with a sentence and status 1, not a traceback, where the input or the database stands in the way."""

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(sentence(refusal)) from None
        except DatabaseError as error:
            raise CommandError(f"Cannot use the database: {error}") from None


def require_current_database() -> None:
    """For commands that only read, and so must not migrate."""
    upgrade.refuse_newer_database()
    if not upgrade.is_up_to_date():
        raise Refusal("the database is empty or from an earlier release; run “incerta serve” once first")
