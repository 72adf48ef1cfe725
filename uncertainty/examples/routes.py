"""The routes to a budget that the Codex documents give no figures for. All simulated."""

import numpy as np

from uncertainty.actions.budgets import argue_negligible, save_budget, set_route
from uncertainty.actions.change import reload
from uncertainty.budgeting import routes
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST
from uncertainty.examples.validation import SIMULATED, simulated_results
from uncertainty.models import Budget, Category, Measurand, Method

ARGUMENTS = {
    Category.STORAGE.value: "The analyte is stable in this matrix.",
    Category.SUBSAMPLING.value: "The whole laboratory sample is milled before the test portion is taken.",
    Category.DEFINITION.value: "The result is the total content of the sample as received.",
}


def _approve(budget: Budget) -> None:
    building.approve(argue_negligible(ANALYST, reload(budget), ARGUMENTS))


def _replicates(random: np.random.RandomState, of: Measurand, level: float, cv: float) -> None:
    rows = [[value] for value in simulated_results(random, level, cv, 12)]
    building.study(of, "replicates", "Twelve replicates", rows, SIMULATED, {"purpose": "repeatability"})


def _rounds(random: np.random.RandomState, of: Measurand, levels: list[float], cv: float) -> None:
    rows = []
    for number, level in enumerate(levels, 1):
        [own], [sR_pct] = simulated_results(random, level, 0.7 * cv, 1), simulated_results(random, 100 * cv, 0.15, 1)
        rows.append([f"Round {number}", own, level, sR_pct, int(random.randint(14, 30))])
    building.study(of, "bias_from_comparisons", "Six proficiency rounds", rows, SIMULATED)


def standard_and_modified(code: str) -> None:
    # The legacy generator, because its stream never changes between versions of numpy.
    random = np.random.RandomState(21)
    method = building.method(
        code,
        "A standard method for zinc, extended to cocoa (simulated data)",
        kind=Method.Kind.STANDARD,
        scope_analytes="Zinc",
        scope_matrices="Wheat flour",
        published_sr_pct=3.0,
        published_reproducibility_pct=7.0,
    )
    flour = building.measurand(method, "Zinc", "Wheat flour", "mg/kg", (5, 100), target_U_pct=20.0)
    _replicates(random, flour, 25, 0.028)
    _rounds(random, flour, [12.4, 31.0, 18.7, 55.2, 24.9, 40.3], 0.07)
    base = set_route(ANALYST, flour.budgets.get(), routes.STANDARD, labs=14, reference="A simulated trial")
    _approve(base)

    cocoa = building.measurand(method, "Zinc", "Cocoa powder", "mg/kg", (5, 100))
    _replicates(random, cocoa, 60, 0.06)
    _approve(set_route(ANALYST, cocoa.budgets.get(), routes.MODIFIED, base_budget=base.pk))


def rounds_only(code: str) -> None:
    method = building.method(code, "Proficiency rounds only (simulated data)")
    measurand = building.measurand(method, "Acrylamide", "Crispbread", "µg/kg", (50, 2_000))
    _rounds(np.random.RandomState(22), measurand, [182.0, 540.0, 96.0, 1210.0, 333.0, 760.0], 0.16)
    _approve(set_route(ANALYST, measurand.budgets.get(), routes.PROFICIENCY))


def by_level(code: str) -> None:
    random = np.random.RandomState(23)
    method = building.method(code, "U as a function of the level (simulated data)")
    measurand = building.measurand(method, "Mercury", "Fish", "mg/kg", (0.01, 2), lod=0.004, loq=0.01)
    rows = [
        [str(level), *simulated_results(random, level, float(np.hypot(0.0015 / level, 0.04)), 8)]
        for level in (0.01, 0.05, 0.3, 1.5)
    ]
    building.study(measurand, "levels", "Four levels on eight days", rows, SIMULATED, {"conditions": "days"})
    found = [[value] for value in simulated_results(random, 0.5, 0.04, 8)]
    certificate = {"certified": 0.5, "U_certified": 0.02}
    building.study(measurand, "bias_from_reference", "A certified material", found, SIMULATED, None, **certificate)
    budget = measurand.budgets.get()
    budget.options = {"scale": routes.FUNCTION, "shown_at": 0.5}
    _approve(save_budget(ANALYST, budget))


EXAMPLES = {"EX-STANDARD": standard_and_modified, "EX-ROUNDS": rounds_only, "EX-LEVELS": by_level}
