"""Shaping a measurand's live budgets."""

from collections.abc import Mapping
from typing import Any

from uncertainty.actions.change import Actor, Change, change, reload
from uncertainty.actions.methods import save_method
from uncertainty.budgeting.checks import UNCORRECTED
from uncertainty.budgeting.kinds import KINDS
from uncertainty.budgeting.links import require_no_loop
from uncertainty.budgeting.routes import MODIFIED, ROUTES
from uncertainty.budgeting.scope import overlap
from uncertainty.models import Action, Budget, Component, Method, Study
from uncertainty.phrases import Refusal

MOST_BUDGETS = 12


def save_component(actor: Actor, component: Component, reason: str = "") -> Component:
    """A component that a user adds or edits is their own: no proposal replaces it."""
    with change(actor) as current:
        source, measurand = component.series or component.study, component.budget.measurand
        is_at_hand = source is None or source.measurand_id == measurand.pk
        may_be_borrowed = isinstance(source, Study) and source.measurand.unit == measurand.unit
        if source and not ((is_at_hand or may_be_borrowed) and KINDS[component.kind].accepts(source)):
            raise Refusal("“{source}” cannot feed this component", source=str(source))
        if component.source_budget_id:
            require_no_loop(component.budget, {component.source_budget_id})
        if component.pk and not Component.objects.filter(pk=component.pk).exists():
            raise Refusal("newer data have replaced this proposed component; open the budget again")
        component.proposed = False
        return current.save(component, reason)


def set_route(actor: Actor, budget: Budget, route: str, **options: Any) -> Budget:
    """`options` are the route's own. Those of the route that is left are dropped."""
    if route not in ROUTES or not set(options) <= set(ROUTES[route].options):
        raise Refusal("“{route}” is not a route, or has no such setting", route=route)
    with change(actor) as current:
        if route == MODIFIED and options.get("base_budget"):
            require_no_loop(budget, {options["base_budget"]})
            _record_base(
                actor, reload(budget.measurand.method), Budget.objects.get(pk=options["base_budget"]).measurand.method
            )
        of_routes = {name for each in ROUTES.values() for name in each.options}
        kept = {name: value for name, value in budget.options.items() if name not in of_routes}
        budget.route = route
        budget.options = kept | {name: value for name, value in options.items() if value not in (None, "", [])}
        return current.update(budget)


def _record_base(actor: Actor, method: Method, base: Method) -> None:
    if method.base_id is None and base.pk != method.pk and method.measurands.count() == 1 and base.base_id is None:
        method.kind, method.base = Method.Kind.AD_HOC, base
        save_method(actor, method)


def describe_method(actor: Actor, budget: Budget, kind: str, nature: str) -> None:
    """The guide's answers about the method hold for all its measurands."""
    with change(actor):
        method = reload(budget.measurand.method)
        # Only this measurand may be the extension, so the method becomes ad hoc once it is seen to have a base.
        kind = method.kind if kind == Method.Kind.AD_HOC else kind
        if (method.kind, method.nature) != (kind, nature):
            method.kind, method.nature = kind, nature
            save_method(actor, method)


def choose_for_bias(actor: Actor, budget: Budget, correct: bool) -> Budget:
    """Correcting is a property of the measurand, so it holds for its other budgets too."""
    with change(actor) as current:
        budget = reload(budget)
        budget.options = {name: value for name, value in budget.options.items() if name != "bias"}
        if not correct:
            budget.options["bias"] = UNCORRECTED
        budget.measurand.corrected = correct
        current.update(budget.measurand)
        current.update(budget)
    return reload(budget)


def argue_negligible(actor: Actor, budget: Budget, arguments: Mapping[str, str]) -> Budget:
    """An empty argument opens its category again."""
    with change(actor) as current:
        merged = budget.negligible | {str(category): text.strip() for category, text in arguments.items()}
        budget.negligible = {category: text for category, text in merged.items() if text}
        return current.update(budget)


def _siblings(budget: Budget) -> list[Budget]:
    return list(budget.measurand.budgets.filter(retired=False).exclude(pk=budget.pk))


def require_room(budget: Budget) -> None:
    for other in _siblings(budget):
        if overlap(budget.levels, other.levels):
            low, high = other.levels
            if low is None or high is None:
                raise Refusal("the range overlaps that of another budget; give that one both ends", place="range_low")
            raise Refusal(
                "the range overlaps that of another budget ({low:typed} to {high:typed} {unit})",
                place="range_low",
                low=low,
                high=high,
                unit=budget.measurand.unit,
            )


def save_budget(actor: Actor, budget: Budget, make_room: bool = False) -> Budget:
    """With `make_room`, a budget that reaches into this one's range from one side is shortened."""
    with change(actor) as current:
        if not budget.pk and len(_siblings(budget)) >= MOST_BUDGETS:
            raise Refusal("a measurand can have at most {count} budgets", count=MOST_BUDGETS)
        if make_room:
            _make_room(current, budget)
        require_room(budget)
        if budget.pk and reload(budget).options.get("scale") != budget.options.get("scale"):
            # They hold nothing that a user entered, and are proposed again on the new scale.
            budget.components.filter(proposed=True, retired=False).delete()
        return current.save(budget)


def _make_room(current: Change, budget: Budget) -> None:
    low, high = budget.levels
    if low is None or high is None:
        return
    for other in _siblings(budget):
        other_low, other_high = other.levels
        keeps_below, keeps_above = other_low is None or other_low < low, other_high is None or other_high > high
        if overlap(budget.levels, other.levels) and keeps_below != keeps_above:
            other.range_low, other.range_high = (other_low, low) if keeps_below else (high, other_high)
            current.update(other)


def retire_budget(actor: Actor, budget: Budget, reason: str) -> Budget:
    with change(actor) as current:
        if not _siblings(budget):
            raise Refusal("a measurand keeps at least one budget; retire the measurand instead")
        budget.retired = True
        return current.update(budget, reason, Action.RETIRED)


def restore_budget(actor: Actor, budget: Budget, reason: str = "") -> Budget:
    with change(actor) as current:
        require_room(budget)
        approved = [each.in_force.content["range"] for each in _siblings(budget) if each.in_force]
        if budget.in_force and any(overlap(budget.in_force.content["range"], each) for each in approved):
            raise Refusal("its approved range overlaps that of another approved budget")
        budget.retired = False
        return current.update(budget, reason, Action.RESTORED)
