"""An input that is another budget's result, or its uncertainty."""

from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.equations.known import Found, estimated
from uncertainty.budgeting.estimate import Concern
from uncertainty.budgeting.evidence import named
from uncertainty.budgeting.lines import roots_of
from uncertainty.budgeting.other_budget import blocked_source, lost_in_link, taken_at_one_level
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.totals import combined_at
from uncertainty.models import Budget
from uncertainty.phrases import Notice, Refusal


def of_budget(budget: Budget, value: float | None) -> Found:
    live = budget.live
    if not (result := live.get("result")):
        raise Refusal("the budget of {name} has no U yet", name=named(budget.measurand))
    roots = [root for each in live["components"] for root in roots_of(each)]
    concerns = blocked_source(budget)
    if budget.route == EQUATION:
        return Found(estimated(result["level"], result["u"], None, result["dof"]), [], concerns, roots=roots)
    if result.get("by_level"):
        concerns.append(taken_at_one_level(budget))
    elif result["form"] == "mixed" and value is not None and not holds(live["range"], value):
        # On a factor of 1 or a correction of 0, one of its two parts would be lost.
        notice = Notice(
            "source_by_level",
            "That budget's U depends on the level, and the value given lies outside its range. "
            "Give the level itself as the value, and not a factor or a correction.",
        )
        concerns.append(Concern(notice, cure=("budget", budget.pk)))
    if result["includes_sampling"]:
        notice = Notice(
            "source_sampled",
            "That budget includes sampling, which statements here do not say. Link its sampling study as an input "
            "of its own, beside a budget of the analysis alone.",
        )
        concerns.append(Concern(notice, cure=("budget", budget.pk)))
    follows_level = result["form"] == "mixed" and not result.get("by_level") and value and holds(live["range"], value)
    dof = combined_at(live, value, budget.measurand.replicates).dof if follows_level else result["dof"]
    known = estimated(None, result["absolute_part"], result["relative_part_pct"], dof)
    return Found(known, [], concerns + lost_in_link(budget), roots=roots)
