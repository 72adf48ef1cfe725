"""How an equation was changed, line by line, for the history."""

from typing import Any

from django.utils.translation import gettext as _

from uncertainty.budgeting.equations.definition import DISTRIBUTIONS, INTERVALS, KINDS, Definition, Input
from uncertainty.models import Category
from uncertainty.phrases import as_typed


def _described(given: Input) -> str:
    figures = {_("value"): given.value, _("amount"): given.amount, "k": given.k, _("degrees of freedom"): given.dof}
    parts = [
        given.label,
        str(KINDS[given.kind]),
        *(f"{name} {as_typed(number)}" for name, number in figures.items() if number is not None),
        _("in per cent") if given.relative else "",
        given.unit,
        "" if given.distribution == "normal" else str(DISTRIBUTIONS[given.distribution]),
        " ".join(map(as_typed, given.readings)),
        given.link.key if given.link else "",
        _("last %(months)s months") % {"months": given.months} if given.months else "",
        _("per sample") if given.per_sample else "",
        str(Category(given.category).label),
        given.note,
    ]
    return "; ".join(filter(None, parts))


def _lines(stored: dict[str, Any] | None) -> dict[str, str]:
    if not stored:
        return {}
    given = Definition.from_json(stored)
    return {
        _("Equation"): given.text.replace("\n", "; "),
        **{_("Input %(name)s") % {"name": each.name}: _described(each) for each in given.inputs},
        **{f"r({first}, {second})": as_typed(r) for first, second, r in given.correlations},
        _("What is approved and reported"): str(INTERVALS[given.interval]),
        _("At other levels"): _("U grows with the result") if given.scale == "relative" else _("U stays the same"),
        _("Monte Carlo trials"): as_typed(given.trials),
        _("Seed"): as_typed(given.seed),
    }


def equation_changes(before: dict[str, Any] | None, after: dict[str, Any] | None) -> list[tuple[str, str, str]]:
    """What changed, with its words before and after."""
    old, new = _lines(before), _lines(after)
    return [(name, old.get(name, ""), new.get(name, "")) for name in new | old if old.get(name) != new.get(name)]
