from math import log10, sqrt
from statistics import mean, median, multimode, stdev, variance

import numpy as np
from scipy import stats

from tests.procedures.recalculated.checking import check, draws, exact, pct, refused, rms, twelve_digits

OUTLIER_STATISTICS = ("cochran", "cochran_limit", "mandel_h", "mandel_k", "grubbs_high", "grubbs_low", "grubbs_limit")


def some_groups(draw, least):
    sizes, apart = draw.one([least], [2], [3], range(least, 5)), draw.one(0, 1, 5)
    return [draw.values(*sizes, widths=draw.randint(-apart, apart)) for _ in range(draw.one(2, 3, 5, 6, 9, 10, 11, 12))]


def cochran_limit(groups):
    g, n = len(groups), min(multimode(map(len, groups)))
    return 1 / (1 + (g - 1) / stats.f.ppf(1 - 0.05 / g, n - 1, (g - 1) * (n - 1)))


def outlier_statistics(groups):
    found, g, means = dict.fromkeys(OUTLIER_STATISTICS), len(groups), [mean(group) for group in groups]
    if g < 3:
        return found
    t = stats.t.ppf(1 - 0.05 / (2 * g), g - 2)
    found["grubbs_limit"] = (g - 1) / sqrt(g) * sqrt(t**2 / (g - 2 + t**2))
    if variance(means):
        h = [(each - mean(means)) / stdev(means) for each in means]
        found |= {"mandel_h": h, "grubbs_high": max(h), "grubbs_low": -min(h)}
    if min(map(len, groups)) > 1:
        variances, found["cochran_limit"] = [variance(group) for group in groups], cochran_limit(groups)
        if any(variances):
            found["cochran"] = max(variances) / sum(variances)
            found["mandel_k"] = [sqrt(each / mean(variances)) for each in variances]
    return found


def anova(groups, m=1):
    values, means = [value for group in groups for value in group], [mean(group) for group in groups]
    n, g, grand = len(values), len(groups), mean(values)
    within = sum(variance(group) * (len(group) - 1) for group in groups if len(group) > 1)
    between = variance(values) * (n - 1) - within
    found = {"n": n, "n_groups": g, "mean": grand, "group_means": means, "dof_total": n - 1}
    found |= {"ss_between": between, "ss_within": within, "ss_total": between + within}
    found["group_sds"] = [stdev(group) if len(group) > 1 else None for group in groups]
    if n == g:
        return found | {"s_total": stdev(values), "u": stdev(values), "dof": g - 1, "s_r": None, "s_between": None}
    msb, msw, n0 = (
        between / (g - 1),
        within / (n - g),
        (n - exact(sum(len(each) ** 2 for each in groups)) / n) / (g - 1),
    )
    excess = max(0, (msb - msw) / n0)
    parts = (msb / n0) ** 2 / (g - 1) + (msw / m - msw / n0) ** 2 / (n - g)
    return found | {
        "f": msb / msw if msw else None,
        "s_r": sqrt(msw),
        "s_between": sqrt(excess),
        "s_total": sqrt(excess + msw),
        "u": sqrt(excess + msw / m),
        "dof": (excess + msw / m) ** 2 / parts if excess else n - g,
        "s_total_cautious": sqrt(msw + variance(means)),
        "repeatability_limit": 2.8 * sqrt(msw),
    }


def test_precision():
    for draw in draws():
        groups, m = some_groups(draw, least=1), draw.one(1, 1, 2, 5)
        table = anova(groups, m)
        relative = {f"{name}_pct": pct(table[name], table["mean"]) for name in ("u", "s_r", "s_between", "s_total")}
        check(
            "precision",
            {"groups": groups} | ({"replicates": m} if m > 1 else {}),
            table | relative | outlier_statistics(groups),
            draw.unit,
            few_groups=len(groups) < 12,
            few_replicates=1 <= table["n"] - len(groups) <= 5,
            no_replicates=table["s_r"] is None and m > 1,
            no_spread=table["ss_total"] == 0,
            negative_variance=table.get("f") is not None and table["f"] < 1,
        )


def test_homogeneity():
    for draw in draws():
        groups = some_groups(draw, least=2)
        table, target = anova(groups), draw.one({"sigma_pt": draw.size()}, {"sigma_pt_pct": draw.randint(1, 50)})
        sigma = target.get("sigma_pt") or target["sigma_pt_pct"] * abs(table["mean"]) / 100
        if not sigma:
            refused("homogeneity", {"groups": groups} | target, "sigma_pt_pct")
            continue
        expected = {
            "mean": table["mean"],
            "s_within": table["s_r"],
            "s_between": table["s_between"],
            "cv_between_pct": pct(table["s_between"], table["mean"]),
            "limit": sigma * 3 / 10,
            "homogeneous": twelve_digits(table["s_between"]) <= twelve_digits(sigma * 3 / 10),
        }
        warnings = {"few_groups": len(groups) < 10, "poor_repeatability": twelve_digits(table["s_r"]) > sigma / 2}
        check("homogeneity", {"groups": groups} | target, expected, draw.unit, **warnings)


def test_replicates():
    for draw in draws():
        values, reference = draw.values(2, 3, 11, 12), draw.size()
        n, s = len(values), stdev(values)
        low, high, one_sided = stats.chi2.ppf([0.025, 0.975, 0.95], n - 1).tolist()
        expected = {
            "n": n,
            "mean": mean(values),
            "s": s,
            "cv_pct": pct(s, mean(values)),
            "dof": n - 1,
            "u_mean": s / sqrt(n),
            "s_lower": s * sqrt((n - 1) / high),
            "s_upper": s * sqrt((n - 1) / low),
            "within_reference": variance(values) <= reference**2,
            "consistent_with_reference": (n - 1) * variance(values) / reference**2 <= one_sided,
        }
        inputs = {"values": values, "reference_sd": reference}
        check("replicates", inputs, expected, draw.unit, few_values=n < 12, no_spread=s == 0)


def test_duplicates():
    for draw in draws():
        pairs = [draw.values(2) for _ in range(draw.one(2, 3, 11, 12))]
        d = [first - second for first, second in pairs]
        shown = [pct(first - second, (first + second) / 2) for first, second in pairs]
        r = [each for each in shown if each is not None]
        expected = {
            "n": len(pairs),
            "means": [mean(pair) for pair in pairs],
            "differences": d,
            "differences_pct": shown,
            "s_pooled": rms(d) / sqrt(2),
            "s_range": mean(map(abs, d)) / 1.128,
            "cv_pct": stdev(r) / sqrt(2) if len(r) > 1 else None,
            "cv_pooled_pct": rms(r) / sqrt(2) if r else None,
            "cv_range_pct": mean(map(abs, r)) / 1.128 if r else None,
        }
        check("duplicates", {"pairs": pairs}, expected, draw.unit, zero_mean=None in shown, few_pairs=len(pairs) < 12)


def algorithm_a(values):
    """x* and s*. The second is None where it collapses."""
    middle, s = median(values), stdev(values)
    x = np.array([float(value - middle) for value in values])
    centre, spread = 0.0, 1.483 * float(np.median(abs(x))) or s
    while spread > 1e-9 * s:
        clipped, before = x.clip(centre - 1.5 * spread, centre + 1.5 * spread), (centre, spread)
        centre, spread = float(clipped.mean()), 1.134 * float(clipped.std(ddof=1))
        if max(abs(centre - before[0]), abs(spread - before[1])) < 1e-12 * spread:
            return middle + exact(centre), spread
    return middle, None


def test_consensus():
    for draw in draws():
        values, own = draw.values(2, 3, 5, 11, 12, 30) + draw.values(0, 1, widths=50), draw.value(draw.one(0, 1, -2))
        values += values[:1] * draw.one(0, 0, 3, 30)
        (centre, spread), n = algorithm_a(values), len(values)
        expected = {"n": n, "median": median(values), "robust_sd": spread, "cv_pct": None, "u_assigned": None}
        if spread:
            centre = 0 if abs(centre) < 1e-9 * spread else centre
            expected |= {
                "cv_pct": pct(spread, centre),
                "u_assigned": 1.25 * spread / sqrt(n),
                "z_scores": [(value - centre) / spread for value in values],
                "own_z": (own - centre) / spread,
                "own_satisfactory": abs(own - centre) <= 2 * spread,
            }
        inputs, warnings = {"values": values, "own_result": own}, {"few_values": n < 12, "robust_collapsed": not spread}
        check("consensus", inputs, expected | {"robust_mean": centre}, draw.unit, **warnings)


def test_levels():
    for draw in draws(30):
        groups = []
        for _ in range(draw.one(2, 2, 3, 5)):
            level = draw.one(1, 1, -1) * draw.one(300, 500, 5_000, 80_000)
            reach = 20 + abs(level) // draw.one(20, 10**6)
            groups.append(
                [(level + each) * draw.unit for each in draw.sample(range(-reach, reach), draw.one(2, 5, 6, 6))]
            )
        means, variances = [mean(group) for group in groups], [variance(group) for group in groups]
        squared_cvs = [each / level**2 for each, level in zip(variances, means, strict=True)]
        dofs, limit = [len(group) - 1 for group in groups], float(cochran_limit(groups))
        expected = {
            "means": means,
            "sds": [sqrt(each) for each in variances],
            "dof": sum(dofs),
            "cochran_limit": limit,
            "cochran": max(variances) / sum(variances),
            "constant_sd": max(variances) / sum(variances) <= limit,
            "constant_cv": max(squared_cvs) / sum(squared_cvs) <= limit,
            "s_pooled": sqrt(np.dot(variances, dofs) / sum(dofs)),
            "cv_pooled_pct": 100 * sqrt(np.dot(squared_cvs, dofs) / sum(dofs)),
        }
        if len(groups) == 2:
            (small, below), (large, above) = sorted(zip(variances, dofs, strict=True))
            expected["f_test"] = {"f": large / small, "limit": stats.f.ppf(0.975, above, below)}
        is_narrow = max(map(abs, means)) < 2 * min(map(abs, means))
        warnings = {"few_replicates": min(dofs) < 5, "narrow_levels": is_narrow, "no_spread": False}
        found = check("levels", {"groups": groups}, expected, draw.unit, **warnings)

        def misfit(s0, s1, means=means, variances=variances, dofs=dofs):
            fitted = np.add.outer(s0**2, np.multiply.outer(s1, np.array(means, float)) ** 2)
            return (np.log(fitted) + np.array(variances, float) / fitted) @ dofs

        grid = misfit(np.geomspace(0.01, 1e4, 200) * float(draw.unit), np.geomspace(1e-7, 1, 200))
        assert misfit(found["s0"], found["s1_pct"] / 100) <= grid.min() + 1e-9
        for level, s in found["curve"]:
            assert np.isclose(s, np.hypot(found["s0"], found["s1_pct"] * level / 100), atol=0)


def horwitz_and_thompson(fraction):
    rsd = 2 ** (1 - 0.5 * log10(fraction))
    return rsd, 22 if fraction < exact(1.2e-7) else rsd if fraction <= exact(0.138) else fraction**-0.5


def test_horwitz():
    for text in ("1e-12", "1.19e-7", "1.2e-7", "3e-5", "0.138", "0.139", "1"):
        value, (rsd, thompson) = exact(text) * 10**6, horwitz_and_thompson(exact(text))
        expected = {
            "rsd_pct": rsd,
            "U_pct": 2 * rsd,
            "sd": rsd * value / 100,
            "U": rsd * value / 50,
            "horrat": 7 / rsd,
            "thompson_rsd_pct": thompson,
            "thompson_U_pct": 2 * thompson,
        }
        inputs = {"value": value, "unit": "mg/kg", "observed_rsd_pct": 7}
        curve = check("horwitz", inputs, expected, density_assumed=False)["curve"]
        assert np.allclose([curve[0]["value"], curve[-1]["value"]], [value / 100.0, min(100.0 * value, 1e6)], 0.21, 0)
        for point in curve:
            assert np.isclose(point["rsd_pct"], horwitz_and_thompson(point["value"] / 1e6)[0])


def test_fundamental_variability():
    for draw in draws():
        original, factor = draw.values(2, 19, 20), draw.one(1.5, 3)
        draw.width = draw.width // 2 + 1
        enlarged = draw.values(3, 19, 20, 25)
        first, second, dofs = variance(original), variance(enlarged), (len(original) - 1, len(enlarged) - 1)
        limit = float(stats.f.ppf(0.95, *dofs))
        significant = first > limit * second
        expected = {
            "variance_original": first,
            "variance_enlarged": second,
            "ratio": first / second if second else None,
            "ratio_limit": limit,
            "significant": significant,
            "s_fundamental": sqrt(factor / (factor - 1) * (first - second)) if significant else None,
            "dof": (first - second) ** 2 / (first**2 / dofs[0] + second**2 / dofs[1]) if significant else None,
        }
        inputs = {"original": original, "enlarged": enlarged, "factor": factor}
        check("fundamental_variability", inputs, expected, draw.unit**2, few_values=min(dofs) < 19)


def test_fundamental_screening():
    for draw in draws():
        expected_sd, outliers = exact(draw.randint(1, 9)) / 100, draw.one(True, False, False)
        s_r = draw.one(3 * expected_sd, exact(draw.randint(0, 30)) / 100, exact(0.16))
        above = {"exceeds_expected": s_r > 3 * expected_sd, "exceeds_horwitz": s_r > exact(0.16)}
        inputs = {"s_r": s_r, "mean": 1, "unit": "mg/kg", "expected_sd": expected_sd, "high_outliers": outliers}
        check("fundamental_screening", inputs, above | {"proceed": outliers or any(above.values())})
    refused("fundamental_screening", inputs | {"mean": 101, "unit": "%"}, "mean")
