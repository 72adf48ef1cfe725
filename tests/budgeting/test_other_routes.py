"""The routes other than the standard method's, against calculations written out here."""

from math import hypot, log10, sqrt

import pytest

from tests import build
from tests.budgeting import given
from tests.budgeting.given import PAIRS, U_pct, anova_of_pairs, blocking, said, spread, stated_result
from tests.build import ACTOR
from uncertainty.actions.budgets import choose_for_bias
from uncertainty.budgeting.routes import route_for
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("kind", "data", "residues", "route"),
    [
        ("standard", {"published", "own", "rounds"}, False, "standard"),
        ("standard", {"own"}, False, "in_house"),
        ("in_house", {"own", "rounds"}, False, "in_house"),
        ("in_house", {"published"}, False, "standard"),
        ("ad_hoc", {"own"}, False, "modified"),
        ("in_house", {"rounds"}, False, "proficiency"),
        ("in_house", set(), False, "horwitz"),
        ("standard", {"published"}, True, "default"),
    ],
)
def test_the_answers_lead_to_a_route(kind, data, residues, route):
    assert route_for(kind, data, residues) == route


class TestInHouse:
    def test_precision_bias_and_every_addition_are_summed(self):
        measurand = build.measurand(replicates=2)
        given.groups(measurand, "days")
        given.reference(measurand, 10.2)
        given.groups(measurand, "matrices")
        given.study(measurand, "replicates", {"purpose": "preparation"}, values=spread(2))
        given.study(measurand, "homogeneity", groups=PAIRS, sigma_pt_pct=5)
        build.stated(build.budget(measurand), 0.5, "calibrant")
        between, within = anova_of_pairs(PAIRS)
        bias = hypot(2, 100 * 0.1 / 10.2, 1)
        assert U_pct(measurand) == pytest.approx(2 * hypot(between, within / sqrt(2), bias, between, 2, between, 0.5))
        assert "counted_twice" not in build.warning_codes(measurand)

    def test_one_result_a_day_gives_their_s(self, measurand):
        given.groups(measurand, "days", [[value] for value in spread(3)])
        assert U_pct(measurand) == pytest.approx(6)

    def test_enough_rounds_come_before_a_reference_material_and_that_before_spikes(self, measurand):
        def bias_kinds():
            return [each["kind"] for each in build.budget(measurand).live["components"] if each["category"] == "bias"]

        build.chlorpyrifos(measurand)
        given.rounds(measurand, [9, 11])
        assert bias_kinds() == ["qc_recovery"]
        given.reference(measurand)
        assert bias_kinds() == ["study_reference"]
        given.rounds(measurand, [9, 11] * 3)
        assert bias_kinds() == ["study_comparisons"]

    def test_an_empirical_method_counts_the_laboratorys_bias_and_not_the_methods(self):
        measurand = build.measurand(of=build.method(nature="empirical"))
        build.chlorpyrifos(measurand)
        build.stated(build.budget(measurand), 30, "method_bias")
        precision = given.rsd(build.RECOVERIES)
        assert U_pct(measurand) == pytest.approx(2 * precision)
        assert "no_bias" in build.warning_codes(measurand)
        assert given.advice(measurand).procedure == "bias_from_comparisons"
        given.rounds(measurand, [9, 11] * 3)
        assert U_pct(measurand) == pytest.approx(2 * hypot(precision, 10, 20 / sqrt(16)))

    def test_a_significant_bias_prompts_a_choice_that_the_statement_reports(self, measurand):
        given.groups(measurand, "days")
        given.reference(measurand, 9.0)
        assert "significant_bias" in build.warning_codes(measurand)
        choose_for_bias(ACTOR, build.budget(measurand), correct=False)
        assert "significant_bias" not in build.warning_codes(measurand)
        words = said(stated_result(measurand, 4.5))
        assert "not corrected for recovery" in words
        assert "bias of −10.0 % ± 2.8 % (k = 2) is left uncorrected" in words  # 2 × √(1² + 1²)

        choose_for_bias(ACTOR, build.budget(measurand), correct=True)
        reported = stated_result(measurand, 4.5)
        assert (reported.value, reported.bias) == (5, None)
        assert "corrected for a recovery of 90.0 %" in said(reported)
        assert U_pct(measurand) == pytest.approx(2 * hypot(*anova_of_pairs(PAIRS), 100 * 0.1 / 9, 1))

    def test_a_bias_within_its_uncertainty_prompts_nothing(self, measurand):
        given.groups(measurand, "days")
        given.reference(measurand, 9.72)
        assert "significant_bias" not in build.warning_codes(measurand)
        assert stated_result(measurand, 5).bias is None


class TestModified:
    @pytest.fixture
    def base(self, measurand):
        for u, covers in ((3, "repeatability"), (4, "between_run"), (2, "bias")):
            build.stated(build.budget(measurand), u, covers)
        return measurand

    @pytest.fixture
    def modified(self, base):
        found = build.measurand(of=build.method("M-2"))
        given.take(found, "modified", base_budget=build.budget(base).pk)
        return found

    def test_it_is_blocked_without_a_base_or_replicates(self, modified):
        assert blocking(modified) == {"modification_untested"}
        given.take(modified, "modified")
        assert blocking(modified) == {"no_base"}

    def test_equivalent_precision_gives_the_bases_budget_and_follows_it(self, base, modified):
        given.replicates(modified, spread(4))  # under 3 × √(χ²(0.95; 11) / 11) = 4.012
        assert (U_pct(modified), blocking(modified)) == (pytest.approx(2 * hypot(3, 4, 2)), set())
        assert pytest.approx(2 * hypot(3 / sqrt(2), 4, 2) / 10) == stated_result(modified, 10, 10).spread.U
        build.stated(build.budget(base), 6, "calibrant")
        assert U_pct(modified) == pytest.approx(2 * hypot(3, 4, 2, 6))

    def test_worse_precision_adds_the_excess(self, modified):
        given.replicates(modified, spread(5))
        assert U_pct(modified) == pytest.approx(2 * hypot(3, 4, 2, sqrt(5**2 - 3**2)))

    def test_results_across_runs_are_compared_with_the_intermediate_precision(self, modified):
        build.enter(build.series(modified), spread(7))  # beyond 5 × 1.337
        assert U_pct(modified) == pytest.approx(2 * hypot(7, 2))

    def test_a_significant_bias_of_the_modification_is_added(self, modified):
        given.replicates(modified)
        given.reference(modified, 10.1)
        assert U_pct(modified) == pytest.approx(2 * hypot(3, 4, 2))
        other = build.measurand("Lead", of=modified.method)
        given.take(other, "modified", **build.budget(modified).options)
        given.replicates(other)
        assert "base_of_other_measurand" in build.warning_codes(other)
        assert given.advice(other).procedure == "bias_from_reference"
        given.reference(other, 9.0)
        assert U_pct(other) == pytest.approx(2 * hypot(3, 4, 2, 10, 100 * 0.1 / 9, 1))
        assert build.warning_codes(other) & {"base_of_other_measurand", "significant_bias"} == {"significant_bias"}

    def test_the_bases_sampling_stays_behind_and_its_unit_is_converted(self, base):
        build.stated(build.budget(base), 30, category="sampling")
        build.stated(build.budget(base), 0.002, scale="absolute")
        other = build.measurand(of=build.method("M-2"), unit="µg/kg", range_low=10.0, range_high=5_000.0)
        given.take(other, "modified", base_budget=build.budget(base).pk)
        given.replicates(other, spread(2, level=100))
        assert pytest.approx(2 * hypot(3, 4, 2, 2)) == stated_result(other, 100).spread.U

    def test_a_blocked_base_blocks_it(self, measurand):
        build.stated(build.budget(measurand), 3, "repeatability")
        other = build.measurand(of=build.method("M-2"))
        given.take(other, "modified", base_budget=build.budget(measurand).pk)
        assert "source_blocked" in blocking(other)

    def test_budgets_cannot_be_each_others_base(self, base, modified):
        with pytest.raises(Refusal):
            given.take(base, "modified", base_budget=build.budget(modified).pk)
        assert build.budget(base).route == ""


class TestProficiency:
    @pytest.fixture(autouse=True)
    def _route(self, measurand):
        given.take(measurand, "proficiency")

    def test_the_rounds_are_pooled_by_degrees_of_freedom(self, measurand):
        given.rounds(measurand, [9, 11, 10.5], sR_pct=20, labs=11)
        assert "few_rounds" in build.warning_codes(measurand)
        given.rounds(measurand, [9.5, 10, 11], sR_pct=10, labs=31)
        assert U_pct(measurand) == pytest.approx(2 * sqrt((30 * 20**2 + 90 * 10**2) / 120))
        assert not build.warning_codes(measurand)

    @pytest.mark.parametrize(
        ("results", "blocks", "warns"),
        [
            ([14, 10, 10, 10, 10, 10], set(), set()),
            ([15, 10, 10, 10, 10, 10], set(), {"score_questionable"}),
            ([15, 15, 5, 10, 10, 10], {"scores_unsatisfactory"}, set()),  # Σz² = 18.75, and χ²(0.95; 6) = 12.59
            ([16, *[10] * 19], {"scores_unsatisfactory"}, set()),
        ],
    )
    def test_own_scores_must_be_satisfactory(self, measurand, results, blocks, warns):
        given.rounds(measurand, results)
        assert blocking(measurand) == blocks
        assert build.warning_codes(measurand) & {"score_questionable"} == warns

    def test_a_round_without_an_own_result_shows_nothing_about_the_laboratory(self, measurand):
        assert blocking(measurand) == {"component_failed"}
        given.study(measurand, "consensus", values=spread(10))
        assert blocking(measurand) == {"no_own_scores"}

    def test_small_rounds_and_rounds_at_another_level_warn(self, measurand):
        given.rounds(measurand, [900] * 6, labs=7, assigned=1_000)
        assert {"few_laboratories", "other_level"} <= build.warning_codes(measurand)

    def test_a_bias_beside_the_rounds_spread_is_counted_twice(self, measurand):
        given.add(measurand, "study_comparisons", given.rounds(measurand, [9, 11] * 3))
        assert "counted_twice" in build.warning_codes(measurand)


class TestHorwitz:
    @pytest.mark.parametrize("level", [0.01, 0.1, 0.4, 1, 300])
    def test_each_result_gets_the_prediction_at_its_level(self, measurand, level):
        given.take(measurand, "horwitz")
        reported = stated_result(measurand, level)
        assert pytest.approx(2 * 2 ** (1 - 0.5 * log10(level * 1e-6)) * level / 100) == reported.spread.U
        assert "only indicative" in said(reported)
        assert build.warning_codes(measurand) == {"indicative"}

    def test_thompson_stops_at_22_per_cent(self, measurand):
        given.take(measurand, "horwitz", function="thompson")
        assert pytest.approx(0.44 * 0.02) == stated_result(measurand, 0.02).spread.U

    def test_the_true_values_are_those_whose_own_U_reaches_the_result(self, measurand):
        given.take(measurand, "horwitz")
        for end in stated_result(measurand, 0.4).spread.true_values:
            assert abs(0.4 - end) == pytest.approx(2 * 2 ** (1 - 0.5 * log10(end * 1e-6)) * end / 100)

    def test_a_unit_that_is_no_mass_fraction_blocks(self):
        measurand = build.measurand(unit="CFU/g")
        given.take(measurand, "horwitz")
        assert (U_pct(measurand), blocking(measurand)) == (None, {"component_failed"})


class TestDefault:
    @pytest.fixture(autouse=True)
    def _route(self, measurand):
        given.take(measurand, "default")

    def test_without_evidence_it_warns(self, measurand):
        assert (U_pct(measurand), build.warning_codes(measurand)) == (50, {"default_without_evidence"})
        assert stated_result(measurand, 0.4, 0.4).statement.text == "0.40 ± 0.20 mg/kg"
        build.stated(build.budget(measurand), 15, "precision")
        assert "default_without_evidence" in build.warning_codes(measurand)

    @pytest.mark.parametrize(("bias", "warns"), [(20, False), (20.1, True)])
    def test_the_own_U_stands_beside_it_and_warns_above_50(self, measurand, bias, warns):
        build.stated(build.budget(measurand), 15, "precision")
        build.stated(build.budget(measurand), bias, "bias")
        assert U_pct(measurand) == 50
        assert stated_result(measurand, 0.4).spread.own_U_pct == pytest.approx(2 * hypot(15, bias))
        assert build.warning_codes(measurand) & {"own_above_default", "default_without_evidence"} == (
            {"own_above_default"} if warns else set()
        )

    def test_an_own_U_that_passes_50_only_low_down_warns(self, measurand):
        build.stated(build.budget(measurand), 0.003, "precision", scale="absolute")
        build.stated(build.budget(measurand), 5, "bias")
        assert "own_above_default" in build.warning_codes(measurand)  # 2 × √(30² + 5²) at 0.01 mg/kg

    def test_sampling_is_added_to_it(self, measurand):
        build.stated(build.budget(measurand), 10, category="sampling")
        assert U_pct(measurand) == pytest.approx(2 * hypot(25, 10))


def test_leaving_a_route_leaves_none_of_it_behind(measurand):
    build.chlorpyrifos(measurand)
    before = U_pct(measurand)
    given.set_options(measurand, scale="function")
    for route in ("standard", "modified", "proficiency", "horwitz"):
        given.take(measurand, route)
        assert "no_function" not in build.warning_codes(measurand)
    given.take(measurand, "in_house")
    assert U_pct(measurand) == before
