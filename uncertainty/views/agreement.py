"""Whether two results of one sample agree. Nothing is stored."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.budgeting.spreads import spreads_of
from uncertainty.control.agreement import compare
from uncertainty.forms.agreement import AgreementForm
from uncertainty.views.access import Request, for_readers
from uncertainty.views.measurands import measurand_or_404


@for_readers
def agreement(request: Request, pk: int) -> HttpResponse:
    record = measurand_or_404(pk)
    form = AgreementForm(request.GET if "first" in request.GET else None, spreads=spreads_of(record), unit=record.unit)
    context: dict[str, Any] = {"title": _("Do two results agree?"), "record": record, "form": form}
    if form.is_valid():
        given = form.cleaned_data
        context["compared"] = compare(given["first"], given["second"], form.spread() or given["s"], record.unit)
    return render(request, "qc/agreement.html", context)


urlpatterns = [path("measurands/<int:pk>/agreement/", agreement, name="agreement")]
