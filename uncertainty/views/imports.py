"""Imports: their list, starting one, the page of each, and withdrawing it."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions import imports
from uncertainty.forms.fields import whole_number
from uncertainty.forms.imports import UploadForm, WithdrawalForm
from uncertainty.importing import wording
from uncertainty.importing.answers import Answers
from uncertainty.importing.original import row_of
from uncertainty.importing.plan import COLUMNS
from uncertainty.models import Import, Method, Study
from uncertainty.phrases import Refusal
from uncertainty.progress import Progress
from uncertainty.tables.exports.columns import UNUSED
from uncertainty.views.access import Request, for_editors, for_readers
from uncertainty.views.addresses import named_in_address
from uncertainty.views.downloads import stored_download
from uncertainty.views.listing import listing
from uncertainty.views.progress import with_progress
from uncertainty.views.records import events_about
from uncertainty.views.saving import posted

_ORDERS = {"at": "at", "file": "file_name", "method": "method__key"}
MOST_ROUNDS_SHOWN = 200


def import_or_404(pk: int) -> Import:
    return get_object_or_404(Import.objects.select_related("method"), pk=pk)


@for_readers
def import_list(request: Request) -> HttpResponse:
    method = named_in_address(request, "method", Method)
    records = (method.imports if method else Import.objects).select_related("method").defer("settings")
    found = listing(request, records, ["file_name", "method__key", "by_name"], _ORDERS, "-at")
    return render(request, "imports/list.html", {"title": _("Imports"), "record": method, "list": found})


@for_editors
def import_new(request: Request) -> HttpResponse:
    method = named_in_address(request, "method", Method)
    initial = {"method": method, "kind": request.GET.get("kind")}
    form = UploadForm(posted(request), request.FILES or None, initial=initial)

    # Not through `form_page`, which would lead a file that is chosen again to its discarded draft.
    if form.is_valid():
        kind, name = form.cleaned_data["kind"], form.cleaned_data["file"].name
        try:
            record = imports.draft_import(request.actor, form.chosen_method(), kind, name, form.content)
            return redirect("import_preview", record.pk)
        except Refusal as refusal:
            form.refuse(refusal)
    context = {"form": form, "record": method, "title": _("Import a file"), "button": _("Preview")}
    return render(request, "imports/new.html", context | {"back": None if method else reverse("imports")})


@for_readers
def import_page(request: Request, pk: int) -> HttpResponse:
    record = import_or_404(pk)
    if record.status == Import.Status.DRAFT and request.user.may_edit:
        return redirect("import_preview", pk)
    labels = {column.key: column.label for column in (*COLUMNS[record.kind], UNUSED)}
    rounds = record.summary.get("rounds", [])
    if study := whole_number(request.GET.get("study", "")):
        rounds = [each for each in rounds if each["study"] == study]
    shown = rounds[:MOST_ROUNDS_SHOWN]
    studies = Study.objects.select_related("measurand__matrix").in_bulk({each["study"] for each in shown})
    number = whole_number(request.GET.get("row", ""))
    context = {
        "record": record,
        "size": Import.objects.values_list("file__size", flat=True).get(pk=pk),
        "answers": (answers := Answers.from_json(record.settings)),
        "said": wording.said(answers),
        "days": wording.days_of(record.summary.get("counts", {})),
        "counts": wording.counted(record.summary["counts"]) if record.summary else [],
        "columns": [(heading, labels[key]) for heading, key in record.summary.get("columns", [])],
        "rounds": [(each["row"], each["round"][0], studies[each["study"]]) for each in shown],
        "more_rounds": len(rounds) - len(shown),
        "row_number": number,
        "row": row_of(record, number) if number else None,
        "events": events_about(request, record),
    }
    return render(request, "imports/import.html", context)


@for_readers
def import_original(request: Request, pk: int) -> HttpResponse:
    record = import_or_404(pk)
    return stored_download(record.file, record.file_name)


@for_editors
def import_withdraw(request: Request, pk: int) -> HttpResponseBase:
    record, form = import_or_404(pk), WithdrawalForm(posted(request))

    def work(progress: Progress) -> tuple[Import, str]:
        withdrawn = imports.withdraw(request.actor, record, form.cleaned_data["reason"], progress)
        return withdrawn, _("The import is withdrawn.")

    context = {"form": form, "record": record, "title": _("Withdraw the import")}
    return with_progress(request, form, work) or render(request, "imports/withdraw.html", context)


urlpatterns = [
    path("imports/", import_list, name="imports"),
    path("imports/new/", import_new, name="import_new"),
    path("imports/<int:pk>/", import_page, name="import"),
    path("imports/<int:pk>/file/", import_original, name="import_original"),
    path("imports/<int:pk>/withdraw/", import_withdraw, name="import_withdraw"),
]
