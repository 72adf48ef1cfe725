"""Entering a run: its sheet, the verdicts that come while it is typed, and tables that are pasted into it."""

from typing import Any

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions.run_entry import correct_run, enter_run
from uncertainty.control.sheet import controls_of
from uncertainty.forms.fields import whole_number
from uncertainty.forms.run_table import place_table
from uncertainty.forms.runs import RunCorrectionForm, RunForm, named_as
from uncertainty.models import Method, Permission, Run
from uncertainty.phrases import Refusal
from uncertainty.reports.wording import sentence
from uncertainty.tables import sheets
from uncertainty.tables.cells import require_file_size
from uncertainty.views.access import Request, allow, for_editors
from uncertainty.views.addresses import named_in_address
from uncertainty.views.records import as_seen
from uncertainty.views.runs import run_or_404
from uncertainty.views.saving import form_page, posted


def _new_name(request: Request, method: Method) -> dict[str, Any]:
    last = method.runs.filter(retired=False).order_by("-date", "-order").first()
    return {
        "date": request.laboratory.today(),
        "analyst": str(request.user)[:100],
        "instrument": last and last.instrument,
    }


@for_editors
def run_enter(request: Request, pk: int) -> HttpResponse:
    """The address may name a stored run, to add results to."""
    method, stored = get_object_or_404(Method, pk=pk), named_in_address(request, "run", Run)
    if stored and stored.method_id != method.pk:
        raise Http404
    form = RunForm(posted(request), method=method, initial=named_as(stored) if stored else _new_name(request, method))

    def act() -> str:
        repeats = form.cleaned_data["allow_repeats"]
        run = enter_run(request.actor, method, form.name(), form.entries(), repeats, form.reason())
        return reverse("run", args=[run.pk])

    done = _("The run is saved, and the budgets are recalculated.")
    title, back = (_("Add results"), stored.get_absolute_url()) if stored else (_("Enter a run"), reverse("control"))
    return form_page(request, form, act, title, template="runs/enter.html", record=method, done=done, back=back)


@allow(post=Permission.EDIT)
def run_verdicts(request: Request, pk: int) -> HttpResponse:
    """For the lines that are sent. It saves nothing."""
    sent = [name.removeprefix("result-") for name in request.POST if name.startswith("result-")]
    only = [pk for pk in map(whole_number, sent) if pk]
    form = RunForm(request.POST, method=get_object_or_404(Method, pk=pk), only=only)
    form.full_clean()
    notes = [*form.errors.get("date", [])]
    if form.joined:
        notes.append(_("These results will join the run %(run)s, which exists already.") % {"run": form.joined})
    return JsonResponse(
        {"remarks": {row.series.pk: row.remarks() for row in form.rows}, "note": " ".join(map(str, notes))}
    )


@allow(post=Permission.EDIT)
def run_table(request: Request, pk: int) -> HttpResponse:
    """Where a table's cells belong on the sheet. It saves nothing."""
    controls = controls_of(get_object_or_404(Method, pk=pk))
    chosen = next((each for each in controls if str(each.key) == request.POST.get("control")), None)
    try:
        if file := request.FILES.get("file"):
            require_file_size(file.size or 0)
        sheet = sheets.read_file(file.read()) if file else sheets.read_text(request.POST.get("pasted", ""))
        placed = place_table(sheet, controls, chosen)
    except Refusal as refusal:
        return JsonResponse({"problem": sentence(refusal)})
    return JsonResponse({"results": placed.results, "levels": placed.levels, "note": " ".join(map(str, placed.notes))})


@for_editors
def run_correct(request: Request, pk: int) -> HttpResponse:
    record = run_or_404(pk)
    form = RunCorrectionForm(posted(request), initial=named_as(record) | {"edition": record.edition})

    def act() -> str:
        correct_run(request.actor, as_seen(run_or_404(pk), form), form.name(), form.cleaned_data["reason"])
        return reverse("run", args=[pk])

    intro = _(
        "This changes all the run’s results at once. If the date changes, they and the later ones are judged again."
    )
    intro += " " + _("To correct a value, open that result on the run’s page.")
    return form_page(request, form, act, _("Correct the run"), record=record, intro=intro)


urlpatterns = [
    path("methods/<int:pk>/runs/enter/", run_enter, name="run_enter"),
    path("methods/<int:pk>/runs/verdicts/", run_verdicts, name="run_verdicts"),
    path("methods/<int:pk>/runs/table/", run_table, name="run_table"),
    path("runs/<int:pk>/correct/", run_correct, name="run_correct"),
]
