from math import hypot

import pytest

from tests import build
from tests.budgeting import given
from uncertainty.models import QCSeries
from uncertainty.phrases import Phrase


def controls(measurand, low_rsd_pct):
    build.enter(build.series(measurand, name="High"), given.spread(2, 250) * 2)
    build.enter(build.series(measurand, name="Low"), given.spread(low_rsd_pct, 20))


def said(budget, code):
    return [str(Phrase.from_json(each)) for each in budget.live["warnings"] if each["code"] == code]


def test_a_low_control_that_varies_more_than_the_budget_allows_is_named(measurand):
    controls(measurand, 6)
    [warning] = said(build.budget(measurand), "wider_control")
    # The twelve results twice over: 2 % × √(22/23).
    assert warning.startswith("“Low” varies by 6.00 % at 20.0 mg/kg, and the budget allows 1.96 %")


@pytest.mark.parametrize("rsd_pct", [0.5, 2.8])
def test_a_control_that_is_not_much_wider_raises_nothing(measurand, rsd_pct):
    controls(measurand, rsd_pct)
    assert "wider_control" not in build.warning_codes(measurand)


@pytest.mark.parametrize(("low", "is_named"), [(0.01, True), (0.5, False)])
def test_a_study_of_levels_that_contradicts_the_budget_inside_its_range_is_named(db, low, is_named):
    measurand = build.measurand(range_low=low)
    build.enter(build.series(measurand), given.spread(2, 250))
    build.study(measurand, "levels", groups=[given.spread(20, 0.0098), given.spread(2, 250)])
    named = [text.partition(", so")[0] for text in said(build.budget(measurand), "wider_level")]
    assert named == ["“levels” varies by 20.0 % at 0.00980 mg/kg, and the budget allows 2.00 %"] * is_named


def test_a_budget_for_the_low_range_cures_it(measurand):
    controls(measurand, 6)
    given.another_range(measurand, 0.01, 30, scale="absolute")
    assert [said(budget, "wider_control") for budget in measurand.budgets.all()] == [[], []]


def test_real_samples_that_vary_more_than_the_control_are_named_until_they_are_added(measurand):
    build.enter(build.series(measurand), given.spread(2, 100))
    pairs = build.series(measurand, QCSeries.Kind.DUPLICATES, "Pairs")
    for week in range(8):
        build.enter(pairs, [[95, 105]], first=week, pair=0)
    [warning] = said(build.budget(measurand), "wider_duplicates")
    assert "vary by 7.07 %, and the budget allows 2.00 %" in warning  # 10 / √2
    given.add(measurand, "qc_duplicates", pairs)
    assert "wider_duplicates" not in build.warning_codes(measurand)
    [twice] = said(build.budget(measurand), "counted_twice")
    assert "Nordtest" in twice and "Remove one" not in twice


def test_a_blank_is_added_to_the_control_and_does_not_replace_it(measurand):
    build.enter(build.series(measurand), given.spread(5, 100))
    blanks = build.series(measurand, QCSeries.Kind.BLANK, "Blanks")
    build.enter(blanks, given.spread(10, 0.2))  # s = 0.02
    given.add(measurand, "qc_precision", blanks)
    for level in (0.1, 100):
        assert pytest.approx(2 * hypot(0.02, 0.05 * level)) == given.stated_result(measurand, level).spread.U


@pytest.mark.parametrize(("high", "warns"), [(0.5, False), (500.0, True)])
def test_blanks_alone_hold_only_at_low_levels(db, high, warns):
    measurand = build.measurand(range_high=high)
    blanks = build.series(measurand, QCSeries.Kind.BLANK, "Blanks")
    build.enter(blanks, given.spread(10, 0.2))
    given.add(measurand, "qc_precision", blanks)
    assert bool(said(build.budget(measurand), "other_level")) == warns
