"""Setting control limits, for one series or many, and the review that leads to new ones."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from uncertainty.actions.limits import set_limits
from uncertainty.charts.studies.old_and_new import old_and_new_chart
from uncertainty.control.judgement import limits_of
from uncertainty.control.points import load_track
from uncertainty.control.proposal import Proposal, propose
from uncertainty.control.review import Review, review, usual_periods
from uncertainty.control.wording import day_writer, digits_for, limits_text, origin_text, quantity_label, unit_of
from uncertainty.forms.control_charts import LimitsForm, ReviewForm
from uncertainty.models import ControlLimits, Method, QCSeries
from uncertainty.phrases import Phrase, Refusal, figure
from uncertainty.progress import Progress
from uncertainty.views.access import Request, for_approvers, for_readers
from uncertainty.views.progress import only_once, with_progress
from uncertainty.views.saving import posted, saved
from uncertainty.views.series import series_or_404

PREFILLED = ("basis", "rules", "first_date", "last_date", "reason")


def series_of(method: Method) -> QuerySet[QCSeries]:
    found = QCSeries.objects.filter(measurand__method=method, retired=False, measurand__retired=False)
    return found.select_related("measurand__matrix").order_by("measurand__key", "measurand", "pk")


def _prefilled(request: Request) -> dict[str, str]:
    return {name: request.GET[name] for name in PREFILLED if name in request.GET}


def _described(proposal: Proposal) -> dict[str, Any]:
    limits, unit = proposal.limits, proposal.series.measurand.unit
    if limits is None:
        return {"refusal": proposal.refusal}
    lines = limits_of(limits).lines()
    digits = digits_for(limits.centre or 0, limits.s or 0)
    spans = {
        kind: " – ".join(figure(lines[name], digits) for name in (f"{kind}_lower", f"{kind}_upper") if name in lines)
        for kind in ("warning", "action")
    }
    texts = {"text": limits_text(limits, unit), "origin": origin_text(limits), "unit": unit_of(limits.quantity, unit)}
    return spans | texts | {"warnings": proposal.warnings}


def _previews(request: Request, form: LimitsForm, chosen: Sequence[QCSeries]) -> dict[int, dict[str, Any]]:
    """Also shown after a refusal, to say which series stand in the way."""
    if not form.is_bound or set(form.errors) - {"__all__"}:
        return {}
    return {each.series.pk: _described(each) for each in propose(chosen, form.wanted(), request.laboratory.today())}


def _done() -> str:
    return _("The limits are set. Results that were judged before keep the limits that they had.")


@for_approvers
def series_limits(request: Request, pk: int) -> HttpResponse:
    record = series_or_404(pk)
    track = load_track(record)
    present = track.limits_on(request.laboratory.today(), track.current_lot_id)
    kept = {"rules": present.rules} if present else {}
    form = LimitsForm(posted(request), track, kept | _prefilled(request))

    def act() -> QCSeries:
        set_limits(request.actor, [record], form.wanted(), form.cleaned_data["reason"])
        return record

    if not form.is_preview and (response := saved(request, form, act, _done())):
        return response
    context = {
        "form": form,
        "record": record,
        "title": _("Set control limits"),
        "present": present and limits_text(present, record.measurand.unit),
        "quantity": quantity_label(track.quantity, record.measurand.unit),
        "preview": form.is_preview and _previews(request, form, [record]).get(pk),
    }
    return render(request, "charts/limits.html", context)


@for_approvers
def method_limits(request: Request, pk: int) -> HttpResponseBase:
    method = get_object_or_404(Method, pk=pk)
    all_series, form = list(series_of(method)), LimitsForm(posted(request), None, _prefilled(request))
    ticked = set((request.POST if form.is_bound else request.GET).getlist("series"))
    chosen = [each for each in all_series if str(each.pk) in ticked]

    def act(progress: Progress) -> str:
        data = form.cleaned_data
        set_limits(request.actor, chosen, form.wanted(), data["reason"], data["skip_unsuited"], progress)
        return reverse("method_limits", args=[pk])

    work = only_once(request, act, _done())
    if not form.is_preview and (response := with_progress(request, form, work, page_explains=True)):
        return response
    previews = _previews(request, form, chosen)
    newest = ControlLimits.objects.filter(series__measurand__method=method).order_by("valid_from", "pk")
    present = {limits.series_id: limits for limits in newest}
    rows = [
        {
            "series": each,
            "ticked": str(each.pk) in ticked,
            "limits": (limits := present.get(each.pk)),
            "present": limits and limits_text(limits, each.measurand.unit),
            "preview": previews.get(each.pk),
        }
        for each in all_series
    ]
    context = {"form": form, "record": method, "title": _("Set control limits"), "rows": rows, "previews": previews}
    return render(request, "charts/method_limits.html", context | {"kinds": QCSeries.Kind.choices})


def _finding(found: Review, is_duplicates: bool) -> Phrase:
    mean, spread = found.result.mean_changed and not is_duplicates, found.result.spread_changed
    if mean and spread:
        return Phrase("Review: the mean and the spread have changed.")
    if mean or spread:
        return Phrase("Review: the mean has changed.") if mean else Phrase("Review: the spread has changed.")
    return Phrase("Review: no change was found.")


@for_readers
def series_review(request: Request, pk: int) -> HttpResponse:
    record = series_or_404(pk)
    track, unit = load_track(record), record.measurand.unit
    usual = usual_periods(track, track.limits_on(request.laboratory.today(), track.current_lot_id))
    form = ReviewForm(request.GET or (vars(usual) if usual else None))
    context: dict[str, Any] = {"form": form, "record": record, "title": _("Review"), "track": track}
    if form.is_valid():
        try:
            found = review(track, form.periods())
        except Refusal as refusal:
            form.refuse(refusal)
        else:
            finding, write = str(_finding(found, track.is_duplicates)), day_writer()
            label = quantity_label(track.quantity, unit)
            if track.is_duplicates:
                label = _("Difference / √2 (%(unit)s)") % {"unit": unit_of(track.quantity, unit)}
            means = [found.result.old.mean, found.result.new.mean]
            context |= {
                "review": found,
                "result": found.result,
                "unit": unit_of(track.quantity, unit),
                "plot": old_and_new_chart(found.old, found.new, means, label),
                "first": write(found.first),
                "last": write(found.last),
                "offer": urlencode({"first_date": str(found.first), "last_date": str(found.last), "reason": finding}),
                "note": urlencode({"text": finding}),
            }
    return render(request, "charts/review.html", context)


urlpatterns = [
    path("series/<int:pk>/limits/", series_limits, name="series_limits"),
    path("series/<int:pk>/review/", series_review, name="series_review"),
    path("methods/<int:pk>/limits/", method_limits, name="method_limits"),
]
