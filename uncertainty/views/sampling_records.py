"""Sampling records, their chain of custody, and the pictures of records and plans."""

import base64

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _

from uncertainty.actions import records
from uncertainty.actions.files import add_attachment
from uncertainty.actions.sampling import save_record, save_transfer
from uncertainty.forms.sampling import PictureForm, SamplingRecordForm, TransferForm
from uncertainty.models import Attachment, CustodyTransfer, Record, SamplingPlan, SamplingRecord
from uncertainty.reports import sampling as printed
from uncertainty.reports.document import Picture
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.downloads import pdf_response, print_page
from uncertainty.views.records import reason_page
from uncertainty.views.saving import form_page, posted


def _record_or_404(pk: int) -> SamplingRecord:
    return get_object_or_404(SamplingRecord.objects.select_related("plan"), pk=pk)


@for_readers
def sampling_record(request: Request, pk: int) -> HttpResponse:
    record = _record_or_404(pk)
    transfers = printed.transfers_of(record)
    context = {
        "record": record,
        "is_editable": request.user.may_edit and not record.is_closed,
        "facts": [printed.record_facts(record)],
        "transfers": transfers,
        "gaps": printed.custody_gaps(transfers),
        "pictures": printed.pictures_of(record),
        "reports": record.reports.filter(retired=False).defer("canonical").order_by("-pk")[:50],
    }
    return render(request, "sampling/record.html", context)


def _record_page(request: Request, record: SamplingRecord, title: str, intro: str = "") -> HttpResponse:
    form = SamplingRecordForm(posted(request), instance=record)
    return form_page(
        request,
        form,
        lambda: save_record(request.actor, form.record(), form.why),
        title,
        intro=intro,
        record=record if record.pk else record.plan,
    )


@for_editors
def sampling_record_new(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(SamplingPlan, pk=pk)
    record = SamplingRecord(
        plan=plan,
        code=f"{plan.code[:44]}/{plan.records.count() + 1}",
        method=plan.technique,
        samples=", ".join(code for target in printed.targets_of(plan) for code in target.samples),
        people=plan.samplers,
        equipment=plan.equipment,
        location=plan.site,
    )
    intro = _("Some answers are filled in from the plan. Change them to what was really done.")
    return _record_page(request, record, _("New sampling record"), intro)


@for_editors
def sampling_record_edit(request: Request, pk: int) -> HttpResponse:
    return _record_page(request, _record_or_404(pk), _("Edit the sampling record"))


@for_readers
def sampling_record_print(request: Request, pk: int) -> HttpResponse:
    return print_page(request, printed.record_document(_record_or_404(pk)))


@for_readers
def sampling_record_pdf(request: Request, pk: int) -> HttpResponse:
    return pdf_response(printed.record_document(_record_or_404(pk)))


def _transfer_page(request: Request, transfer: CustodyTransfer, title: str) -> HttpResponse:
    form = TransferForm(posted(request), instance=transfer)
    return form_page(
        request, form, lambda: save_transfer(request.actor, form.record(), form.why), title, record=transfer.record
    )


@for_editors
def transfer_new(request: Request, pk: int) -> HttpResponse:
    record = _record_or_404(pk)
    holder = [record.people, *(each.received_by for each in printed.transfers_of(record))][-1]
    transfer = CustodyTransfer(record=record, at=timezone.now(), released_by=holder)
    return _transfer_page(request, transfer, _("Record a handover"))


@for_editors
def transfer_edit(request: Request, pk: int) -> HttpResponse:
    return _transfer_page(request, get_object_or_404(CustodyTransfer, pk=pk), _("Correct the handover"))


@for_editors
def transfer_remove(request: Request, pk: int) -> HttpResponse:
    intro = _("For one that was entered by mistake. It leaves the chain, and stays in the history.")
    transfer = get_object_or_404(CustodyTransfer, pk=pk)
    return reason_page(request, transfer, records.retire, _("Remove the handover"), intro)


def _picture_page(request: Request, new: Attachment, owner: Record) -> HttpResponse:
    form = PictureForm(posted(request), request.FILES or None)

    def act() -> Record:
        file, new.description = form.cleaned_data["file"], form.cleaned_data["description"]
        add_attachment(request.actor, new, file.name, file.read())
        return owner

    return form_page(request, form, act, _("Add a sketch or photograph"), record=owner)


@for_editors
def plan_picture_new(request: Request, pk: int) -> HttpResponse:
    plan = get_object_or_404(SamplingPlan, pk=pk)
    return _picture_page(request, Attachment(sampling_plan=plan), plan)


@for_editors
def record_picture_new(request: Request, pk: int) -> HttpResponse:
    record = _record_or_404(pk)
    return _picture_page(request, Attachment(sampling_record=record), record)


@for_readers
def picture(request: Request, pk: int) -> HttpResponse:
    """Drawn afresh from the pixels, so that nothing else in the uploaded file reaches a page."""
    found = get_object_or_404(Attachment, pk=pk, content_type__in=printed.PICTURE_TYPES)
    content = base64.b64decode(Picture.of(found.file.content, "").jpeg)
    return HttpResponse(content, content_type="image/jpeg", headers={"Cache-Control": "private, no-store"})


urlpatterns = [
    path("sampling/plans/<int:pk>/records/new/", sampling_record_new, name="sampling_record_new"),
    path("sampling/plans/<int:pk>/pictures/new/", plan_picture_new, name="plan_picture_new"),
    path("sampling/records/<int:pk>/", sampling_record, name="sampling_record"),
    path("sampling/records/<int:pk>/edit/", sampling_record_edit, name="sampling_record_edit"),
    path("sampling/records/<int:pk>/print/", sampling_record_print, name="sampling_record_print"),
    path("sampling/records/<int:pk>/pdf/", sampling_record_pdf, name="sampling_record_pdf"),
    path("sampling/records/<int:pk>/pictures/new/", record_picture_new, name="record_picture_new"),
    path("sampling/records/<int:pk>/handovers/new/", transfer_new, name="transfer_new"),
    path("sampling/handovers/<int:pk>/edit/", transfer_edit, name="transfer_edit"),
    path("sampling/handovers/<int:pk>/remove/", transfer_remove, name="transfer_remove"),
    path("sampling/pictures/<int:pk>/", picture, name="picture"),
]
