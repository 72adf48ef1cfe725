"""Records for tests, made through the actions."""

from datetime import date, timedelta
from pathlib import Path

from uncertainty.actions import qc, versions
from uncertainty.actions.budgets import save_component
from uncertainty.actions.change import Actor
from uncertainty.actions.methods import save_measurand, save_method
from uncertainty.actions.studies import save_study
from uncertainty.control.entries import RunName
from uncertainty.models import Component, Laboratory, Measurand, Method, QCSeries, Study, User

SAMPLES = Path(__file__).parents[1] / "uncertainty" / "cases" / "tables"
ACTOR, APPROVER = Actor("Test analyst"), Actor("Test QA manager")
PASSWORD = "ten litres of buffer"
FIRST_DAY = date(2025, 1, 6)
RECOVERIES = [90, 100, 87, 89, 91, 79, 75, 65, 80, 82, 115, 110, 65, 73]
"""Codex, draft annex to CXG 59, example 5."""


def account(role, username=None, **fields):
    Laboratory.objects.get_or_create(pk=1, defaults={"name": "Test laboratory"})
    user = User(username=username or role.value, full_name=username or str(role.label), role=role, **fields)
    user.set_password(PASSWORD)
    user.save()
    return user


def method(code="M-1", **fields):
    return Method.objects.filter(code=code).first() or save_method(ACTOR, Method(code=code, title="Residues", **fields))


def measurand(analyte="Chlorpyrifos", matrix="Tomato", of=None, **fields):
    fields = {"unit": "mg/kg", "range_low": 0.01, "range_high": 500.0} | fields
    return save_measurand(ACTOR, Measurand(method=of or method(), analyte=analyte, **fields), matrix)


def series(of, kind=QCSeries.Kind.IN_HOUSE, name="Control", **fields):
    return qc.save_series(ACTOR, QCSeries(measurand=of, kind=kind, name=name, **fields))


def enter(into, runs, first=0, **fields):
    """A week's run for each item: a value, or a list of replicates. `first` counts weeks from FIRST_DAY."""
    entries = [
        qc.Entry(RunName(FIRST_DAY + timedelta(weeks=first + week)), str(value), float(value), **fields)
        for week, run in enumerate(runs)
        for value in (run if isinstance(run, list) else [run])
    ]
    return qc.enter_results(ACTOR, into, entries, allow_repeats=True)


def chlorpyrifos(of):
    spikes = series(of, QCSeries.Kind.SPIKE, "Spikes", spike_u_pct=1.0)
    enter(spikes, [recovery / 200 for recovery in RECOVERIES], spike_level=0.5)
    return spikes


def study(of, procedure, **inputs):
    return save_study(ACTOR, Study(measurand=of, procedure=procedure, title=procedure, date=FIRST_DAY, inputs=inputs))


def stated(budget, u, covers="other", **fields):
    fields = {"name": f"Stated {covers}", "justification": "From a certificate."} | fields
    return save_component(
        ACTOR, Component(budget=budget, kind="stated", stated_u=u, options={"covers": covers}, **fields)
    )


def budget(of):
    """As it is stored now."""
    return of.budgets.order_by("pk").first()


def approve(of):
    return versions.approve(APPROVER, versions.submit(ACTOR, budget(of)), open_reason="No data on these sources.")


def component(of, kind):
    return next(each for each in budget(of).live["components"] if each["kind"] == kind)


def warning_codes(of):
    return {warning["code"] for warning in budget(of).live["warnings"]}
