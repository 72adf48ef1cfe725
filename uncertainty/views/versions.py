"""Submitting a budget, and deciding on and printing its versions."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions import versions
from uncertainty.budgeting import frozen
from uncertainty.budgeting.checks import SIGNIFICANT_BIAS
from uncertainty.budgeting.completeness import open_categories
from uncertainty.budgeting.engines import fixed_value
from uncertainty.forms.budgets import DecisionForm, SubmitForm
from uncertainty.forms.completeness import CORRECTED
from uncertainty.forms.confirming import confirm_password
from uncertainty.models import BudgetVersion, Permission
from uncertainty.phrases import Phrase
from uncertainty.reports.budget import budget_document
from uncertainty.reports.spreadsheet import XLSX
from uncertainty.reports.workbook.book import budget_workbook
from uncertainty.views.access import Request, allow, for_editors, for_readers
from uncertainty.views.budgets import budget_or_404, file_name
from uncertainty.views.downloads import download, pdf_response, print_page
from uncertainty.views.guide import bias_choice
from uncertainty.views.saving import form_page, posted, saved


def _version_or_404(pk: int) -> BudgetVersion:
    return get_object_or_404(
        BudgetVersion.objects.select_related("budget__measurand__method", "budget__measurand__matrix"), pk=pk
    )


def _file_name(record: BudgetVersion) -> str:
    return file_name(record.content, f"v{record.number}")


@for_editors
def budget_submit(request: Request, pk: int) -> HttpResponse:
    budget = budget_or_404(pk)
    fingerprint, (low, high) = frozen.fingerprint(budget.live), budget.levels
    if (low, high) == (None, None) and (value := fixed_value(budget.live)):
        low, high = sorted(float(f"{value * factor:.2g}") for factor in (0.9, 1.1))
    data = request.POST.copy() if request.method == "POST" else None
    form = SubmitForm(data, initial={"seen": fingerprint, "range_low": low, "range_high": high})
    warnings = [each for each in budget.live["warnings"] if each["code"] != SIGNIFICANT_BIAS]
    if len(warnings) < len(budget.live["warnings"]) and not budget.retired:
        form.fields["bias"] = bias_choice(budget)
        form.fields["bias"].label = str(
            Phrase(
                "The bias of {bias} % is significant. What is to be done about it?",
                bias=budget.live["result"]["bias"]["pct"],
            )
        )

    def act() -> BudgetVersion:
        given = form.cleaned_data
        form.data["seen"] = fingerprint  # type: ignore[index]  # if it is refused, the page shows the new figures
        correct = given["bias"] == CORRECTED if "bias" in given else None
        return versions.submit(request.actor, budget, given["seen"], (given["range_low"], given["range_high"]), correct)

    done = _("The version is frozen, and awaits approval.")
    title = _("Submit for approval")
    context: dict[str, Any] = {
        "record": budget,
        "button": title,
        "shown": {"warnings": warnings},
        "still_open": open_categories(budget.live),
    }
    return form_page(request, form, act, title, template="budgets/submit.html", done=done, **context)


@allow(get=Permission.READ, post=Permission.APPROVE)
def version(request: Request, pk: int) -> HttpResponse:
    record, approving = _version_or_404(pk), "approve" in request.POST
    form = DecisionForm(posted(request), open_categories(record.content))

    def act() -> BudgetVersion:
        given = form.cleaned_data
        if approving:
            return versions.approve(request.actor, record, given["comment"], given.get("open_reason", ""))
        return versions.send_back(request.actor, record, given["comment"])

    if approving:
        confirm_password(request, form)
    done = _("Approved. Statements now use this version.") if approving else _("Returned to its author.")
    if response := saved(request, form, act, done):
        return response
    is_waiting = record.status == BudgetVersion.Status.SUBMITTED
    context = {
        "record": record,
        "form": form,
        "document": budget_document(record.content, record),
        "is_waiting": is_waiting,
        "obstacle": versions.obstacle_to_approval(record, request.user) if is_waiting else None,
        "has_moved": record.fingerprint != frozen.fingerprint(record.budget.live),
    }
    return render(request, "budgets/version.html", context)


@for_readers
def version_print(request: Request, pk: int) -> HttpResponse:
    record = _version_or_404(pk)
    return print_page(request, budget_document(record.content, record))


@for_readers
def version_pdf(request: Request, pk: int) -> HttpResponse:
    record = _version_or_404(pk)
    return pdf_response(budget_document(record.content, record), _file_name(record))


@for_readers
def version_xlsx(request: Request, pk: int) -> HttpResponse:
    record = _version_or_404(pk)
    return download(budget_workbook(record.content, record), XLSX, _file_name(record), "xlsx")


@for_readers
def version_json(request: Request, pk: int) -> HttpResponse:
    """The very bytes that were hashed."""
    record = _version_or_404(pk)
    return download(record.canonical, "application/json", _file_name(record), "json")


urlpatterns = [
    path("budgets/<int:pk>/submit/", budget_submit, name="budget_submit"),
    path("versions/<int:pk>/", version, name="version"),
    path("versions/<int:pk>/print/", version_print, name="version_print"),
    path("versions/<int:pk>/pdf/", version_pdf, name="version_pdf"),
    path("versions/<int:pk>/xlsx/", version_xlsx, name="version_xlsx"),
    path("versions/<int:pk>/json/", version_json, name="version_json"),
]
