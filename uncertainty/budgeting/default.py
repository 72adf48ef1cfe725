"""The default of 50 % for pesticide residues (CXG 59 annex, 5.2), with the laboratory's own U as its evidence."""

from dataclasses import replace

from uncertainty.budgeting.checks import about_coverage
from uncertainty.budgeting.estimate import Concern, Estimate, Parts
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Kind
from uncertainty.budgeting.lines import Line, concerns_of
from uncertainty.budgeting.routes import DEFAULT
from uncertainty.budgeting.totals import Content, own_U_pct_at, supporting, total
from uncertainty.metrology.conformity import RESIDUE_DEFAULT_PCT
from uncertainty.models import Budget, Category, Component
from uncertainty.phrases import Notice, Phrase, Refusal

_BEFORE_THE_LABORATORY = (Category.SAMPLING, Category.STORAGE)


def _convention(component: Component, evidence: Evidence) -> Estimate:
    step = Phrase(
        "By convention U = 50 % with k = 2, so u = 25 %. It comes from proficiency rounds of residue laboratories."
    )
    return Estimate(Parts(relative_pct=RESIDUE_DEFAULT_PCT / 2), [], [step])


COMPONENT_KINDS = [
    Kind(DEFAULT, Phrase("Default for pesticide residues"), Category.PROCEDURE, _convention, route=DEFAULT)
]


def beside_default(lines: list[Line]) -> list[Line]:
    """The default stands for the analysis, so only what happens before it is added."""
    return [
        line
        if line.component.kind == DEFAULT or line.component.category in _BEFORE_THE_LABORATORY
        else replace(line, evidence_only=True)
        for line in lines
    ]


def own_result(budget: Budget, lines: list[Line], content: Content, level: float | None) -> list[Concern]:
    """Puts the laboratory's own result in the content, or None. Gaps in that evidence warn, and do not block."""
    own = [line for line in lines if line.evidence_only]
    flaws = [*about_coverage(budget, own), *(each for line in own for each in concerns_of(line, budget))]
    concerns = [each for line in lines if not line.evidence_only for each in concerns_of(line, budget)]
    concerns += [replace(each, blocks=False) for each in flaws if own]
    content["own"] = None
    if not any(each.blocks or each.notice.code == "no_bias" for each in flaws):
        try:
            content["own"], notices = total(content, supporting(content), level)
            concerns += map(Concern, notices)
        except Refusal as refusal:
            concerns.append(
                Concern(Notice("no_own_result", "Your own U cannot be calculated: {cause}.", cause=refusal.cause))
            )
    for each in supporting(content):
        each["share_pct"] = None
    return [*_as_evidence(budget, content), *concerns]


def _as_evidence(budget: Budget, content: Content) -> list[Concern]:
    own, replicates = content["own"], content["measurand"]["replicates"]
    if own is None:
        notice = Notice(
            "default_without_evidence",
            "Nothing shows that your own U is within the default of 50 %. Record your precision and your bias; "
            "spikes in every run give both.",
        )
        return [Concern(notice, cure=("measurand", budget.measurand_id))]
    at_ends = [own_U_pct_at(content, end, replicates) for end in content["range"] if end and own["form"] != "relative"]
    largest = max((each for each in (own["U_pct"], *at_ends) if each), default=0.0)
    if round(largest, 9) <= RESIDUE_DEFAULT_PCT:
        return []
    notice = Notice(
        "own_above_default",
        "Your own U reaches {U} %, so the default of 50 % understates it. Improve the method, or report your own U.",
        U=largest,
    )
    return [Concern(notice, cure=("budget_guide", budget.pk))]
