"""Every method of the duplicate design inside a budget, with and without repeatability from elsewhere."""

from math import hypot, sqrt

import numpy as np
import pytest

from tests import build
from tests.budgeting import given
from tests.recalculated import by_hand
from tests.recalculated.laboratory import from_spikes, reference_study, stated
from uncertainty.actions.budgets import save_component

C, BETA = 1.5, 0.7785
MEANS_OF_SAMPLES = ((1, 1), (3, 1), (1, 4), (2, 3))


def settled(step, start):
    while not np.allclose(following := step(start), start, rtol=1e-14, atol=0):
        start = following
    return following


def robust_variance(differences):
    halves = np.ravel(differences) ** 2 / 2
    return settled(lambda v: np.minimum(halves, C**2 * v).mean() / BETA, halves.mean() / BETA)


def robust_mean(means):
    def step(found):
        reach = C * found[1] * sqrt(1 - 1 / len(means))
        clipped = np.clip(means, found[0] - reach, found[0] + reach)
        return clipped.mean(), sqrt(clipped.var(ddof=1) / BETA)

    return settled(step, (np.median(means), means.std(ddof=1)))[0]


class Design:
    """The mean squares of samples and of analyses, and k₁, the coefficient of the sampling variance in the first."""

    def __init__(self, targets, method):
        targets = [[np.log(each) if method == "log" else np.array(each) for each in target] for target in targets]
        samples, whole = [each for target in targets for each in target], [np.concatenate(each) for each in targets]
        self.mean = 1 if method == "log" else np.concatenate(whole).mean()
        self.dof_s, self.dof_a = len(samples) - len(targets), sum(len(each) - 1 for each in samples)
        self.ms_a = sum(len(each) * each.var() for each in samples) / self.dof_a
        self.ms_s = (sum(len(each) * each.var() for each in whole) - self.ms_a * self.dof_a) / self.dof_s
        sizes = [np.array([len(each) for each in target]) for target in targets]
        self.k1 = sum(each.sum() - (each**2).sum() / each.sum() for each in sizes) / self.dof_s
        if method in ("robust", "range"):
            x = np.array(targets)
            variance = robust_variance if method == "robust" else lambda d: (np.abs(d).mean() / 1.128) ** 2
            self.ms_a, self.ms_s = variance(np.diff(x)), 2 * variance(np.diff(x.mean(axis=2)))
            self.mean = robust_mean(x.mean(axis=(1, 2))) if method == "robust" else self.mean
        assert self.ms_s > self.ms_a

    def component(self, analysis=False, absolute_factor=None):
        def component(level, m, n):
            of_analysis = (1 / m if analysis else 0) - 1 / self.k1
            terms = (self.ms_s / self.k1, self.dof_s), (of_analysis * self.ms_a, self.dof_a)
            u = sqrt(sum(variance for variance, _ in terms) / n)
            return u * (absolute_factor or level / self.mean), max(1, by_hand.satterthwaite(*terms))

        return component


def sampling_study(lab, measurand, method, **inputs):
    """With an outlier at each stage. Where the method allows it, with lost results and extra ones too."""
    targets = lab.targets(lab.count(6, 10), 0.15)
    targets[0][0][0] *= 1.3
    targets[1][1] = [1.8 * value for value in targets[1][1]]
    if method in ("classical", "log"):
        del targets[2][0][1], targets[3][1]
        targets[4][0] += lab.group(targets[4][0][0], 2)
        targets[5].append(lab.group(targets[5][0][0], 3, 0.1))
    study = given.study(measurand, "sampling", {"method": method}, targets=targets, **inputs)
    return study, Design(targets, method)


@pytest.mark.parametrize("method", ["robust", "range", "classical"])
def test_outliers_and_lost_results_on_top_of_spikes(lab, method):
    measurand = build.measurand(corrected=True, refers_to="lot")
    components, factor = from_spikes(*lab.spikes(measurand, [2], 12, (2, 3)), corrected=True)
    components.append(sampling_study(lab, measurand, method)[1].component())
    lab.check(measurand, components, factor, means=MEANS_OF_SAMPLES)


@pytest.mark.parametrize("method", ["robust", "range", "classical", "log"])
def test_the_study_supplies_the_repeatability(lab, method):
    measurand = build.measurand(refers_to="lot", replicates=2)
    build.stated(build.budget(measurand), 3, "between_run", stated_dof=9)
    bias, _ = by_hand.mean_bias(*reference_study(lab, measurand, 0.98), corrected=False)
    components = [by_hand.fixed(0.03, 9), bias, sampling_study(lab, measurand, method)[1].component(analysis=True)]
    lab.check(measurand, components, means=MEANS_OF_SAMPLES, logarithmic=method == "log")


def test_an_absolute_study_grows_with_the_correction(lab):
    measurand = build.measurand(refers_to="lot", corrected=True)
    bias, factor = by_hand.mean_bias(*reference_study(lab, measurand, 0.75), corrected=True)
    _, design = sampling_study(lab, measurand, "robust")
    component = build.budget(measurand).components.get(kind="study_sampling")
    component.scale = "absolute"
    save_component(build.ACTOR, component)
    components = [bias, design.component(analysis=True, absolute_factor=factor)]
    lab.check(measurand, components, factor, levels=(7, 180), means=MEANS_OF_SAMPLES)


@pytest.mark.parametrize("method", ["robust", "log"])
def test_what_is_declared_beyond_the_repeatability_does_not_average_away(lab, method):
    measurand = build.measurand(refers_to="lot")
    _, design = sampling_study(lab, measurand, method, analytical_u_pct=14)
    beyond = sqrt(0.14**2 - design.ms_a / design.mean**2)
    for m, n in MEANS_OF_SAMPLES:
        spread = stated(measurand, [10] * m * n, n).spread
        assert spread.U / spread.k == pytest.approx(hypot(design.component(analysis=True)(10, m, n)[0], 10 * beyond))
