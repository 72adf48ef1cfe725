"""Issuing a test report, which numbers and freezes it, and amending one that was issued."""

from collections.abc import Mapping

from django.db.models import Max
from django.utils import timezone

from uncertainty.actions.change import Actor, Change, change, is_retired, reload
from uncertainty.actions.drafts import reassess
from uncertainty.actions.reports import require_draft, results_of
from uncertainty.budgeting.frozen import canonical, fingerprint, sha256
from uncertainty.models import Action, Laboratory, Report, ReportedResult
from uncertainty.phrases import Phrase, Refusal
from uncertainty.results.assessing import assess
from uncertainty.results.frozen import Content, content_of

EXAMPLE_PREFIX = "EXAMPLE-"
MOST_NAMED = 10
_NOT_COPIED = (
    *("id", "edition", "status", "sequence", "number", "canonical", "sha256", "issued_at"),
    *("authorised_by", "authorised_by_name"),
)


def preview(report: Report) -> Content:
    """What a draft would say if it were issued now. Nothing is saved."""
    results = results_of(report)
    assess(results)
    return content_of(report, results, Laboratory.current())


def obstacles_to_issue(content: Content) -> list[Phrase]:
    held = [each["analyte"] for each in content["results"] if each["holds"]]
    named, more = held[:MOST_NAMED], held[MOST_NAMED:]
    lacking = [
        (held and not more, Phrase("Results are held: {names}.", names=named)),
        (more, Phrase("Results are held: {names}, and {count} more.", names=named, count=len(more))),
        (not content["sample"]["customer"], Phrase("The customer is missing.")),
        (not content["sample"]["analysed"], Phrase("The date of the analysis is missing; give it, or name the run.")),
        (
            not content["laboratory"]["name"] and not content["is_example"],
            Phrase("The laboratory has no name; give it in its settings."),
        ),
    ]
    return [phrase for applies, phrase in lacking if applies]


def issue(actor: Actor, report: Report, seen: str | None = None) -> Report:
    """`seen` is the fingerprint of the preview that the user authorised."""
    with change(actor) as current:
        return _issue(current, report, seen)


def issue_all(actor: Actor, seen: Mapping[Report, str | None]) -> list[Report]:
    """All of them or none, numbered in this order."""
    with change(actor) as current:
        issued = []
        for report, expected in seen.items():
            try:
                issued.append(_issue(current, report, expected))
            except Refusal as refusal:
                raise Refusal("{sample}: {cause}", sample=report.sample_code, cause=refusal.cause) from None
    return issued


def _issue(current: Change, report: Report, seen: str | None) -> Report:
    report, laboratory = require_draft(report), Laboratory.current()
    results = results_of(report)
    # What went out before its method was retired must stay open to amendment.
    retired = [each for result in results for each in result.measurand.lineage() if each.retired]
    if retired and not report.replaces_id:
        raise is_retired(retired[0])
    reassess(results)
    content = content_of(report, results, laboratory)
    if obstacles := obstacles_to_issue(content):
        raise Refusal("the report cannot be issued yet. {reasons: }", reasons=obstacles)
    if seen is not None and seen != fingerprint(content):
        raise Refusal("the report changed after you opened this page; check it, and issue it again")

    # There is one writer at a time, and a refusal rolls the number back, so numbers have no gaps or repeats.
    last = Report.objects.filter(is_example=report.is_example).aggregate(last=Max("sequence"))["last"]
    report.sequence = (last or 0) + 1
    report.number = f"{EXAMPLE_PREFIX if report.is_example else laboratory.report_prefix}{report.sequence:05}"
    report.status, report.issued_at = Report.Status.ISSUED, timezone.now().replace(microsecond=0)
    report.authorised_by, report.authorised_by_name = current.actor.user, current.actor.name
    issued = {"number": report.number, "issued_at": report.issued_at.isoformat(), "authorised_by": current.actor.name}
    report.canonical = canonical(content | issued)
    report.sha256 = sha256(report.canonical)
    current.update(report, action=Action.ISSUED)
    if earlier := report.replaces:
        earlier.status = Report.Status.REPLACED
        current.update(earlier, report.amendment_reason, Action.AMENDED)
    return report


def amend(actor: Actor, report: Report, reason: str, with_current_budgets: bool = False) -> Report:
    """A draft that starts as a copy, and replaces the report when it is issued.

    Unless asked otherwise, results keep their budget versions, so that mending an address does not move a U.
    """
    with change(actor) as current:
        report = reload(report)
        current.require_open(report)
        if not reason.strip():
            raise Refusal("say why the report is amended", place="reason")
        if report.status != Report.Status.ISSUED:
            raise Refusal("only the report in force can be amended, not a draft or one that was replaced")
        if report.amendments.filter(retired=False).exists():
            raise Refusal("an amendment of this report is being drafted already")
        copied = [each.attname for each in Report._meta.concrete_fields if each.name not in _NOT_COPIED]
        draft = Report(**{name: getattr(report, name) for name in copied})
        draft.replaces, draft.amendment_reason = report, reason.strip()
        draft.prepared_by, draft.prepared_by_name = actor.user, actor.name
        current.create(draft, reason)
        results = results_of(report)
        for result in results:
            result.inputs.pop("version", None)
            if result.version_id and not with_current_budgets:
                result.inputs["version"] = result.version_id
            result.pk, result.edition, result.report, result._state.adding = None, 1, draft, True
        assess(results)
        ReportedResult.objects.bulk_create(results, batch_size=500)
    return draft
