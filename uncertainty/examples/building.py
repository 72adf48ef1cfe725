"""Shorthand for building examples through the same actions as the pages use."""

from typing import Any

from uncertainty.actions import versions
from uncertainty.actions.budgets import save_component
from uncertainty.actions.change import Actor
from uncertainty.actions.methods import save_measurand, save_method
from uncertainty.actions.studies import fill_study, save_study
from uncertainty.budgeting.completeness import open_categories
from uncertainty.budgeting.kinds import STATED
from uncertainty.models import Budget, Component, Laboratory, Measurand, Method, Study

ANALYST, QA_MANAGER = Actor("Example analyst"), Actor("Example QA manager")
NO_DATA = "The example gives no data on these sources."


def method(code: str, title: str, **fields: Any) -> Method:
    return save_method(ANALYST, Method(code=code, title=title, is_example=True, **fields))


def measurand(
    of: Method, analyte: str, matrix: str, unit: str, levels: tuple[float, float], **fields: Any
) -> Measurand:
    record = Measurand(method=of, analyte=analyte, unit=unit, range_low=levels[0], range_high=levels[1], **fields)
    return save_measurand(ANALYST, record, matrix)


def study(
    of: Measurand,
    procedure: str,
    title: str,
    table: list[list[Any]],
    notes: str,
    choices: dict[str, Any] | None = None,
    **options: Any,
) -> Study:
    """`table` holds rows in the order of the procedure's grid; short ones are filled with empty cells."""
    record = Study(measurand=of, procedure=procedure, title=title, notes=notes, choices=choices or {})
    record.date, record.author = Laboratory.current().today(), ANALYST.name
    fill_study(record, table, options, of.unit)
    return save_study(ANALYST, record)


def stated(budget: Budget, name: str, u: float, covers: str, justification: str, **fields: Any) -> Component:
    component = Component(budget=budget, kind=STATED, name=name, stated_u=u, justification=justification, **fields)
    component.options = {"covers": covers}
    return save_component(ANALYST, component)


def approve(budget: Budget) -> None:
    version = versions.submit(ANALYST, budget)
    versions.approve(QA_MANAGER, version, open_reason=NO_DATA if open_categories(version.content) else "")
