"""A measurand's proficiency rounds, and the budget that rests on their reproducibility alone."""

import statistics
from dataclasses import dataclass

from uncertainty.budgeting.estimate import BETWEEN_LABORATORIES, Concern, Estimate, Parts, few_laboratories
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Kind
from uncertainty.budgeting.routes import PROFICIENCY
from uncertainty.metrology.bias import ENOUGH_ROUNDS, relative_bias_pct
from uncertainty.metrology.numbers import pooled_s
from uncertainty.metrology.spread_tests import QUESTIONABLE, scores_too_large
from uncertainty.models import Budget, Category, Component, Study
from uncertainty.phrases import Notice, Phrase, Refusal
from uncertainty.procedures.study_rows import used_rows

POOLED_ROUNDS = "pooled_rounds"


@dataclass(frozen=True)
class Round:
    study: Study
    name: str
    assigned: float | None
    bias_pct: float | None
    """None where the laboratory's own result is not recorded."""
    u_ref_pct: float
    sR_pct: float | None
    labs: int | None

    @property
    def level(self) -> float | None:
        return self.study.level if self.assigned is None else self.assigned


def rounds_of(evidence: Evidence) -> list[Round]:
    found: list[Round] = []
    for study in evidence.studies.values():
        if study.retired:
            continue
        if study.procedure == "bias_from_comparisons":
            found += _of_comparisons(study)
        elif study.procedure == "consensus" and study.result["cv_pct"]:
            found.append(_of_consensus(study))
    return found


def _of_comparisons(study: Study) -> list[Round]:
    rows = used_rows(study.table, study.left_out) or range(study.result["n"])
    rounds = zip(rows, study.inputs["rounds"], study.result["biases_pct"], study.result["u_refs_pct"], strict=True)
    return [
        Round(
            study,
            str((study.table and study.table[row][0]) or f"{study.title}, {row + 1}"),
            given.get("assigned"),
            bias_pct,
            u_ref_pct,
            given.get("sR_pct"),
            given.get("labs"),
        )
        for row, given, bias_pct, u_ref_pct in rounds
    ]


def _of_consensus(study: Study) -> Round:
    result, own = study.result, study.inputs.get("own_result")
    assigned = result["robust_mean"]
    bias_pct = None if own is None else relative_bias_pct(own, assigned)
    return Round(
        study,
        study.title,
        assigned,
        bias_pct,
        100 * result["u_assigned"] / abs(assigned),
        result["cv_pct"],
        result["n"],
    )


def middle_level(levels: list[float | None]) -> float | None:
    known = [level for level in levels if level is not None]
    return float(statistics.median(known)) if known else None


def _pooled(component: Component, evidence: Evidence) -> Estimate:
    budget = evidence.owner_of(component)
    rounds = [each for each in rounds_of(evidence) if evidence.is_for(budget, each.level)]
    spreads = [(each.sR_pct, each.labs) for each in rounds if each.sR_pct and each.labs and each.labs > 1]
    if not spreads:
        raise Refusal("record proficiency rounds, each with its reproducibility and its number of laboratories")
    dof = sum(labs - 1 for _s, labs in spreads)
    u = pooled_s([s for s, _labs in spreads], [labs - 1 for _s, labs in spreads])
    terms = [Phrase("{dof} × {s}²", dof=labs - 1, s=float(s)) for s, labs in spreads]
    steps = [Phrase("Pooled: u = √(({terms: + }) / {dof}) = {u} {unit}", terms=terms, dof=dof, u=u, unit="%")]
    scores = [each.bias_pct / (each.sR_pct or u) for each in rounds if each.bias_pct is not None]
    if scores:
        shown = [Phrase("{score:typed}", score=round(score, 1)) for score in scores]
        steps.append(Phrase("Your scores, z = bias / s_R: {scores:; }", scores=shown))
    concerns = _about_scores(scores, budget) + few_laboratories(min(labs for _s, labs in spreads))
    estimate = Estimate(Parts(relative_pct=u, dofs=[dof]), BETWEEN_LABORATORIES, steps, concerns=concerns)
    estimate.level = middle_level([each.level for each in rounds])
    estimate.studies = list({each.study.pk: each.study for each in rounds}.values())
    return estimate


def _about_scores(scores: list[float], budget: Budget) -> list[Concern]:
    add_data = ("study_choose", budget.measurand_id)
    if not scores:
        notice = Notice(
            "no_own_scores",
            "The rounds hold no result of yours. Record your results, to show that their spread holds for you.",
        )
        return [Concern(notice, blocks=True, cure=add_data)]
    worst = max(scores, key=abs)
    if scores_too_large(scores):
        notice = Notice(
            "scores_unsatisfactory",
            "Your scores are not satisfactory (the worst is z = {z}), so the rounds' spread does not hold for you. "
            "Leave out a round whose cause you have found and put right, or use your own data as for an in-house "
            "method.",
            z=worst,
        )
        return [Concern(notice, blocks=True, cure=("budget_guide", budget.pk))]
    concerns = []
    if round(abs(worst), 9) > QUESTIONABLE:
        concerns.append(
            Concern(
                Notice(
                    "score_questionable", "One of your scores is questionable (z = {z}). Look into its cause.", z=worst
                )
            )
        )
    if len(scores) < ENOUGH_ROUNDS:
        few = Notice(
            "few_rounds",
            "You have few scores ({count}). Take part in at least {enough} rounds.",
            count=len(scores),
            enough=ENOUGH_ROUNDS,
        )
        concerns.append(Concern(few, cure=add_data))
    return concerns


COMPONENT_KINDS = [
    Kind(
        POOLED_ROUNDS, Phrase("Reproducibility in proficiency rounds"), Category.CONDITIONS, _pooled, route=PROFICIENCY
    )
]
