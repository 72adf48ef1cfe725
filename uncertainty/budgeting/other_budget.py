"""A component that is another budget's whole result, and follows it."""

from uncertainty.budgeting.estimate import Concern, Effect, Estimate, Parts
from uncertainty.budgeting.evidence import Evidence, named
from uncertainty.budgeting.kinds import Kind
from uncertainty.budgeting.routes import DEFAULT, HORWITZ
from uncertainty.budgeting.totals import counted
from uncertainty.metrology import units
from uncertainty.models import Budget, Category, Component
from uncertainty.phrases import Notice, Phrase, Refusal

OTHER_BUDGET = "other_budget"


def from_result(component: Component, evidence: Evidence) -> Estimate:
    source = evidence.budget_of(component)
    live, measurand, relative = source.live, evidence.measurand, component.scale == Component.Scale.RELATIVE
    if not (result := live.get("result")):
        raise Refusal("the budget of {name} has no U yet", name=named(source.measurand))
    if relative:
        if result["u_pct"] is None:
            raise Refusal("that budget has no relative uncertainty; set the component's scale to absolute")
        u, shown = result["u_pct"], "%"
    else:
        if result["u"] is None:
            raise Refusal("that budget has no absolute uncertainty; set the component's scale to relative")
        u, shown = units.convert(result["u"], source.measurand.unit, measurand.unit), measurand.unit
    effects = {Effect(effect) for each in counted(live) for effect in each["effects"]}
    effects |= {Effect.SAMPLING} if result["includes_sampling"] else set()
    if source.measurand.corrected and not measurand.corrected:
        effects.discard(Effect.BIAS)  # its U holds only what is left of the bias after a correction
    estimate = Estimate(
        Parts.on_scale(relative, u, None, [result["dof"]]),
        sorted(effects),
        [Phrase("Its combined standard uncertainty: u = {u} {unit}", u=u, unit=shown)],
        concerns=blocked_source(source) + lost_in_link(source),
        logarithmic=relative and bool(result.get("factor")),
    )
    if result["form"] == "mixed" and result["level"] is not None:
        estimate.concerns.append(taken_at_one_level(source))
    return estimate


def lost_in_link(source: Budget) -> list[Concern]:
    """What a top-down budget's own statements say, and its u alone does not."""
    live, notices = source.live, []
    is_averaged = any(Effect.REPEATABILITY in each["effects"] for each in counted(live))
    if is_averaged and source.measurand.replicates > 1:
        notices.append(
            Notice(
                "source_of_means",
                "That budget is for means of {count} replicates. Its u is too small for a result that averages fewer.",
                count=source.measurand.replicates,
            )
        )
    if live["route"] in (HORWITZ, DEFAULT):
        notices.append(
            Notice("source_not_measured", "That budget is a prediction or a default, which statements here do not say.")
        )
    if live["result"].get("bias"):
        notices.append(
            Notice(
                "source_biased", "That budget leaves a significant bias uncorrected, which statements here do not say."
            )
        )
    return [Concern(notice, cure=("budget", source.pk)) for notice in notices]


def taken_at_one_level(source: Budget) -> Concern:
    notice = Notice(
        "source_by_level",
        "That budget's U depends on the level, and is taken here at {level} {unit} only. "
        "Check that this is the level at which it is used.",
        level=float(source.live["result"]["level"]),
        unit=source.measurand.unit,
    )
    return Concern(notice, cure=("budget", source.pk))


def blocked_source(source: Budget) -> list[Concern]:
    if not any(warning["blocks"] for warning in source.live["warnings"]):
        return []
    notice = Notice("source_blocked", "The budget that it draws on cannot be approved as it stands.")
    return [Concern(notice, blocks=True, cure=("budget", source.pk))]


COMPONENT_KINDS = [
    Kind(OTHER_BUDGET, Phrase("From another budget"), Category.PROCEDURE, from_result, on_budget=True, has_scale=True)
]
