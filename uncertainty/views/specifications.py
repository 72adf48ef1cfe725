"""Specifications: the limits that results are judged against."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.functional import lazy
from django.utils.translation import gettext as _

from uncertainty.actions.specifications import import_specifications, save_specification
from uncertainty.forms.specifications import SpecificationForm, SpecificationTableForm
from uncertainty.models import Measurand, Method, Specification
from uncertainty.results import wording
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.addresses import named_in_address
from uncertainty.views.listing import listing
from uncertainty.views.saving import form_page, posted

_ORDERS = {"analyte": "measurand__key", "source": "source", "from": "valid_from"}


@for_readers
def specifications(request: Request) -> HttpResponse:
    measurand, method = named_in_address(request, "measurand", Measurand), named_in_address(request, "method", Method)
    records = Specification.objects.select_related("measurand__method", "measurand__matrix", "matrix")
    if measurand:
        records = records.filter(measurand=measurand)
    elif method:
        records = records.filter(measurand__method=method, retired=False)
    else:
        records = records.filter(retired=False, measurand__retired=False, measurand__method__retired=False)
    found = listing(request, records, ["measurand__key", "source", "matrix__key"], _ORDERS, "analyte")
    rows = [
        (
            each,
            wording.limits_text(each, each.measurand.unit),
            wording.CHOICES[wording.choice_of(each)][0],
            wording.guard_band(each),
        )
        for each in found.page
    ]
    context = {"title": _("Specifications"), "record": measurand or method, "measurand": measurand, "method": method}
    listed = {"list": found, "rows": rows, "choices": wording.CHOICES.values()}
    return render(request, "reports/specifications.html", context | listed)


def _form_page(request: Request, record: Specification, title: str) -> HttpResponse:
    form = SpecificationForm(posted(request), instance=record)

    def act() -> Specification:
        return save_specification(request.actor, form.record(), form.cleaned_data["matrix_name"])

    intro = _("Drafts follow a change at once. Issued reports keep the limits and the rule that they were issued with.")
    history_of = record if record.pk else None
    return form_page(
        request, form, act, title, record=history_of or record.measurand, intro=intro, history_of=history_of
    )


@for_editors
def specification_new(request: Request, pk: int) -> HttpResponse:
    return _form_page(request, Specification(measurand=get_object_or_404(Measurand, pk=pk)), _("New specification"))


@for_editors
def specification_edit(request: Request, pk: int) -> HttpResponse:
    return _form_page(request, get_object_or_404(Specification, pk=pk), _("Edit the specification"))


@for_editors
def specifications_import(request: Request) -> HttpResponse:
    method = named_in_address(request, "method", Method)
    form = SpecificationTableForm(posted(request), request.FILES or None, initial={"method": method})
    back = reverse("specifications") + (f"?method={method.pk}" if method else "")
    saved: list[Specification] = []

    def act() -> str:
        saved.extend(import_specifications(request.actor, form.rows))
        return reverse("specifications")

    def counted() -> str:
        skipped = _("Rows skipped: %(count)s.") % {"count": form.skipped} if form.skipped else ""
        return (_("Specifications saved: %(count)s.") % {"count": len(saved)} + f" {skipped}").strip()

    title, template = _("Import specifications"), "reports/specifications_import.html"
    return form_page(request, form, act, title, done=lazy(counted, str)(), template=template, back=back)


urlpatterns = [
    path("specifications/", specifications, name="specifications"),
    path("specifications/import/", specifications_import, name="specifications_import"),
    path("specifications/<int:pk>/edit/", specification_edit, name="specification_edit"),
    path("measurands/<int:pk>/specifications/new/", specification_new, name="specification_new"),
]
