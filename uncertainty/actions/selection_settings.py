"""Changing the settings of many budgets, and of their measurands, in one transaction."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from uncertainty.actions import candidates
from uncertainty.actions.candidates import Candidate
from uncertainty.actions.change import Actor, Change, change, reload
from uncertainty.actions.selection import Levels, Outcome, Seen, as_seen
from uncertainty.budgeting import routes
from uncertainty.budgeting.completeness import arguable
from uncertainty.metrology.units import convert
from uncertainty.models import Budget, Measurand, Method, QCSeries
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress, stretch, unwatched

_IN_THE_UNIT = ("lod", "loq")
_SWITCHABLE = ("", routes.IN_HOUSE, routes.DEFAULT)
"""The routes that draw on the same data, and have no settings of their own that a switch would lose."""


@dataclass(frozen=True)
class Settings:
    """By field name. What is not named stays as each has it."""

    measurand: Mapping[str, Any] = field(default_factory=dict)
    budget: Mapping[str, Any] = field(default_factory=dict)
    qc_components: Mapping[str, Any] = field(default_factory=dict)
    spikes: Mapping[str, Any] = field(default_factory=dict)
    negligible: Mapping[str, str] = field(default_factory=dict)
    """By category, the argument. It goes only to budgets in which no component covers that category."""
    levels: Levels | None = None
    unit: str = ""
    """Of the LOD and the LOQ."""


def change_all(
    actor: Actor, method: Method, seen: Seen, settings: Settings, reason: str = "", progress: Progress = unwatched
) -> Outcome:
    with change(actor) as current:
        current.require_open(method)
        outcome = as_seen(candidates.to_change(method, list(seen)), seen)

        def step(candidate: Candidate) -> None:
            _apply(current, candidate.budget, settings, reason)

        outcome.attempt(step, stretch(progress, 0, 0.8), Phrase("Changing settings"))
        current.recalculate(stretch(progress, 0.8, 1))
    return outcome


def _set(current: Change, record: Any, values: Mapping[str, Any], reason: str) -> None:
    if any(getattr(record, name) != value for name, value in values.items()):
        for name, value in values.items():
            setattr(record, name, value)
        current.update(record, reason)


def _apply(current: Change, budget: Budget, settings: Settings, reason: str) -> None:
    if settings.measurand:
        # Loaded again, since another of its budgets may have changed it already.
        measurand = reload(budget.measurand)
        _set(current, measurand, _for_measurand(measurand, settings), reason)
    if "route" in settings.budget and (budget.equation or budget.route not in _SWITCHABLE):
        raise Refusal("it follows a route with settings of its own; change that on its page")
    if settings.budget or settings.negligible or settings.levels:
        for name, value in settings.budget.items():
            setattr(budget, name, value)
        uncovered = arguable(budget.live)
        budget.negligible |= {key: text for key, text in settings.negligible.items() if key in uncovered}
        if settings.levels:
            settings.levels.give_to(budget)
        current.update(budget, reason)
    if settings.qc_components:
        for component in budget.components.filter(retired=False, series__isnull=False):
            component.proposed = False
            _set(current, component, settings.qc_components, reason)
    if settings.spikes:
        for series in budget.measurand.series.filter(retired=False, kind=QCSeries.Kind.SPIKE):
            _set(current, series, settings.spikes, reason)


def _for_measurand(measurand: Measurand, settings: Settings) -> dict[str, Any]:
    values = {
        name: convert(value, settings.unit, measurand.unit) if name in _IN_THE_UNIT and value is not None else value
        for name, value in settings.measurand.items()
    }
    lod, loq = (values.get(name, getattr(measurand, name)) for name in _IN_THE_UNIT)
    if lod is not None and loq is not None and lod > loq:
        raise Refusal("its LOD would be above its LOQ")
    return values
