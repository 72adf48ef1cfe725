"""Import a laboratory's export, for scripts and scheduled jobs."""

import math
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from uncertainty.actions import imports
from uncertainty.actions.change import COMMAND_LINE
from uncertainty.importing import wording
from uncertainty.importing.answers import ADD, AMOUNTS, FRACTIONS, KEEP, RECOVERIES, REPLACE, SKIP, Answers, remembered
from uncertainty.importing.control_kinds import KINDS
from uncertainty.importing.plan import COLUMNS, Plan, make_plan, source_of
from uncertainty.keeping.upgrade import bring_up_to_date
from uncertainty.management.base import PlainCommand
from uncertainty.management.table_options import add_table_options, read_path, table_options
from uncertainty.models import Import, Method
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal
from uncertainty.reports.wording import sentence
from uncertainty.tables.exports.columns import UNUSED
from uncertainty.tables.exports.files import ALL_SHEETS, Source
from uncertainty.tables.exports.roles import heading_keys
from uncertainty.tables.numbers import parse_typed
from uncertainty.tables.said import settling_option

MOST_PRINTED = 1_000
_OPTIONS = {
    "columns": "--column HEADER=ROLE",
    "analyte": "--analyte or --column HEADER=analyte",
    "unit": "--unit",
    "level": "--spike-level or --column HEADER=level",
    "groups": "--matrix-group",
    "controls": "--control, --spike-level or --column HEADER=level",
    "kinds": f"--named-control NAME=KIND, with {', '.join(KINDS)} or {SKIP}",
    "sheet": "--sheet NAME or --all-sheets",
    "results": f"--results {AMOUNTS}, {RECOVERIES} or {FRACTIONS}",
    "leave_out": "--leave-out-problems",
    "conflicts": f"--conflicts {KEEP}, {REPLACE} or {ADD}",
}


def _number(least: float, most: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = parse_typed(text.rstrip("% "), ".")
        if not least <= value <= most:
            raise ArgumentTypeError(f"{text} is out of range")
        return value

    return number


def _text(longest: int) -> Callable[[str], str]:
    def text(given: str) -> str:
        if not 0 < len(given := " ".join(given.split())) <= longest or not given.isprintable():
            raise ArgumentTypeError(f"it needs 1 to {longest} printable characters")
        return given

    return text


def _kind(text: str) -> tuple[str, str]:
    name, _, kind = text.rpartition("=")
    if not name or kind not in (*KINDS, SKIP):
        raise ArgumentTypeError(f"give a name, = and one of {', '.join((*KINDS, SKIP))}")
    return name_key(name), kind


class Command(PlainCommand):
    help = "Import QC results for many analytes, and calculate their budgets. Imports all of the file or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", metavar="FILE", help="CSV, text, xlsx, xls or ods; - for standard input")
        add("--method", metavar="CODE", required=True, type=_text(50), help="created if there is none with this code")
        add("--spike-uncertainty", metavar="PCT", type=_number(0, 100), help="the spike's standard uncertainty")
        add("--dry-run", action="store_true", help="say what would happen, and import nothing")
        add("--rounds", action="store_true", help="the file holds proficiency rounds")
        add("--robust", action="store_true", help="the rounds' assigned values are robust means")
        add("--leave-out-problems", action="store_true", help="import the other rows")
        add("--conflicts", choices=[KEEP, REPLACE, ADD], help="keep stored values, replace them, or add the file's")
        add("--matrix-group", metavar="NAME", type=_text(100), help="put the file's ungrouped matrices in this group")
        add("--column", metavar="HEADER=ROLE", action="append", default=[], help="by header or number; repeatable")
        add("--control", choices=[str(kind) for kind in KINDS], help="the kind of control, for rows that name none")
        add("--named-control", metavar="NAME=KIND", type=_kind, action="append", default=[], help="or NAME=skip")
        add("--analyte", type=_text(200), help="for rows that give none")
        add("--matrix", type=_text(100), help="for rows that give none")
        add("--unit", type=_text(30), help="for rows that give none")
        add("--spike-level", metavar="LEVEL", type=_number(1e-30, math.inf), help="for rows that give none")
        add("--results", choices=[AMOUNTS, RECOVERIES, FRACTIONS], help="in their unit, or recoveries as 95 or 0.95")
        add_table_options(parser)
        add("--all-sheets", dest="sheet", action="store_const", const=ALL_SHEETS, help="all with the same header")

    def handle(self, *args: Any, **options: Any) -> None:
        if reconfigure := getattr(self.stdout, "reconfigure", None):
            reconfigure(errors="backslashreplace")
        content = read_path(options["file"])
        source = source_of(content, Answers.from_json(table_options(options)))
        bring_up_to_date()
        code, kind = options["method"], Import.Kind.ROUNDS if options["rounds"] else Import.Kind.QC
        method = Method.objects.filter(key=name_key(code)).first() or Method(code=code, key=name_key(code), title=code)
        is_new, answers = not method.pk, _answers(remembered(method, kind, previewed=False), kind, source, options)
        try:
            if options["dry_run"]:
                imports.require_settled(plan := make_plan(method, kind, source, answers))
                ending = "This was a dry run. Nothing was imported."
            else:
                name = Path(options["file"]).name
                record, plan = imports.import_file(COMMAND_LINE, method, kind, name, content, source, answers)
                ending = f"Imported into {plan.method.code}." if record else "There was nothing to import."
        except Refusal as refusal:
            if isinstance(refusal, imports.Unsettled):
                self._describe(refusal.plan, self.stderr.write)
            option = settling_option(refusal) or _OPTIONS.get(str(refusal.place[0]) if refusal.place else "")
            raise CommandError(sentence(refusal) + (f" Use {option}." if option else "")) from None
        self._describe(plan, self.stdout.write, is_new)
        self.stdout.write(ending)

    def _describe(self, plan: Plan, write: Callable[[str], object], is_new: bool = False) -> None:
        found = plan.found
        for note in (*found.export.notes, *wording.about_spikes(plan)):
            write(str(note))
        for match in found.places.near_matches:
            outcome = "is taken as" if match.key in plan.answers.same_as else "is kept apart from the similar"
            write(f"“{match.name}” {outcome} “{match.other}”.")
        if plan.needs_spike_uncertainty and plan.answers.spike_u_pct is None:
            write("The budgets cannot be approved without the spike's uncertainty. Use --spike-uncertainty.")
        for number, problem in enumerate(found.export.problems()):
            if number == MOST_PRINTED:
                write(f"Only the first {MOST_PRINTED} problems are listed.")
                break
            write(f"Problem in row {problem.row}, column “{problem.column}”, value “{problem.value}”: {problem.cause}.")
        for each in found.conflicts[:MOST_PRINTED]:
            write(f"Conflict in row {each.row}, {each.what}: {each.stored} is stored, and the file has {each.in_file}.")
        if is_new:
            write(f"New method: {plan.method.code}")
        for label, count in wording.counted(plan.counts):
            write(f"{label}: {count}")


def _answers(known: Answers, kind: str, source: Source, options: dict[str, Any]) -> Answers:
    names = ("analyte", "matrix", "unit", "results", "conflicts", "robust")
    given = {name: options[name] for name in names if options[name]}
    if options["spike_uncertainty"] is not None:
        given["spike_u_pct"] = options["spike_uncertainty"]
    return replace(
        known,
        **given | table_options(options),
        level=options["spike_level"],
        leave_out=options["leave_out_problems"],
        columns=known.columns | dict(_column(text, kind, source) for text in options["column"]),
        controls=known.controls
        | ({"": options["control"]} if options["control"] else {})
        | dict(options["named_control"]),
        groups={"": options["matrix_group"]} if options["matrix_group"] else {},
    )


def _column(text: str, kind: str, source: Source) -> tuple[str, str]:
    header, _, role = text.rpartition("=")
    keys = heading_keys(source.frame)
    named = [each for each in keys if name_key(each.text) == name_key(header)]
    named = named or [each for each in keys if str(each.position + 1) == header]
    roles = [column.key for column in (*COLUMNS[kind], UNUSED)]
    if not named:
        raise CommandError(
            f"--column: there is no column “{header}”, only {', '.join(map(str, source.frame.headings))}."
        )
    if len(named) > 1:
        numbers = " or ".join(str(each.position + 1) for each in named)
        raise CommandError(f"--column: several columns are headed “{header}”; give its number, {numbers}.")
    if role not in roles:
        raise CommandError(f"--column: “{role}” is none of {', '.join(roles)}.")
    return keys[named[0]], role
