"""Each proficiency round's ζ score: its deviation, in units of what the budget and the assigned value allow."""

import math
from typing import Any

from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.estimate import Concern
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.ranges import holds
from uncertainty.budgeting.rounds import Round, rounds_of
from uncertainty.budgeting.totals import Content, analysis_at
from uncertainty.metrology.spread_tests import scores_too_large
from uncertainty.models import Budget, Category
from uncertainty.phrases import Notice, Refusal

NEAR = 2
"""Within this factor of an equation's typical result, its U is taken to hold without the sample's own inputs."""


def zeta_scores(evidence: Evidence, content: Content) -> list[dict[str, Any]]:
    """ζ is None for a round outside the budget's range, or where U needs a level that the round lacks."""
    return [
        {
            "study": each.study.pk,
            "name": each.name,
            "assigned": each.assigned,
            "result": None if each.assigned is None else each.assigned + abs(each.assigned) * each.bias_pct / 100,
            "bias_pct": each.bias_pct,
            "u_ref_pct": each.u_ref_pct,
            "zeta": _zeta(each, each.bias_pct, content),
        }
        for each in rounds_of(evidence)
        if each.bias_pct is not None
    ]


def _zeta(one: Round, bias_pct: float, content: Content) -> float | None:
    """(result − assigned) / √(u² + u_ref²), with the u of analysis at that result."""
    if one.level is None and content["result"]["form"] != "relative":
        return None
    if one.level is not None and not holds(content["range"], one.level):
        return None
    assigned = one.level or 100.0
    deviation, u_ref = abs(assigned) * bias_pct / 100, abs(assigned) * one.u_ref_pct / 100
    try:
        u = _u_of_analysis(content, assigned + deviation or assigned)
    except Refusal:
        return None
    return deviation / math.hypot(u, u_ref) if u else None


def _u_of_analysis(content: Content, level: float) -> float | None:
    if content["route"] != EQUATION:
        combined = analysis_at(content, level)
        return combined.u if combined else None
    result = content["result"]
    if content["per_sample"] and not (result["level"] and 1 / NEAR <= level / result["level"] <= NEAR):
        return None
    return math.hypot(result["absolute_part"], result["relative_part_pct"] * level / 100) * analysis_fraction(content)


def analysis_fraction(content: Content) -> float:
    """What is left of an equation's u without its inputs on sampling."""
    sampling_pct = sum(
        each["share_pct"] or 0 for each in content["components"] if each["category"] == Category.SAMPLING
    )
    return math.sqrt(max(0, 1 - sampling_pct / 100))


def about_rounds(budget: Budget, evidence: Evidence, content: Content) -> list[Concern]:
    """A round that is left out has no score, and is often the worst, so every budget names it."""
    left_out = [
        Concern(
            Notice(
                "round_left_out",
                "The proficiency round “{name}” is left out: {reason}",
                name=each["label"],
                reason=each["reason"],
            ),
            cure=("study", study.pk),
        )
        for study in evidence.studies_for(budget, "bias_from_comparisons")
        for each in study.left_out
    ]
    return _contradiction(evidence, content) + left_out


def _contradiction(evidence: Evidence, content: Content) -> list[Concern]:
    scored = [each for each in zeta_scores(evidence, content) if each["zeta"] is not None]
    if not scores_too_large([each["zeta"] for each in scored]):
        return []
    worst = max(scored, key=lambda each: abs(each["zeta"]))
    notice = Notice(
        "contradicted_by_proficiency",
        "Proficiency rounds say that U is too small: {count} of {n} ζ scores are beyond 2, and the worst is {zeta} "
        "({name}). Find the cause, or take the bias from these rounds.",
        count=sum(abs(each["zeta"]) > 2 for each in scored),
        n=len(scored),
        zeta=worst["zeta"],
        name=worst["name"],
    )
    return [Concern(notice, cure=("study", worst["study"]))]
