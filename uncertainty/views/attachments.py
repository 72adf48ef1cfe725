"""Files that are attached to a record: adding, downloading and removing them."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.actions import records
from uncertainty.actions.files import LARGEST_ATTACHMENT, add_attachment
from uncertainty.forms.attachments import AttachmentForm
from uncertainty.models import Attachment, Record
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.downloads import stored_download
from uncertainty.views.records import reason_page
from uncertainty.views.saving import form_page, posted


def _new_attachment(kind: str, pk: int) -> tuple[Attachment, Record]:
    for field in Attachment._meta.concrete_fields:
        model = field.related_model
        if isinstance(model, type) and issubclass(model, Record) and model._meta.model_name == kind:
            owner = get_object_or_404(model, pk=pk)
            return Attachment(**{field.name: owner}), owner
    raise Http404


@for_editors
def attachment_new(request: Request, kind: str, pk: int) -> HttpResponse:
    new, owner = _new_attachment(kind, pk)
    form = AttachmentForm(posted(request), request.FILES or None)

    def act() -> Record:
        file, new.description = form.cleaned_data["file"], form.cleaned_data["description"]
        add_attachment(request.actor, new, file.name, file.read(LARGEST_ATTACHMENT + 1))
        return owner

    intro = _("Keep a certificate, a proficiency report or other evidence with the data. It is never deleted.")
    title = _("Attach a file")
    return form_page(request, form, act, title, record=owner, intro=intro, button=_("Attach"), done=_("Attached."))


@for_readers
def attachment(request: Request, pk: int) -> HttpResponse:
    """Also one that was removed, since a budget's version may rest on it."""
    found = get_object_or_404(Attachment, pk=pk)
    return stored_download(found.file, found.name, found.content_type)


@for_editors
def attachment_remove(request: Request, pk: int) -> HttpResponse:
    intro = _("It no longer counts as evidence. The file itself is kept, and can still be read.")
    return reason_page(request, get_object_or_404(Attachment, pk=pk), records.retire, _("Remove the attachment"), intro)


urlpatterns = [
    path("records/<str:kind>/<int:pk>/attach/", attachment_new, name="attachment_new"),
    path("attachments/<int:pk>/", attachment, name="attachment"),
    path("attachments/<int:pk>/remove/", attachment_remove, name="attachment_remove"),
]
