"""Calculating and saving studies, and leaving rows out of them."""

from collections.abc import Mapping, Sequence
from typing import Any

from uncertainty.actions.change import Actor, change, reload
from uncertainty.actions.methods import matrix_named
from uncertainty.models import Action, Component, Study
from uncertainty.phrases import Notice, Refusal
from uncertainty.procedures import find
from uncertainty.procedures.study_rows import LeftOut, Row, row_label, still_left_out, used_rows
from uncertainty.tables.study_layouts import LabelledGroups

MOST_LEFT_OUT = 2 / 9
"""The share of laboratories at which the IUPAC protocol for collaborative trials stops removing outliers."""


def fill_study(study: Study, table: Sequence[Row], options: Mapping[str, Any], unit: str) -> None:
    """Give a study its table and inputs, unsaved. Options may have dotted names, and empty ones are dropped."""
    procedure = find(study.procedure)
    width = len(procedure.layout.columns(max(map(len, table)))) if procedure.layout and table else 0
    rows = [[*row, *[None] * (width - len(row))] for row in table]
    study.left_out, study.table = still_left_out(study.left_out, study.table, rows), rows
    study.inputs = _table_inputs(study) | ({"unit": unit} if procedure.takes_unit else {})
    for name, value in options.items():
        if value is not None and value != "":
            *path, last = name.split(".")
            holder = study.inputs
            for step in path:
                holder = holder.setdefault(step, {})
            holder[last] = value


def _table_inputs(study: Study) -> dict[str, Any]:
    layout = find(study.procedure).layout
    if layout is None or not study.table:
        return {}
    keys = [column.key for column in layout.columns(len(study.table[0]))]
    used = used_rows(study.table, study.left_out)
    return layout.inputs([dict(zip(keys, study.table[index], strict=True)) for index in used])


def _own_level(study: Study) -> float | None:
    level = (study.inputs | study.result).get(find(study.procedure).level_from)
    return None if level is None else float(f"{level:.4g}")


def calculate_study(study: Study) -> Study:
    """Work out its result from its inputs. Nothing is saved."""
    procedure = find(study.procedure)
    outcome = procedure.run(study.inputs)
    warnings = list(outcome.warnings)
    if isinstance(procedure.layout, LabelledGroups) and procedure.layout.labels_look_like_results(study.table):
        warnings.append(
            Notice(
                "results_as_labels",
                "The first column names the rows and does not count, yet it holds numbers like the results. "
                "If they are results, enter them from the second column on.",
            )
        )
    if study.left_out and len(study.left_out) > MOST_LEFT_OUT * len(study.table):
        warnings.append(
            Notice(
                "many_left_out",
                "{count} of {total} rows are left out. With more than two in nine gone, the rest no longer shows "
                "what the method does in routine work. Find the cause, and repeat the study.",
                count=len(study.left_out),
                total=len(study.table),
            )
        )
    study.result, study.warnings = outcome.result, [warning.to_json() for warning in warnings]
    return study


def _follow_level(study: Study, before: Study | None) -> None:
    """A level that the user did not state follows the data."""
    if study.level is None or (before and study.level == before.level == _own_level(before)):
        study.level = _own_level(study)


def _require_same_use(study: Study, before: Study) -> None:
    procedure = find(study.procedure)
    chosen = Component.objects.filter(study=study, retired=False, proposed=False)
    if procedure.design_name(study.choices) != procedure.design_name(before.choices) and chosen.exists():
        raise Refusal("a budget uses this study as what it is now; remove that component first", place="design")


def save_study(actor: Actor, study: Study, matrix_name: str = "", reason: str = "") -> Study:
    """Calculate the study from its inputs, and store both."""
    calculate_study(study)
    with change(actor) as current:
        before = reload(study) if study.pk else None
        if before:
            _require_same_use(study, before)
        _follow_level(study, before)
        study.matrix = matrix_named(current, matrix_name) if matrix_name else None
        return current.save(study, reason)


def leave_out(actor: Actor, study: Study, row: int, reason: str) -> Study:
    """The row stays in the table, and no longer counts."""
    if not find(study.procedure).may_leave_out:
        raise Refusal("rows cannot be left out of this kind of study")
    if not reason.strip():
        raise Refusal("say why it is left out", place="reason")
    if row not in used_rows(study.table, study.left_out):
        raise Refusal("this row is left out already")
    entry = {"row": row, "label": row_label(study.table, row), "reason": reason}
    left_out = sorted([*study.left_out, entry], key=lambda each: each["row"])
    return _save_left_out(actor, study, left_out, reason, Action.EXCLUDED)


def include_again(actor: Actor, study: Study, row: int, reason: str) -> Study:
    if row in used_rows(study.table, study.left_out):
        raise Refusal("this row is included already")
    left_out = [entry for entry in study.left_out if entry["row"] != row]
    return _save_left_out(actor, study, left_out, reason, Action.INCLUDED)


def _save_left_out(actor: Actor, study: Study, left_out: LeftOut, reason: str, action: Action) -> Study:
    with change(actor) as current:
        before, edited = reload(study), reload(study)
        edited.edition, edited.table, edited.left_out = study.edition, study.table, left_out
        edited.inputs = study.inputs | _table_inputs(edited)
        try:
            calculate_study(edited)
        except Refusal as refusal:
            raise Refusal("the study could then not be calculated: {cause}", cause=refusal.cause) from None
        _follow_level(edited, before)
        return current.update(edited, reason, action)
