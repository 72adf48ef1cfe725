"""Limits from an equation's budget, and from any budget for duplicates."""

import math

import pytest

from tests import build
from tests.budgeting import given
from tests.control_charts.charting import limit, pairs
from tests.equations.building import equation, normal
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(("scale", "s"), [("relative", 10), ("absolute", 2.5)])
def test_an_equation_gives_its_combined_u_at_the_level_of_the_control(measurand, scale, s):
    equation(measurand, "c = x * f", normal("x", 50, 1.5), normal("f", 1, 0.04), scale=scale)  # 3 % and 4 % make 5 %
    build.approve(measurand)
    limits = limit(build.series(measurand), basis="budget", centre=200)
    assert (limits.s, limits.details["precision_only"]) == (pytest.approx(s), False)


@pytest.mark.parametrize("fields", [{"per_sample": True}, {"category": "sampling"}])
def test_an_equation_whose_u_is_not_that_of_a_control_gives_no_limits(measurand, fields):
    equation(measurand, "c = x * f", normal("x", 50, 1.5, **fields), normal("f", 1, 0.04))
    build.approve(measurand)
    with pytest.raises(Refusal, match="use a target"):
        limit(build.series(measurand), basis="budget", centre=200)


def duplicates(measurand, **fields):
    series = build.series(measurand, "duplicates", **fields)
    pairs(series, [(49, 50), (51, 50)])
    return series


@pytest.mark.parametrize(
    ("separate_runs", "in_unit", "s"), [(False, False, 3), (False, True, 1.5), (True, False, math.hypot(3, 4))]
)
def test_duplicates_take_the_part_of_precision_that_lies_between_their_halves(measurand, separate_runs, in_unit, s):
    for u, covers in ((3, "repeatability"), (4, "between_run"), (12, "bias")):
        build.stated(build.budget(measurand), u, covers)
    build.approve(measurand)
    limits = limit(duplicates(measurand, separate_runs=separate_runs), basis="budget", in_unit=in_unit)
    assert (limits.s, limits.centre) == (pytest.approx(s), None)


def test_duplicates_get_no_limits_from_a_budget_that_lacks_repeatability(measurand):
    build.chlorpyrifos(measurand)
    build.approve(measurand)
    with pytest.raises(Refusal, match="repeatability apart"):
        limit(duplicates(measurand), basis="budget")


def test_duplicates_take_the_published_repeatability_of_a_standard_method(measurand):
    given.take(measurand, "standard", s_r=3.0, s_R=8.0, scope_argument="The same matrix.")
    given.replicates(measurand)
    given.reference(measurand)
    build.approve(measurand)
    assert limit(duplicates(measurand), basis="budget").s == pytest.approx(3)
