"""A modified method whose base is an equation, is corrected for recovery, or lacks a bias."""

from math import hypot

import pytest

from tests import build
from tests.budgeting import given
from tests.budgeting.given import U_pct, blocking, spread, stated_result
from tests.equations.building import equation, normal
from uncertainty.actions.budgets import save_component

pytestmark = pytest.mark.django_db


def modification_of(base, rsd_pct=2, **fields):
    modified = build.measurand(of=build.method("M-2"), **{"corrected": base.corrected} | fields)
    given.take(modified, "modified", base_budget=build.budget(base).pk)
    given.replicates(modified, spread(rsd_pct))
    return modified


@pytest.mark.parametrize(("rsd_pct", "expected"), [(2, 6), (5, 10)])
def test_an_equation_covers_precision_and_leaves_its_sampling_behind(measurand, rsd_pct, expected):
    equation(measurand, "a * s", normal("a", 10, 0.3), normal("s", 1, 0.2, category="sampling"), scale="relative")
    modified = modification_of(measurand, rsd_pct)
    assert (U_pct(modified), blocking(modified)) == (pytest.approx(expected), set())
    assert not build.budget(modified).live["result"]["includes_sampling"]


def test_an_equations_absolute_u_stays_absolute(measurand):
    equation(measurand, "a", normal("a", 10, 0.3), scale="absolute")
    modified = modification_of(measurand, unit="µg/kg", range_low=10.0, range_high=20_000.0)
    assert [stated_result(modified, level).spread.U for level in (1_000, 10_000)] == pytest.approx([600, 600])


def test_where_an_equation_corrects_the_modified_method_needs_its_own_recovery():
    base = build.measurand(corrected=True)
    equation(base, "a / rec", normal("a", 9, 0.27), normal("rec", 0.9, 0.036), scale="relative")
    modified = modification_of(base)
    assert blocking(modified) == {"no_correction_factor"}
    given.reference(modified, 8.0)
    assert (stated_result(modified, 4).value, U_pct(modified)) == pytest.approx((5, 2 * hypot(3, 4, 1.25, 1)))


@pytest.mark.parametrize(("found", "factor", "own_u"), [(9.1, 10 / 9, 0), (6.0, 10 / 6, hypot(10 / 6, 1))])
def test_its_own_recovery_replaces_the_bases_where_they_differ(found, factor, own_u):
    base = build.measurand(corrected=True)
    build.stated(build.budget(base), 4, "precision")
    given.reference(base, 9.0)
    modified = modification_of(base)
    given.reference(modified, found)
    reported = stated_result(modified, 3)
    assert (reported.value, U_pct(modified)) == pytest.approx((3 * factor, 2 * hypot(4, 10 / 9, 1, own_u)))
    assert reported.bias is None and not blocking(modified)
    assert "counted_twice" not in build.warning_codes(modified)


def test_its_own_bias_counts_in_full_where_the_base_has_none(measurand):
    build.stated(build.budget(measurand), 4, "precision")
    modified = modification_of(measurand)
    given.rounds(modified, [9, 11] * 3)
    assert U_pct(modified) == pytest.approx(2 * hypot(4, 10, 5))


def test_a_note_on_the_base_does_not_withdraw_its_own_bias(measurand):
    for u, covers in ((4, "precision"), (2, "bias")):
        build.stated(build.budget(measurand), u, covers)
    modified = modification_of(measurand)
    given.reference(modified, 8.0)
    component = build.budget(modified).components.get(kind="base_budget")
    component.justification = "Only the solvent differs."
    save_component(build.ACTOR, component)
    assert U_pct(modified) == pytest.approx(2 * hypot(4, 2, 20, 1.25, 1))


@pytest.mark.parametrize(("own_mean", "stated_pct"), [(10, None), (8, -20)], ids=["refuted", "confirmed"])
def test_the_bases_bias_is_stated_only_while_the_own_spikes_allow_it(own_mean, stated_pct):
    base, modified = build.measurand(), build.measurand(of=build.method("M-2"))
    build.enter(build.series(base, "spike", spike_u_pct=1.0), given.spread(4, 8), spike_level=10)
    given.take(modified, "modified", base_budget=build.budget(base).pk)
    build.enter(build.series(modified, "spike", spike_u_pct=1.0), given.spread(4, own_mean), spike_level=10)
    bias = given.stated_result(modified, 8).bias
    assert (bias and round(bias.bias_pct)) == stated_pct
