"""Acting on a selection from a method's overview. Each page first shows what can go through, and what cannot."""

import json
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from uncertainty.actions import candidates
from uncertainty.actions.candidates import Candidate
from uncertainty.actions.selection import Outcome, approve_all, submit_all
from uncertainty.actions.selection_settings import change_all
from uncertainty.attention.topics import topics
from uncertainty.forms.confirming import confirm_password
from uncertainty.forms.selection import ApproveAllForm, SelectionForm, SettingsForm, SubmitAllForm
from uncertainty.models import Flag, Method
from uncertainty.overview.filters import Filter
from uncertainty.overview.rows import rows_of
from uncertainty.phrases import Refusal
from uncertainty.progress import Progress
from uncertainty.reports.wording import sentence
from uncertainty.views.access import Request, for_approvers, for_editors
from uncertainty.views.progress import STREAM, with_progress
from uncertainty.views.saving import posted

_MOST_REASONS, _MOST_NAMES = 6, 8
_NO_LOQ = "no_loq"
"""In the address of the settings: a detour from submitting, for those of the selection that have no LOQ."""


def _selected(request: Request, method: Method) -> list[int]:
    """The ticked budgets, those of a topic of the dashboard, or with `all`, every one that matches the filter."""
    rows = Filter.of(request.GET).applied_to(rows_of(method, request.laboratory))
    ticked = set(request.GET.getlist("budget"))
    if (topic := topics(request.laboratory).get(request.GET.get("topic", ""))) and topic.condition:
        ticked = set(map(str, Flag.objects.filter(topic.condition, method=method).values_list("budget", flat=True)))
    return [row.pk for row in rows if "all" in request.GET or str(row.pk) in ticked]


def _way_back(request: Request, method: Method, *kept: str) -> str:
    if _NO_LOQ in request.GET:
        selection = request.GET.copy()
        del selection[_NO_LOQ]
        return f"{reverse('selection_submit', args=[method.pk])}?{selection.urlencode()}"
    if "topic" in request.GET:
        return reverse("attention")
    query = urlencode({name: request.GET[name] for name in ("q", "matrix", "sort", *kept) if request.GET.get(name)})
    return method.get_absolute_url() + (f"?{query}" if query else "")


def _left_out(outcome: Outcome) -> str:
    by_reason: dict[str, list[str]] = {}
    for budget, reason in outcome.left:
        by_reason.setdefault(str(reason).rstrip("."), []).append(str(budget.measurand))
    said = [
        _("Left out (%(count)s), because %(reason)s: %(names)s.")
        % {
            "count": len(names),
            "reason": why,
            "names": ", ".join(names[:_MOST_NAMES]) + "…" * (len(names) > _MOST_NAMES),
        }
        for why, names in by_reason.items()
    ]
    if rest := sum(map(len, list(by_reason.values())[_MOST_REASONS:])):
        said[_MOST_REASONS:] = [_("Left out for other reasons: %(count)s.") % {"count": rest}]
    return " ".join(said)


def _page(
    request: Request,
    method: Method,
    found: list[Candidate],
    form: SelectionForm,
    act: Callable[[Progress], Outcome],
    done: str,
    **context: Any,
) -> HttpResponseBase:
    def work(progress: Progress) -> tuple[str, str]:
        outcome = act(progress)
        if not outcome.done:
            raise Refusal("nothing was changed. {why}", why=_left_out(outcome))
        return _way_back(request, method), f"{done % {'count': len(outcome.done)}} {_left_out(outcome)}".strip()

    if response := with_progress(request, form, work):
        return response
    if not found:
        messages.info(request, _("Tick the measurands to act on first."))
        return redirect(_way_back(request, method, "state"))
    context |= {
        "record": method,
        "form": form,
        "ready": _ready(found),
        "held": [(each.budget, sentence(each.obstacle)) for each in found if each.obstacle],
        "back": _way_back(request, method, "state"),
    }
    return render(request, "overview/selection.html", context)


def _ready(found: list[Candidate]) -> list[Candidate]:
    return [each for each in found if not each.obstacle]


def _without_loq(found: list[Candidate]) -> list[Candidate]:
    return [each for each in found if each.budget.measurand.loq is None]


@for_editors
def selection_settings(request: Request, pk: int) -> HttpResponseBase:
    method = get_object_or_404(Method, pk=pk)
    found = candidates.to_change(method, _selected(request, method))
    if _NO_LOQ in request.GET:
        found = _without_loq(found)
    form = SettingsForm(posted(request), found)

    def act(progress: Progress) -> Outcome:
        return change_all(request.actor, method, form.seen(), form.settings(), form.cleaned_data["reason"], progress)

    intro = _("What you leave empty stays as each budget has it. Approved versions do not change.")
    done = _("Budgets with the new settings: %(count)s.")
    return _page(request, method, found, form, act, done, title=_("Change settings"), intro=intro, button=_("Save"))


@for_editors
def selection_submit(request: Request, pk: int) -> HttpResponseBase:
    method = get_object_or_404(Method, pk=pk)
    found = candidates.to_submit(method, _selected(request, method))
    form = SubmitAllForm(posted(request), _ready(found))

    def act(progress: Progress) -> Outcome:
        choices = [form.cleaned_data.get(name, False) for name in ("uncorrected", "unchanged_too")]
        return submit_all(request.actor, method, form.seen(), form.levels(), choices[0], choices[1], progress)

    title, done = _("Submit for approval"), _("Versions frozen, and awaiting approval: %(count)s.")
    intro = _("This freezes each budget and its data as a version of its own, for a QA manager to approve.")
    no_loq = len(_without_loq(_ready(found)))
    return _page(request, method, found, form, act, done, title=title, intro=intro, button=title, no_loq=no_loq)


@for_approvers
def selection_approve(request: Request, pk: int) -> HttpResponseBase:
    method = get_object_or_404(Method, pk=pk)
    found = candidates.to_approve(method, _selected(request, method), request.user)
    form = ApproveAllForm(posted(request), _ready(found))
    confirm_password(request, form)
    if form.has_error("password") and request.headers.get("Accept") == STREAM:
        # Given a page, the browser would send the form again, and one slip would count twice towards the lock-out.
        return HttpResponse(json.dumps({"error": form.errors["password"][0]}) + "\n", content_type=STREAM)

    def act(progress: Progress) -> Outcome:
        comment, open_reason = form.cleaned_data["comment"], form.cleaned_data.get("open_reason", "")
        return approve_all(request.actor, method, form.seen(), comment, open_reason, progress)

    title, done = _("Approve"), _("Versions approved, and now used for statements: %(count)s.")
    intro = _("This approves each version that is listed below, in your name.")
    none_waits = not any(each.version for each in found)
    return _page(request, method, found, form, act, done, title=title, intro=intro, button=title, none_waits=none_waits)


urlpatterns = [
    path("methods/<int:pk>/selection/settings/", selection_settings, name="selection_settings"),
    path("methods/<int:pk>/selection/submit/", selection_submit, name="selection_submit"),
    path("methods/<int:pk>/selection/approve/", selection_approve, name="selection_approve"),
]
