"""With no data yet: the reproducibility that Horwitz or Thompson predicts at each level."""

from uncertainty.budgeting.estimate import BETWEEN_LABORATORIES, Concern, Estimate, Parts
from uncertainty.budgeting.evidence import Evidence
from uncertainty.budgeting.kinds import Kind
from uncertainty.budgeting.routes import HORWITZ
from uncertainty.metrology.horwitz import mass_fraction
from uncertainty.models import Category, Component
from uncertainty.phrases import Notice, Phrase

THOMPSON = "thompson"


def _prediction(component: Component, evidence: Evidence) -> Estimate:
    budget, unit = evidence.owner_of(component), evidence.measurand.unit
    notices = mass_fraction(budget.levels[1] or 1e-9, unit)[1]
    function = budget.options.get("function", HORWITZ)
    if function == THOMPSON:
        step = Phrase(
            "Thompson, with c in g/g: u = 22 % under c = 1.2 × 10⁻⁷, 2^(1 − 0.5 × log₁₀c) % up to 0.138, "
            "and 1/√c % above."
        )
    else:
        step = Phrase("Horwitz, with c in g/g: u = 2^(1 − 0.5 × log₁₀c) %")
    indicative = Notice(
        "indicative",
        "This U is only indicative. It says what laboratories typically achieve, and nothing about yours. "
        "Replace it once you have data.",
    )
    return Estimate(
        Parts(prediction=[function, unit]),
        BETWEEN_LABORATORIES,
        [step, Phrase("It is taken anew at the level of each result.")],
        concerns=[Concern(indicative, cure=("budget_guide", budget.pk)), *map(Concern, notices)],
    )


COMPONENT_KINDS = [Kind(HORWITZ, Phrase("Predicted reproducibility"), Category.CONDITIONS, _prediction, route=HORWITZ)]
