"""Changing, submitting and approving all the budgets of a large method."""

from functools import partial

from tests import build
from tests.benchmarks import Figure, scaled, timed
from tests.imports.files import imported, simulated
from uncertainty.actions import candidates
from uncertainty.actions.selection import Levels, approve_all, submit_all
from uncertainty.actions.selection_settings import Settings, change_all
from uncertainty.models import Budget


def require_all(action, method, seen):
    outcome = action(build.ACTOR, method, seen)
    if len(outcome.done) != len(seen):
        raise AssertionError(f"left out: {outcome.left[:3]}")


def run(scale):
    count = scaled(500, scale)
    imported(simulated(count, 100))
    method, ids = build.method(), list(Budget.objects.values_list("pk", flat=True))
    jobs = (
        (
            "Setting the range of",
            candidates.to_change,
            partial(change_all, settings=Settings(levels=Levels(0.01, 5, "mg/kg"))),
        ),
        ("Submitting", candidates.to_submit, partial(submit_all, uncorrected=True)),
        ("Approving", partial(candidates.to_approve, user=None), partial(approve_all, open_reason="Simulated data.")),
    )
    for name, shown, action in jobs:
        seen = {each.budget.pk: each.mark for each in shown(method, ids)}
        yield Figure(f"{name} {count} budgets of 100 runs", timed(partial(require_all, action, method, seen)))
