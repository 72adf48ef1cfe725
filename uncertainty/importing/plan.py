"""What importing a file would do. The preview shows it, and confirming makes it again and carries it out."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from uncertainty.importing import rounds
from uncertainty.importing.answers import ADD, Answers
from uncertainty.importing.controls import Kind
from uncertainty.importing.results import Results
from uncertainty.models import Import, Measurand, Method, QCSeries
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Mask
from uncertainty.tables.columns import Column, Frame, Heading, find_frame
from uncertainty.tables.exports import Export, read_export
from uncertainty.tables.grid import Conventions, usual_mark
from uncertainty.tables.roles import QC_COLUMNS, RECOVERY, WIDE, Roles, find_roles, nominal_notes, require_consistent
from uncertainty.tables.sheets import read_cells

COLUMNS: dict[str, tuple[Column, ...]] = {Import.Kind.QC: QC_COLUMNS, Import.Kind.ROUNDS: rounds.COLUMNS}
_RESULTS = (qc.RESULT, WIDE, RECOVERY)


@dataclass(frozen=True)
class Source:
    """A file that has been read."""

    frame: Frame
    sheets: list[str]
    usual_mark: str | None

    @classmethod
    def of(cls, content: bytes, answers: Answers) -> "Source":
        cells = read_cells(content, answers.sheet, answers.encoding)
        return cls(find_frame(cells), cells.sheets, usual_mark(cells))


@dataclass
class Plan:
    method: Method
    kind: str
    source: Source
    answers: Answers
    roles: Roles
    found: Results | rounds.Rounds = field(init=False)
    """Only where there is no question."""
    question: Refusal | None = None
    """What has to be answered first. Its place is the name of the answer."""

    def to_add(self) -> Mask:
        wanted = self.found.is_new.copy()
        wanted[[each.entry for each in self.found.conflicts]] = self.answers.conflicts == ADD
        return wanted

    def spikes(self) -> list[QCSeries]:
        series = self.found.controls.series if isinstance(self.found, Results) else []
        return [each for each in series if each.kind == Kind.SPIKE]

    @property
    def needs_spike_uncertainty(self) -> bool:
        return any(each.spike_u_pct is None or each.retired for each in self.spikes())

    @cached_property
    def counts(self) -> dict[str, Any]:
        """Kept, because carrying out the plan saves the records that it counts as new."""
        found, export, places = self.found, self.found.export, self.found.places
        fed = [places.measurands[place] for place in set(places.measurand.take(found.is_new).values)]
        counts: dict[str, Any] = {
            "new": int(found.is_new.sum()),
            "known": int((export.is_open & ~found.is_new).sum()) - len(found.conflicts),
            "conflicts": len(found.conflicts),
            "left_out": export.left_out,
            "skipped": export.skipped,
            "measurands": len(fed),
            "new_measurands": sum(not each.pk or each.retired for each in fed),
            "new_matrices": len(
                {each.key for each in (*places.matrices.values(), *(m.matrix for m in fed)) if not each.pk}
            ),
        }
        if isinstance(found, Results) and counts["new"]:
            series = [found.controls.series[place] for place in set(found.controls.of_entry.take(found.is_new).values)]
            days = [run[0] for run in found.run.take(found.is_new).values]
            counts |= {
                "new_series": sum(not each.pk or each.retired for each in series),
                "new_runs": found.new_runs,
                "censored": int((found.censored & found.is_new).sum()),
                "dates": [min(days).isoformat(), max(days).isoformat()],
            }
        return counts

    def measurand_lines(self, most: int) -> list[tuple[Measurand, int]]:
        """Each with the number of its new results, the new measurands first."""
        places = self.found.places
        fed = places.measurand.take(self.found.is_new)
        lines = [(places.measurands[place], count) for place, count in zip(fed.values, fed.counts(), strict=True)]
        return sorted(lines, key=lambda line: (bool(line[0].pk) and not line[0].retired, line[0].key))[:most]

    def fingerprint(self) -> str:
        """It differs if anything that the preview showed does."""
        shaping = self.answers.shaping()
        conflicts = [(each.entry, each.record.pk, each.record.edition) for each in self.found.conflicts]
        entries = np.packbits([self.found.is_new, self.found.export.is_open]).tobytes()
        said = [sorted(each.items()) if isinstance(each, dict) else each for each in shaping.to_json().values()]
        return hashlib.sha256(repr([said, self.counts, conflicts]).encode() + entries).hexdigest()


def make_plan(method: Method, kind: str, source: Source, answers: Answers) -> Plan:
    """`method` may be unsaved."""
    plan = Plan(method, kind, source, answers, find_roles(source.frame, COLUMNS[kind], answers.columns))
    try:
        require_consistent(plan.roles, _RESULTS)
        plan.found = _results(plan) if kind == Import.Kind.QC else _rounds(plan)
    except Refusal as refusal:
        plan.question = refusal
    return plan


def _results(plan: Plan) -> Results:
    results = [heading for heading, role in plan.roles.items() if role in _RESULTS]
    if not results:
        named = [str(each) for each in plan.roles if any(role.answers_to(each.stem) for role in (qc.RESULT, RECOVERY))]
        if len(named) > 1:
            raise Refusal(
                "it is unclear which of these columns holds the results: {names}", place="columns", names=named[:10]
            )
        raise Refusal("no column of results was found; say which it is", place="columns")
    if qc.DATE not in plan.roles.values():
        raise Refusal("no column of dates was found; say which it is", place="columns")
    export = _export(plan, results)
    export.notes += nominal_notes(plan.roles)
    are_recoveries = plan.roles[results[0]] is RECOVERY
    if are_recoveries:
        # Their header's per cent sign is not the measurand's unit; the level's header may have that.
        unit = export.unit_of("level")[0]
        export.headings["result"].values = [_InUnit(each.position, each.text, unit) for each in results]
    _require_analyte_and_unit(plan, export)
    return Results(plan.method, export, plan.answers, are_recoveries)


@dataclass(frozen=True)
class _InUnit(Heading):
    stated_unit: str | None

    @property
    def unit(self) -> str | None:
        return self.stated_unit


def _rounds(plan: Plan) -> rounds.Rounds:
    if not {"result", "bias_pct"} & {role.key for role in plan.roles.values()}:
        raise Refusal("no column of results was found; say which it is", place="columns")
    export = _export(plan, [])
    _require_analyte_and_unit(plan, export)
    return rounds.Rounds(plan.method, export, plan.answers)


def _require_analyte_and_unit(plan: Plan, export: Export) -> None:
    if "analyte" not in export.values and not plan.answers.analyte:
        raise Refusal("no column of analytes was found; say which it is, or state the analyte", place="analyte")
    has_unit = "unit" in export.values or plan.answers.unit or any(export.unit_of("result").values)
    if not (has_unit or (plan.method.pk and plan.method.measurands.exists())):
        raise Refusal("the table gives no unit; state it", place="unit")


def _export(plan: Plan, results: list[Heading]) -> Export:
    frame, answers = plan.source.frame, plan.answers
    units = [answers.unit, *(heading.unit for heading in results)]
    units += [cell for h, role in plan.roles.items() if role is qc.UNIT for cell in frame.columns[h.position].values]
    conventions = Conventions(
        answers.decimal_mark or None,
        answers.date_order or None,
        plan.source.usual_mark,
        unit_is_per_cent=set(filter(None, units)) == {"%"},
    )
    notes = []
    while True:
        try:
            export = read_export(frame, plan.roles, results, conventions)
            break
        except Refusal as doubt:
            name = str(doubt.place[0]) if doubt.place else ""
            if name not in answers.earlier or getattr(conventions, name):
                raise
            earlier: Any = {name: answers.earlier[name]}
            conventions = replace(conventions, **earlier)
            notes.append(Phrase("Last time's answer settled a doubt ({doubt}). Check it.", doubt=doubt.cause))
    export.notes += notes
    return export
