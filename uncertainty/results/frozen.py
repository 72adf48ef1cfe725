"""A test report's content: all that it prints, as plain JSON. `docs/test-reports.md` describes the format."""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from uncertainty import __version__
from uncertainty.budgeting.frozen import describe_laboratory
from uncertainty.models import Laboratory, Report, ReportedResult
from uncertainty.phrases import Phrase, as_date
from uncertainty.results.assessing import Outcome, in_language_of

Content = dict[str, Any]
FORMAT = 1
SAMPLE_LABELS = {
    "customer": gettext_lazy("Customer"),
    "customer_address": gettext_lazy("Customer's address"),
    "code": gettext_lazy("Sample"),
    "matrix": gettext_lazy("Matrix"),
    "description": gettext_lazy("Description and condition"),
    "sampled_on": gettext_lazy("Sampled on"),
    "received_on": gettext_lazy("Received on"),
    "analysed": gettext_lazy("Analysed"),
    "sampling": gettext_lazy("Sampling"),
}
_DATED = ("sampled_on", "received_on", "analysed")
_ISO_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_NOT_FOUND = ("below_loq", "not_detected")
LONG_REPORT = 20


def sample_as_read(content: Content) -> dict[str, str]:
    """The sample, with its dates as the reader writes them. They are stored as ISO text."""
    sample: dict[str, str] = content["sample"]
    return sample | {key: _ISO_DAY.sub(lambda day: as_date(day[0]), sample[key]) for key in _DATED}


def run_as_read(run: Content) -> str:
    return as_date(run["date"]) + str(run["label"]).removeprefix(run["date"])


def findings_and_rest(results: Sequence[Outcome]) -> tuple[list[Outcome], list[Outcome]]:
    """In a long report, what was not found and raises no question is set apart, so that it cannot hide what was."""
    rest = [each for each in results if _is_unremarkable(each)] if len(results) > LONG_REPORT else []
    apart = {each["id"] for each in rest}
    return [each for each in results if each["id"] not in apart], rest


def _is_unremarkable(outcome: Outcome) -> bool:
    passes = all(decided["decision"] == "pass" for decided in outcome["decisions"])
    return passes and outcome.get("status") in _NOT_FOUND and not (outcome["holds"] or outcome["released"])


def content_of(report: Report, results: Sequence[ReportedResult], laboratory: Laboratory) -> Content:
    """From assessed results. Issuing adds the number, the date and who authorised it."""
    with in_language_of(report, laboratory):
        content: Content = {
            "format": FORMAT,
            "software": __version__,
            "language": report.language,
            "is_example": report.is_example,
            "laboratory": describe_laboratory(laboratory),
            "sample": _sample(report, results),
            "sampling_record": _sampling_record(report, laboratory),
            "remarks": report.notes,
            "prepared_by": report.prepared_by_name,
            "results": [result.outcome | {"id": result.pk} for result in results],
            "replaces": None,
        }
        if earlier := report.replaces:
            content["replaces"] = {
                "number": earlier.number,
                "sha256": earlier.sha256,
                "reason": report.amendment_reason,
                "changes": changes(earlier.content, content),
            }
    return content


def _day(day: date | None) -> str:
    return day.isoformat() if day else ""


def _sample(report: Report, results: Sequence[ReportedResult]) -> dict[str, str]:
    given = [day for day in (report.analysed_from, report.analysed_until) if day]
    days = sorted({*given, *(result.run.date for result in results if result.run)})
    period = Phrase("{first} to {last}", first=_day(days[0]), last=_day(days[-1])) if len(days) > 1 else None
    return {
        "customer": report.customer,
        "customer_address": report.customer_address,
        "code": report.sample_code,
        "matrix": report.matrix.name if report.matrix else "",
        "description": report.sample_description,
        "sampled_on": _day(report.sampled_on),
        "received_on": _day(report.received_on),
        "analysed": str(period or _day(days[0] if days else None)),
        "sampling": report.sampling,
    }


def _sampling_record(report: Report, laboratory: Laboratory) -> Content | None:
    """What ISO/IEC 17025, 7.8.5 asks of a laboratory that also took the sample."""
    if (record := report.sampling_record) is None:
        return None
    started = timezone.localtime(record.started_at, ZoneInfo(laboratory.time_zone))
    facts = [
        (_("Sampling record"), record.code),
        (_("Sampling plan"), f"{record.plan.code}: {record.plan.title}"),
        (_("Sampling method"), record.method),
        (_("Date and time"), date_format(started, "DATETIME_FORMAT")),
        (_("Location"), record.location),
        (_("Samplers"), record.people),
        (_("Conditions"), record.conditions),
        (_("Deviations"), record.deviations),
    ]
    return {"id": record.pk, "code": record.code, "facts": [list(fact) for fact in facts]}


def _printed(outcome: Outcome) -> dict[str, str]:
    """What a reader of the report could see change in one result."""
    decisions = outcome["decisions"]
    return {
        _("result"): outcome["statement"],
        _("method"): "{code} ({revision})".format(**outcome["method"]),
        _("specification"): "; ".join(f"{each['limits']} ({each['specification']['source']})" for each in decisions),
        _("decision rule"): " ".join(dict.fromkeys(each["rule"] for each in decisions)),
        _("decision"): "; ".join(each["label"] for each in decisions),
    }


def _notes_only_in(outcome: Outcome, other: Outcome) -> str:
    return " ".join(note for note in outcome["notes"] if note not in other["notes"])


def changes(before: Content, after: Content) -> list[list[str]]:
    """What an amendment changes, each as what, was and is."""
    samples = [sample_as_read(each) for each in (before, after)]
    found = [[str(label), *(sample[key] for sample in samples)] for key, label in SAMPLE_LABELS.items()]
    found.append([_("Remarks and deviations"), before["remarks"], after["remarks"]])
    found.append([_("Sampling record"), *((each["sampling_record"] or {}).get("code", "") for each in (before, after))])
    if before["language"] != after["language"]:
        found.append([_("Language"), before["language"], after["language"]])
    old, new = ({each["measurand_id"]: each for each in content["results"]} for content in (before, after))
    for key, outcome in (old | new).items():
        if key not in new:
            found.append([outcome["analyte"], outcome["statement"], _("withdrawn")])
        elif key not in old:
            found.append([outcome["analyte"], "", outcome["statement"]])
        else:
            was = _printed(old[key])
            found += [[f"{outcome['analyte']}: {name}", was[name], now] for name, now in _printed(outcome).items()]
            notes = [_notes_only_in(old[key], outcome), _notes_only_in(outcome, old[key])]
            found.append([f"{outcome['analyte']}: {_('notes')}", *notes])
    return [row for row in found if row[1] != row[2]]
