"""Budgets that draw on other budgets must not lose what those hold apart."""

import statistics
from math import hypot

import pytest
from scipy import stats

from tests import build
from tests.budgeting import given
from tests.budgeting.test_degrees_of_freedom import modified_of
from tests.equations.building import equation, linked
from tests.recalculated import by_hand
from tests.recalculated.laboratory import stated
from uncertainty.actions.budgets import save_component
from uncertainty.control.proposal import _precision
from uncertainty.models import Component

pytestmark = pytest.mark.django_db


def stating(analyte="Chlorpyrifos", replicates=1, **components):
    measurand = build.measurand(analyte, replicates=replicates)
    for covers, u in components.items():
        build.stated(build.budget(measurand), u, covers)
    return measurand


def modification(base, code, rsd_pct):
    found = modified_of(base, code)
    given.replicates(found, given.spread(rsd_pct))
    return found


def test_a_second_modification_is_tested_against_precision_without_the_bias():
    second = modified_of(modification(stating(precision=3, bias=10), "M-2", 2.5), "M-3")
    build.enter(build.series(second), given.spread(13))
    assert given.U_pct(second) == pytest.approx(2 * hypot(13, 10))


def test_a_second_modification_does_not_count_the_firsts_excess_twice():
    first = modification(stating(repeatability=3, between_run=2, bias=2), "M-2", 10)
    assert given.U_pct(modification(first, "M-3", 10)) == pytest.approx(2 * hypot(10, 2, 2))


def test_a_second_modification_is_tested_with_the_repeatabilitys_degrees_of_freedom():
    base = build.measurand()
    days = [[10 + day + error for error in (-0.4, -0.2, 0, 0.2, 0.4)] for day in (-0.6, -0.4, -0.1, 0.1, 0.4, 0.6)]
    given.groups(base, "days", days)
    given.reference(base)
    second = modification(modification(base, "M-2", 3), "M-3", 5)
    assert given.U_pct(second) == pytest.approx(2 * hypot(given.U_pct(base) / 2, (5**2 - 10) ** 0.5))


@pytest.mark.parametrize(("rsd_pct", "s"), [(2.5, 3), (8, 8)], ids=["equivalent", "worse"])
def test_control_limits_from_a_modified_budget_hold_its_precision_and_no_bias(rsd_pct, s):
    modified = modification(stating(precision=3, bias=10), "M-2", rsd_pct)
    assert _precision(build.budget(modified).live, 100, within_runs=False) == pytest.approx(s)


def lot_with_sampling():
    source = build.measurand("Source", refers_to="lot")
    build.stated(build.budget(source), 5, "precision")
    given.study(source, "sampling", {"method": "log"}, targets=[[[9, 10], [18, 19]], [[5, 5.5], [11, 12]]] * 4)
    return source


def test_a_base_whose_sampling_cannot_be_taken_out_is_refused():
    base = build.measurand(refers_to="lot")
    given.add(base, "other_budget", build.budget(lot_with_sampling()))
    assert "component_failed" in given.blocking(modification(base, "M-2", 3))


def test_an_equation_takes_a_mixed_budgets_degrees_of_freedom_at_the_value_given(measurand):
    source, controls = build.measurand("Source", range_low=0.05, range_high=100.0), [0.50, 0.53, 0.47, 0.51]
    given.set_options(source, scale="absolute")
    build.enter(build.series(source), controls)
    build.stated(build.budget(source), 5, "bias")
    equation(measurand, "x", linked("x", build.budget(source), "uncertainty", value=0.1))
    expected = stats.t.ppf(0.975, 3) * hypot(statistics.stdev(controls), 0.005)
    assert pytest.approx(expected) == stated(measurand, [0.1]).spread.U


def test_a_linked_homogeneity_study_has_satterthwaites_degrees_of_freedom(measurand):
    groups = [[10 + shift - 0.3, 10 + shift + 0.3] for shift in (-0.4, 0.4) * 5]
    study = given.study(build.measurand("Source"), "homogeneity", groups=groups, sigma_pt_pct=20)
    equation(measurand, "10 * h", linked("h", study, "relative", value=1))
    u, dof, k = by_hand.combined([by_hand.between_groups(groups)], 10)
    found = stated(measurand, [10]).spread
    assert (found.U, found.dof) == pytest.approx((k * u, dof))


def predicted():
    given.take(source := build.measurand("Source"), "horwitz")
    return source


def biased():
    build.chlorpyrifos(source := build.measurand("Source"))
    return source


@pytest.mark.parametrize("in_equation", [False, True])
@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: stating("Source", replicates=4, repeatability=8, between_run=3), "source_of_means"),
        (predicted, "source_not_measured"),
        (biased, "source_biased"),
    ],
)
def test_what_a_link_cannot_carry_is_a_warning(measurand, make, code, in_equation):
    source = build.budget(make())
    if in_equation:
        equation(measurand, "x", linked("x", source, "uncertainty", value=10))
    else:
        given.add(measurand, "other_budget", source)
    assert code in build.warning_codes(measurand)


def test_an_equation_warns_that_it_hides_a_budgets_sampling(measurand):
    equation(measurand, "x", linked("x", build.budget(lot_with_sampling()), "uncertainty", value=10))
    assert "source_sampled" in build.warning_codes(measurand)


@pytest.mark.parametrize("added", ["blank", "stock solution"])
def test_a_blank_or_a_stock_comes_on_top_of_a_sampling_studys_analysis(added):
    measurand = build.measurand(refers_to="lot")
    targets = [[[8 + n, 10 + n], [10.5 + n, 12.5 + n]] for n in (-1, 0, 1, 0) * 6]
    given.study(measurand, "sampling", {"method": "classical", "runs": "separate"}, targets=targets)
    before, blanks = stated(measurand, [10]).spread.U, [0.01, 0.02, 0.015, 0.012] * 3
    if added == "blank":
        build.enter(series := build.series(measurand, "blank"), blanks)
        component = Component(budget=build.budget(measurand), kind="qc_precision", series=series, scale="absolute")
        save_component(build.ACTOR, component)
    else:
        given.add(measurand, "other_budget", build.budget(stating("Stock", precision=0.3)))
    u = statistics.stdev(blanks) if added == "blank" else 0.03
    assert pytest.approx(hypot(before, 2 * u)) == stated(measurand, [10]).spread.U
