"""Budgets that take only part of the data: periods, exclusions, censored controls, empirical methods, imports."""

from datetime import date

import numpy as np
import pytest

from tests import build
from tests.budgeting import given
from tests.imports import files
from tests.recalculated import by_hand
from tests.recalculated.laboratory import enter, from_spikes, reference_study
from uncertainty.actions import qc, studies
from uncertainty.actions.budgets import save_component

WEEKS = 30
"""From 6 January to 28 July."""
PERIODS = [
    pytest.param({"period": "months", "months": 3}, range(17, WEEKS), False, id="after 28 April, which has a run"),
    pytest.param(
        {"period": "dates", "first_date": date(2025, 3, 3), "last_date": date(2025, 6, 30)},
        range(8, 26),
        True,
        id="both dates have a run",
    ),
]


@pytest.mark.parametrize(("period", "weeks", "corrected"), PERIODS)
def test_a_period_with_excluded_and_censored_spikes(lab, corrected, period, weeks):
    measurand, runs = build.measurand(corrected=corrected), lab.groups(2 * lab.recovery, WEEKS, (2, 3))
    series = build.series(measurand, "spike", spike_u_pct=1.5)
    stored = build.enter(series, runs, spike_level=2)
    of_week = np.cumsum([0, *map(len, runs)])
    for result in [stored[of_week[19]], *stored[of_week[21] : of_week[22]]]:
        qc.exclude_result(build.ACTOR, result, "The vial leaked.")
    runs[19], runs[21] = runs[19][1:], []
    counted, excluded, _open = enter(
        series, [(week, 0.5, {"spike_level": 2, "censored": True}) for week in (18, 20, 22)]
    )
    qc.count_at_limit(build.ACTOR, counted, 0.5, "No cause was found.")
    qc.exclude_result(build.ACTOR, excluded, "No spike was added.")
    runs[18] = [*runs[18], 0.5]
    for component in build.budget(measurand).components.all():
        vars(component).update(period)
        save_component(build.ACTOR, component)
    components, factor = from_spikes([[np.divide(runs[week], 2)] for week in weeks if runs[week]], 0.015, corrected)
    lab.check(measurand, components, factor)
    assert given.blocking(measurand) == {"censored_control"}


@pytest.mark.parametrize("with_reference", [False, True])
def test_an_empirical_method_takes_no_bias_from_spikes_and_nothing_for_matrices(lab, with_reference):
    measurand = build.measurand(of=build.method(nature="empirical"))
    components = from_spikes(*lab.spikes(measurand, [2], 14, (1, 3)), corrected=False)[0][:1]
    given.groups(measurand, "matrices", lab.groups(8, 9, (2, 4), 0.08))
    subsamples = lab.groups(12, 10, (2, 2), 0.08)
    given.study(measurand, "homogeneity", groups=subsamples, sigma_pt_pct=20)
    build.stated(build.budget(measurand), 9, "method_bias")
    components.append(by_hand.between_groups(subsamples))
    if with_reference:
        components.append(by_hand.mean_bias(*reference_study(lab, measurand), corrected=False)[0])
    lab.check(measurand, components)


def imported_rounds(rounds, first, robust):
    """Every other one in µg/kg."""

    def row(number, each):
        times, unit = (1000, "µg/kg") if number % 2 else (1, "mg/kg")
        amounts = [f"{each[name] * times:.8g}" if name in each else "" for name in ("result", "assigned", "U_ref")]
        others = [str(each.get(name, "")) for name in ("k", "u_ref_pct", "sR_pct", "labs")]
        return ",".join([f"PT {number}", "Chlorpyrifos", "Tomato", unit, *amounts, *others])

    header = "Round,Analyte,Matrix,Unit,Result,Assigned value,U_ref,k,u_ref_pct,sR (%),Participants"
    rows = [row(*each) for each in enumerate(rounds, first)]
    files.imported(files.table(*rows, header=header), "rounds", name=f"rounds {first}.csv", robust=robust)


@pytest.mark.parametrize(("route", "robust"), [("in_house", True), ("proficiency", False)])
def test_rounds_from_two_imports_with_one_left_out(lab, route, robust):
    measurand, runs, rounds = build.measurand(), lab.groups(5, 14), lab.rounds(10)
    given.take(measurand, route)
    build.enter(build.series(measurand), runs)
    imported_rounds(rounds[:5], 0, robust)
    studies.leave_out(build.ACTOR, measurand.studies.get(), 3, "The test item arrived thawed.")
    imported_rounds(rounds[5:], 5, robust)
    del rounds[3]
    spreads = [by_hand.fixed(each["sR_pct"] / 100, each["labs"] - 1) for each in rounds if "labs" in each]
    own = [by_hand.control(runs), by_hand.rounds_bias(rounds, robust)]
    lab.check(measurand, own if route == "in_house" else [by_hand.pooled(spreads)])
