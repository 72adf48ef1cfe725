"""Data and shorthand that the tests of routes share."""

from statistics import mean, stdev

from tests import build
from tests.build import ACTOR, FIRST_DAY
from uncertainty.actions.budgets import save_budget, save_component, set_route
from uncertainty.actions.studies import save_study
from uncertainty.budgeting.advice import next_experiment
from uncertainty.budgeting.bases import bases_of, report_on_any
from uncertainty.budgeting.kinds import KINDS
from uncertainty.budgeting.reporting import Measured
from uncertainty.models import Budget, Laboratory, Study

TWELVE = [10.0, 10.3, 9.8, 10.1, 9.7, 10.2, 9.9, 10.4, 9.6, 10.0, 10.1, 9.9]
"""Their mean is 10, and their squared deviations add up to 0.62."""
PAIRS = [[10.1, 10.3], [9.6, 9.5], [10.8, 10.5], [9.9, 10.2], [10.4, 10.4], [9.2, 9.5]] * 2


def rsd(values):
    return 100 * stdev(values) / mean(values)


def spread(rsd_pct, level=10.0):
    """Twelve results with just this mean and relative standard deviation."""
    return [level * (1 + (value / 10 - 1) * rsd_pct / rsd(TWELVE)) for value in TWELVE]


def anova_of_pairs(pairs):
    """s_between and s_r in per cent."""
    within = mean((first - second) ** 2 / 2 for first, second in pairs)
    means = [mean(pair) for pair in pairs]
    return 100 * (stdev(means) ** 2 - within / 2) ** 0.5 / mean(means), 100 * within**0.5 / mean(means)


def study(of, procedure, choices=None, matrix="", level=None, date=FIRST_DAY, **inputs):
    record = Study(measurand=of, procedure=procedure, title=procedure, date=date, inputs=inputs, level=level)
    record.choices = choices or {}
    return save_study(ACTOR, record, matrix)


def replicates(of, values=TWELVE, **fields):
    return study(of, "replicates", {"purpose": "repeatability"}, values=values, **fields)


def groups(of, design, pairs=PAIRS, **fields):
    return study(of, "precision", {"groups": design}, groups=pairs, **fields)


def reference(of, found=10.0, **fields):
    """Certified as 10 ± 0.2, and measured nine times with an s of 0.3."""
    return study(of, "bias_from_reference", certified=10.0, U_certified=0.2, mean=found, s=0.3, n=9, **fields)


def rounds(of, results, sR_pct=20.0, labs=16, assigned=10.0, **fields):
    given = [{"result": result, "assigned": assigned, "sR_pct": sR_pct, "labs": labs} for result in results]
    return study(of, "bias_from_comparisons", rounds=given, **fields)


def take(of, route, **options):
    return set_route(ACTOR, build.budget(of), route, **options)


def add(of, kind, source):
    component = KINDS[kind].component(source)
    component.budget = build.budget(of)
    return save_component(ACTOR, component)


def set_options(of, **options):
    budget = build.budget(of)
    budget.options |= options
    return save_budget(ACTOR, budget)


def another_range(of, low, high, make_room=True, **options):
    return save_budget(ACTOR, Budget(measurand=of, range_low=low, range_high=high, options=options), make_room)


def U_pct(of):
    return build.budget(of).U_pct


def blocking(of):
    return {warning["code"] for warning in build.budget(of).live["warnings"] if warning["blocks"]}


def advice(of):
    return next_experiment(build.budget(of).live)


def stated_result(of, *values):
    return report_on_any(bases_of(of), Measured(values, of.unit), Laboratory.current())[1]


def said(reported):
    return " ".join(map(str, reported.sentences))
