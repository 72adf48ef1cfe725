from math import ceil, sqrt
from statistics import NormalDist, mean, variance

from scipy import stats

from tests.procedures.recalculated.checking import check, draws, exact, refused

NORMAL = NormalDist()


def test_compare_periods():
    for draw in draws():
        old, new = draw.values(2, 9, 10, 12), draw.values(2, 9, 10, 12, widths=draw.one(0, 1, -1))
        if not variance(old):
            refused("compare_periods", {"old": old, "new": new}, "old")
            continue
        f, dofs = float(variance(new) / variance(old)), (len(new) - 1, len(old) - 1)
        p_spread = float(2 * min(stats.f.cdf(f, *dofs), stats.f.sf(f, *dofs)))
        summaries = [(float(mean(each) - mean(old)), sqrt(variance(each)), len(each)) for each in (old, new)]
        p_mean = float(stats.ttest_ind_from_stats(*summaries[0], *summaries[1], equal_var=False).pvalue)
        expected = {"f": f, "p_spread": p_spread, "p_mean": p_mean}
        expected |= {"spread_changed": p_spread < 0.05, "mean_changed": p_mean < 0.05}
        check("compare_periods", {"old": old, "new": new}, expected, few_values=min(dofs) < 9)


def test_equivalence():
    for draw in draws():
        old, new, size = draw.values(3, 6, 12), draw.values(2, 6, 12, widths=draw.one(0, 0, 2, -2)), draw.size()
        form, margin = draw.one(({"margin": size}, size), ({"margin_pct": 10}, abs(mean(old)) / 10))
        if not margin:
            refused("equivalence", {"old": old, "new": new} | form, "margin_pct")
            continue
        dof, difference = len(old) + len(new) - 2, mean(new) - mean(old)
        s = sqrt(((len(old) - 1) * variance(old) + (len(new) - 1) * variance(new)) / dof)
        error = s * sqrt(1 / len(old) + 1 / len(new))
        low, high = (difference + side * exact(stats.t.ppf(0.95, dof) * error) for side in (-1, 1))
        tails = [stats.t.sf((margin + side * difference) / error, dof) for side in (-1, 1) if error]
        expected = {
            "difference": difference,
            "s_pooled": s,
            "dof": dof,
            "margin": margin,
            "ci_lower": low,
            "ci_upper": high,
            "p_value": max(tails, default=None),
            "equivalent": -margin <= low and high <= margin,
            "different": low > margin or high < -margin,
        }
        check("equivalence", {"old": old, "new": new} | form, expected, draw.unit, no_spread=not s)
    refused("equivalence", {"old": [-1, 1], "new": [1, 2], "margin_pct": 10}, "margin_pct")


def test_lot_sample_size():
    for draw in draws(100):
        n, sigma = draw.one(4, 25, 30, 50, 100), draw.one(10, 20, 30, 70) * draw.unit
        gamma, bias = draw.randint(0, 15) * draw.unit / sigma, draw.randint(0, 7) * draw.unit / sigma
        adjusted = n if gamma <= exact(0.1) else ceil(n * (1 + gamma**2))
        d, least = exact(1) / adjusted - bias**2, exact(1) / n - bias**2
        expected = {
            "gamma": gamma,
            "negligible": gamma <= exact(0.1),
            "n_adjusted": adjusted,
            "d": d,
            "outcome": "impossible" if d <= 0 else "impractical" if 2 * adjusted * d <= 1 else "ok",
            "n_with_bias": ceil((1 + gamma**2) / d) if d > 0 else None,
            "n_with_bias_least": ceil((1 + gamma**2) / least) if least > 0 else None,
        }
        check(
            "lot_sample_size", {"n": n, "sigma": sigma, "sigma_m": gamma * sigma, "sigma_bias": bias * sigma}, expected
        )


def bulk_figures(plan):
    of_increment, of_preparation, of_measurement, discrimination, increments, samples, count = plan.values()

    def sigma_0(m):
        return sqrt(samples * m * of_increment**2 / increments + m * of_preparation**2 + of_measurement**2)

    def risk(m):
        return 100 * stats.norm.cdf(NORMAL.inv_cdf(0.95) - discrimination * sqrt(2 * samples * m) / sigma_0(m))

    dominant, d_0 = 10 * max(of_increment, of_preparation) <= of_measurement, sigma_0(count) / discrimination
    nearest = max(1, round(((NORMAL.inv_cdf(0.95) + NORMAL.inv_cdf(0.9)) * d_0) ** 2 / (2 * samples)))
    return {
        "dominant": dominant,
        "d_increment": of_increment / discrimination,
        "sigma_0": sigma_0(count),
        "d_0": d_0,
        "consumer_risk_pct": risk(count),
        "measurements_nearest": nearest if dominant else None,
        "measurements_strict": next((m for m in range(1, 101) if risk(m) <= 10), None),
    }


def test_bulk_plan():
    sigmas = ("sigma_increment", "sigma_preparation", "sigma_measurement", "discrimination")
    names = (*sigmas, "increments", "test_samples", "measurements")
    # The first two need 100 and 101 measurements: (2.9264 × σ/D)²/2 is 99.5 and 100.5.
    plans = [(0, 0, 4820, 1000, 1, 1, 1), (0, 0, 4845, 1000, 1, 1, 1)]
    for draw in draws(30):
        sizes = draw.randint(0, 5), draw.randint(0, 5), draw.one(7, 30, 40, 50), draw.randint(10, 80)
        plans.append(
            (*(each * draw.unit for each in sizes), draw.randint(1, 9), draw.randint(1, 3), draw.randint(1, 4))
        )
    for plan in (dict(zip(names, each, strict=True)) for each in plans):
        check("bulk_plan", plan, bulk_figures(plan))
