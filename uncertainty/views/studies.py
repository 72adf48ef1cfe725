"""Saved studies. One set of pages serves every procedure in the catalogue."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template import TemplateDoesNotExist
from django.template.loader import get_template
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions import studies
from uncertainty.actions.change import Actor
from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.kinds import KINDS
from uncertainty.budgeting.study_data import describe_study
from uncertainty.discovery import declared
from uncertainty.forms.studies import StudyForm
from uncertainty.models import Budget, Component, Permission, Study
from uncertainty.phrases import Phrase
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.study_rows import row_label
from uncertainty.reports.study import printed_study, shown_result, study_facts, study_table
from uncertainty.views.access import Request, allow, for_editors, for_readers
from uncertainty.views.downloads import pdf_response, print_page
from uncertainty.views.measurands import measurand_or_404
from uncertainty.views.records import reason_page
from uncertainty.views.saving import form_page, posted
from uncertainty.views.study_trials import address_of, blank_study, offered_studies, tried


def study_or_404(pk: int) -> Study:
    return get_object_or_404(Study.objects.select_related("measurand__method", "measurand__matrix", "matrix"), pk=pk)


@allow(get=Permission.EDIT)
def study_choose(request: Request, pk: int) -> HttpResponse:
    context = {"title": _("New study"), "record": measurand_or_404(pk), "topics": offered_studies("study_new", pk)}
    return render(request, "studies/choose.html", context)


def study_form_page(request: Request, record: Study) -> HttpResponse:
    data = posted(request)
    if data and "keep" in data:
        # A trial arrives with its data only, and is shown once more before it is saved.
        data = data.copy()
        data.update({"title": record.title, "date": record.date.isoformat(), "author": record.author, "preview": ""})
    form = StudyForm(data, request.FILES, instance=record, presets=request.GET.dict())

    def act() -> Study:
        given = form.cleaned_data
        return studies.save_study(request.actor, form.filled(), given["matrix_name"], given.get("reason", ""))

    design = form.procedure.design(record.choices)
    title = str(design.title)
    context: dict[str, Any] = {
        "design": design,
        "record": record if record.pk else record.measurand,
        "worksheet": address_of(record, "study_worksheet", measurand=record.measurand_id),
    }
    if data and "preview" in data:
        described = tried(form)
        context["shown"] = described and shown_result(described, form.unit)
        return render(request, "studies/form.html", {"form": form, "title": title, **context})
    return form_page(request, form, act, title, template="studies/form.html", **context)


@for_editors
def study_new(request: Request, pk: int, procedure: str) -> HttpResponse:
    record = blank_study(request, procedure)
    record.measurand = measurand_or_404(pk)
    return study_form_page(request, record)


@for_editors
def study_edit(request: Request, pk: int) -> HttpResponse:
    return study_form_page(request, study_or_404(pk))


@cache
def _own_contexts() -> dict[str, Callable[[Request, Study], dict[str, Any]]]:
    """A module here may declare `STUDY_CONTEXT`: by procedure, what its own links and panels need."""
    return {name: make for each in declared("uncertainty.views", "STUDY_CONTEXT") for name, make in each.items()}


def _if_present(template: str) -> str | None:
    try:
        get_template(template)
    except TemplateDoesNotExist:
        return None
    return template


def _budgets(record: Study) -> dict[str, Any]:
    """Those that the study feeds. If there are none, the measurand's that could take it, and as which kind."""
    in_use = Budget.objects.filter(retired=False).select_related("measurand", "approved").order_by("pk")
    fed = list(in_use.filter(pk__in=Component.objects.filter(study=record, retired=False).values("budget")))
    kinds = [] if fed or record.is_closed else [kind for kind in KINDS.values() if kind.accepts(record)]
    could_feed = [
        (budget, suitable.key)
        for budget in (in_use.filter(measurand=record.measurand).exclude(route=EQUATION) if kinds else ())
        if (suitable := next((kind for kind in kinds if kind.suits(budget)), None))
    ]
    return {"budgets": fed, "could_feed": could_feed}


@for_readers
def study(request: Request, pk: int) -> HttpResponse:
    record = study_or_404(pk)
    procedure, described, unit = CATALOGUE[record.procedure], describe_study(record), record.measurand.unit
    is_editable = request.user.may_edit and not record.is_closed
    context = {
        "record": record,
        "study": described,
        "result": record.result,
        "unit": unit,
        "design": procedure.design(record.choices),
        "may_leave_out": procedure.may_leave_out and is_editable,
        "is_editable": is_editable,
        "facts": [study_facts(described, unit)],
        "table": study_table(described),
        "used_rows": set(described["rows"]),
        **_budgets(record),
        "own_links": _if_present(f"studies/links/{record.procedure}.html"),
        "own_panels": _if_present(f"studies/panels/{record.procedure}.html"),
    }
    if own := _own_contexts().get(record.procedure):
        context |= own(request, record)
    for_result = {name: value for name, value in context.items() if name not in ("study", "unit")}
    context["shown"] = shown_result(described, unit, user=request.user, **for_result)
    return render(request, "studies/study.html", context)


@for_readers
def study_print(request: Request, pk: int) -> HttpResponse:
    return print_page(request, printed_study(study_or_404(pk)))


@for_readers
def study_pdf(request: Request, pk: int) -> HttpResponse:
    return pdf_response(printed_study(study_or_404(pk)))


def _row_page(
    request: Request, pk: int, row: int, action: Callable[[Actor, Study, int, str], Study], title: str, intro: str
) -> HttpResponse:
    record = study_or_404(pk)
    if not (CATALOGUE[record.procedure].may_leave_out and 1 <= row <= len(record.table)):
        raise Http404
    values = [Phrase("{number:typed}", number=cell) for cell in record.table[row - 1] if isinstance(cell, int | float)]
    named = Phrase("Row {row}, “{label}”: {values:; }.", row=row, label=row_label(record.table, row - 1), values=values)
    return reason_page(
        request, record, lambda actor, seen, reason: action(actor, seen, row - 1, reason), title, f"{named} {intro}"
    )


@for_editors
def study_leave_out(request: Request, pk: int, row: int) -> HttpResponse:
    intro = _(
        "A flag alone is a weak reason: look for a technical cause, such as a spill or a failed calibration. "
        "The row stays in the table and in reports, with your reason, and budgets are recalculated without it."
    )
    return _row_page(request, pk, row, studies.leave_out, _("Leave out"), intro)


@for_editors
def study_include(request: Request, pk: int, row: int) -> HttpResponse:
    intro = _("It counts again, and budgets are recalculated with it.")
    return _row_page(request, pk, row, studies.include_again, _("Include again"), intro)


urlpatterns = [
    path("measurands/<int:pk>/studies/new/", study_choose, name="study_choose"),
    path("measurands/<int:pk>/studies/new/<slug:procedure>/", study_new, name="study_new"),
    path("studies/<int:pk>/", study, name="study"),
    path("studies/<int:pk>/edit/", study_edit, name="study_edit"),
    path("studies/<int:pk>/print/", study_print, name="study_print"),
    path("studies/<int:pk>/pdf/", study_pdf, name="study_pdf"),
    path("studies/<int:pk>/rows/<int:row>/leave-out/", study_leave_out, name="study_leave_out"),
    path("studies/<int:pk>/rows/<int:row>/include/", study_include, name="study_include"),
]
