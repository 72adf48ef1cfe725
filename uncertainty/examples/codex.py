"""The worked examples of the Codex documents. Their figures are the documents' own; ranges and dates are ours."""

from datetime import date, timedelta

from uncertainty.actions.qc import Entry, enter_results, save_series
from uncertainty.actions.runs import RunName
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST
from uncertainty.models import Category, Measurand, QCSeries

ANNEX = "Codex, draft annex to CXG 59-2006"
RECOVERIES = [90, 100, 87, 89, 91, 79, 75, 65, 80, 82, 115, 110, 65, 73]
TWENTY_DAYS = [
    *([10.72, 12.29], [4.56, 0.9], [8.79, 9.75], [10.08, 6.51], [12.29, 11.32], [7.95, 6.79], [13.06, 14.54]),
    *([11.23, 12.09], [7.31, 9.51], [5.85, 5.08], [7.48, 9.12], [12.59, 10.65], [7.55, 6.59], [12.05, 11.15]),
    *([4.86, 6.48], [6.99, 7.1], [7.4, 6.75], [8.85, 11.15], [11.93, 10.17], [8.5, 8.29]),
]


def _chlorpyrifos(code: str, title: str) -> Measurand:
    return building.measurand(building.method(code, title), "Chlorpyrifos", "Tomato", "mg/kg", (0.01, 5), loq=0.01)


def _with_stated_reproducibility(measurand: Measurand, example: int) -> None:
    budget = measurand.budgets.get()
    justification = f"The relative standard deviation of QC recoveries, as given in {ANNEX}, example {example}."
    building.stated(
        budget, "Within-laboratory reproducibility", 15, "precision", justification, category=Category.CONDITIONS
    )
    building.approve(budget)


def proficiency_tests(code: str) -> None:
    measurand = _chlorpyrifos(code, "CXG 59 example 3: QC and proficiency tests")
    biases = [-15.0, 5.0, -2.0, 7.0, -20.0, -12.0]
    table = [[f"Round {number}", None, None, 25.0, 16, None, None, None, bias] for number, bias in enumerate(biases, 1)]
    building.study(measurand, "bias_from_comparisons", "Six proficiency rounds", table, f"{ANNEX}, example 3.")
    _with_stated_reproducibility(measurand, 3)


def certified_materials(code: str) -> None:
    measurand = _chlorpyrifos(code, "CXG 59 example 4: QC and certified materials")
    found = [(2.3, -12.0), (1.7, -15.0), (2.0, -3.0), (2.0, 5.0), (2.0, -20.0), (2.3, 0.0)]
    table = [[f"Material {number}", *[None] * 6, u, bias] for number, (u, bias) in enumerate(found, 1)]
    building.study(measurand, "bias_from_comparisons", "Six certified materials", table, f"{ANNEX}, example 4.")
    _with_stated_reproducibility(measurand, 4)


def recoveries(code: str) -> None:
    measurand = _chlorpyrifos(code, "CXG 59 example 5: spike recoveries")
    series = save_series(ANALYST, QCSeries(measurand=measurand, name="Spike at 0.5 mg/kg", spike_u_pct=1.0))
    entries = [
        Entry(
            RunName(date(2026, 7, 6) + timedelta(weeks=week)), f"{recovery / 200:.3f}", recovery / 200, spike_level=0.5
        )
        for week, recovery in enumerate(RECOVERIES)
    ]
    enter_results(ANALYST, series, entries)
    building.approve(measurand.budgets.get())


def twenty_days(code: str) -> None:
    method = building.method(code, "CXG 54 information document: intermediate precision")
    measurand = building.measurand(method, "Example analyte", "Example matrix", "mg/kg", (1, 20))
    table = [[f"Day {number}", *pair] for number, pair in enumerate(TWENTY_DAYS, 1)]
    notes = "Codex CX/MAS 23/42/7, table 2. The document gives no unit; mg/kg stands in for one."
    building.study(measurand, "precision", "Duplicates on 20 days", table, notes)


EXAMPLES = {
    "EX-59-3": proficiency_tests,
    "EX-59-4": certified_materials,
    "EX-59-5": recoveries,
    "EX-54-DAYS": twenty_days,
}
