"""The worked examples of the annex to CXG 59. Their figures are the document's own; ranges and dates are ours."""

from datetime import date, timedelta

from uncertainty.actions.budgets import set_route
from uncertainty.actions.qc import enter_results, save_series
from uncertainty.budgeting import routes
from uncertainty.control.entries import Entry, RunName
from uncertainty.examples import building
from uncertainty.examples.building import ANALYST
from uncertainty.models import Category, Measurand, QCSeries

ANNEX = "Codex, draft annex to CXG 59-2006"
RECOVERIES = [90, 100, 87, 89, 91, 79, 75, 65, 80, 82, 115, 110, 65, 73]


def _chlorpyrifos(code: str, title: str, corrected: bool = False) -> Measurand:
    method = building.method(code, title)
    return building.measurand(method, "Chlorpyrifos", "Tomato", "mg/kg", (0.01, 5), loq=0.01, corrected=corrected)


def _with_stated_reproducibility(measurand: Measurand, example: int) -> None:
    budget = measurand.budgets.get()
    justification = f"The relative standard deviation of QC recoveries, as given in {ANNEX}, example {example}."
    building.stated(
        budget, "Within-laboratory reproducibility", 15, "precision", justification, category=Category.CONDITIONS
    )
    building.approve(budget)


def by_horwitz(code: str) -> None:
    measurand = _chlorpyrifos(code, "CXG 59 example 1: the Horwitz equation")
    for level in (1.0, 0.1, 0.01):
        building.study(measurand, "horwitz", f"Horwitz at {level:g} mg/kg", [], f"{ANNEX}, 5.1.", value=level)
    budget = measurand.budgets.get()
    budget.options = {"shown_at": 0.4}
    building.approve(set_route(ANALYST, budget, routes.HORWITZ))


def by_default(code: str) -> None:
    measurand = _chlorpyrifos(code, "CXG 59 example 2: the default of 50 %")
    building.approve(set_route(ANALYST, measurand.budgets.get(), routes.DEFAULT))


def proficiency_rounds(code: str) -> None:
    measurand = _chlorpyrifos(code, "CXG 59 example 3: QC and proficiency rounds")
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


def _recoveries_as_printed(measurand: Measurand) -> None:
    notes = (
        f"{ANNEX}, example 5, which takes 15 % as the relative standard deviation. Its data give 17.5 %: "
        "15 is their standard deviation in percentage points. Example EX-59-5 calculates from the data."
    )
    table = [[float(recovery)] for recovery in RECOVERIES]
    building.study(measurand, "bias_from_recovery", "Fourteen recoveries", table, notes, u_ref_pct=1.0, u_rw_pct=15.0)
    _with_stated_reproducibility(measurand, 5)


def uncorrected_as_printed(code: str) -> None:
    _recoveries_as_printed(_chlorpyrifos(code, "CXG 59 example 5 as printed: not corrected for recovery"))


def corrected_as_printed(code: str) -> None:
    _recoveries_as_printed(_chlorpyrifos(code, "CXG 59 example 5 as printed: corrected for recovery", corrected=True))


def certificate(code: str) -> None:
    measurand = _chlorpyrifos(code, "CXG 59, 5.3.2: the uncertainty of a certified value")
    notes = f"{ANNEX}, 5.3.2. The certificate is the document's; the result of 0.45 mg/kg is made up."
    table = [["Certified material", 0.45, 0.489, None, None, 0.031, 2.0]]
    building.study(measurand, "bias_from_comparisons", "One certified material", table, notes)


EXAMPLES = {
    "EX-59-1": by_horwitz,
    "EX-59-2": by_default,
    "EX-59-3": proficiency_rounds,
    "EX-59-4": certified_materials,
    "EX-59-5": recoveries,
    "EX-59-5A": uncorrected_as_printed,
    "EX-59-5B": corrected_as_printed,
    "EX-59-CRM": certificate,
}
