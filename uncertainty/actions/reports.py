"""Drafting test reports, and releasing the results that are held on them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from uncertainty.actions.change import Actor, Change, change, reload
from uncertainty.actions.drafts import reassess
from uncertainty.actions.held_runs import require_runs_kept
from uncertainty.actions.methods import matrix_named
from uncertainty.models import Action, Laboratory, Measurand, Report, ReportedResult
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal
from uncertainty.results.assessing import UNUSABLE, Records, assess, with_context

MOST_RESULTS = 2_000
_ENTERED = ("values", "unit", "already_corrected", "run_id")
_DATES = ("sampled_on", "received_on", "analysed_from", "analysed_until")


@dataclass(frozen=True)
class Sample:
    """A draft, and all the results that it is to have, unsaved."""

    report: Report
    matrix_name: str
    results: Sequence[ReportedResult]


def save_draft(actor: Actor, sample: Sample) -> Report:
    """A result's refusal has the place ("results", position, …). One that the draft no longer has is retired."""
    with change(actor) as current:
        return _save(current, sample)


def save_drafts(actor: Actor, samples: Sequence[Sample], allow_repeats: bool = False) -> list[Report]:
    """New drafts, all of them or none. A refusal's place starts with the sample's position."""
    with change(actor) as current:
        codes = [sample.report.sample_code for sample in samples]
        known = Report.objects.filter(sample_code__in=codes, retired=False).values_list("sample_code", flat=True)
        if not allow_repeats and (repeated := sorted(set(known))):
            raise Refusal("these samples have a report already: {codes}", place="allow_repeats", codes=repeated[:10])
        reports, records = [], Records([result for sample in samples for result in sample.results])
        for position, sample in enumerate(samples):
            try:
                reports.append(_save(current, sample, records))
            except Refusal as refusal:
                refusal.place = (position, *refusal.place)
                raise
    return reports


def require_draft(report: Report) -> Report:
    """As it is stored now."""
    stored = reload(report)
    if stored.status != Report.Status.DRAFT:
        raise Refusal("report {number} is issued, and never changes; amend it instead", number=stored.number)
    if stored.retired:
        raise Refusal("this draft was discarded")
    return stored


def results_of(report: Report) -> list[ReportedResult]:
    return list(with_context(report.results.all()))


def as_issued(report: Report, matrix_name: str) -> set[Measurand]:
    """The measurands that an amendment keeps while it keeps its matrix, however they have been regrouped since."""
    earlier = report.replaces
    if earlier is None or earlier.matrix is None or earlier.matrix.key != name_key(matrix_name):
        return set()
    return {result.measurand for result in results_of(earlier)}


def _save(current: Change, sample: Sample, records: Records | None = None) -> Report:
    report = sample.report
    earlier = {each.measurand_id: each for each in results_of(require_draft(report))} if report.pk else {}
    report.matrix = matrix_named(current, sample.matrix_name)
    _require_dates_in_order(report)
    _require_fitting(report, sample.results)
    if not report.pk:
        report.prepared_by, report.prepared_by_name = current.actor.user, current.actor.name
    edition = report.edition
    current.save(report)
    require_runs_kept(report, sample.results)

    results = [_merged(result, earlier.get(result.measurand_id)) for result in sample.results]
    _require_statable(report, results, records)
    if _store(current, report, results, earlier) and earlier and report.edition == edition:
        # A form that was open beside this one must not bring the old results back.
        report.edition += 1
        report.save(update_fields=["edition"])
    return report


def assess_unsaved(report: Report, results: Sequence[ReportedResult]) -> None:
    """Gives the results the outcomes that they would have on a draft, under a draft's rules. Nothing is saved."""
    _require_dates_in_order(report)
    _require_fitting(report, results)
    _require_statable(report, results)


def _require_statable(report: Report, results: Sequence[ReportedResult], records: Records | None = None) -> None:
    for result in results:
        result.report = report
    for position, refusal in assess(results, records).items():
        refusal.place = ("results", position, *refusal.place)
        raise refusal


def _require_dates_in_order(report: Report) -> None:
    today, latest = Laboratory.current().today(), None
    for name in _DATES:
        if day := getattr(report, name):
            if day > today:
                raise Refusal("{day} is in the future", place=name, day=day.isoformat())
            if latest and day < latest:
                raise Refusal("a sample is taken, received and analysed in that order; check the dates", place=name)
            latest = day


def _require_fitting(report: Report, results: Sequence[ReportedResult]) -> None:
    if len(results) > MOST_RESULTS:
        raise Refusal("a report takes at most {count} results", count=MOST_RESULTS)
    if not results and not report.replaces_id:
        raise Refusal("a report needs at least one result")
    if not report.pk:
        report.is_example = results[0].measurand.method.is_example
    assert report.matrix is not None
    seen, kept = set(), as_issued(report, report.matrix.name)
    for position, result in enumerate(results):
        measurand, run, place = result.measurand, result.run, ("results", position, "analyte")
        if measurand.pk in seen:
            raise Refusal("{name} is there twice; put replicates side by side", place=place, name=measurand.analyte)
        seen.add(measurand.pk)
        if measurand.is_closed and not report.replaces_id:
            raise Refusal("“{record}” is retired; restore it first", place=place, record=str(measurand))
        if measurand.matrix_id not in (report.matrix.pk, report.matrix.group_id) and measurand not in kept:
            raise Refusal(
                "{measurand} does not cover {matrix}", place=place, measurand=str(measurand), matrix=report.matrix.name
            )
        if measurand.method.is_example != report.is_example:
            raise Refusal("examples and the laboratory's own methods cannot share a report", place=place)
        place = ("results", position, "run")
        if run and run.method_id != measurand.method_id:
            raise Refusal("the run belongs to another method", place=place)
        if run and (arrival := report.received_on or report.sampled_on) and run.date < arrival:
            raise Refusal("the run is older than the sample", place=place)


def _measurement(result: ReportedResult) -> list[object]:
    inputs = {name: value for name, value in result.inputs.items() if name != "version"}
    return [inputs, *(getattr(result, name) for name in _ENTERED)]


def _merged(result: ReportedResult, earlier: ReportedResult | None) -> ReportedResult:
    """A corrected result keeps its record, and loses its release: that was given for other figures."""
    if earlier is None:
        return result
    if _measurement(result) == _measurement(earlier):
        return earlier
    result.pk, result.edition, result._state.adding = earlier.pk, earlier.edition, False
    if "version" in earlier.inputs:
        result.inputs["version"] = earlier.inputs["version"]
    return result


def _store(
    current: Change, report: Report, results: Sequence[ReportedResult], earlier: Mapping[int, ReportedResult]
) -> bool:
    """Whether any result was added, corrected or removed."""
    new = [result for result in results if result.pk is None]
    kept = {result.measurand_id for result in results}
    removed = [result for measurand, result in earlier.items() if measurand not in kept]
    corrected = [result for result in results if result.pk and result is not earlier[result.measurand_id]]
    for result in results:
        if result is earlier.get(result.measurand_id):
            result.save(update_fields=ReportedResult.DERIVED)
    for result in corrected:
        current.update(result, action=Action.CORRECTED)
    for result in removed:
        result.retired = True
        current.update(result, action=Action.RETIRED)
    if new:
        ReportedResult.objects.bulk_create(new, batch_size=500)
        current.log(Action.ENTERED, report, after={"results": [f"{result} {result.unit}" for result in new]})
    return bool(new or removed or corrected)


def release(actor: Actor, report: Report, holds: Mapping[int, Collection[str]], reason: str) -> Report:
    """`holds` has, by result, the codes of those that the QA manager saw. Any other, then or later, still holds."""
    with change(actor) as current:
        if actor.user and not actor.user.may_approve:
            raise Refusal("only a QA manager may release a held result")
        if not reason.strip():
            raise Refusal("say why it may be reported", place="reason")
        results = [result for result in results_of(require_draft(report)) if result.pk in holds]
        assess(results)
        releasable = {
            result.pk: [
                hold["code"]
                for hold in result.outcome["holds"]
                if hold["code"] in holds[result.pk] and hold["code"] != UNUSABLE
            ]
            for result in results
        }
        if not any(releasable.values()):
            raise Refusal("none of these results is held for that reason any more; open the report again")
        for result in results:
            if releasable[result.pk]:
                _release(current, result, releasable[result.pk], reason.strip())
        reassess(results)
    return report


def _release(current: Change, result: ReportedResult, codes: list[str], reason: str) -> None:
    if standing := result.outcome["released"]:
        # An earlier release still stands, and its reason is printed with this one.
        names = dict.fromkeys([result.released_by_name, current.actor.name])
        result.released_by_name, result.release_reason = ", ".join(names)[:150], f"{result.release_reason} / {reason}"
    else:
        result.released_by_name, result.release_reason = current.actor.name, reason
    if len(result.release_reason) > 500:
        raise Refusal("the reasons for one result may have at most {count} characters", place="reason", count=500)
    result.released = [*standing, *codes]
    current.update(result, reason, Action.RELEASED)


def discard(actor: Actor, report: Report, reason: str) -> Report:
    """A draft has no number, so it leaves no gap."""
    with change(actor) as current:
        require_draft(report)
        report.retired = True
        return current.update(report, reason, Action.RETIRED)
