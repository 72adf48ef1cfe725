"""Django's command, taught that phrases, notices, refusals, sources and the reference cases are translatable too."""

from importlib import import_module
from pathlib import Path
from typing import Any

import polib
from django.conf import settings
from django.core.management.base import CommandError, CommandParser
from django.core.management.commands import makemessages

from uncertainty.phrases import Refusal
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.validation import packaged_cases
from uncertainty.reports.pack.formulas import REFERENCES

NOT_SOURCE = ["tests", "docs", "static", "dist", "cases"]


def _family(parent: type[Refusal]) -> list[str]:
    return [parent.__name__, *(name for child in parent.__subclasses__() for name in _family(child))]


class Command(makemessages.Command):
    help = "Bring the catalogues up to date with the source. Run it in the checkout's folder; it needs gettext."
    msgmerge_options = [*makemessages.Command.msgmerge_options, "--no-fuzzy-matching", "--sort-output"]

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--check", action="store_true", help="change nothing, and exit 1 on an untranslated string")
        parser.set_defaults(all=True, no_location=True, no_wrap=True, no_obsolete=True)

    def handle(self, *args: Any, check: bool, **options: Any) -> None:
        import_module(settings.ROOT_URLCONF)  # loads every kind of refusal
        keywords = ("Phrase", "Notice:2", *_family(Refusal))
        self.xgettext_options = [*self.xgettext_options, *(f"--keyword={name}" for name in keywords)]
        self.only_checking = check
        super().handle(*args, **options | {"ignore_patterns": [*options["ignore_patterns"], *NOT_SOURCE]})

    def build_potfiles(self) -> list[str]:
        (path,) = {str(Path(each).resolve()) for each in super().build_potfiles()}  # Django names it twice
        template = polib.pofile(path)
        of_cases = {case[key] for case in packaged_cases() for key in ("name", "note") if key in case}
        # Sources stay plain text, because budget versions store them.
        sources = {*(each.source for each in CATALOGUE.values()), *REFERENCES.values()}
        template.extend(
            polib.POEntry(msgid=text) for text in (of_cases | sources) - {entry.msgid for entry in template}
        )
        template.save()
        return [path]

    def write_po_file(self, potfile: str, locale: str) -> None:
        if not self.only_checking:
            return super().write_po_file(potfile, locale)
        catalogue = polib.pofile(str(Path(potfile).parent / locale / "LC_MESSAGES" / "django.po"))
        translated = {entry.msgid_with_context for entry in catalogue.translated_entries()}
        if lacking := sorted({entry.msgid_with_context for entry in polib.pofile(potfile)} - translated):
            raise CommandError("\n".join([f"Untranslated or fuzzy in “{locale}”: {len(lacking)}", *lacking[:20]]))
