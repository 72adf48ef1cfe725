from math import exp, log, sqrt
from statistics import mean, median, stdev, variance

import numpy as np
import pytest

from tests.procedures.recalculated.checking import check, draws, exact, pct, twelve_digits

C, BETA = 1.5, 0.7785


def henderson(targets):
    """The mean, the three variances and the degrees of freedom, from uncorrected sums of squares."""
    samples = [sample for target in targets for sample in target]
    wholes = [[value for sample in target for value in sample] for target in targets]
    values = [value for whole in wholes for value in whole]
    of_values, of_samples, of_targets, of_mean = (
        sum(sum(part) ** 2 / len(part) for part in parts)
        for parts in ([[value] for value in values], samples, wholes, [values])
    )
    n, dof_a, dof_s = len(values), len(values) - len(samples), len(samples) - len(targets)
    k12 = sum(exact(sum(len(sample) ** 2 for sample in target)) / sum(map(len, target)) for target in targets)
    k2, k3 = (exact(sum(len(part) ** 2 for part in parts)) / n for parts in (samples, wholes))
    ms_a, ms_s, k1 = (of_values - of_samples) / dof_a, (of_samples - of_targets) / dof_s, (n - k12) / dof_s
    sampling = (ms_s - ms_a) / k1
    between = (of_targets - of_mean - (k12 - k2) * sampling - (len(targets) - 1) * ms_a) / (n - k3)
    weight = (ms_s / k1) ** 2 / dof_s + (ms_a - ms_a / k1) ** 2 / dof_a
    return mean(values), ms_a, sampling, between, (ms_a + sampling) ** 2 / weight if sampling > 0 else dof_a


def figures(centre, analysis, sampling, between, declared):
    analysis, sampling, between = max(analysis, (declared * centre) ** 2), max(sampling, 0), max(between, 0)
    parts = {"analysis": analysis, "sampling": sampling, "measurement": analysis + sampling}
    total = analysis + sampling + between
    found = {
        "mean": centre,
        "s_between": sqrt(between),
        "s_total": sqrt(total),
        **{f"s_{name}": sqrt(each) for name, each in parts.items()},
        **{f"U_{name}_pct": pct(2 * sqrt(each), centre) for name, each in parts.items()},
        "sampling_share_pct": pct(sampling, analysis + sampling),
        "shares_pct": [pct(each, total) for each in (between, sampling, analysis)],
    }
    if share := found["sampling_share_pct"]:
        found["effort"] = "sampling" if share >= 60 else "analysis" if share <= 40 else "both"
        found["gain_sampling_pct"] = 100 - 100 * sqrt((analysis + sampling / 4) / (analysis + sampling))
    return found


def pair_step(differences):
    halves, v, before = np.array(differences, float) ** 2 / 2, float(max(map(abs, differences))) ** 2, 0
    while abs(v - before) > 1e-14 * v:
        v, before = float(np.minimum(halves, C**2 * v).mean()) / BETA, v
    return v


def huber(means):
    x, centre, s = np.array([float(each - median(means)) for each in means]), 0.0, stdev(means)
    for _round in range(3_000):
        reach, before = C * s * sqrt(1 - 1 / len(x)), (centre, s)
        clipped = x.clip(centre - reach, centre + reach)
        centre, s = float(clipped.mean()), float(clipped.std(ddof=1)) / sqrt(BETA)
        if max(abs(centre - before[0]), abs(s - before[1])) <= 1e-13 * s:
            break
    return median(means) + centre, s**2


def from_pairs(targets, declared):
    analyses = [first - second for target in targets for first, second in target]
    samples, means = [mean(a) - mean(b) for a, b in targets], [mean(a + b) for a, b in targets]
    v1, v2 = ((mean(map(abs, each)) / exact(1.128)) ** 2 for each in (analyses, samples))
    found = {"range": figures(mean(means), v1, v2 - v1 / 2, variance(means) - v2 / 2, declared)}
    if min(mean(map(bool, each)) for each in (analyses, samples)) > BETA / C**2:
        v1, v2, (centre, of_means) = pair_step(analyses), pair_step(samples), huber(means)
        found["robust"] = figures(centre, v1, v2 - v1 / 2, of_means - v2 / 2, declared)
        count = sum(abs(d) > 3 * sqrt(2 * v) for each, v in ((analyses, v1), (samples, v2)) for d in each)
        found["outlier_pct"] = 100 * count / (3 * len(targets))
    return found


def from_logarithms(targets, declared):
    centre, analysis, sampling, *_ = henderson([[[exact(log(x)) for x in each] for each in t] for t in targets])
    analysis, sampling = max(analysis, declared**2), max(sampling, 0)
    parts = {"analysis": analysis, "sampling": sampling, "measurement": analysis + sampling}
    factors = {f"factor_{name}": exp(2 * sqrt(each)) for name, each in parts.items()}
    return factors | {"geometric_mean": exp(centre)}


def some_targets(draw):
    draw.level = draw.one(2, 4, 6, 50, -50) * draw.width
    sizes, apart = draw.one([2], [2], [1, 2, 3]), draw.one(0, 1, 3)

    def sample(offset):
        values = draw.values(*sizes, widths=offset + draw.randint(0, apart) + draw.one(*[0] * 14, 8))
        return [value + draw.one(*[0] * 24, 4) * draw.width * draw.unit for value in values]

    offsets = [draw.randint(0, 5) for _ in range(draw.one(3, 7, 8, 10, 10))]
    return [[sample(offset) for _ in range(draw.one(*sizes))] for offset in offsets]


def test_sampling():
    for draw in draws(80):
        targets, declared = some_targets(draw), draw.one(0, 0, exact(0.05))
        values = [value for target in targets for sample in target for value in sample]
        *solved, dof = henderson(targets)
        is_2x2 = all([len(sample) for sample in target] == [2, 2] for target in targets)
        expected = {"classical": figures(*solved, declared) | {"dof": dof}, "robust": None, "range": None}
        expected |= {"outlier_pct": None, "log": from_logarithms(targets, declared) if min(values) > 0 else None}
        expected |= from_pairs(targets, declared) if is_2x2 else {}
        outliers, is_wide = expected["outlier_pct"] or 0, twelve_digits(expected["classical"]["U_measurement_pct"]) > 40
        expected["recommended"] = (
            "log" if expected["log"] and (outliers > 10 or is_wide) else "robust" if outliers else "classical"
        )
        expected["target_means"] = [mean(value for sample in target for value in sample) for target in targets]
        warnings = {"unbalanced": not is_2x2, "few_targets": len(targets) < 8, "no_spread": False}
        warnings["robust_collapsed"] = is_2x2 and not expected["robust"]
        if min(solved[2:]) < 0 or not (is_2x2 or expected["log"]):
            warnings["negative_variance"] = min(solved[2:]) < 0
        inputs = {"targets": targets, "analytical_u_pct": 100 * declared}
        histogram = check("sampling", inputs, expected, draw.unit, **warnings)["histogram"]
        counts, edges = np.histogram(np.array(values, float), "sqrt" if len(values) > 25 else 5)
        assert sum(histogram["counts"]) == len(values)
        if len(counts) == len(histogram["counts"]):
            assert histogram["middles"] == pytest.approx((edges[1:] + edges[:-1]) / 2, rel=1e-9, abs=1e-9 * draw.unit)


@pytest.mark.parametrize(("half", "recommended"), [(20, "classical"), (20.1, "log")])
def test_a_u_of_40_per_cent_is_still_symmetric(half, recommended):
    # The samples' means agree, and each sample's s is `half` about a mean of 100.
    sample = [100 - half, 100, 100 + half]
    expected = {"classical": {"U_measurement_pct": 2 * half}, "recommended": recommended}
    check("sampling", {"targets": [[sample, sample]] * 2}, expected, no_spread=False)


@pytest.mark.parametrize(("count", "recommended"), [(0, "classical"), (3, "robust"), (4, "log")])
def test_the_robust_method_takes_up_to_a_tenth_of_outliers(count, recommended):
    targets = [
        [[100 - (9 if index < count else 0), 101 + (9 if index < count else 0)], [102, 103]] for index in range(10)
    ]
    check("sampling", {"targets": targets}, {"outlier_pct": 100 * count / 30, "recommended": recommended})


def test_the_histogram_has_the_largest_value_in_its_last_bin():
    histogram = {"middles": [1, 3, 5, 7, 9], "counts": [2, 1, 3, 0, 2]}
    check("sampling", {"targets": [[[0, 1], [3, 5]], [[5, 5], [9, 10]]]}, {"histogram": histogram})


def test_a_result_of_zero_has_no_logarithm_and_one_equal_stage_is_still_a_spread():
    check("sampling", {"targets": [[[0, 0], [1, 1]], [[2, 2], [4, 4]]]}, {"log": None}, no_spread=False)


def test_a_variance_that_is_negative_only_on_the_log_scale_is_warned_of():
    # The low target's analyses differ by a fifth, and the high one's samples by a hundredth.
    targets = [[[9, 11], [9, 11]], [[999, 1000, 1001], [1009, 1011]]]
    assert min(henderson([[list(map(exact, sample)) for sample in target] for target in targets])[2:]) > 0
    expected = {"log": {"s_sampling": 0}, "recommended": "classical"}
    check("sampling", {"targets": targets}, expected, negative_variance=True)
