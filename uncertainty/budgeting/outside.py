"""A check from outside: U beside Horwitz, the published reproducibility, the target and the proficiency rounds."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from uncertainty.budgeting.engines import EQUATION, fixed_value
from uncertainty.budgeting.evidence import Evidence, holds
from uncertainty.budgeting.routes import DEFAULT, HORWITZ, STANDARD
from uncertainty.budgeting.scores import analysis_fraction, zeta_scores
from uncertainty.budgeting.totals import Content, analysis_at, combined_at, own_U_pct_at
from uncertainty.metrology.horwitz import horwitz
from uncertainty.metrology.spread_tests import QUESTIONABLE, UNSATISFACTORY
from uncertainty.models import Budget
from uncertainty.phrases import Phrase, Refusal

SMALL_BESIDE_HORWITZ, LARGE_BESIDE_HORWITZ = 0.3, 2
SMALL_BESIDE_PUBLISHED = 0.5
PLAUSIBLE, TOO_SMALL = Phrase("Plausible"), Phrase("U is much smaller: check that no source is missing")
Yardstick = tuple[Phrase, float, str, Phrase]
"""Its name, its U in per cent, and the finding's tone and words."""


def level_to_compare(content: Content) -> float | None:
    """Where U is shown, or else where its data lie, or else the middle of its range."""
    low, high = content["range"]
    of_data = [each["level"] for each in content["components"] if each.get("level")]
    middle = None if low is None or high is None else (low * high) ** 0.5 if low > 0 else (low + high) / 2
    levels = [content["result"]["level"], *of_data, middle]
    return next((float(f"{each:.3g}") for each in levels if each and holds(content["range"], each)), None)


def comparisons(budget: Budget, evidence: Evidence, content: Content) -> dict[str, Any] | None:
    if not content["result"]:
        return None
    level, U_pct = content["result"]["level"], content["result"]["U_pct"]
    if content["route"] == EQUATION:  # its U is known only at its own result
        level = level and float(f"{level:.3g}")
    else:
        level = level_to_compare(content)
        with suppress(Refusal):
            U_pct = combined_at(content, level, content["measurand"]["replicates"]).U_pct
    rows = _beside_other_laboratories(budget, content, level, U_pct)
    rows += [_row(U_pct, *each) for each in (_aims(budget, content, level, U_pct) if U_pct else ())]
    scores = [each | _verdict(each["zeta"]) for each in zeta_scores(evidence, content)]
    circular = any(
        each.get("kind") in ("study_comparisons", "pooled_rounds") and not each["evidence_only"]
        for each in content["components"]
    )
    return {"level": level, "U_pct": U_pct, "yardsticks": rows, "scores": scores, "circular": circular}


def _row(ours: float, label: Phrase, other: float, tone: str, remark: Phrase) -> dict[str, Any]:
    return {"label": label.to_json(), "U_pct": other, "ratio": ours / other, "tone": tone, "remark": remark.to_json()}


def _beside_other_laboratories(
    budget: Budget, content: Content, level: float | None, U_pct: float | None
) -> list[dict[str, Any]]:
    """Their figures come from test items that were handed out, so ours must leave out sampling too."""
    is_sampled = content["result"]["includes_sampling"]
    if is_sampled and content["route"] == EQUATION:
        U_pct = U_pct and U_pct * analysis_fraction(content)
    elif is_sampled:
        U_pct = None
        with suppress(Refusal):
            U_pct = combined.U_pct if (combined := analysis_at(content, level)) else None
    if not U_pct:
        return []
    rows = []
    for label, other, tone, remark in _yardsticks(budget, content, level, U_pct):
        named = Phrase("{other}, beside our {U} % without sampling", other=label, U=U_pct) if is_sampled else label
        rows.append(_row(U_pct, named, other, tone, remark))
    return rows


def _verdict(zeta: float | None) -> dict[str, Any]:
    if zeta is None:
        tone, words = "idle", Phrase("Not at this budget's levels")
    elif abs(zeta) <= QUESTIONABLE:
        tone, words = "good", Phrase("Agrees with U")
    else:
        tone, words = (
            ("warning", Phrase("Questionable")) if abs(zeta) < UNSATISFACTORY else ("bad", Phrase("Contradicts U"))
        )
    return {"tone": tone, "remark": words.to_json()}


def _predictions(content: Content, level: float, unit: str, U_pct: float) -> Iterator[Yardstick]:
    predicted = horwitz(level, unit)
    functions = [(Phrase("Horwitz"), predicted.U_pct)]
    # Horwitz's own function is far too generous at trace levels, where Thompson's takes over.
    if predicted.thompson_U_pct < predicted.U_pct:
        functions.append((Phrase("Thompson"), predicted.thompson_U_pct))
    is_small = U_pct < SMALL_BESIDE_HORWITZ * functions[-1][1]
    for label, other in functions:
        if is_small and fixed_value(content) is not None:
            yield label, other, "idle", Phrase("Does not apply to a prepared solution. For an analysis, U is too small")
        elif is_small:
            yield label, other, "warning", TOO_SMALL
        elif U_pct > LARGE_BESIDE_HORWITZ * predicted.U_pct:
            yield label, other, "warning", Phrase("U is more than twice as large: the method may be unfit")
        elif U_pct < SMALL_BESIDE_HORWITZ * other:
            yield label, other, "idle", Phrase("Too wide at this level, so Thompson's value decides")
        else:
            yield label, other, "good", PLAUSIBLE


def _yardsticks(budget: Budget, content: Content, level: float | None, U_pct: float) -> Iterator[Yardstick]:
    measurand = budget.measurand
    if level and content["route"] != HORWITZ:
        with suppress(Refusal):
            yield from _predictions(content, level, measurand.unit, U_pct)
    published = measurand.method.published_reproducibility_pct
    if content["route"] == STANDARD and budget.options.get("s_R"):
        published = budget.options["s_R"] if budget.options.get("published_scale") != "absolute" else None
    if published:
        small = U_pct < SMALL_BESIDE_PUBLISHED * 2 * published
        yield (
            Phrase("Published reproducibility, 2 × s_R"),
            2 * published,
            *(("warning", TOO_SMALL) if small else ("good", PLAUSIBLE)),
        )


def _aims(budget: Budget, content: Content, level: float | None, U_pct: float) -> Iterator[Yardstick]:
    measurand = budget.measurand
    if target := measurand.target_U_pct:
        met = round(U_pct - target, 9) <= 0
        yield Phrase("Target U"), target, *(("good", Phrase("Met")) if met else ("warning", Phrase("U is above it")))
    if content["route"] == DEFAULT and level and (own := own_U_pct_at(content, level, measurand.replicates)):
        within = round(own - U_pct, 9) <= 0
        yield (
            Phrase("Your own U"),
            own,
            *(("good", Phrase("Supports the default")) if within else ("warning", Phrase("The default is too small"))),
        )
