"""Warnings about a budget as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass

from uncertainty.budgeting.estimate import Concern, Effect, Estimate
from uncertainty.budgeting.evidence import Evidence
from uncertainty.models import Budget, Category, Component, Measurand
from uncertainty.phrases import Notice, Phrase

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


@dataclass(frozen=True)
class Line:
    """A component with its outcome: an estimate, or the reason why there is none."""

    component: Component
    name: Phrase
    estimate: Estimate | None
    problem: Phrase | None = None


def concerns_about(budget: Budget, lines: list[Line], evidence: Evidence) -> Iterator[Concern]:
    yield from _failed_controls(lines, evidence)
    estimates = [line.estimate for line in lines if line.estimate]
    if len(estimates) == len(lines):  # gaps are beside the point while a component still lacks data
        yield from _gaps(budget, lines, {effect for estimate in estimates for effect in estimate.effects})
        yield from _correction(budget, estimates)
    yield from _double_counting(lines)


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


def _gaps(budget: Budget, lines: list[Line], covered: set[Effect]) -> Iterator[Concern]:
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
    if Effect.BIAS not in covered:
        notice = Notice(
            "no_bias",
            "Nothing covers bias, so U may be too small. Record proficiency rounds, a reference material or spikes.",
        )
        yield Concern(notice, cure=add_data)
    if measurand.refers_to == Measurand.RefersTo.LOT and all(
        line.component.category != Category.SAMPLING for line in lines
    ):
        notice = Notice(
            "no_sampling", "Results refer to a lot or site, but U leaves out sampling. Add a sampling component."
        )
        yield Concern(notice, cure=("component_choose", budget.pk))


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


def _double_counting(lines: list[Line]) -> Iterator[Concern]:
    for effect, name in _EFFECT_NAMES.items():
        names = [line.name for line in lines if line.estimate and effect in line.estimate.effects]
        if len(names) > 1:
            notice = Notice(
                "counted_twice",
                "{effect} is counted more than once ({names:; }), which makes U larger. "
                "Remove one, unless they cover different steps or levels.",
                effect=name,
                names=names,
            )
            yield Concern(notice)
