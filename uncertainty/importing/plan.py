"""What importing a file would do. The preview shows it, and confirming makes it again and carries it out."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from uncertainty.importing import recoveries, rounds
from uncertainty.importing.answers import ADD, FRACTIONS, RECOVERIES, Answers
from uncertainty.importing.control_kinds import Kind
from uncertainty.importing.results import Results
from uncertainty.models import Import, Measurand, Method, QCSeries
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Mask
from uncertainty.tables.columns import Column, Heading
from uncertainty.tables.exports.columns import DATED, QC_COLUMNS, RECOVERY, RESULTS, Roles
from uncertainty.tables.exports.entries import Export
from uncertainty.tables.exports.files import Source, read_source
from uncertainty.tables.exports.reading import read_export
from uncertainty.tables.exports.roles import find_roles, require_consistent, stated_roles
from uncertainty.tables.grid import Conventions
from uncertainty.tables.replicates import unclear_results

COLUMNS: dict[str, tuple[Column, ...]] = {Import.Kind.QC: QC_COLUMNS, Import.Kind.ROUNDS: rounds.COLUMNS}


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


def source_of(content: bytes, answers: Answers) -> Source:
    return read_source(content, answers.sheet, answers.encoding)


def make_plan(method: Method, kind: str, source: Source, answers: Answers) -> Plan:
    """`method` may be unsaved."""
    stated = stated_roles(source.frame, COLUMNS[kind], answers.columns)
    plan = Plan(
        method, kind, source, answers, find_roles(source.frame, COLUMNS[kind], stated, answers.level is not None)
    )
    try:
        if source.alike:
            raise Refusal(
                "several sheets have the same header ({names}); say whether to import one or all",
                place="sheet",
                names=source.alike[:10],
            )
        require_consistent(source.frame, plan.roles)
        plan.found = _found(plan)
    except Refusal as refusal:
        plan.question = refusal
    return plan


def _found(plan: Plan) -> Results | rounds.Rounds:
    """A doubt that the last file left too is settled as it was then."""
    reading, notes = plan.answers, []
    while True:
        try:
            found = _results(plan, reading) if plan.kind == Import.Kind.QC else _rounds(plan, reading)
        except Refusal as doubt:
            name = str(doubt.place[0]) if doubt.place else ""
            if name not in reading.earlier or getattr(reading, name):
                raise
            earlier: Any = {name: reading.earlier[name]}
            reading = replace(reading, **earlier)
            notes.append(Phrase("Last time's answer settled a doubt ({doubt}). Check it.", doubt=doubt.cause))
        else:
            found.export.notes += notes
            return found


def _results(plan: Plan, reading: Answers) -> Results:
    results = [heading for heading, role in plan.roles.items() if role in RESULTS]
    if not results:
        named = [each for each in plan.roles if any(role.answers_to(each.stem) for role in (qc.RESULT, RECOVERY))]
        if len(named) > 1:
            raise unclear_results(named, place=("columns",))
        raise _no_results(plan)
    if not {qc.DATE, DATED} & set(plan.roles.values()):
        raise Refusal("no column of dates was found; say which it is", place="columns")
    is_shown = recoveries.are_recoveries(plan.source.frame, plan.roles, results, reading)
    whole = {RECOVERIES: 100, FRACTIONS: 1}.get(reading.results or (RECOVERIES if is_shown else ""))
    export = _export(plan, results, reading, bool(whole))
    if whole:
        recoveries.take_unit_from_level(export)
        if plan.roles[results[0]] is not RECOVERY:
            export.notes.append(Phrase("The results were read as recoveries."))
    _require_analyte_and_unit(plan, export, bool(whole))
    return Results(plan.method, export, plan.answers, whole, is_stated=bool(reading.results))


def _no_results(plan: Plan) -> Refusal:
    if not plan.source.frame.has_header:
        return Refusal("the table has no header; say what each column holds, by its number", place="columns")
    return Refusal("no column of results was found; say which it is", place="columns")


def _rounds(plan: Plan, reading: Answers) -> rounds.Rounds:
    if not {"result", "bias_pct"} & {role.key for role in plan.roles.values()}:
        raise _no_results(plan)
    export = _export(plan, [], reading)
    _require_analyte_and_unit(plan, export)
    return rounds.Rounds(plan.method, export, plan.answers)


def _require_analyte_and_unit(plan: Plan, export: Export, are_recoveries: bool = False) -> None:
    if "analyte" not in export.values and not plan.answers.analyte:
        raise Refusal("no column of analytes was found; say which it is, or state the analyte", place="analyte")
    has_unit = "unit" in export.values or plan.answers.unit or any(export.unit_of("result").values)
    if has_unit or any(export.unit_of("assigned").values) or (plan.method.pk and plan.method.measurands.exists()):
        return
    if are_recoveries:
        raise Refusal("the table gives recoveries, but not the unit of the spike level; state it", place="unit")
    raise Refusal("the table gives no unit; state it", place="unit")


def _export(plan: Plan, results: list[Heading], reading: Answers, are_recoveries: bool = False) -> Export:
    frame = plan.source.frame
    units = [reading.unit, *(heading.unit for heading in results)]
    units += [cell for h, role in plan.roles.items() if role is qc.UNIT for cell in frame.columns[h.position].values]
    conventions = Conventions(
        reading.decimal_mark or None,
        reading.date_order or None,
        plan.source.usual_mark,
        unit_is_per_cent=set(filter(None, units)) == {"%"},
    )
    return read_export(frame, plan.roles, results, conventions, are_recoveries)
