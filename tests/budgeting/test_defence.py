"""Completeness, scope, levels and the check from outside."""

from math import hypot, sqrt

import pytest

from tests import build
from tests.budgeting import given
from tests.budgeting.given import PAIRS, said, spread, stated_result
from tests.build import ACTOR, APPROVER, warning_codes
from tests.equations.building import from_starter
from uncertainty.actions import versions
from uncertainty.actions.budgets import argue_negligible, choose_for_bias, restore_budget, retire_budget
from uncertainty.actions.change import reload
from uncertainty.actions.equations import save_equation
from uncertainty.actions.methods import save_matrix
from uncertainty.budgeting import frozen
from uncertainty.budgeting.completeness import sources_of
from uncertainty.budgeting.equations.definition import EXACT, STANDARD, Definition, Input
from uncertainty.budgeting.evidence import load_evidence
from uncertainty.budgeting.reporting import OutsideRange
from uncertainty.models import Matrix, QCSeries
from uncertainty.phrases import Phrase, Refusal

pytestmark = pytest.mark.django_db
VEGETABLES = ("Tomato", "Lettuce", "Cucumber")


def full(measurand):
    return frozen.with_data(build.budget(measurand), load_evidence([measurand.pk])[0])


def by_hand(measurand, precision=3, bias=4):
    build.stated(build.budget(measurand), precision, "precision", category="conditions")
    build.stated(build.budget(measurand), bias, "bias", category="bias")
    return measurand


def spikes(measurand):
    return build.series(measurand, QCSeries.Kind.SPIKE, spike_u_pct=1.0)


class TestCompleteness:
    def test_each_category_is_covered_negligible_or_open(self, measurand):
        argue_negligible(ACTOR, build.budget(by_hand(measurand)), {"storage": "Kept frozen.", "subsampling": " "})
        assert {each["category"]: each["state"] for each in sources_of(build.budget(measurand).live)} == {
            **dict.fromkeys(["conditions", "procedure", "computation", "bias"], "covered"),
            "sampling": "not_applicable",
            "storage": "negligible",
            **dict.fromkeys(["subsampling", "definition"], "open"),
        }

    def test_sampling_is_open_where_results_refer_to_a_lot(self):
        measurand = by_hand(build.measurand(refers_to="lot"))
        assert sources_of(build.budget(measurand).live)[0]["state"] == "open"
        assert "no_sampling" in warning_codes(measurand)

    def test_an_equations_exact_input_covers_nothing(self, measurand):
        inputs = [Input("x", EXACT, 1.0, category="procedure"), Input("f", STANDARD, 1.0, 0.08, category="storage")]
        save_equation(ACTOR, build.budget(measurand), Definition("x * f", inputs))
        covered = [each["category"] for each in sources_of(build.budget(measurand).live) if each["state"] == "covered"]
        assert covered == ["storage"]

    def test_approving_with_one_open_needs_a_reason(self, measurand):
        version = versions.submit(ACTOR, build.budget(by_hand(measurand)))
        # An argument made after the freeze is no part of that version.
        argue_negligible(ACTOR, build.budget(measurand), dict.fromkeys(["storage", "subsampling", "definition"], "No."))
        with pytest.raises(Refusal, match="Storage and transport; Subsampling; Definition"):
            versions.approve(APPROVER, version, open_reason=" ")
        assert versions.approve(APPROVER, versions.submit(ACTOR, build.budget(measurand))).status == "approved"


class TestScope:
    @pytest.fixture
    def group(self):
        for name in VEGETABLES:
            save_matrix(ACTOR, Matrix(name=name), "Vegetables")
        return build.measurand(matrix="Vegetables")

    @pytest.mark.parametrize(("matrix", "warns"), [("Tomato", False), ("Lettuce", False), ("Wheat", True)])
    def test_a_study_in_another_matrix_warns_unless_they_share_a_group(self, group, matrix, warns):
        measurand = build.measurand()
        given.groups(measurand, "days", matrix=matrix)
        assert ("other_matrix" in warning_codes(measurand)) == warns

    @pytest.mark.parametrize(("high", "warns"), [(20.0, False), (5.0, True)])
    @pytest.mark.parametrize("source", [lambda of: given.groups(of, "days"), given.reference], ids=["days", "CRM"])
    def test_data_outside_the_range_warn(self, source, high, warns):
        measurand = build.measurand(range_high=high)
        source(measurand)
        assert ("other_level" in warning_codes(measurand)) == warns

    def test_a_study_of_another_measurand_warns_and_is_followed(self, measurand):
        study = given.study(build.measurand("Lead"), "homogeneity", groups=PAIRS, sigma_pt_pct=5)
        given.add(by_hand(measurand), "study_subsampling", study)
        assert "other_measurand" in warning_codes(measurand)
        assert given.U_pct(measurand) == pytest.approx(2 * hypot(3, 4, given.anova_of_pairs(PAIRS)[0]))

    def test_a_group_of_matrices_needs_a_matrix_component(self, group):
        assert "no_matrix" in warning_codes(by_hand(group))
        assert given.advice(group).preset == "groups=matrices"
        given.groups(group, "matrices")
        assert "no_matrix" not in warning_codes(group)

    def test_spikes_in_three_matrices_cover_them_and_still_have_a_level(self, group):
        series = spikes(group)
        for number, name in enumerate(VEGETABLES):
            assert ("no_matrix" in warning_codes(group)) == (number > 0)
            build.enter(series, spread(5, 900)[:4], first=4 * number, spike_level=1_000, matrix=name)
        choose_for_bias(ACTOR, build.budget(group), correct=True)
        assert not {"no_matrix", "correction_from_one_matrix"} & warning_codes(group)
        assert "other_level" in warning_codes(group)

    def test_a_correction_from_one_matrix_warns_where_matrices_differ(self, group):
        build.enter(spikes(group), spread(5, 0.9), spike_level=1, matrix="Tomato")
        given.groups(group, "matrices")
        assert "correction_from_one_matrix" not in warning_codes(group)
        choose_for_bias(ACTOR, build.budget(group), correct=True)
        assert "correction_from_one_matrix" in warning_codes(group)

    def test_one_effect_in_two_components_warns(self, measurand):
        given.add(by_hand(measurand), "study_repeatability", given.replicates(measurand))
        [warning] = [each for each in build.budget(measurand).live["warnings"] if each["code"] == "counted_twice"]
        assert str(Phrase.from_json(warning)).startswith("Repeatability is counted more than once")

    @pytest.mark.parametrize(("count", "codes"), [(12, set()), (11, {"few_groups", "low_dof"})])
    def test_under_12_groups_and_11_degrees_of_freedom_are_thin(self, measurand, count, codes):
        given.groups(measurand, "days", [[value] for value in spread(3)[:count]])
        assert warning_codes(measurand) - {"no_bias"} == codes

    def test_the_warning_on_degrees_of_freedom_explains_the_tables_figure(self, measurand):
        build.stated(build.budget(measurand), 4, "precision")
        build.stated(build.budget(measurand), 3, "bias", stated_dof=9)
        assert "low_dof" not in warning_codes(measurand)  # 5⁴ / (4⁴/6 + 3⁴/9) = 12.1
        build.stated(build.budget(measurand), 12)
        [warning] = [each for each in build.budget(measurand).live["warnings"] if each["code"] == "low_dof"]
        # 13⁴ / (3⁴/9) = 3173.4, and 13⁴ / (12⁴/6 + 4⁴/6 + 3⁴/9) = 8.14
        assert "from 3173.4 to 8.14" in str(Phrase.from_json(warning))

    @pytest.mark.parametrize(("count", "warns"), [(12, False), (11, True)])
    def test_under_12_pairs_are_thin(self, measurand, count, warns):
        given.study(measurand, "duplicates", {"runs": "separate"}, pairs=PAIRS[:count])
        assert ("few_pairs" in warning_codes(measurand)) == warns

    def test_the_advice_moves_on_as_each_gap_is_filled(self):
        measurand = build.measurand(range_low=5.0)
        assert "spike or a reference material in every run" in str(given.advice(measurand).text)
        given.replicates(measurand)
        assert given.advice(measurand).preset == "groups=days"
        days = given.groups(measurand, "days", PAIRS[:6])
        assert given.advice(measurand).procedure == "bias_from_reference"
        given.reference(measurand)
        assert given.advice(measurand).source == ("study", days.pk)
        given.groups(measurand, "days", PAIRS * 2)
        assert given.advice(measurand).procedure == "homogeneity"


class TestLevels:
    @pytest.fixture
    def two_ranges(self, measurand):
        """Spikes with an s of 0.005 mg/kg at 0.05 mg/kg, and of 4 % at 10 mg/kg."""
        series = spikes(measurand)
        build.enter(series, spread(10, 0.05), spike_level=0.05)
        build.enter(series, spread(4, 10), spike_level=10)
        return given.another_range(measurand, 0.01, 0.1, scale="absolute")

    def test_each_range_rests_on_the_controls_at_its_levels(self, measurand, two_ranges):
        assert build.budget(measurand).levels == (0.1, 500)
        rms = sqrt(11 / 12)  # of values about their own mean, as a multiple of their s
        low, high = (stated_result(measurand, value).spread.U for value in (0.02, 100))
        assert low == pytest.approx(2 * hypot(0.005, 0.02 * hypot(10 * rms, 1) / 100))
        assert high == pytest.approx(2 * hypot(4, 4 * rms, 1))

    @pytest.mark.parametrize("value", [0.009, 501])
    def test_a_result_outside_every_range_gets_no_U(self, measurand, two_ranges, value):
        with pytest.raises(OutsideRange, match="outside the range of every budget"):
            stated_result(measurand, value)

    def test_ranges_may_not_overlap(self, measurand, two_ranges):
        with pytest.raises(Refusal, match="overlaps"):
            given.another_range(measurand, 1, 2)
        with pytest.raises(Refusal, match="overlaps"):
            versions.submit(ACTOR, two_ranges, levels=(0.01, 0.2))
        retire_budget(ACTOR, reload(two_ranges), "Not needed.")
        given.another_range(measurand, 0.05, 0.1)
        with pytest.raises(Refusal, match="overlaps"):
            restore_budget(ACTOR, reload(two_ranges))

    def test_approved_ranges_may_not_overlap_either(self, measurand):
        build.chlorpyrifos(measurand)
        build.approve(measurand)
        low = versions.submit(ACTOR, given.another_range(measurand, 0.01, 1))
        with pytest.raises(Refusal, match="overlaps that of another approved budget"):
            versions.approve(APPROVER, low, open_reason="None known.")
        build.approve(measurand)
        assert versions.approve(APPROVER, low, open_reason="None known.").status == "approved"

    @pytest.mark.parametrize("from_study", [True, False])
    def test_the_function_recovers_the_spread_that_the_data_were_given(self, from_study):
        measurand = build.measurand(range_low=0.05, range_high=20.0)
        levels = [spread(100 * hypot(0.01, 0.04 * level) / level, level) for level in (0.1, 1, 10)]
        given.set_options(measurand, scale="function")
        assert "no_function" in warning_codes(measurand)
        build.stated(build.budget(measurand), 3, "bias")
        if from_study:
            given.study(measurand, "levels", {"conditions": "days"}, groups=levels)
        else:
            series = spikes(measurand)
            for level, values in zip((0.1, 1, 10), levels, strict=True):
                build.enter(series, values, spike_level=level)
        for x in (0.05, 0.5, 20):
            assert pytest.approx(2 * hypot(0.01, 0.04 * x, 0.03 * x), rel=1e-3) == stated_result(measurand, x).spread.U
        assert not {"no_function", "function_extrapolated"} & warning_codes(measurand)

    def test_a_function_used_far_beyond_its_levels_warns(self, measurand):
        given.study(measurand, "levels", {"conditions": "days"}, groups=[spread(8, 1), spread(4, 10)])
        assert "function_extrapolated" in warning_codes(measurand)

    @pytest.mark.parametrize(("lowest_rsd_pct", "warns"), [(4, True), (20, False)])
    def test_a_function_that_reaches_zero_warns_unless_its_floor_was_seen(self, lowest_rsd_pct, warns):
        measurand = build.measurand(range_low=0.0, range_high=10.0)
        given.study(measurand, "levels", {"conditions": "days"}, groups=[spread(lowest_rsd_pct, 1), spread(4, 10)])
        assert ("function_extrapolated" in warning_codes(measurand)) == warns

    @pytest.mark.parametrize(("second", "warns"), [(105, True), (250, False)])
    def test_a_function_from_controls_at_much_the_same_level_warns(self, second, warns):
        measurand = build.measurand(range_low=40.0, range_high=300.0)
        given.set_options(measurand, scale="function")
        series = spikes(measurand)
        build.enter(series, spread(5, 100), spike_level=100)
        build.enter(series, spread(4, second), spike_level=second)
        assert ("narrow_levels" in warning_codes(measurand)) == warns

    def test_each_range_takes_the_study_of_subsampling_at_its_levels(self, measurand):
        low, high = given.another_range(measurand, 0.01, 1), build.budget(measurand)
        for level in (0.5, 10):
            pairs = [[value * level / 10 for value in pair] for pair in PAIRS]
            given.study(measurand, "homogeneity", level=level, groups=pairs, sigma_pt_pct=15)
        assert [budget.components.get().study.level for budget in (low, high)] == [0.5, 10]

    def test_the_asymmetric_interval_appears_above_10_per_cent(self):
        at_ten, above = by_hand(build.measurand(), 6, 8), by_hand(build.measurand("Lead"), 12, 16)
        assert stated_result(at_ten, 2).spread.true_values is None
        assert not full(at_ten)["profile"]["asymmetric"]
        assert stated_result(above, 2).spread.true_values == pytest.approx((2 / 1.4, 2 / 0.6))
        assert "1.43 to 3.33" in said(stated_result(above, 2))
        assert full(above)["profile"]["rows"][-1]["interval"] == pytest.approx([500 / 1.4, 500 / 0.6])


class TestOutside:
    def test_U_stands_beside_horwitz_the_published_figure_and_the_target(self):
        method = build.method(published_sr_pct=5.0, published_reproducibility_pct=12.0)
        measurand = by_hand(build.measurand(of=method, range_low=0.1, range_high=10.0, target_U_pct=8.0))
        outside = full(measurand)["outside"]
        assert (outside["level"], outside["U_pct"]) == (1, pytest.approx(10))
        found = [(each["U_pct"], each["ratio"], each["tone"]) for each in outside["yardsticks"]]
        expected = [(32, 10 / 32, "good"), (24, 10 / 24, "warning"), (8, 10 / 8, "warning")]
        assert found == [(pytest.approx(U), pytest.approx(ratio), tone) for U, ratio, tone in expected]
        assert "above_target" in warning_codes(measurand)

    def test_at_a_trace_level_thompson_decides_whether_U_is_too_small(self):
        # At 1 µg/kg Horwitz gives U = 90.5 % and Thompson 44 %; 20 % is 0.22 of the one and 0.45 of the other.
        measurand = by_hand(build.measurand(range_low=0.0001, range_high=0.01), 6, 8)
        horwitz, thompson = full(measurand)["outside"]["yardsticks"]
        assert (horwitz["tone"], thompson["tone"]) == ("idle", "good")
        assert "Thompson's value decides" in str(Phrase.from_json(horwitz["remark"]))

    def test_a_standard_solution_is_not_questioned_for_being_better_than_horwitz(self):
        solution = build.measurand(unit="mg/L", range_low=900.0, range_high=1100.0)
        from_starter(solution, "standard-solution")
        assert [each["tone"] for each in full(solution)["outside"]["yardsticks"]] == ["idle"]

    def test_each_round_has_its_zeta_score(self, measurand):
        given.rounds(by_hand(measurand), [11, 9.5], sR_pct=8)
        u_ref = 10 * 0.08 / sqrt(16)
        expected = [1 / hypot(0.05 * 11, u_ref), -0.5 / hypot(0.05 * 9.5, u_ref)]
        assert [each["zeta"] for each in full(measurand)["outside"]["scores"]] == pytest.approx(expected)
        assert "contradicted_by_proficiency" not in warning_codes(measurand)

    def test_large_scores_say_that_U_is_too_small(self, measurand):
        given.rounds(by_hand(measurand), [10.1, 8.5, 10.2], sR_pct=8)  # ζ = −1.5 / √(0.425² + 0.2²) = −3.19
        assert "contradicted_by_proficiency" in warning_codes(measurand)
        assert [each["tone"] for each in full(measurand)["outside"]["scores"]] == ["good", "bad", "good"]

    def test_an_equation_is_checked_too_and_without_its_sampling(self, measurand):
        inputs = [Input("x", STANDARD, 1.0, 0.06), Input("f", STANDARD, 1.0, 0.08, category="sampling")]
        save_equation(ACTOR, build.budget(measurand), Definition("x * f", inputs))
        given.rounds(measurand, [1.1], sR_pct=8, assigned=1.0)
        outside = full(measurand)["outside"]
        assert (outside["U_pct"], outside["yardsticks"][0]["ratio"]) == pytest.approx((20, 12 / 32))
        assert outside["scores"][0]["zeta"] == pytest.approx(0.1 / hypot(0.06 * 1.1, 0.02))

    def test_a_round_outside_the_range_is_not_scored(self, measurand):
        given.rounds(by_hand(measurand), [2_000], assigned=1_000)
        assert [each["zeta"] for each in full(measurand)["outside"]["scores"]] == [None]
        assert "contradicted_by_proficiency" not in warning_codes(measurand)
