"""Against independent libraries, and invariants."""

from decimal import Decimal

import GTC
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from uncertainty.metrology.budget import Term, budget
from uncertainty.metrology.precision import precision
from uncertainty.metrology.statement import statement

values = st.integers(1, 10_000).map(lambda number: number / 100)
groups = st.lists(st.lists(values, min_size=2, max_size=5, unique=True), min_size=2, max_size=8)


@given(groups)
def test_the_f_ratio_agrees_with_scipy(data):
    assert precision(data).f == pytest.approx(stats.f_oneway(*data).statistic, rel=1e-6, abs=1e-9)


@given(st.lists(st.tuples(values, st.integers(1, 60)), min_size=1, max_size=6))
def test_combining_agrees_with_gtc(parts):
    total = sum(GTC.ureal(0, u, dof) for u, dof in parts)
    combined = budget([Term("part", u, None, dof) for u, dof in parts])
    assert (combined.u, combined.dof) == pytest.approx((total.u, total.df))


@given(st.floats(-1e6, 1e6), st.floats(1e-6, 1e6))
def test_a_statement_ends_both_numbers_at_one_place_and_stays_near_them(value, U):
    stated = statement(value, U)
    shown_value, shown_U = Decimal(stated.value_text), Decimal(stated.U_text)
    assert shown_value.as_tuple().exponent == shown_U.as_tuple().exponent
    assert float(shown_U) == pytest.approx(U, rel=0.05)
    assert float(shown_value) == pytest.approx(value, abs=0.051 * float(shown_U))
