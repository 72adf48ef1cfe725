"""Where one figure stands for several, each keeps its own degrees of freedom."""

import statistics
from math import hypot

import pytest
from scipy import stats

from tests import build
from tests.budgeting import given
from tests.recalculated.laboratory import enter

pytestmark = pytest.mark.django_db


def modified_of(base, code="M-2", **fields):
    found = build.measurand(of=build.method(code), **fields)
    given.take(found, "modified", base_budget=build.budget(base).pk)
    return found


def modified_with_a_mixed_base(unit="mg/kg", times=1):
    base = build.measurand(range_low=0.05, range_high=100.0)
    given.set_options(base, scale="absolute")
    build.enter(build.series(base), [0.50, 0.53, 0.47, 0.51])
    build.stated(build.budget(base), 5, "bias")
    modified = modified_of(base, unit=unit, range_low=0.05 * times, range_high=100.0 * times)
    given.replicates(modified, given.spread(2, 0.5 * times))
    return modified


@pytest.mark.parametrize(("unit", "times"), [("mg/kg", 1), ("µg/kg", 1000)])
def test_an_equivalent_modification_has_its_bases_coverage_factor_at_every_level(unit, times):
    """At 0.1 the control's three degrees of freedom prevail, and at 50 the stated bias."""
    modified, s = modified_with_a_mixed_base(unit, times), statistics.stdev([0.50, 0.53, 0.47, 0.51])
    found = [given.stated_result(modified, level * times).spread.U / times for level in (0.1, 50)]
    assert found == pytest.approx([stats.t.ppf(0.975, 3) * hypot(s, 0.005), 2 * hypot(s, 2.5)])


def test_a_modification_is_tested_against_the_bases_repeatability_with_its_own_degrees_of_freedom():
    """The base has s_r² = 10 %² on 24 degrees of freedom, but its total has under 10."""
    base = build.measurand()
    days = [[10 + day + error for error in (-0.4, -0.2, 0, 0.2, 0.4)] for day in (-0.6, -0.4, -0.1, 0.1, 0.4, 0.6)]
    given.groups(base, "days", days)
    given.reference(base)
    modified = modified_of(base)
    given.replicates(modified, given.spread(5.4))
    assert stats.f.ppf(0.95, 11, 24) < 5.4**2 / 10 < stats.f.ppf(0.95, 11, 10)
    assert given.U_pct(modified) == pytest.approx(2 * hypot(given.U_pct(base) / 2, (5.4**2 - 10) ** 0.5))


@pytest.mark.parametrize(
    ("runs", "dof"),
    [
        pytest.param(lambda pair: (0, 1), 1, id="all in two runs"),
        pytest.param(lambda pair: (pair // 3, pair // 3 + 1), 4, id="three a day, repeated the next"),
        pytest.param(lambda pair: (2 * pair, 2 * pair + 1), 12, id="each in runs of its own"),
    ],
)
def test_pairs_that_share_their_runs_show_only_those_runs(measurand, runs, dof):
    series = build.series(measurand, "duplicates", separate_runs=True)
    enter(series, [(runs(n)[half], pair[half], {"pair": n}) for n, pair in enumerate(given.PAIRS) for half in (0, 1)])
    given.reference(measurand)
    assert build.component(measurand, "qc_duplicates")["dof"] == dof
    assert ("shared_runs" in build.warning_codes(measurand)) == (dof < 12)


def with_sampling_alone(usual_replicates):
    measurand = build.measurand(refers_to="lot", replicates=usual_replicates)
    given.study(measurand, "sampling", {"method": "classical"}, targets=[[[8.9, 9.9], [10.1, 11.1]]] * 6)
    return measurand


@pytest.mark.parametrize("usual", [1, 4])
@pytest.mark.parametrize("replicates", [1, 4])
def test_a_sampling_studys_degrees_of_freedom_follow_the_results_own_replicates(usual, replicates):
    """u² = MS_s/2 + (1/m − 1/2)·MS_a, with MS_s = 1.44 on 6 degrees of freedom and MS_a = 0.5 on 12."""
    sampling, analysis = 1.44 / 2, (1 / replicates - 1 / 2) * 0.5
    dof = (sampling + analysis) ** 2 / (sampling**2 / 6 + analysis**2 / 12)
    assert given.stated_result(with_sampling_alone(usual), *[10] * replicates).spread.dof == pytest.approx(dof)


def test_sampling_has_at_least_one_degree_of_freedom():
    """MS_s = 2.25 is barely above MS_a = 2, for which Satterthwaite's formula gives 0.07."""
    measurand = build.measurand(refers_to="lot")
    build.stated(build.budget(measurand), 5, "precision")
    targets = [[[9 + n, 11 + n], [10.5 + n, 12.5 + n]] for n in (-1, 0, 1, 0) * 2]
    given.study(measurand, "sampling", {"method": "classical"}, targets=targets)
    assert build.component(measurand, "study_sampling")["dof"] == 1


def test_pairs_in_two_runs_do_not_displace_a_sound_verification():
    measurand = build.measurand(of=build.method(kind="standard"))
    given.take(measurand, "standard", s_r=5, s_R=9, labs=12)
    given.replicates(measurand)
    series = build.series(measurand, "duplicates", separate_runs=True)
    enter(series, [(1 + half, pair[half], {"pair": n}) for n, pair in enumerate(given.PAIRS) for half in (0, 1)])
    assert "component_failed" not in given.blocking(measurand)
