"""Django's command, taught that phrases, notices and refusals are translatable too."""

from django.core.management.commands import makemessages

REFUSALS = ("Refusal", "AmbiguousNumber", "AmbiguousDate", "OutsideRange", "Stale", "AlreadyEntered")


class Command(makemessages.Command):
    xgettext_options = [
        *makemessages.Command.xgettext_options,
        *(f"--keyword={name}" for name in ("Phrase", "Notice:2", *REFUSALS)),
    ]
