"""The guided way to a budget: a few questions, then the route that they lead to."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from uncertainty.actions.budgets import argue_negligible, choose_for_bias, describe_method, set_route
from uncertainty.budgeting import routes
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import design_of
from uncertainty.budgeting.preview import preview
from uncertainty.budgeting.rounds import rounds_of
from uncertainty.forms.base import Form
from uncertainty.forms.completeness import CORRECTED, CompletenessForm, bias_field
from uncertainty.forms.routes import ROUTE_FORMS, GuideForm, RouteForm, likely_base
from uncertainty.models import Budget, Method
from uncertainty.views.access import Request, for_editors
from uncertainty.views.budgets import budget_or_404, evidence_or_404
from uncertainty.views.records import as_seen
from uncertainty.views.saving import form_page, posted, saved


def _data_at_hand(budget: Budget, evidence: Evidence) -> list[str]:
    method, studies = evidence.measurand.method, [each for each in evidence.studies.values() if not each.retired]
    has_trial = any(design_of(each) == "laboratories" for each in studies)
    has_study = any(design_of(each) == "days" or each.procedure in ("duplicates", "levels") for each in studies)
    found = {
        routes.PUBLISHED: has_trial or method.published_reproducibility_pct or budget.options.get("s_R"),
        routes.OWN: has_study or any(len(each) for each in evidence.results.values() if not each.series.retired),
        routes.ROUNDS: rounds_of(evidence),
    }
    return [name for name, present in found.items() if present]


def _outlook(budget: Budget, evidence: Evidence, route: str) -> dict[str, Any]:
    content = preview(budget, evidence, route=route, base=likely_base(budget) if route == routes.MODIFIED else None)
    is_ready = bool(content["result"]) and not any(each["blocks"] for each in content["warnings"])
    is_current = route == (budget.route or routes.IN_HOUSE)
    return {"route": routes.ROUTES[route], "content": content, "is_ready": is_ready, "is_current": is_current}


@for_editors
def budget_guide(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    evidence, method = evidence_or_404(record), record.measurand.method
    initial = {
        "kind": Method.Kind.AD_HOC if record.route == routes.MODIFIED else method.kind,
        "nature": method.nature,
        "at_hand": _data_at_hand(record, evidence),
        "residues": record.route == routes.DEFAULT,
    }
    form = GuideForm(posted(request), initial=initial)

    def act() -> str:
        describe_method(request.actor, record, form.cleaned_data["kind"], form.cleaned_data["nature"])
        return f"{reverse('budget_route', args=[pk])}?route={form.route()}"

    if response := saved(request, form, act, _("This route suits your answers.")):
        return response
    outlooks = [_outlook(record, evidence, route) for route in routes.ROUTES]
    return render(request, "budgets/guide.html", {"record": record, "form": form, "outlooks": outlooks})


@for_editors
def budget_route(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    route = request.GET.get("route") or (record.route if record.route in routes.ROUTES else routes.IN_HOUSE)
    if route not in routes.ROUTES:
        raise Http404
    form = ROUTE_FORMS.get(route, RouteForm)(posted(request), record)
    outlook = _outlook(record, evidence_or_404(record), route)
    return form_page(
        request,
        form,
        lambda: set_route(request.actor, as_seen(record, form), route, **form.options()),
        str(routes.ROUTES[route].title),
        template="budgets/route.html",
        record=record,
        button=_("Save") if route == record.route else _("Use this route"),
        **outlook,
    )


@for_editors
def budget_sources(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    form = CompletenessForm(posted(request), record)

    def act() -> str:
        return (
            argue_negligible(request.actor, as_seen(record, form), form.arguments()).get_absolute_url()
            + "#completeness"
        )

    return form_page(
        request, form, act, _("Sources that no component covers"), template="budgets/sources.html", record=record
    )


def bias_choice(budget: Budget) -> Any:
    evidence = evidence_or_404(budget)
    uncorrected = preview(budget, evidence, corrected=False)
    is_empirical = budget.measurand.method.nature == Method.Nature.EMPIRICAL
    return bias_field(uncorrected, uncorrected if is_empirical else preview(budget, evidence, corrected=True))


@for_editors
def budget_bias(request: Request, pk: int) -> HttpResponse:
    record = budget_or_404(pk)
    form = Form(
        posted(request), initial={"bias": CORRECTED if record.measurand.corrected else record.options.get("bias")}
    )
    form.fields["bias"] = bias_choice(record)
    intro = _(
        "A bias is significant where it is larger than its own expanded uncertainty. Results can be corrected for it, "
        "or reported as they are. Every statement says which. Correcting holds for all budgets of this measurand."
    )

    def act() -> Budget:
        return choose_for_bias(request.actor, record, form.cleaned_data["bias"] == CORRECTED)

    return form_page(request, form, act, _("Correct for bias, or not"), record=record, intro=intro)


urlpatterns = [
    path("budgets/<int:pk>/guide/", budget_guide, name="budget_guide"),
    path("budgets/<int:pk>/route/", budget_route, name="budget_route"),
    path("budgets/<int:pk>/sources/", budget_sources, name="budget_sources"),
    path("budgets/<int:pk>/bias/", budget_bias, name="budget_bias"),
]
