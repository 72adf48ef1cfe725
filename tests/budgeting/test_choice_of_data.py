"""Where a measurand has more data than its budget takes."""

from datetime import date
from math import hypot

import pytest

from tests import build
from tests.budgeting import given
from tests.budgeting.given import U_pct, spread
from uncertainty.phrases import Phrase


def said(measurand, code):
    return [str(Phrase.from_json(each)) for each in build.budget(measurand).live["warnings"] if each["code"] == code]


def spikes(measurand, recovery_pct):
    series = build.series(measurand, "spike", "Spikes", spike_u_pct=1.0)
    build.enter(series, spread(2, recovery_pct / 10), spike_level=10)
    return series


@pytest.mark.parametrize("order", [(2, 2.8), (2.8, 2)])
def test_of_two_controls_in_every_run_the_wider_counts(measurand, order):
    for rsd_pct in order:
        build.enter(build.series(measurand, name=str(rsd_pct)), spread(rsd_pct))
    assert U_pct(measurand) == pytest.approx(5.6)


def test_the_newest_study_is_that_with_the_latest_date(measurand):
    for year, rsd_pct in ((2025, 8), (2020, 1)):
        given.study(measurand, "replicates", {"purpose": "preparation"}, date=date(year, 1, 1), values=spread(rsd_pct))
    assert build.component(measurand, "study_preparation")["u_pct"] == pytest.approx(8)


def test_duplicates_across_runs_are_not_displaced_by_more_within_runs(measurand):
    apart = build.series(measurand, "duplicates", "Apart", separate_runs=True)
    together = build.series(measurand, "duplicates", "Together")
    for week in range(3):
        build.enter(apart, [95, 105], first=week, pair=0)
    for week in range(5):
        build.enter(together, [[99, 101]], first=week, pair=0)
    assert build.component(measurand, "qc_duplicates")["u_pct"] == pytest.approx(10 / 2**0.5)
    assert given.blocking(measurand) == set()


def test_two_spikes_in_other_matrices_do_not_stand_in_for_a_study_of_matrices(measurand):
    given.groups(measurand, "matrices")
    series = build.series(measurand, "spike", spike_u_pct=1.0)
    build.enter(series, spread(2), spike_level=10, matrix="Tomato")
    for week, matrix in ((20, "Apple"), (21, "Lettuce")):
        build.enter(series, [10], first=week, spike_level=10, matrix=matrix)
    assert build.component(measurand, "study_matrix")["u_pct"] == pytest.approx(given.anova_of_pairs(given.PAIRS)[0])


def test_a_wider_study_that_a_control_displaces_is_named(measurand):
    given.groups(measurand, "days", [[each] for each in spread(10)])
    build.enter(build.series(measurand), [*spread(2), 10])
    [warning] = said(measurand, "wider_study")
    assert "varies by 10.0 %, and the budget allows 1.91 %" in warning  # 2 × √(11/12)


def test_a_control_that_varies_more_than_the_published_precision_is_named(measurand):
    given.take(measurand, "standard", s_r=3.0, s_R=5.0)
    build.enter(build.series(measurand), spread(15))
    [warning] = said(measurand, "wider_control")
    assert "varies by 15.0 % at 10.0 mg/kg, and the budget allows 5.00 %" in warning


@pytest.mark.parametrize(("corrected", "off", "allowed"), [(False, "-40.0", 4.92), (True, "-38.8", 2.86)])
def test_a_reference_material_does_not_hide_low_recoveries(db, corrected, off, allowed):
    measurand = build.measurand(corrected=corrected)
    spikes(measurand, 60)
    given.reference(measurand, 9.8)
    # 60 % or 60 % / 0.98; twice √(2² + 1.02² + 1²), or twice √(1.02² + 1²).
    [warning] = said(measurand, "larger_bias")
    assert f"are off by {off} %. The budget allows {allowed} % for bias" in warning


@pytest.mark.parametrize(("corrected", "found"), [(False, 9.8), (False, 6.0), (True, 6.0)])
def test_evidence_on_bias_that_agrees_raises_nothing(db, corrected, found):
    measurand = build.measurand(corrected=corrected)
    spikes(measurand, 10 * found - 1)
    given.reference(measurand, found)
    assert said(measurand, "larger_bias") == []


def test_the_default_takes_no_analysis_from_a_sampling_study(db):
    measurand = build.measurand(refers_to="lot")
    given.take(measurand, "default")
    # Analyses differ by 2 and samples by 4: s_r² = 2, and the variance of sampling is 8 − 2/2, about a mean of 10.
    given.study(measurand, "sampling", {"method": "classical"}, targets=[[[7, 9], [11, 13]]] * 8)
    assert U_pct(measurand) == pytest.approx(2 * hypot(25, 10 * 7**0.5))


@pytest.mark.parametrize(("low", "warns"), [(0.5, True), (2.0, False)])
def test_a_factor_warns_where_the_absolute_part_of_U_exceeds_the_result(db, low, warns):
    measurand = build.measurand(refers_to="lot", range_low=low)
    given.study(measurand, "sampling", {"method": "log"}, targets=[[[7, 9], [11, 13]]] * 8)
    build.stated(build.budget(measurand), 0.7, "precision", scale="absolute")
    assert [each.partition(" the absolute")[0] for each in said(measurand, "factor_near_zero")] == [
        "Under 1.40 mg/kg"
    ] * warns
