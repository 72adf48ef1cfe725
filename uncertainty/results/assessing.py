"""Results' outcomes: each one's statement, decisions and holds, as plain JSON in its report's language."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.db.models import QuerySet
from django.utils import translation

from uncertainty.budgeting.in_force import versions_in_force
from uncertainty.metrology.control_rules import OUT
from uncertainty.models import (
    BudgetVersion,
    Laboratory,
    QCEvent,
    QCResult,
    Report,
    ReportedResult,
    Run,
    Specification,
)
from uncertainty.phrases import Notice, Phrase, Refusal, written_with
from uncertainty.results import wording
from uncertainty.results.deciding import Decided, applicable, decide
from uncertainty.results.stating import Stated, state

Outcome = dict[str, Any]
UNUSABLE = "unusable"
"""The one hold that cannot be released, since there is no statement to print."""
_METHOD_FIELDS = ("id", "code", "title", "revision")


def with_context(results: QuerySet[ReportedResult]) -> QuerySet[ReportedResult]:
    """The live ones, in a report's order, with all that assessing them reads."""
    related = results.filter(retired=False).select_related("measurand__method", "measurand__matrix", "run")
    return related.order_by("measurand__method__key", "pk")


@contextmanager
def in_language_of(report: Report, laboratory: Laboratory) -> Iterator[None]:
    with translation.override(report.language), written_with(laboratory.decimal_mark):
        yield


def run_label(run: Run) -> str:
    """It names one run of a method, and can be typed back."""
    return f"{run.date.isoformat()} #{run.order} {run.batch}".strip()


class Records:
    """What the outcomes of some results rest on, loaded in a fixed number of queries."""

    def __init__(self, results: Sequence[ReportedResult]) -> None:
        measurands = {result.measurand_id for result in results}
        runs = {result.run_id for result in results if result.run_id}
        self.laboratory = Laboratory.current()
        self.versions = versions_in_force(measurands)
        self.kept = BudgetVersion.objects.in_bulk(
            {each.inputs["version"] for each in results if "version" in each.inputs}
        )
        self.specifications: dict[int, list[Specification]] = defaultdict(list)
        for specification in Specification.objects.filter(measurand__in=measurands, retired=False).order_by("pk"):
            self.specifications[specification.measurand_id].append(specification)
        self.events: dict[tuple[int | None, int], list[tuple[int, str]]] = defaultdict(list)
        events = QCEvent.objects.filter(run__in=runs, status__in=QCEvent.HOLDING, retired=False).order_by("pk")
        for run, measurand, event, status in events.values_list("run", "measurands", "pk", "status"):
            self.events[run, measurand].append((event, status))
        self.controls: dict[tuple[int | None, int], bool] = {}
        """Whether any of the run's controls for the measurand was judged against limits."""
        controls = QCResult.objects.filter(run__in=runs, retired=False)
        # An excluded control vouches for nothing, unless a QA manager has weighed its failure.
        counting = controls.filter(series__retired=False).exclude(exclusion__gt="", events=None)
        for run, measurand, status in counting.values_list("run", "series__measurand", "status"):
            self.controls[run, measurand] = self.controls.get((run, measurand), False) or bool(status)
        unanswered = controls.filter(status=OUT, exclusion="", events=None)
        self.unanswered: set[tuple[int | None, int]] = set(unanswered.values_list("run", "series__measurand"))
        """Failures that opened no event: imported as history, or judged by back-dated limits.

        Retiring the series does not answer them."""

    def versions_for(self, result: ReportedResult) -> list[BudgetVersion]:
        """An amendment may keep the version with which the result was first issued."""
        kept = self.kept.get(result.inputs.get("version"))
        return [*([kept] if kept else []), *self.versions[result.measurand_id]]

    def qc_holds(self, result: ReportedResult) -> list[Notice]:
        if result.run is None:
            return []
        place = run_label(result.run).removeprefix(result.run.date.isoformat())
        run = Phrase("{date}{place}", date=result.run.date, place=place)
        holds = [
            Notice(f"void:{pk}", "A QA manager declared the results of run {run} void.", run=run)
            if status == QCEvent.Status.VOID
            else Notice(f"open_event:{pk}", "A control failed in run {run}, and its QC event is open.", run=run)
            for pk, status in self.events[result.run_id, result.measurand_id]
        ]
        if (result.run_id, result.measurand_id) in self.unanswered:
            holds.append(Notice("failed_control", "A control failed in run {run}, with no QC event for it.", run=run))
        return holds + ([Notice("run_withdrawn", "Run {run} was withdrawn.", run=run)] if result.run.retired else [])

    def lack_of_qc(self, result: ReportedResult) -> Phrase | None:
        if result.run_id is None:
            return Phrase("Not checked against QC: no run is named.")
        key = (result.run_id, result.measurand_id)
        if key not in self.controls:
            return Phrase("Not checked against QC: the run has no control for this analyte.")
        if not (self.controls[key] or self.events[key]):
            return Phrase("Not checked against QC: the run's controls for this analyte have no limits.")
        return None


def assess(results: Sequence[ReportedResult], records: Records | None = None) -> dict[int, Refusal]:
    """Set the derived fields of results on drafts, unsaved. Gives, by position, why any cannot be stated."""
    records, refusals = records or Records(results), {}
    for position, result in enumerate(results):
        with in_language_of(result.report, records.laboratory):
            try:
                _require_covered(result)
                stated = state(result, records.versions_for(result), records.laboratory)
            except Refusal as refusal:
                refusals[position] = refusal
                hold = Notice(UNUSABLE, "It cannot be stated as it was entered: {cause}.", cause=refusal.cause)
                result.version, result.value = None, None
                outcome = _entered(result) | {"statement": "", "notes": [], "decisions": [], "holds": [hold.to_json()]}
            else:
                result.version, result.value = stated.version, stated.value
                outcome = _entered(result) | _stated(stated) | _judged(result, stated, records)
        result.outcome, result.statement, result.is_held = outcome, outcome["statement"][:300], bool(outcome["holds"])
        result.decision = worst([each["decision"] for each in outcome["decisions"]])
    return refusals


def _require_covered(result: ReportedResult) -> None:
    """A measurand or a group can be edited under a draft. An amendment stays with what held when it was issued."""
    report, measurand = result.report, result.measurand
    if (matrix := report.matrix) and not report.replaces_id and measurand.matrix_id not in (matrix.pk, matrix.group_id):
        raise Refusal("{measurand} does not cover {matrix}", measurand=str(measurand), matrix=matrix.name)


def worst(decisions: Sequence[str]) -> str:
    return max(filter(None, decisions), key=list(wording.DECISIONS).index, default="")


def _entered(result: ReportedResult) -> Outcome:
    measurand, run = result.measurand, result.run
    return {
        "measurand_id": measurand.pk,
        "analyte": measurand.analyte,
        "unit": measurand.unit,
        "method": {name: getattr(measurand.method, name) for name in _METHOD_FIELDS},
        "entered": {
            "text": result.text,
            "values": result.values,
            "unit": result.unit,
            "already_corrected": result.already_corrected,
            "inputs": result.inputs,
        },
        "run": run and {"id": run.pk, "label": run_label(run), "date": run.date.isoformat()},
    }


def _stated(stated: Stated) -> Outcome:
    version, spread = stated.version, stated.spread
    # A version that an amendment kept may be for an earlier revision of the method.
    method = {"method": {name: version.content["method"][name] for name in _METHOD_FIELDS}} if version else {}
    return method | {
        "value": stated.value,
        "status": stated.statement.status,
        "statement": stated.statement.text,
        "bound": stated.bound,
        "spread": spread and {name: getattr(spread, name) for name in ("U", "k", "dof", "coverage_pct", "factor")},
        "interval": list(spread.interval) if spread and spread.interval else None,
        "includes_sampling": bool(spread and version and version.content["result"]["includes_sampling"]),
        "aside": str(stated.aside or ""),
        "version": version and {"id": version.pk, "number": version.number, "sha256": version.sha256},
    }


def _judged(result: ReportedResult, stated: Stated, records: Records) -> Outcome:
    report, unit = result.report, result.measurand.unit
    analysed = report.analysed_from or (result.run.date if result.run else records.laboratory.today())
    specifications = applicable(
        records.specifications[result.measurand_id] if report.states_conformity else [],
        report.matrix,
        report.sampled_on or report.received_on or analysed,
    )
    decided = [(each, decide(stated, each, unit)) for each in specifications]
    obstacles = [stated.obstacle, *records.qc_holds(result), *(each.obstacle for _, each in decided)]
    holds = {each.code: each for each in obstacles if each}
    released = [hold for code, hold in holds.items() if code in result.released]
    lack_of_qc = records.lack_of_qc(result)
    notes = [*stated.sentences, *(remark for _, each in decided for remark in each.remarks), lack_of_qc]
    if released:
        notes.append(
            Phrase(
                "{holds: } Released by {name}: {reason}",
                holds=released,
                name=result.released_by_name,
                reason=result.release_reason,
            )
        )
    return {
        "notes": list(dict.fromkeys(str(note) for note in notes if note)),
        "decisions": [_described(specification, each, unit) for specification, each in decided],
        "checked_against_qc": lack_of_qc is None,
        "lack_of_qc": str(lack_of_qc or ""),
        "holds": [hold.to_json() for code, hold in holds.items() if code not in result.released],
        "released": [hold.code for hold in released],
    }


def _described(specification: Specification, decided: Decided, unit: str) -> Outcome:
    fields = ("id", "source", "lower_limit", "upper_limit", "strict", "guard_factor", "guard_probability")
    return decided.figures | {
        "specification": {name: getattr(specification, name) for name in (*fields, "uses_default")}
        | {"rule": str(specification.rule), "uncertainty_at": str(specification.uncertainty_at)},
        "limits": str(wording.limits_text(specification, unit)),
        "rule": str(wording.rule_text(specification)),
        "decision": decided.decision,
        "label": str(wording.DECISIONS[decided.decision]),
        "probability": wording.probability_text(decided.figures.get("probability_pct")),
    }
