"""Shorthand for building examples through the same actions as the pages use."""

from typing import Any

from uncertainty.actions import versions
from uncertainty.actions.budgets import save_component
from uncertainty.actions.change import Actor
from uncertainty.actions.methods import save_measurand, save_method
from uncertainty.actions.studies import save_study
from uncertainty.budgeting.kinds import STATED
from uncertainty.models import Budget, Component, Laboratory, Measurand, Method, Study
from uncertainty.procedures import CATALOGUE

ANALYST, QA_MANAGER = Actor("Example analyst"), Actor("Example QA manager")


def method(code: str, title: str, **fields: Any) -> Method:
    return save_method(ANALYST, Method(code=code, title=title, is_example=True, **fields))


def measurand(
    of: Method, analyte: str, matrix: str, unit: str, levels: tuple[float, float], **fields: Any
) -> Measurand:
    record = Measurand(method=of, analyte=analyte, unit=unit, range_low=levels[0], range_high=levels[1], **fields)
    return save_measurand(ANALYST, record, matrix)


def study(of: Measurand, procedure: str, title: str, table: list[list[Any]], notes: str, **options: Any) -> Study:
    """`table` holds rows in the order of the procedure's grid; short ones are filled with empty cells."""
    layout = CATALOGUE[procedure].layout
    assert layout is not None
    keys = [column.key for column in layout.columns(max(map(len, table)))]
    rows = [row + [None] * (len(keys) - len(row)) for row in table]
    inputs = layout.inputs([dict(zip(keys, row, strict=True)) for row in rows]) | options
    record = Study(measurand=of, procedure=procedure, title=title, table=rows, inputs=inputs, notes=notes)
    record.date, record.author = Laboratory.current().today(), ANALYST.name
    return save_study(ANALYST, record)


def stated(budget: Budget, name: str, u_pct: float, covers: str, justification: str, **fields: Any) -> Component:
    component = Component(budget=budget, kind=STATED, name=name, stated_u=u_pct, justification=justification, **fields)
    component.options = {"covers": covers}
    return save_component(ANALYST, component)


def approve(budget: Budget) -> None:
    versions.approve(QA_MANAGER, versions.submit(ANALYST, budget))
