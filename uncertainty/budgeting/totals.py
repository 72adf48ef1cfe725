"""Adding up a content's components."""

import math
from dataclasses import replace
from typing import Any

from uncertainty.budgeting.estimate import Effect, parts_for, term_of
from uncertainty.metrology.budget import Combined, Term, interval_where_relative_varies, uncertainty_factor
from uncertainty.metrology.budget import budget as combine
from uncertainty.models import Category
from uncertainty.phrases import Notice, Phrase, Refusal

Content = dict[str, Any]
ASYMMETRY_MATTERS_PCT = 10
_RESULT_FIELDS = (
    "u",
    "u_pct",
    "U",
    "U_pct",
    "k",
    "dof",
    "dof_cautious",
    "coverage_pct",
    "interval_lower",
    "interval_upper",
)


def counted(content: Content) -> list[Content]:
    """The components that make up U."""
    return [each for each in content["components"] if each.get("parts") and not each.get("evidence_only")]


def supporting(content: Content) -> list[Content]:
    """The components that are there as evidence, and add nothing to U."""
    return [each for each in content["components"] if each.get("parts") and each.get("evidence_only")]


def _terms(components: list[Content], level: float | None, replicates: int, samples: int = 1) -> list[Term]:
    return [term_of(each, replicates, samples, level) for each in components]


def combined_at(content: Content, level: float | None, replicates: int, samples: int = 1) -> Combined:
    return combine(_terms(counted(content), level, replicates, samples), level, coverage=content["coverage"])


def analysis_at(content: Content, level: float | None) -> Combined | None:
    """Without sampling, which is no part of a proficiency round or of a collaborative study. None if that is all."""
    replicates, terms = content["measurand"]["replicates"], []
    for component in counted(content):
        parts = parts_for(component, replicates > 1)
        of_analysis = replace(parts, sampling_absolute=None, sampling_pct=None)
        if component["category"] != Category.SAMPLING or of_analysis != parts:
            terms.append(of_analysis.term(replicates, level=level))
    terms = [term for term in terms if term.u or term.u_pct]
    return combine(terms, level, coverage=content["coverage"]) if terms else None


def own_U_pct_at(content: Content, level: float, replicates: int) -> float | None:
    """Beside the default: the laboratory's own U, if its evidence is complete."""
    if not content.get("own"):
        return None
    return combine(_terms(supporting(content), level, replicates), level, coverage=content["coverage"]).U_pct


def true_values(
    content: Content, combined: Combined, level: float, replicates: int, samples: int = 1
) -> tuple[float, float] | None:
    """The true values that could have given a result at this level. None where they have no upper end."""
    if content["result"].get("by_level"):
        return interval_where_relative_varies(
            level, lambda true: combined_at(content, true, replicates, samples).U_pct or 0
        )
    if combined.interval_lower is None or combined.interval_upper is None:
        return None
    return combined.interval_lower, combined.interval_upper


def is_asymmetric(content: Content, combined: Combined) -> bool:
    """An absolute u, however large, is the same at every true value, so its interval is symmetric."""
    result = content["result"]
    has_relative = bool(result["relative_part_pct"]) and not result.get("factor")
    return has_relative and round(combined.u_pct or 0, 9) > ASYMMETRY_MATTERS_PCT


def total(content: Content, components: list[Content], typical_level: float | None) -> tuple[Content, list[Notice]]:
    """The result of these components, and what to say about it. Each component is given its share."""
    replicates, unit = content["measurand"]["replicates"], content["measurand"]["unit"]
    by_level = any(each["parts"].get("prediction") for each in components)
    if by_level and typical_level is None:
        raise Refusal("the prediction depends on the level, so state the budget's range")
    terms = _terms(components, typical_level, replicates)
    absolute = [term.u for term in terms if term.u is not None]
    relative = [term.u_pct for term in terms if term.u_pct is not None]
    mixed = by_level or bool(absolute and relative)
    level = typical_level if mixed else None
    combined = combine(terms, level, coverage=content["coverage"])
    for component, share in zip(components, combined.components, strict=True):
        component |= {name: getattr(share, name) for name in ("u", "u_pct", "dof", "share_pct", "significant")}
    result = {name: getattr(combined, name) for name in _RESULT_FIELDS} | {
        "form": "mixed" if mixed else "absolute" if absolute else "relative",
        "level": level,
        "absolute_part": math.hypot(*absolute),
        "relative_part_pct": math.hypot(*relative),
        "includes_sampling": any(
            each["category"] == Category.SAMPLING or Effect.SAMPLING in each["effects"] for each in components
        ),
        "factor": None,
    }
    if any(each["logarithmic"] for each in components) and combined.U_pct is not None:
        result["factor"] = uncertainty_factor(combined.U_pct)
    elif by_level:
        result["headline"] = Phrase("{U} % at {level} {unit}", U=combined.U_pct, level=level, unit=unit).to_json()
    return result | ({"by_level": True} if by_level else {}), combined.warnings
