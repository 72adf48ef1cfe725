"""Samples and specifications for tests, made through the actions."""

from datetime import date

from tests import build
from uncertainty.actions import events, issuing, qc, reports
from uncertainty.actions.specifications import save_specification
from uncertainty.control.entries import RunName
from uncertainty.models import Laboratory, QCEvent, QCSeries, Report, ReportedResult, Specification
from uncertainty.results import wording

DAY = date(2025, 9, 1)


def approved(analyte="Chlorpyrifos", u_pct=15, **fields):
    """U is twice `u_pct` at every level from the LOQ of 0.01 to 10 mg/kg."""
    Laboratory.objects.get_or_create(pk=1, defaults={"name": "Test laboratory"})
    measurand = build.measurand(analyte, **{"loq": 0.01, "lod": 0.003, "range_high": 10.0} | fields)
    build.stated(build.budget(measurand), u_pct, "precision")
    build.approve(measurand)
    return measurand


def limit(measurand, choice="non_binary", matrix="", **fields):
    specification = Specification(measurand=measurand, **{"source": "Regulation 1"} | fields)
    wording.choose(specification, choice)
    return save_specification(build.ACTOR, specification, matrix)


def result(measurand, *values, unit="mg/kg", run=None, already_corrected=False, **inputs):
    text = "; ".join(map(str, values)) or "<"
    fields = {"unit": unit, "run": run, "already_corrected": already_corrected, "inputs": inputs}
    return ReportedResult(measurand=measurand, text=text, values=[float(each) for each in values], **fields)


def draft(*results, matrix="Tomato", **fields):
    report = Report(**{"sample_code": "S-1", "customer": "Growers", "analysed_from": DAY} | fields)
    return reports.save_draft(build.ACTOR, reports.Sample(report, matrix, results))


def outcome(*results, **fields):
    """Of the first result on a new draft."""
    return stored(draft(*results, **fields)).outcome


def stored(report):
    return reports.results_of(report)[0]


def issued(*results, **fields):
    return issuing.issue(build.ACTOR, draft(*results, **fields))


def holds(report):
    return [hold["code"] for hold in stored(report).outcome["holds"]]


def release(report, reason="The customer needs it."):
    return reports.release(build.APPROVER, report, {stored(report).pk: holds(report)}, reason)


def control(measurand, failed, batch="B1"):
    """The run of a spike, which fails by reading below the LOQ."""
    series = measurand.series.first() or build.series(measurand, QCSeries.Kind.SPIKE, "Spike")
    text, value = ("<0.01", 0.01) if failed else ("0.5", 0.5)
    entry = qc.Entry(RunName(DAY, batch), text, value, censored=failed, spike_level=0.5)
    return qc.enter_results(build.ACTOR, series, [entry], allow_repeats=True)[0].run


def close(run, results_stand):
    event = events.record_action(build.ACTOR, QCEvent.objects.get(run=run), "No spike was added.", "Retrained.")
    return events.close_event(build.APPROVER, event, results_stand, "Only the control was affected.")
