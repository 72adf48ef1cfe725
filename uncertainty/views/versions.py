"""Submitting a budget, and deciding on and printing its versions."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions import versions
from uncertainty.budgeting import frozen
from uncertainty.forms.budgets import DecisionForm, SubmitForm
from uncertainty.models import BudgetVersion, Permission
from uncertainty.reports.budget import budget_document
from uncertainty.views.access import Request, allow, for_editors, for_readers
from uncertainty.views.budgets import budget_or_404
from uncertainty.views.downloads import download, pdf_response, print_page
from uncertainty.views.saving import form_page, posted, saved


def _version_or_404(pk: int) -> BudgetVersion:
    return get_object_or_404(
        BudgetVersion.objects.select_related("budget__measurand__method", "budget__measurand__matrix"), pk=pk
    )


def _file_name(record: BudgetVersion) -> str:
    method, measurand = record.content["method"], record.content["measurand"]
    return f"{method['code']} {measurand['analyte']} {measurand['matrix']} v{record.number}"


@for_editors
def budget_submit(request: Request, pk: int) -> HttpResponse:
    budget = budget_or_404(pk)
    fingerprint, (low, high) = frozen.fingerprint(budget.live), budget.levels
    data = request.POST.copy() if request.method == "POST" else None
    form = SubmitForm(data, initial={"seen": fingerprint, "range_low": low, "range_high": high})

    def act() -> BudgetVersion:
        given = form.cleaned_data
        form.data["seen"] = fingerprint  # type: ignore[index]  # if it is refused, the page shows the new figures
        return versions.submit(request.actor, budget, given["seen"], (given["range_low"], given["range_high"]))

    done = _("The version is frozen, and awaits approval.")
    title = _("Submit for approval")
    return form_page(request, form, act, title, template="budgets/submit.html", record=budget, button=title, done=done)


@allow(get=Permission.READ, post=Permission.APPROVE)
def version(request: Request, pk: int) -> HttpResponse:
    record, form = _version_or_404(pk), DecisionForm(posted(request))
    approving = "approve" in request.POST
    decide = versions.approve if approving else versions.send_back
    done = _("Approved. Statements now use this version.") if approving else _("Returned to its author.")
    if response := saved(request, form, lambda: decide(request.actor, record, form.cleaned_data["comment"]), done):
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
def version_json(request: Request, pk: int) -> HttpResponse:
    """The very bytes that were hashed."""
    record = _version_or_404(pk)
    return download(record.canonical, "application/json", _file_name(record), "json")


urlpatterns = [
    path("budgets/<int:pk>/submit/", budget_submit, name="budget_submit"),
    path("versions/<int:pk>/", version, name="version"),
    path("versions/<int:pk>/print/", version_print, name="version_print"),
    path("versions/<int:pk>/pdf/", version_pdf, name="version_pdf"),
    path("versions/<int:pk>/json/", version_json, name="version_json"),
]
