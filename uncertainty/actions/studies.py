"""Saving studies."""

from uncertainty.actions.change import Actor, change
from uncertainty.actions.methods import matrix_named
from uncertainty.models import Study
from uncertainty.procedures import find


def save_study(actor: Actor, study: Study, matrix_name: str = "", reason: str = "") -> Study:
    """Calculate the study from its inputs, and store both."""
    outcome = find(study.procedure).run(study.inputs)
    study.result, study.warnings = outcome.result, [warning.to_json() for warning in outcome.warnings]
    with change(actor) as current:
        study.matrix = matrix_named(current, matrix_name) if matrix_name else None
        return current.save(study, reason)
