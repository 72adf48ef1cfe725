"""Budgets that are not a sum of components. A module here declares `BUDGET_ENGINES`, by the budget's route."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from uncertainty.budgeting.registry import Registry
from uncertainty.models import Budget, Laboratory

if TYPE_CHECKING:
    from uncertainty.budgeting.estimate import Concern
    from uncertainty.budgeting.evidence import Evidence
    from uncertainty.budgeting.reporting import Measured, Reported, Spread

EQUATION = "equation"


@dataclass(frozen=True)
class Engine:
    calculate: Callable[[Budget, "Evidence", dict[str, Any]], list["Concern"]]
    """Fills in the content's `components`, `result` and `draws_on`, and whatever else it needs later."""
    data: Callable[[Budget, "Evidence", dict[str, Any]], list[dict[str, Any]]]
    """The raw data to freeze with a version. It may add to the content too."""
    report: Callable[[dict[str, Any], "Measured", Laboratory], "Reported"]
    spread_at: Callable[[dict[str, Any], float], "Spread"]
    """For a result at a level, such as a limit. Raises `Refusal` where the level alone does not tell."""
    linked_budgets: Callable[[Budget], Iterable[int]] = lambda budget: ()
    """The ids of the budgets that it needs in `Evidence.others`."""


ENGINES: Registry[Engine] = Registry("uncertainty.budgeting", "BUDGET_ENGINES")


def fixed_value(content: dict[str, Any]) -> float | None:
    """The result of an equation that has no inputs per sample, as that of a standard solution."""
    is_fixed = content["route"] == EQUATION and content["result"] and not content["per_sample"]
    return content["result"]["level"] if is_fixed else None
