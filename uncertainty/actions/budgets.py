"""Shaping a live budget."""

from uncertainty.actions.change import Actor, change
from uncertainty.budgeting.kinds import KINDS
from uncertainty.budgeting.links import require_no_loop
from uncertainty.models import Component
from uncertainty.phrases import Refusal


def save_component(actor: Actor, component: Component, reason: str = "") -> Component:
    """A component that a user adds or edits is their own: no proposal replaces it."""
    with change(actor) as current:
        source = component.series or component.study
        if source and (
            source.measurand_id != component.budget.measurand_id or not KINDS[component.kind].accepts(source)
        ):
            raise Refusal("“{source}” cannot feed this component", source=str(source))
        if component.source_budget_id:
            require_no_loop(component.budget, {component.source_budget_id})
        if component.pk and not Component.objects.filter(pk=component.pk).exists():
            raise Refusal("newer data have replaced this proposed component; open the budget again")
        component.proposed = False
        return current.save(component, reason)
