"""Equation budgets for tests."""

from dataclasses import replace

from tests import build
from uncertainty.actions.equations import save_equation
from uncertainty.budgeting.equations.definition import LINK, STANDARD, Definition, Input, Link
from uncertainty.budgeting.equations.starters import starters
from uncertainty.models import Budget, Study

TRIALS = 20_000


def normal(name, value, u, **fields):
    return Input(name, STANDARD, value, u, **fields)


def linked(name, source, aspect, **fields):
    kind = "budget" if isinstance(source, Budget) else "study" if isinstance(source, Study) else "series"
    return Input(name, LINK, link=Link(kind, source.pk, aspect, source.measurand_id), **fields)


def equation(of, text, *inputs, **settings):
    save_equation(build.ACTOR, build.budget(of), Definition(text, list(inputs), **{"trials": TRIALS} | settings))
    return build.budget(of)


def from_starter(of, key):
    save_equation(build.ACTOR, build.budget(of), replace(starters()[key].definition, trials=TRIALS))
    return build.budget(of)
