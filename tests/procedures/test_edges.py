"""Values on limits, shared leading digits, means of zero and doubtful tables. Each number is worked in a comment."""

import math

import pytest

from uncertainty.procedures.answering import answer


def result(procedure, **inputs):
    return answer({"procedure": procedure, "input": inputs})["result"]


def from_table(procedure, text):
    given = answer({"procedure": procedure}, text.encode())
    return given["result"], [each["message"] for each in given["warnings"] if each["code"] == "table_note"]


@pytest.mark.parametrize(("centre", "last"), [(20, 19), (0, 1), (-1, 0)])
def test_a_point_on_a_limit_that_was_estimated_is_inside_it(centre, last):
    # Eight equal values and one that is 1 away have s = 1/3, so that one is 3s from them.
    chart = result("x_chart", values=[centre] * 8 + [last], centre=centre)
    assert (chart["action_lower"], chart["action_upper"], chart["status"][-1]) == (centre - 1, centre + 1, "warning")


def test_estimated_limits_are_rounded_at_any_scale():
    assert result("x_chart", values=[0] * 8 + [1e20], centre=0)["action_upper"] == 1e20
    tiny = result("x_chart", values=[1.00000000000025e-8, 1.0000000000005e-8, 1.00000000000075e-8])
    assert tiny["centre"] == 1.0000000000005e-8


def test_a_sample_on_the_top_standard_is_inside_the_range_and_one_just_above_is_not():
    line = {"x": [0, 1e-7, 2e-7, 3e-7], "y": [0.1, 0.2, 0.3, 0.4], "samples": [[0.4], [0.400001]]}
    assert [each["extrapolated"] for each in result("calibration", **line)["predictions"]] == [False, True]


def test_estimated_limits_keep_the_digits_in_which_the_values_differ():
    chart = result("x_chart", values=[1e12 + 0.25, 1e12 + 0.5, 1e12 + 0.75])
    assert (chart["centre"], chart["action_upper"]) == (1e12 + 0.5, 1e12 + 1.25)


def test_groups_that_lie_far_apart_keep_the_digits_of_their_repeatability():
    # Differences of 0.1 and 0.3: s_r² = (0.01 + 0.09)/4.
    found = result("precision", groups=[[1000000000000.4, 1000000000000.3], [0.1, 0.4]])
    assert found["s_r"] == pytest.approx(math.sqrt(0.025), rel=1e-12)


def test_a_bias_keeps_its_digits_beside_a_large_certified_value():
    values = [10000000000.002, 10000000000.0, 10000000000.002]
    found = result("bias_from_reference", certified=10000000000.002, U_certified=0.004, values=values)
    assert found["bias"] == pytest.approx(-0.002 / 3, rel=1e-12)


def test_a_robust_mean_of_zero_has_no_relative_spread():
    # Nothing is clipped once it settles, so the robust mean is the ordinary one.
    found = result("consensus", values=[-0.3, 0.1, 0.2])
    assert (found["robust_mean"], found["cv_pct"]) == (0, None)
    targets = [[[mean - 0.5, mean - 0.25], [mean + 0.25, mean + 0.5]] for mean in (-7, -5, 1, 4, 7)]
    robust = result("sampling", targets=targets)["robust"]
    assert (robust["mean"], robust["U_measurement_pct"]) == (0, None)


@pytest.mark.parametrize(
    ("value", "unit"),
    [
        *((1, unit) for unit in ("ppm", "g/t", "µg/g", "ng/mg", "mcg/g", "mg kg-1", "mg/L", "g/m3", "ng/µL", "µg/mL")),
        *((1e3, unit) for unit in ("ppb", "ng/g", "pg/mg", "ug/dm3", "ng/cm3")),
        *((0.1, unit) for unit in ("mg/100 g", "mg/dL", "mg/100 mL")),
        *((1e-4, unit) for unit in ("%", "wt%", "% (w/w)", "% w/v", "% p/v")),
        (1e-3, "‰"),
        (1e-3, "kg/t"),
    ],
)
def test_one_part_in_a_million_gives_horwitzs_16_per_cent_in_any_unit(value, unit):
    assert result("horwitz", value=value, unit=unit)["rsd_pct"] == pytest.approx(16)


def test_codes_and_scores_beside_the_results_of_a_round_are_not_results():
    found, notes = from_table("consensus", "Number,Pb (mg/kg),z\n11,5.1,0.2\n12,5.3,0.5\n17,4.9,-0.1\n")
    assert (found["n"], found["robust_mean"]) == (3, pytest.approx(5.1))
    assert notes == ["These columns were not used: Number, z."]


def test_unlike_columns_are_pooled_only_with_a_note():
    assert from_table("replicates", "Pb 1,Pb 2\n5.1,5.2\n5.3,5.0\n")[1] == []
    assert from_table("replicates", "Pb,Cd\n5.1,0.2\n5.3,0.5\n")[1] == [
        "These columns were all taken as results of one series: Pb, Cd."
    ]


def test_the_numbers_of_pairs_are_labels():
    assert from_table("duplicates", "pair,a,b\n101,10,12\n105,20,23\n")[0]["differences"] == [-2, -3]


@pytest.mark.parametrize(("header", "is_noted"), [("u_ref", True), ("U_ref", False), ("U %", True), ("u %", False)])
def test_a_column_of_u_that_is_read_as_an_expanded_one_is_noted_and_the_reverse(header, is_noted):
    notes = from_table("bias_from_comparisons", f"result,assigned,{header}\n10,11,1\n")[1]
    assert [f"“{header}” was read as" in note for note in notes] == [True] * is_noted


def codes(procedure, **inputs):
    return {each["code"] for each in answer({"procedure": procedure, "input": inputs})["warnings"]}


def test_a_sample_on_the_lowest_standard_is_inside_the_range():
    assert "extrapolation" not in codes("calibration", x=[1, 2, 3], y=[0.1, 0.2, 0.3], samples=[[0.1]])


def test_a_repeatability_of_half_the_target_is_not_yet_poor():
    found = [codes("homogeneity", groups=[[1, 2, 3], [2, 3, 4]], sigma_pt=sigma) for sigma in (2, 1.99)]
    assert ["poor_repeatability" in each for each in found] == [False, True]


def test_the_sampling_variance_has_its_own_degrees_of_freedom():
    # MS_s = 16 with 2 and MS_a = 2 with 4 degrees of freedom, so σs² = 8 − 1.
    found = result("sampling", targets=[[[1, 3], [5, 7]], [[11, 13], [15, 17]]])["classical"]
    assert found["dof_sampling"] == pytest.approx(7**2 / (8**2 / 2 + 1 / 4))


def test_equal_target_means_leave_no_robust_variance_between_them():
    assert result("sampling", targets=[[[1, 1.1], [1.2, 1.3]]] * 3)["robust"]["s_between"] == 0


def test_a_factor_has_its_edges_below_a_limit_under_one():
    found = result("conformity", value=0.1, factor=2, upper_limit=0.5, rule="guarded_acceptance")
    assert found["acceptance_upper"] == 0.25


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ({"distribution": "t", "dof": 2}, {"heavy_tails"}),
        ({"distribution": "t", "dof": 3}, set()),
        ({"dof": 2}, {"dof_not_simulated"}),
        ({}, set()),
    ],
)
def test_degrees_of_freedom_are_simulated_only_for_t(shape, expected):
    inputs, run = [{"name": "x", "value": 1, "u": 1} | shape], {"trials": 1000, "seed": 1}
    assert (
        codes("equation", equation="x", inputs=inputs, monte_carlo=run) & {"heavy_tails", "dof_not_simulated"}
        == expected
    )


@pytest.mark.parametrize(("count", "is_heavy"), [(4, True), (5, False)])
def test_a_standard_addition_needs_five_points_for_a_simulated_mean(count, is_heavy):
    x, y = [0, 1, 2, 3, 4][:count], [1, 2.1, 2.9, 4.1, 5][:count]
    found = result("standard_addition", x=x, y=y, monte_carlo={"trials": 1000, "seed": 1})
    assert (found["monte_carlo"]["mean"] is None) is is_heavy


def test_a_seed_may_be_written_with_a_decimal_point():
    given = {"x": [0, 1, 2, 3], "y": [1.0, 2.1, 2.9, 4.2]}
    found = [result("standard_addition", **given, monte_carlo={"trials": 1000, "seed": seed}) for seed in (1, 1.0)]
    assert found[0] == found[1]
