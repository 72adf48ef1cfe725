"""Equations that draw on QC series, studies and other budgets, and budgets that are components of others."""

from math import inf, sqrt

import numpy as np
import pytest

from tests import build
from tests.budgeting import given
from tests.equations.building import equation, linked, normal
from tests.recalculated import by_hand
from tests.recalculated.laboratory import TOLERANCE, from_spikes, reference_study
from tests.results import samples
from uncertainty.actions.budgets import save_component
from uncertainty.models import Component, Role


def propagated(function, inputs):
    """The value, and it as a component. An input is its value, u and degrees of freedom; slopes by a complex step."""
    values = np.array([value for value, _, _ in inputs], complex)
    slopes = [function(*(values + 1e-30j * unit)).imag / 1e-30 for unit in np.eye(len(inputs))]
    terms = [((slope * u) ** 2, dof) for slope, (_, u, dof) in zip(slopes, inputs, strict=True)]
    value = function(*values).real
    return value, by_hand.fixed(sqrt(sum(variance for variance, _ in terms)) / value, by_hand.satterthwaite(*terms))


def at(value, component):
    return value, *component(value, 1, 1)


def mean_of(values):
    return np.mean(values), np.std(values, ddof=1) / sqrt(len(values)), len(values) - 1


def in_house(lab, analyte, **fields):
    """A measurand with a budget from its spikes, and that budget's components."""
    measurand = build.measurand(analyte, **fields)
    return measurand, from_spikes(*lab.spikes(measurand, [2], lab.count(7, 12), (2, 3)), measurand.corrected)[0]


def whole(components, m=1):
    u, dof, _ = by_hand.combined(components, 1, m)
    return by_hand.fixed(u, dof)


def test_an_equation_on_series_gives_an_issued_result_from_the_samples_inputs(lab):
    build.account(Role.QA_MANAGER)
    measurand, owner = build.measurand(corrected=True), build.measurand("Captan", replicates=3)
    recoveries, u_ref = lab.spikes(owner, [0.5, 20], 8, (1, 3))
    (_, correction), factor = from_spikes(recoveries, u_ref, corrected=True)
    blanks, controls = lab.groups(0.2, 7, s_between=0.4), lab.groups(5, 20)
    blank, control = build.series(owner, "blank", "Blank"), build.series(owner)
    build.enter(blank, blanks)
    build.enter(control, controls)
    equation(
        measurand,
        "(c - b) * f / (R * m)",
        normal("c", 5, 1.5, relative=True, per_sample=True),
        linked("b", blank, "mean"),
        linked("f", control, "relative", value=1, months=2),
        linked("R", owner.series.get(kind="spike"), "recovery"),
        normal("m", 2, 0.01, per_sample=True),
    )
    build.approve(measurand)
    build.enter(control, [9], first=20)  # moves the live budget only
    recent = by_hand.control(controls[-9:])  # from 24 March to 19 May
    for c, m in ((0.4, 1.9), (60, 2.2)):
        inputs = [(c, 0.015 * c, inf), mean_of([np.mean(run) for run in blanks]), at(1, recent)]
        inputs += [at(1 / factor, correction), (m, 0.01, inf)]
        value, component = propagated(lambda c, b, f, R, m: (c - b) * f / (R * m), inputs)
        u, dof, k = by_hand.combined([component], value)
        entered = samples.result(measurand, equation={"c": [c], "m": [m]})
        outcome = samples.stored(samples.issued(entered)).outcome
        found = outcome["value"], outcome["spread"]["U"], outcome["spread"]["dof"]
        assert found == pytest.approx((value, k * u, dof), rel=TOLERANCE)
        assert outcome["statement"] == by_hand.statement(value, k * u, "mg/kg")


@pytest.mark.parametrize("corrects", [False, True])
def test_an_equation_on_studies(lab, corrects):
    measurand, owner = build.measurand(corrected=corrects), build.measurand("Captan")
    readings, days, pairs = lab.group(8, 5), lab.groups(10, 5, (2, 4)), lab.groups(6, 7, (2, 2), 0.3)
    targets, rounds = lab.targets(8, 0.1), lab.rounds(6)
    bias, factor = by_hand.mean_bias(*reference_study(lab, owner), corrects)
    reference = owner.studies.get()
    equation(
        measurand,
        "x * p * d * s * t / R",
        linked("x", given.replicates(owner, readings), "mean"),
        linked("p", given.groups(owner, "days", days), "relative", value=1),
        linked("d", given.study(owner, "duplicates", pairs=pairs), "relative", value=1),
        linked("s", given.study(owner, "sampling", {"method": "classical"}, targets=targets), "sampling", value=1),
        linked("t", given.study(owner, "bias_from_comparisons", rounds=rounds), "bias", value=1),
        linked("R", reference, "recovery") if corrects else linked("R", reference, "bias", value=1),
    )
    spreads = [by_hand.precision_study(days), by_hand.fixed(by_hand.duplicates(pairs), 7), by_hand.sampling(targets)]
    inputs = [mean_of(readings), *(at(1, each) for each in (*spreads, by_hand.rounds_bias(rounds)))]
    value, component = propagated(lambda *each: np.prod(each[:-1]) / each[-1], [*inputs, at(1 / factor, bias)])
    assert build.budget(measurand).live["result"]["level"] == pytest.approx(value, rel=TOLERANCE)
    lab.check(measurand, [component])


def test_a_chain_from_spikes_through_two_equations_into_a_top_down_budget(lab):
    assay, of_assay = in_house(lab, "Purity")
    stock, standard = build.measurand("Stock"), build.measurand("Standard")
    purity = linked("P", build.budget(assay), "uncertainty", value=0.98)
    equation(stock, "1000 * m * P / V", normal("m", 10, 0.2, dof=4), purity, normal("V", 100, 0.5))
    equation(standard, "c * v / 50", linked("c", build.budget(stock), "result"), normal("v", 1, 0.03, dof=3))
    measurand, components = in_house(lab, "Captan")
    given.add(measurand, "other_budget", build.budget(standard))
    inputs = [(10, 0.2, 4), at(0.98, whole(of_assay)), (100, 0.5, inf), (1, 0.03, 3)]
    lab.check(measurand, [*components, propagated(lambda m, P, V, v: 1000 * m * P / V * v / 50, inputs)[1]])


@pytest.mark.parametrize("corrected", [False, True])
def test_other_budgets_as_relative_and_absolute_components(lab, corrected):
    moisture, of_moisture = in_house(lab, "Moisture", corrected=corrected, replicates=2)
    background, runs = build.measurand("Background", unit="µg/kg"), lab.groups(400, 5, (1, 1))
    given.set_options(background, scale="absolute")
    build.enter(build.series(background), runs)
    measurand, components = in_house(lab, "Captan", replicates=2)
    given.add(measurand, "other_budget", build.budget(moisture))
    fields = {"kind": "other_budget", "scale": "absolute", "source_budget": build.budget(background)}
    save_component(build.ACTOR, Component(budget=build.budget(measurand), **fields))
    components += [whole(of_moisture, m=2), by_hand.control(runs, absolute_factor=0.001)]
    lab.check(measurand, components, levels=(0.03, 0.3, 7), means=((2, 1),))


def test_two_equivalent_modifications_in_other_units_keep_a_corrected_bases_budget(lab):
    base, days = build.measurand(corrected=True), lab.groups(1, 4, (3, 4))
    given.set_options(base, scale="absolute")
    given.groups(base, "days", days)
    bias, factor = by_hand.mean_bias(*reference_study(lab, base, 0.8), corrected=True)
    for code, unit, times in (("M-2", "g/kg", 0.001), ("M-3", "µg/kg", 1000)):
        ends = {"range_low": 0.01 * times, "range_high": 500.0 * times}
        modified = build.measurand(of=build.method(code), corrected=True, unit=unit, **ends)
        given.take(modified, "modified", base_budget=build.budget(base).pk)
        given.replicates(modified, given.spread(1, times))
        components = [by_hand.precision_study(days, factor * times), bias]
        lab.check(modified, components, factor, levels=(0.3 * times, 7 * times, 180 * times))
        base = modified
