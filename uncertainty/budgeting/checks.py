"""Warnings about a budget as a whole."""

from collections.abc import Iterator

from uncertainty.budgeting import routes
from uncertainty.budgeting.bias import RECOVERIES
from uncertainty.budgeting.estimate import Concern, Effect, Estimate
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.level_function import FUNCTIONS
from uncertainty.budgeting.lines import Line
from uncertainty.budgeting.modified import BASE, MODIFICATION
from uncertainty.budgeting.sampling import unheld_scatter
from uncertainty.budgeting.standard import VERIFICATION
from uncertainty.budgeting.totals import Content
from uncertainty.models import Budget, Category, Measurand, Method
from uncertainty.phrases import Notice, Phrase

SIGNIFICANT_BIAS, UNCORRECTED = "significant_bias", "uncorrected"
FAILED_CONTROL = "censored_control"
_EFFECT_NAMES = {
    Effect.REPEATABILITY: Phrase("Repeatability"),
    Effect.BETWEEN_RUN: Phrase("The variation between runs"),
    Effect.BIAS: Phrase("Bias"),
    Effect.SAMPLING: Phrase("Sampling"),
    Effect.SUBSAMPLING: Phrase("Subsampling"),
    Effect.PREPARATION: Phrase("Sample preparation"),
    Effect.MATRIX: Phrase("The effect of the matrix"),
    Effect.CALIBRANT: Phrase("The calibrant"),
}


def about_the_whole(budget: Budget, lines: list[Line], evidence: Evidence) -> Iterator[Concern]:
    yield from _failed_controls(lines, evidence)
    yield from _route_requirements(budget, lines)
    yield from unheld_scatter(lines, evidence)
    if all(line.estimate for line in lines):
        yield from _correction(budget, [line.estimate for line in lines if line.estimate])
    if budget.measurand.refers_to == Measurand.RefersTo.LOT and all(
        line.component.category != Category.SAMPLING and not line.covers(Effect.SAMPLING) for line in lines
    ):
        notice = Notice(
            "no_sampling", "Results refer to a lot or site, but U leaves out sampling. Add a sampling component."
        )
        yield Concern(notice, cure=("component_choose", budget.pk))
    if budget.measurand.method.nature == Method.Nature.EMPIRICAL:
        yield from _empirical(budget, lines)


def about_coverage(budget: Budget, lines: list[Line]) -> Iterator[Concern]:
    """What these lines leave out, and what they count twice."""
    lacks_base = budget.route == routes.MODIFIED and all(line.component.kind != BASE for line in lines)
    if all(line.estimate for line in lines) and not lacks_base:  # gaps are beside the point while data are missing
        yield from _gaps(budget, {effect for line in lines if line.estimate for effect in line.estimate.effects})
    added = [line for line in lines if not line.evidence_only or budget.route == routes.DEFAULT]
    yield from _double_counting(added, budget)


def about_the_result(budget: Budget, content: Content) -> Iterator[Concern]:
    bias = content["result"]["bias"]
    if bias and not budget.measurand.corrected and budget.options.get("bias") != UNCORRECTED:
        notice = Notice(
            "significant_bias",
            "The bias of {bias} % is significant (its own U is {U} %). Choose between correcting results and "
            "reporting them uncorrected.",
            bias=bias["pct"],
            U=bias["U_pct"],
        )
        yield Concern(notice, cure=("budget_bias", budget.pk))
    yield from _factor_near_zero(budget, content)
    yield from map(Concern, above_target(content))


def _factor_near_zero(budget: Budget, content: Content) -> Iterator[Concern]:
    """Below its absolute U, the upper end x·exp(U/x) of a result's interval rises as the result falls."""
    result, measurand = content["result"], budget.measurand
    U = result["k"] * result["absolute_part"]
    if result["factor"] and max(budget.levels[0] or 0, measurand.loq or 0) < U:
        notice = Notice(
            "factor_near_zero",
            "Under {level} {unit} the absolute part of U exceeds the result, and an uncertainty factor gives far too "
            "wide an interval. Start the range there, and give lower levels a budget of their own.",
            level=U,
            unit=measurand.unit,
        )
        yield Concern(notice, cure=("budget_edit", budget.pk))


def above_target(content: Content) -> Iterator[Notice]:
    target, U_pct = content["measurand"]["target_U_pct"], (content["result"] or {}).get("U_pct") or 0
    if target is not None and round(U_pct - target, 9) > 0:
        yield Notice(
            "above_target",
            "U is above the target of {target:typed} %. Improving the largest component helps most.",
            target=target,
        )


def _route_requirements(budget: Budget, lines: list[Line]) -> Iterator[Concern]:
    kinds, add_study = {line.component.kind for line in lines}, ("study_choose", budget.measurand_id)
    if budget.route == routes.STANDARD and VERIFICATION not in kinds:
        notice = Notice(
            "repeatability_unverified",
            "Your own repeatability is not verified. Analyse one sample 12 times in one run, and enter it as a "
            "study of repeatability.",
        )
        yield Concern(notice, blocks=True, cure=add_study)
    if budget.route == routes.MODIFIED and BASE not in kinds:
        yield Concern(
            Notice("no_base", "Choose the base method's budget."), blocks=True, cure=("budget_route", budget.pk)
        )
    elif budget.route == routes.MODIFIED and MODIFICATION not in kinds:
        notice = Notice(
            "modification_untested",
            "Nothing shows the precision of the modified method. Analyse one sample 12 times by it, and enter "
            "that as a study of repeatability.",
        )
        yield Concern(notice, blocks=True, cure=add_study)
    if routes.scale_of(budget) == routes.FUNCTION and kinds.isdisjoint(FUNCTIONS):
        notice = Notice(
            "no_function",
            "U is to follow a function of the level, but no data give one. It needs one QC series with two levels or "
            "more, or a study of levels with its replicates in separate runs.",
        )
        yield Concern(notice, cure=add_study)


def _empirical(budget: Budget, lines: list[Line]) -> Iterator[Concern]:
    if budget.measurand.corrected or any(line.component.kind in RECOVERIES for line in lines):
        notice = Notice(
            "empirical_recovery",
            "An empirical method defines its result, so it has no method bias for a recovery to measure or correct. "
            "Take the laboratory's own bias from proficiency rounds or a reference material for this method.",
        )
        yield Concern(notice)


def _failed_controls(lines: list[Line], evidence: Evidence) -> Iterator[Concern]:
    """Also in a series that no component uses: one that fails every time would otherwise go unseen."""
    for pk, results in evidence.results.items():
        if results.series.retired or not results.series.must_be_quantified or not results.uncounted_censored.any():
            continue
        periods = [results.within(line.component) for line in lines if line.component.series_id == pk] or [results]
        if failed := {int(each) for period in periods for each in period.rows["id"][period.uncounted_censored]}:
            notice = Notice(
                "censored_control",
                "“{series}” has controls that read below a limit ({count}). They failed, and U is too small "
                "without them. Exclude each with its cause, or count it at its limit.",
                series=results.series.name,
                count=len(failed),
            )
            yield Concern(notice, blocks=True, cure=("result", min(failed)))


def _gaps(budget: Budget, covered: set[Effect]) -> Iterator[Concern]:
    measurand = budget.measurand
    add_data = ("measurand", measurand.pk)
    if Effect.REPEATABILITY not in covered:
        notice = Notice(
            "no_precision", "Nothing covers precision. Enter QC results or a precision study, or state it by hand."
        )
        yield Concern(notice, blocks=True, cure=add_data)
    elif Effect.BETWEEN_RUN not in covered:
        notice = Notice(
            "no_between_run",
            "The budget has repeatability but not the variation between runs, so U is too small. "
            "Add a control that goes through every run, or state that part by hand.",
        )
        yield Concern(notice, blocks=True, cure=add_data)
    is_empirical = measurand.method.nature == Method.Nature.EMPIRICAL
    if Effect.BIAS in covered:
        return
    if budget.route == routes.STANDARD and not is_empirical:
        notice = Notice(
            "bias_unchecked",
            "A rational method needs a check of its bias. Record a reference material, spikes or proficiency rounds.",
        )
        yield Concern(notice, blocks=True, cure=add_data)
    elif Effect.LABORATORY in covered:
        return
    elif is_empirical:
        notice = Notice(
            "no_bias",
            "An empirical method has no method bias, but the laboratory's own still counts, and nothing covers it. "
            "Record proficiency rounds or a reference material for this method.",
        )
        yield Concern(notice, cure=add_data)
    else:
        notice = Notice(
            "no_bias",
            "Nothing covers bias, so U may be too small. Record proficiency rounds, a reference material or spikes.",
        )
        yield Concern(notice, cure=add_data)


def _correction(budget: Budget, estimates: list[Estimate]) -> Iterator[Concern]:
    factors = sum(estimate.correction_factor is not None for estimate in estimates)
    if budget.measurand.corrected and factors == 0:
        notice = Notice(
            "no_correction_factor",
            "Results are to be corrected for recovery, but no component gives the factor. "
            "Use spikes or a reference material, or report uncorrected results.",
        )
        yield Concern(notice, blocks=True, cure=("measurand", budget.measurand_id))
    if factors > 1:
        notice = Notice(
            "several_correction_factors", "More than one component gives a correction factor. Remove all but one."
        )
        yield Concern(notice, blocks=True)


def _counts(line: Line, effect: Effect, budget: Budget) -> bool:
    """A spread between laboratories holds a typical one's bias.

    That is no second count beside a correction's own uncertainty, or on the route that adds a bias only for
    going beyond that spread.
    """
    if effect == Effect.BIAS and not budget.measurand.corrected and budget.route != routes.STANDARD:
        return line.covers(effect) or line.covers(Effect.LABORATORY)
    return line.covers(effect)


def _are_control_and_duplicates(lines: list[Line]) -> bool:
    kinds = sorted(line.component.kind for line in lines)
    return kinds in (["qc_duplicates", "qc_precision"], ["qc_precision", "study_duplicates"])


def _double_counting(lines: list[Line], budget: Budget) -> Iterator[Concern]:
    for effect, name in _EFFECT_NAMES.items():
        counting = [line for line in lines if _counts(line, effect, budget)]
        if effect == Effect.REPEATABILITY and _are_control_and_duplicates(counting):
            notice = Notice(
                "counted_twice",
                "The control and the duplicates both hold repeatability, which makes U larger. Keep both, as "
                "Nordtest does, where the control is a standard solution or skips steps that samples go through.",
            )
            yield Concern(notice)
        elif len(counting) > 1:
            notice = Notice(
                "counted_twice",
                "{effect} is counted more than once ({names:; }), which makes U larger. "
                "Remove one, unless they cover different steps or levels.",
                effect=name,
                names=[line.name for line in counting],
            )
            yield Concern(notice)
