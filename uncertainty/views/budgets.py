"""The live budget, and a measurand's budgets for different ranges."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions import budgets
from uncertainty.budgeting import frozen
from uncertainty.budgeting.advice import next_experiment
from uncertainty.budgeting.completeness import MEANINGS, OPEN, arguable, sources_of
from uncertainty.budgeting.engines import fixed_value
from uncertainty.budgeting.evidence import Evidence, load_evidence
from uncertainty.budgeting.kinds import KINDS
from uncertainty.budgeting.lines import roots_of
from uncertainty.budgeting.outside import comparisons
from uncertainty.budgeting.profile import limits_of, profile_of
from uncertainty.budgeting.registry import Registry
from uncertainty.budgeting.reporting import basis_sentences, bias_sentence, coverage_of_budget
from uncertainty.budgeting.routes import IN_HOUSE, ROUTES
from uncertainty.budgeting.unused import unused_spreads
from uncertainty.charts.budget import against_level, contributions, scores_chart
from uncertainty.forms.budgets import BudgetForm
from uncertainty.forms.routes import ROUTE_FORMS
from uncertainty.models import Budget, Category
from uncertainty.reports.budget import budget_document
from uncertainty.reports.spreadsheet import XLSX
from uncertainty.reports.wording import combination, own_text
from uncertainty.reports.workbook.book import budget_workbook
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.downloads import download, pdf_response, print_page
from uncertainty.views.measurands import measurand_or_404
from uncertainty.views.records import reason_page
from uncertainty.views.saving import form_page, posted

MOST_USERS_SHOWN = 30
Panel = Callable[[Request, Budget], tuple[str, dict[str, Any]]]
PANELS: Registry[Panel] = Registry("uncertainty.views", "BUDGET_PANELS")
"""By route: the template, with its context, that stands in place of the table of components."""


def budget_or_404(pk: int) -> Budget:
    return get_object_or_404(Budget.objects.select_related("measurand__method", "measurand__matrix", "approved"), pk=pk)


def evidence_or_404(record: Budget) -> Evidence:
    """A retired budget is no longer calculated, so it has none."""
    if record.retired:
        raise Http404
    return load_evidence([record.measurand_id])[0]


@for_readers
def budget(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    live, versions = record.live, list(record.versions.defer("canonical").order_by("-number"))
    sources, evidence = sources_of(live), None if record.retired else evidence_or_404(record)
    context = {
        "record": record,
        "live": live,
        "unit": record.measurand.unit,
        "may_edit": request.user.may_edit and not record.is_closed,
        "route": ROUTES.get(record.route or IN_HOUSE),
        "has_settings": record.route in ROUTE_FORMS,
        "is_fixed": fixed_value(live) is not None,
        "contributions": contributions(live),
        "versions": versions,
        "latest": versions[0] if versions else None,
        "fingerprint": frozen.fingerprint(live),
        "sources": [each | {"meaning": MEANINGS[Category(each["category"])]} for each in sources],
        "open_count": sum(each["state"] == OPEN for each in sources),
        "is_arguable": bool(arguable(live)),
        **_of_levels(record),
        **_of_outside(record, evidence),
        "advice": next_experiment(live),
        "users": _drawing_on(record),
    }
    if result := live["result"]:
        context["coverage"] = [coverage_of_budget(live), *basis_sentences(live)]
        context["bias"] = result.get("bias") and bias_sentence(result["bias"])
    if record.route in PANELS:
        context["panel"], own = PANELS[record.route](request, record)
        context |= own
    else:
        context |= _of_components(record, evidence)
    return render(request, "budgets/budget.html", context)


def _of_components(record: Budget, evidence: Evidence | None) -> dict[str, Any]:
    live = record.live
    removed = record.components.filter(retired=True).select_related("series", "study").order_by("pk")
    return {
        "groups": [
            [each for each in live["components"] if bool(each.get("evidence_only")) == apart] for apart in (False, True)
        ],
        "set_by_route": [
            kind.key for kind in KINDS.values() if kind.route and not (kind.procedure or kind.series_kinds)
        ],
        "combination": combination(live) if live["result"] else None,
        "own": own_text(live),
        "removed": [each for each in removed if KINDS[each.kind].suits(record)],
        "unused": [each for each, _estimate in unused_spreads(record, evidence)] if evidence else [],
    }


def _drawing_on(record: Budget) -> list[Budget]:
    """The budgets that take this one's result, as a component or as an input."""
    linked = record.measurand.dependent_budgets.filter(retired=False).select_related(
        "measurand__method", "measurand__matrix"
    )
    return [
        other
        for other in linked.order_by("pk")[:MOST_USERS_SHOWN]
        if any(f"budget:{record.pk}" in roots_of(each) for each in other.live["components"])
    ]


def _of_outside(record: Budget, evidence: Evidence | None) -> dict[str, Any]:
    outside = comparisons(record, evidence, record.live) if evidence else None
    tones = {each["tone"] for each in (*outside["yardsticks"], *outside["scores"])} if outside else set()
    return {
        "outside": outside,
        "outside_tone": next((tone for tone in ("bad", "warning", "good") if tone in tones), None),
        "scores_chart": scores_chart(outside),
    }


def _of_levels(record: Budget) -> dict[str, Any]:
    beside = sorted(
        record.measurand.budgets.exclude(pk=record.pk), key=lambda each: (each.retired, each.levels[0] or 0)
    )
    profile, others = profile_of(record.live), [profile_of(each.live) for each in beside if not each.retired]
    chart = against_level(record.live, profile, limits_of(record.measurand), [each for each in others if each])
    return {"beside": beside, "profile": profile, "level_chart": chart}


def _form_page(request: Request, record: Budget, title: str, intro: str = "") -> HttpResponse:
    form = BudgetForm(posted(request), instance=record)

    def act() -> Budget:
        return budgets.save_budget(request.actor, form.record(), form.cleaned_data.get("make_room", False))

    return form_page(request, form, act, title, record=record if record.pk else record.measurand, intro=intro)


@for_editors
def budget_new(request: Request, pk: int) -> HttpResponse:
    intro = _(
        "Near the detection limit the uncertainty is about the same at every level, and higher up it grows with the "
        "level. Each range can have its own budget, which uses the controls at its levels."
    )
    return _form_page(request, Budget(measurand=measurand_or_404(pk)), _("A budget for another range"), intro)


@for_editors
def budget_edit(request: Request, pk: int) -> HttpResponse:
    return _form_page(request, budget_or_404(pk), _("Range and coverage"))


@for_editors
def budget_retire(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    if record.retired:
        return reason_page(request, record, budgets.restore_budget, _("Restore"))
    intro = _("Results in its range get no U from it any more. Its versions stay as they are.")
    return reason_page(request, record, budgets.retire_budget, _("Retire"), intro)


def file_name(content: frozen.Content, which: str) -> str:
    return f"{content['method']['code']} {content['measurand']['analyte']} {content['measurand']['matrix']} {which}"


def _draft(pk: int) -> frozen.Content:
    record = budget_or_404(pk)
    return frozen.with_data(record, evidence_or_404(record))


@for_readers
def budget_print(request: Request, pk: int) -> HttpResponse:
    return print_page(request, budget_document(_draft(pk)))


@for_readers
def budget_pdf(request: Request, pk: int) -> HttpResponse:
    return pdf_response(budget_document(_draft(pk)))


@for_readers
def budget_xlsx(request: Request, pk: int) -> HttpResponse:
    content = _draft(pk)
    return download(budget_workbook(content), XLSX, file_name(content, _("Draft")), "xlsx")


urlpatterns = [
    path("measurands/<int:pk>/budgets/new/", budget_new, name="budget_new"),
    path("budgets/<int:pk>/", budget, name="budget"),
    path("budgets/<int:pk>/edit/", budget_edit, name="budget_edit"),
    path("budgets/<int:pk>/retire/", budget_retire, name="budget_retire"),
    path("budgets/<int:pk>/print/", budget_print, name="budget_print"),
    path("budgets/<int:pk>/pdf/", budget_pdf, name="budget_pdf"),
    path("budgets/<int:pk>/xlsx/", budget_xlsx, name="budget_xlsx"),
]
