from math import hypot, sqrt
from statistics import mean, stdev, variance

from tests.procedures.recalculated.checking import check, draws, exact, pct, refused, rms, twelve_digits


def a_round(draw, robust):
    """Its input, its bias and its reference's uncertainty."""
    assigned, result, expanded, labs = draw.value() or draw.size(), draw.value(), draw.size(), draw.randint(2, 40)
    given, bias = draw.one(({"bias_pct": -1.5}, exact(-1.5)), ({"result": result}, pct(result - assigned, assigned)))
    reference, u_ref = draw.one(
        ({"u_ref_pct": 1.5}, 1.5),
        ({"U_ref": expanded}, pct(expanded / 2, assigned)),
        ({"U_ref": expanded, "k": 3}, pct(expanded / 3, assigned)),
        ({"sR_pct": 20, "labs": labs}, 20 / sqrt(labs) * (1.25 if robust else 1)),
    )
    return given | reference | {"assigned": assigned}, bias, float(u_ref)


def test_bias_from_comparisons():
    for draw in draws():
        robust = draw.one({}, {"robust": True})
        rounds, biases, u_refs = zip(*(a_round(draw, robust) for _ in range(draw.one(1, 5, 6))), strict=True)
        expected = {
            "n": len(rounds),
            "mean_bias_pct": mean(biases),
            "rms_bias_pct": rms(biases),
            "u_ref_pct": mean(u_refs),
            "u_bias_pct": hypot(rms(biases), mean(u_refs)),
        }
        check("bias_from_comparisons", {"rounds": list(rounds)} | robust, expected, few_rounds=len(rounds) < 6)


def test_bias_from_reference():
    for draw in draws(150):
        values, certified, u = draw.values(2, 3, 5, 6), draw.value(), draw.one(0, draw.size() / 2)
        inputs = {"certified": certified, "values": values} | draw.one(
            {"U_certified": 2 * u}, {"U_certified": 3 * u, "k": 3}
        )
        n, average = len(values), mean(values)
        if not certified or not average:
            refused("bias_from_reference", inputs, "mean" if certified else "certified")
            continue
        bias, u_mean, u_ref = (
            pct(average - certified, certified),
            pct(stdev(values) / sqrt(n), average),
            pct(u, certified),
        )
        expected = {
            "bias": average - certified,
            "bias_pct": bias,
            "u_ref_pct": u_ref,
            "u_mean_pct": u_mean,
            "u_bias_pct": hypot(bias, u_mean, u_ref),
            "u_correction_pct": hypot(u_mean, u_ref),
            "correction_factor": certified / average,
            "significant": (average - certified) ** 2 > 4 * (variance(values) / n + u**2),
        }
        check("bias_from_reference", inputs, expected, draw.unit, few_values=n < 6)


def test_bias_from_recovery():
    for draw in draws():
        values = [exact(draw.randint(960, 1020)) / 10 for _ in range(draw.one(2, 4, 8, 9))]
        u_ref, stated, n, average = draw.one(0, 0.5, 1), draw.one({}, {"u_rw_pct": 2}), len(values), mean(values)
        rsd, bias = pct(stdev(values), average), rms([100 - value for value in values])
        u_mean = stated.get("u_rw_pct", rsd) / sqrt(n)
        expected = {
            "n": n,
            "mean_recovery_pct": average,
            "rsd_pct": rsd,
            "rms_bias_pct": bias,
            "u_mean_pct": u_mean,
            "u_bias_pct": hypot(bias, u_ref),
            "u_correction_pct": hypot(u_mean, u_ref),
            "correction_factor": 100 / average,
            "significant": abs(100 - average) > twelve_digits(2 * hypot(u_mean, u_ref) * average / 100),
        }
        inputs = {"recoveries_pct": values, "u_ref_pct": u_ref} | stated
        check("bias_from_recovery", inputs, expected, few_values=n < 9, recovery_as_fraction=False)


def test_a_recovery_exactly_twice_its_uncertainty_from_100_is_not_significant():
    for u_ref, significant in ((12.5, False), (12.49, True)):  # 2 × 12.5 % of 80 is 20
        check("bias_from_recovery", {"recoveries_pct": [80, 80], "u_ref_pct": u_ref}, {"significant": significant})
    check("bias_from_recovery", {"recoveries_pct": [0.9, 1], "u_ref_pct": 1}, {}, recovery_as_fraction=True)
