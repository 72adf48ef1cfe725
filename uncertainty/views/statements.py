"""The statement "result ± U" for one sample. Nothing is stored."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from uncertainty.budgeting.bases import bases_of, report_on_any
from uncertainty.forms.statements import StatementForm
from uncertainty.phrases import Refusal
from uncertainty.views.access import Request, for_readers
from uncertainty.views.measurands import measurand_or_404


@for_readers
def statement(request: Request, pk: int) -> HttpResponse:
    measurand = measurand_or_404(pk)
    bases = bases_of(measurand)
    typed = [basis for basis in bases if not basis.content.get("per_sample")]
    if not typed or (bases[0] not in typed and not {"typed", "values"} & set(request.GET)):
        return redirect("equation_statement", pk)
    corrected = any(basis.content["measurand"]["corrected"] for basis in typed)
    form = StatementForm(request.GET if "values" in request.GET else None, measurand=measurand, corrected=corrected)
    context: dict[str, Any] = {"record": measurand, "form": form}
    if not any(basis.content["result"] for basis in typed):
        context["budgets"] = [basis.budget for basis in typed]
    if form.is_valid():
        try:
            context["basis"], context["reported"] = report_on_any(typed, form.measured(), request.laboratory)
        except Refusal as refusal:
            refusal.place = refusal.place if refusal.place == ("unit",) else ("values",)
            form.refuse(refusal)
    return render(request, "budgets/statement.html", context)


urlpatterns = [path("measurands/<int:pk>/statement/", statement, name="statement")]
