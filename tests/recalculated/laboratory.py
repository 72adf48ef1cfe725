"""A seeded laboratory that makes up data, enters them through the actions, and compares what Incerta states."""

from datetime import timedelta
from math import exp, inf

import numpy as np
import pytest

from tests import build
from tests.budgeting import given
from tests.recalculated import by_hand
from uncertainty.actions import qc
from uncertainty.budgeting.bases import bases_of, report_on_any
from uncertainty.budgeting.reporting import Measured
from uncertainty.control.entries import RunName
from uncertainty.models import Laboratory

TOLERANCE = 1e-9


def typed(value):
    return float(f"{value:.5g}")


class Lab:
    def __init__(self, seed):
        self.random = random = np.random.default_rng(seed)
        self.recovery = random.uniform(0.7, 1.1)
        self.s_run, self.s_r = random.uniform(0.02, 0.09), random.uniform(0.02, 0.06)

    def count(self, least, most):
        return int(self.random.integers(least, most + 1))

    def number(self, low, high):
        return typed(self.random.uniform(low, high))

    def group(self, level, size, shift=0):
        return [typed(level * (1 + shift + error)) for error in self.random.normal(0, self.s_r, size)]

    def groups(self, level, count, sizes=(1, 3), s_between=None):
        shifts = self.random.normal(0, self.s_run if s_between is None else s_between, count)
        return [self.group(level, self.count(*sizes), shift) for shift in shifts]

    def rounds(self, count, mixed=True):
        def one(number):
            assigned = self.number(1, 20)
            references = [
                {"sR_pct": self.number(12, 25), "labs": self.count(9, 40)},
                {"u_ref_pct": self.number(1, 4)},
                {"U_ref": typed(assigned * self.number(0.02, 0.08)), "k": self.number(2, 2.6)},
            ]
            result = typed(assigned * self.random.normal(0.98, 0.06))
            return {"result": result, "assigned": assigned} | references[number % 3 if mixed else 0]

        return [one(number) for number in range(count)]

    def targets(self, count, s_sampling):
        levels = 10 * np.exp(self.random.normal(0, 0.2, (count, 1)) + self.random.normal(0, s_sampling, (count, 2)))
        return [[self.group(level, 2) for level in target] for target in levels]

    def spikes(self, measurand, levels, runs, sizes):
        """Every level in every run, as recoveries: a list for each run, and in it one for each level."""
        u_pct = self.number(0.5, 3)
        found = [
            [self.group(level * self.recovery, self.count(*sizes), shift) for level in levels]
            for shift in self.random.normal(0, self.s_run, runs)
        ]
        enter(
            build.series(measurand, "spike", "Spikes", spike_u_pct=u_pct),
            [
                (week, value, {"spike_level": level})
                for week, run in enumerate(found)
                for level, group in zip(levels, run, strict=True)
                for value in group
            ],
        )
        return [[np.divide(*pair) for pair in zip(run, levels, strict=True)] for run in found], u_pct / 100

    def check(self, measurand, components, factor=1, levels=(0.3, 7, 180), means=((1, 1), (2, 1), (3, 1)), **how):
        for level in levels:
            for m, n in means:
                compare(measurand, self.group(level / factor, m * n), components, factor, n, **how)


def enter(series, rows):
    """Rows of the week, the value, and other fields."""
    entries = [
        qc.Entry(RunName(build.FIRST_DAY + timedelta(weeks=week)), str(value), value, **fields)
        for week, value, fields in rows
    ]
    return qc.enter_results(build.ACTOR, series, entries, allow_repeats=True)


def stated(measurand, values, n=1):
    return report_on_any(bases_of(measurand), Measured(values, measurand.unit, samples=n), Laboratory.current())[1]


def compare(measurand, values, components, factor, n, logarithmic=False, tolerance=TOLERANCE):
    value, m = factor * np.mean(values), len(values) // n
    u, dof, k = by_hand.combined(components, value, m, n)
    said = stated(measurand, values, n)
    found = {"value": said.value, "U": said.spread.U, "k": said.spread.k, "dof": said.spread.dof or inf}
    expected = {"value": value, "U": k * u, "k": k, "dof": dof}
    assert found == pytest.approx(expected, rel=tolerance), f"m = {m}, n = {n}: {found}, and by hand {expected}"
    if logarithmic:
        times = exp(k * u / value)
        assert said.spread.interval == pytest.approx((value / times, value * times), rel=tolerance)
    else:
        assert said.statement.text == by_hand.statement(value, k * u, measurand.unit)


def from_spikes(recoveries, u_ref, corrected):
    """Precision and bias, and the factor for results."""
    groups = [group for run in recoveries for group in run]
    precision = by_hand.control(groups, [week for week, run in enumerate(recoveries) for _ in run])
    runs = [np.concatenate(run) for run in recoveries]
    bias, factor = by_hand.mean_bias(runs, u_ref, True) if corrected else (by_hand.spike_bias(runs, u_ref), 1)
    return [precision, bias], factor


def reference_study(lab, measurand, recovery=None):
    certified, U, k = lab.number(5, 15), lab.number(0.1, 0.5), lab.number(2, 2.4)
    values = lab.group(certified * (recovery or lab.recovery), lab.count(6, 12))
    given.study(measurand, "bias_from_reference", certified=certified, U_certified=U, k=k, values=values)
    return [[value / certified] for value in values], U / k / certified
