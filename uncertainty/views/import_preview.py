"""The preview of an import, and confirming or discarding it."""

from dataclasses import replace
from itertools import islice
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions import imports
from uncertainty.forms.import_preview import PreviewForm
from uncertainty.importing import wording
from uncertainty.importing.answers import Answers
from uncertainty.importing.plan import Plan, make_plan, source_of
from uncertainty.models import Import, Permission
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress
from uncertainty.reports import spreadsheet
from uncertainty.views.access import Request, allow, for_editors
from uncertainty.views.downloads import download
from uncertainty.views.imports import import_or_404
from uncertainty.views.progress import STREAM, with_progress
from uncertainty.views.saving import posted

MOST_SHOWN = 100


def _planned(record: Import) -> tuple[Plan | None, Refusal | None]:
    answers = Answers.from_json(record.settings)
    try:
        plan = make_plan(record.method, record.kind, source_of(record.file.content, answers), answers)
    except Refusal as refusal:
        return None, refusal
    return plan, plan.question


@for_editors
def import_preview(request: Request, pk: int) -> HttpResponseBase:
    record = import_or_404(pk)
    if record.status != Import.Status.DRAFT:
        return redirect(record)
    plan, question = _planned(record)
    form = PreviewForm(posted(request), kind=record.kind, answers=Answers.from_json(record.settings), plan=plan)
    try:
        if response := _respond(request, record, form):
            return response
    except Refusal as refusal:
        form.refuse(refusal)
    context = {"record": record, "form": form, "question": question}
    return render(
        request, "imports/preview.html", context | (_described(record, plan) if plan and not question else {})
    )


def _respond(request: Request, record: Import, form: PreviewForm) -> HttpResponseBase | None:
    if "discard" in request.POST:
        imports.discard_draft(record)
        messages.success(request, _("The file was discarded."))
        return redirect(f"{reverse('imports')}?method={record.method_id}")
    if not form.is_valid():
        return None
    answers, plan = form.answers(), form.plan
    if "confirm" in request.POST and plan and form.found and answers.shaping() == form.stored.shaping():
        return _confirm(request, record, form, replace(plan, answers=answers))
    if request.headers.get("Accept") == STREAM:
        return HttpResponse()  # the page then sends the form in the ordinary way
    imports.answer_draft(record, answers)
    if "confirm" in request.POST:
        messages.info(
            request, _("You changed how the file is read, so nothing is imported yet. Check the preview again.")
        )
    return redirect("import_preview", record.pk)


def _confirm(request: Request, record: Import, form: PreviewForm, previewed: Plan) -> HttpResponseBase | None:
    assert form.found is not None
    previewed.found = form.found
    form.require_spike_uncertainty()
    if form.cleaned_data["seen"] != form.initial["seen"]:
        form.data = form.data.copy()  # type: ignore[attr-defined]
        form.data["seen"] = form.initial["seen"]  # type: ignore[index]
        raise Refusal("things have changed since you opened the preview, so nothing was imported; check it again")
    imports.require_settled(previewed)

    def work(progress: Progress) -> tuple[Import, str]:
        seen = form.cleaned_data["seen"]
        done = imports.confirm_draft(request.actor, record, previewed.source, previewed.answers, seen, progress)
        return done, _("The file is imported, and the budgets are up to date.")

    return with_progress(request, form, work)


def _described(record: Import, plan: Plan) -> dict[str, Any]:
    found = plan.found
    problems = list(islice(found.export.problems(), MOST_SHOWN + 1))
    same_file = Import.objects.filter(file=record.file_id, status=Import.Status.DONE).select_related("method")
    return {
        "plan": plan,
        "counts": wording.counted(plan.counts),
        "days": wording.days_of(plan.counts),
        "notes": [*found.export.notes, *(wording.about_spikes(plan) if plan.needs_spike_uncertainty else ())],
        "split": wording.about_matrices(plan),
        "problems": problems[:MOST_SHOWN],
        "conflicts": [[*each[1:5], each.record.get_absolute_url()] for each in found.conflicts[:MOST_SHOWN]],
        "is_cut": max(len(problems), len(found.conflicts)) > MOST_SHOWN,
        "lines": plan.measurand_lines(MOST_SHOWN),
        "earlier": same_file.order_by("pk").last(),
        "may_import": plan.counts["new"] or found.conflicts or imports.lacks_spike_uncertainty(plan),
    }


@allow(get=Permission.EDIT)
def import_problems(request: Request, pk: int) -> HttpResponse:
    record = import_or_404(pk)
    plan, question = _planned(record) if record.status == Import.Status.DRAFT else (None, None)
    if question or not plan:
        return redirect(record)
    rows = [[*each[:3], str(each.cause)] for each in plan.found.export.problems()]
    for each in plan.found.conflicts:
        cause = Phrase("{what}: {stored} is stored", what=each.what, stored=each.stored)
        rows.append([each.row, None, each.in_file, str(cause)])
    sheet = spreadsheet.Worksheet(_("Problems"), [_("Row"), _("Column"), _("Value"), _("Problem")], rows)
    return download(spreadsheet.local_csv(sheet), spreadsheet.CSV, f"{_('Problems')} {record}", "csv")


urlpatterns = [
    path("imports/<int:pk>/preview/", import_preview, name="import_preview"),
    path("imports/<int:pk>/problems/", import_problems, name="import_problems"),
]
