"""Equation budgets: their inputs, links, versions and statements."""

import math
import statistics
from dataclasses import replace

import pytest
from django.db import connection

from tests import build
from tests.build import ACTOR
from tests.equations.building import equation, from_starter, linked, normal
from uncertainty.actions import equations, qc, records, versions
from uncertainty.actions.budgets import save_component
from uncertainty.actions.studies import save_study
from uncertainty.budgeting.content import calculate
from uncertainty.budgeting.equations.definition import CERTIFICATE, READINGS, RESOLUTION, TOLERANCE, Definition, Input
from uncertainty.budgeting.equations.sources import offers_of
from uncertainty.budgeting.equations.starters import starters
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.budgeting.reporting import Measured, OutsideRange, report
from uncertainty.control.entries import RunName
from uncertainty.metrology import monte_carlo
from uncertainty.models import Component, Laboratory
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db
CADMIUM_LINE = {
    "x": [level for level in (0.1, 0.3, 0.5, 0.7, 0.9) for _ in range(3)],
    "y": [0.028, 0.029, 0.029, 0.084, 0.083, 0.081, 0.135, 0.131, 0.133, 0.18, 0.181, 0.183, 0.215, 0.23, 0.216],
}
"""Eurachem/CITAC CG 4, A5: the responses 0.0712 and 0.0716 give 0.26017 with u = 0.017845."""


def live(of):
    return build.budget(of).live


def stated(content, *values, **inputs):
    return report(content, Measured(values, "mg/kg", inputs=inputs), Laboratory(digits=2, decimal_mark="."))


@pytest.mark.parametrize(
    ("given", "u", "distribution", "dof"),
    [
        (Input("x", CERTIFICATE, 10.0, 0.3, k=3.0), 0.1, "normal", None),
        (Input("x", CERTIFICATE, 10.0, 4.0, True, 2.0, dof=8.0), 0.2, "t", 8),
        (Input("x", TOLERANCE, 10.0, 0.3, distribution="rectangular"), 0.173205, "rectangular", None),
        (Input("x", TOLERANCE, 10.0, 0.3, distribution="triangular"), 0.122474, "triangular", None),
        (Input("x", RESOLUTION, 10.0, 0.1), 0.0288675, "rectangular", None),
        (Input("x", READINGS, readings=[10.1, 10.3, 9.9, 10.2, 10.0]), 0.0707107, "t", 4),
    ],
)
def test_an_input_is_described_as_the_chemist_knows_it(measurand, given, u, distribution, dof):
    [row] = equation(measurand, "2*x", given).live["components"]
    assert (row["u_input"], row["u"]) == pytest.approx((u, 2 * u), rel=1e-5)
    assert (row["distribution"], row["dof"]) == (distribution, dof)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("standard-solution", 999),
        ("dilution", 100),
        ("titration", 0.074),
        ("gravimetric-content", 2.24),
        ("calibration-line", 1.25 / 0.92),
    ],
)
def test_each_template_gives_a_budget_that_can_be_approved(measurand, key, value):
    assert from_starter(measurand, key).live["result"]["level"] == pytest.approx(value)
    assert "unused_name" not in build.warning_codes(measurand)
    assert build.approve(measurand).content["equation"]["text"] == starters()[key].definition.text


def test_the_stored_budget_is_what_a_fresh_calculation_gives(measurand):
    spikes = build.chlorpyrifos(measurand)
    budget = equation(measurand, "x*f", normal("x", 1e20, 1e18), linked("f", spikes, "relative", value=1.0))
    [evidence] = load_evidence([measurand.pk])
    assert budget.live["equation"]["monte_carlo"]
    assert calculate(budget, evidence) == budget.live


def test_a_series_of_another_measurand_keeps_the_input_up_to_date(measurand):
    controls = build.series(build.measurand("Check weight"))
    build.enter(controls, [98, 100, 102])
    assert equation(measurand, "5*f", linked("f", controls, "relative", value=1.0)).live["result"][
        "u"
    ] == pytest.approx(0.1)
    build.enter(controls, [90, 110], first=3)
    assert live(measurand)["result"]["u_pct"] == pytest.approx(statistics.stdev([98, 100, 102, 90, 110]))
    assert live(measurand)["result"]["dof"] == pytest.approx(4)


def test_a_linked_recovery_is_the_mean_with_the_uncertainty_of_correcting_by_it(measurand):
    [row] = equation(measurand, "0.4/R", linked("R", build.chlorpyrifos(measurand), "recovery")).live["components"]
    mean, s = statistics.mean(build.RECOVERIES), statistics.stdev(build.RECOVERIES)
    assert (row["value"], row["u_pct"]) == pytest.approx((mean / 100, math.hypot(100 * s / mean / math.sqrt(14), 1)))
    assert "recovery_in_equation" in build.warning_codes(measurand)


def test_a_failed_control_in_a_linked_series_blocks_approval(measurand):
    spikes = build.chlorpyrifos(measurand)
    equation(measurand, "f", linked("f", spikes, "relative", value=1.0))
    qc.enter_results(ACTOR, spikes, [qc.Entry(RunName(build.FIRST_DAY, "late"), "<0.01", 0.01, True, spike_level=0.5)])
    assert build.budget(measurand).is_blocked
    assert "censored_control" in build.warning_codes(measurand)


def test_a_prediction_follows_its_sample_by_name(measurand):
    study = build.study(measurand, "calibration", **CADMIUM_LINE, samples=[[0.0712, 0.0716]], sample_names=["Bowl"])
    equation(measurand, "c", linked("c", study, "sample Bowl"))
    study.inputs |= {"samples": [[0.2], [0.0712, 0.0716]], "sample_names": ["Cup", "Bowl"]}
    save_study(ACTOR, study)
    assert [live(measurand)["result"][name] for name in ("level", "u", "dof")] == pytest.approx(
        [0.26017, 0.017845, 13], rel=1e-4
    )
    study.inputs |= {"sample_names": ["Cup", "Plate"]}
    save_study(ACTOR, study)
    assert (live(measurand)["result"], build.warning_codes(measurand)) == (None, {"input_failed"})


def test_a_retired_source_leaves_no_u_and_blocks(measurand):
    study = build.study(measurand, "standard_addition", x=[0, 2, 4, 6, 8], y=[0.212, 0.371, 0.498, 0.702, 0.803])
    assert equation(measurand, "c", linked("c", study, "result")).live["result"]["u"] == pytest.approx(0.379406)
    records.retire(ACTOR, study, "Wrong stock")
    assert (live(measurand)["result"], build.budget(measurand).is_blocked) == (None, True)


def test_a_change_runs_down_a_chain_of_budgets_into_a_top_down_one(measurand):
    working, stock = build.measurand("Working standard"), build.measurand("Stock")
    source = equation(stock, "c", normal("c", 100.0, 3.0))
    diluted = equation(working, "c*f", linked("c", source, "result"), normal("f", 0.1, 0.004))
    save_component(ACTOR, Component(budget=build.budget(measurand), kind="other_budget", source_budget=diluted))
    assert live(measurand)["result"]["u_pct"] == pytest.approx(5)
    equation(stock, "c", normal("c", 200.0, 15.0))
    assert live(working)["result"]["level"] == pytest.approx(20)
    assert live(measurand)["result"]["u_pct"] == pytest.approx(8.5)


def test_a_loop_of_links_is_refused_also_through_a_top_down_budget(measurand):
    stock = build.measurand("Stock")
    source = equation(stock, "c", normal("c", 100.0, 3.0))
    save_component(ACTOR, Component(budget=build.budget(measurand), kind="other_budget", source_budget=source))
    for back in (linked("c", source, "result"), linked("c", build.budget(measurand), "uncertainty", value=1.0)):
        with pytest.raises(Refusal, match="cannot draw on itself"):
            equation(stock, "c", back)
    assert live(stock)["result"]["u"] == 3


def test_inputs_that_share_a_source_are_flagged_until_their_correlation_is_stated(measurand):
    source = equation(build.measurand("Stock"), "c", normal("c", 100.0, 3.0))
    diluted = equation(build.measurand("Working standard"), "c/10", linked("c", source, "result"))
    inputs = linked("a", source, "result"), linked("b", diluted, "result")
    equation(measurand, "a + b", *inputs)
    assert "shared_source" in build.warning_codes(measurand)
    assert equation(measurand, "a + b", *inputs, correlations=[["a", "b", 1.0]]).live["result"]["u"] == pytest.approx(
        3.3
    )
    assert "shared_source" not in build.warning_codes(measurand)


def test_recalculation_never_simulates_and_submitting_waits_for_a_fresh_run(measurand):
    spikes = build.chlorpyrifos(measurand)
    equation(measurand, "f", linked("f", spikes, "relative", value=1.0), seed=77)
    build.enter(spikes, [0.47], first=20, spike_level=0.5)
    budget = build.budget(measurand)
    assert (budget.live["equation"]["monte_carlo"], budget.is_blocked) == (None, False)
    with pytest.raises(Refusal, match="run Monte Carlo"):
        versions.submit(ACTOR, budget)
    equations.simulate(ACTOR, budget)
    content = build.approve(measurand).content
    assert [content["equation"]["monte_carlo"][name] for name in ("seed", "trials")] == [77, 20_000]
    assert len(content["data"][0]["rows"]) == 15


def test_a_reported_monte_carlo_interval_that_is_out_of_date_blocks(measurand):
    spikes = build.chlorpyrifos(measurand)
    equation(measurand, "1/f", linked("f", spikes, "relative", value=1.0), interval="symmetric")
    build.enter(spikes, [0.47], first=20, spike_level=0.5)
    assert "simulation_due" in build.warning_codes(measurand)
    assert build.budget(measurand).is_blocked


def test_monte_carlo_runs_outside_the_write_transaction(measurand):
    outside, depths = len(connection.atomic_blocks), set()
    definition = Definition("x", [normal("x", 1.0, 0.1)], trials=200_000)
    equations.save_equation(
        ACTOR, build.budget(measurand), definition, progress=lambda *_: depths.add(len(connection.atomic_blocks))
    )
    assert depths == {outside}


def test_a_second_long_run_is_refused_while_short_ones_go_on(measurand, monkeypatch):
    monkeypatch.setattr(monte_carlo, "LIGHT_WORK", 2 * 10**6)
    other, long, seen = build.measurand("Other"), Definition("x", [normal("x", 1.0, 0.1)], trials=100_000), []

    def meanwhile(share, doing):
        if not seen:
            with pytest.raises(Refusal, match="another long simulation"):
                equations.save_equation(ACTOR, build.budget(other), long)
            seen.append(equation(other, "x", normal("x", 2.0, 0.1)).live["result"]["level"])

    equations.save_equation(ACTOR, build.budget(measurand), long, progress=meanwhile)
    assert seen == [2]
    equations.save_equation(ACTOR, build.budget(other), replace(long, seed=2))
    assert live(other)["equation"]["monte_carlo"]["trials"] == 100_000


def test_a_samples_own_inputs_give_its_result_and_u_from_the_frozen_version(measurand):
    inputs = normal("a", 1.0, 0.3, per_sample=True), normal("f", 2.0, 4.0, relative=True, per_sample=True)
    equation(measurand, "a*f", *inputs)
    content = build.approve(measurand).content
    equation(measurand, "a + f", *inputs)
    assert stated(content, a=[10.0], f=[5.0]).statement.text == "50.0 ± 5.0 mg/kg"
    with pytest.raises(Refusal, match="needs the sample's f"):
        stated(content, a=[10.0])
    with pytest.raises(Refusal, match="needs the sample's a"):
        stated(content, 50.0)
    with pytest.raises(OutsideRange):
        stated(content, a=[1000.0], f=[5.0])


def test_a_samples_responses_are_read_off_the_frozen_line():
    measurand = build.measurand(loq=0.1)
    study = build.study(measurand, "calibration", **CADMIUM_LINE)
    equation(measurand, "c", linked("c", study, "response", readings=[0.2], per_sample=True))
    content = build.approve(measurand).content
    assert stated(content, c=[0.0712, 0.0716]).statement.text == "0.260 ± 0.036 mg/kg"
    assert stated(content, c=[0.01]).statement.text == "< 0.1 mg/kg"
    with pytest.raises(OutsideRange, match="outside the standards"):
        stated(content, c=[0.4])


@pytest.mark.parametrize(("scale", "text"), [("relative", "20.0 ± 2.0 mg/kg"), ("absolute", "20.0 ± 1.0 mg/kg")])
def test_with_no_input_per_sample_a_typed_result_gets_the_budgets_u(measurand, scale, text):
    assert stated(equation(measurand, "x", normal("x", 10.0, 0.5), scale=scale).live, 20.0).statement.text == text


@pytest.mark.parametrize("per_sample", [False, True])
def test_the_approved_monte_carlo_interval_is_reported_asymmetric_as_it_is(measurand, per_sample):
    """A lognormal result: the central 95 % runs from x/e^(1.96σ) to x·e^(1.96σ)."""
    inputs = Input("x", "exact", 1.0, per_sample=per_sample), normal("z", 0.0, 0.3)
    equation(measurand, "x*exp(z)", *inputs, interval="symmetric", trials=200_000)
    assert "linear_not_confirmed" not in build.warning_codes(measurand)
    content = build.approve(measurand).content
    found = stated(content, x=[40.0]) if per_sample else stated(content, 40.0)
    assert found.spread.interval == pytest.approx((40 / math.exp(0.588), 40 * math.exp(0.588)), rel=0.006)
    assert found.statement.text == "40 mg/kg (22 to 72 mg/kg)"


def test_a_flat_equation_has_no_u_unless_monte_carlo_is_reported(measurand):
    assert equation(measurand, "x^2", normal("x", 0.0, 1.0)).is_blocked
    budget = equation(measurand, "x^2", normal("x", 0.0, 1.0), interval="shortest")
    assert not budget.is_blocked
    assert budget.live["result"]["interval"] == pytest.approx([0, 3.841], abs=0.12)


def test_a_result_too_small_to_store_a_relative_u_for_is_refused(measurand):
    with pytest.raises(Refusal, match="between 1e-60 and 1e60"):
        equation(measurand, "x + 1e-320", normal("x", 0.0, 1.0))


def test_a_top_down_budget_gives_its_uncertainty_at_the_value_given(measurand):
    other = build.measurand("Moisture")
    build.stated(build.budget(other), 3.0, "precision")
    build.stated(build.budget(other), 0.4, "bias", scale="absolute")
    budget = equation(measurand, "w", linked("w", build.budget(other), "uncertainty", value=10.0, per_sample=True))
    assert budget.live["result"]["u"] == pytest.approx(0.5)
    assert pytest.approx(2 * math.hypot(0.96, 0.4)) == stated(budget.live, w=[32.0]).spread.U


STUDIES = {
    "precision": {"groups": [[1.0, 1.2], [1.4, 1.5], [0.9, 1.3]]},
    "replicates": {"values": [9.0, 10.0, 11.0]},
    "duplicates": {"pairs": [[9.0, 11.0], [19.0, 21.0], [5.0, 5.5]]},
    "homogeneity": {"groups": [[1.0, 1.1], [1.4, 1.5], [0.9, 1.0]], "sigma_pt": 1.0},
    "consensus": {"values": [9.0, 10.0, 11.0, 10.5]},
    "horwitz": {"value": 0.4, "unit": "mg/kg"},
    "bias_from_recovery": {"recoveries_pct": [80.0, 90.0, 100.0], "u_ref_pct": 1.0},
    "bias_from_reference": {"certified": 10.0, "U_certified": 0.2, "values": [8.0, 9.0, 10.0]},
    "bias_from_comparisons": {"rounds": [{"bias_pct": 3.0, "u_ref_pct": 4.0}, {"bias_pct": -3.0, "u_ref_pct": 4.0}]},
}


def test_everything_that_studies_and_series_offer_can_be_read(measurand):
    for procedure, inputs in STUDIES.items():
        build.study(measurand, procedure, **inputs)
    build.chlorpyrifos(measurand)
    build.enter(build.series(measurand), [98, 100, 102])
    offers = [each for each in offers_of(measurand.pk) if each.link.type != "budget"]
    inputs = [Input(f"x{number}", "link", 1.0, link=each.link) for number, each in enumerate(offers)]
    rows = equation(measurand, "+".join(each.name for each in inputs), *inputs).live["components"]
    found = {
        (each.source, each.link.aspect): (row["value"], row["u_input"]) for each, row in zip(offers, rows, strict=True)
    }
    assert {source for source, _ in found} == {*STUDIES, "Spikes", "Control"}
    assert all(u > 0 for _, u in found.values())
    assert found["replicates", "mean"] == pytest.approx((10, 3**-0.5))
    assert found["Control", "mean"] == pytest.approx((100, 2 * 3**-0.5))
    assert found["bias_from_comparisons", "bias"] == pytest.approx((1, 0.05))
    for source in ("bias_from_recovery", "bias_from_reference"):
        assert found[source, "recovery"] == pytest.approx((0.9, math.hypot(0.1 / 3**0.5, 0.009)))
