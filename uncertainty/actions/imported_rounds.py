"""Writing and withdrawing the proficiency rounds of an import."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from uncertainty.actions.change import Change
from uncertainty.actions.studies import calculate_study, fill_study
from uncertainty.importing.answers import REPLACE
from uncertainty.importing.plan import Plan
from uncertainty.importing.rounds import PROCEDURE, Round, Rounds, table_of
from uncertainty.models import Action, Import, Study
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal


def save(current: Change, record: Import, plan: Plan, found: Rounds) -> list[dict[str, Any]]:
    """Gives each round with its study, its row in the file, and the round that it replaced."""
    changes: dict[int, tuple[Study, list[Round], list[dict[str, Any]]]] = {}

    def note(study: Study, entry: int, old: Round | None) -> None:
        _study, table, said = changes.setdefault(id(study), (study, table_of(study), []))
        new = found.round[entry]
        if old:
            table[table.index(old)] = new
        else:
            table.append(new)
        study.measurand = found.places.measurands[found.places.measurand[entry]]
        day = found.export["date"][entry] or found.today
        study.date = max(day, study.date or day)
        said.append({"row": int(found.export.rows[entry]), "round": new, "replaced": old})

    for conflict in found.conflicts if plan.answers.conflicts == REPLACE else []:
        assert isinstance(conflict.record, Study)
        note(conflict.record, conflict.entry, found.replaces[conflict.entry])
    for entry in np.flatnonzero(plan.to_add()).tolist():
        pk = found.places.measurands[found.places.measurand[entry]].pk
        if pk not in found.studies:
            found.studies[pk] = Study(procedure=PROCEDURE, title=_("Proficiency rounds"), source=record)
            found.studies[pk].author, found.studies[pk].inputs = current.actor.name, {"robust": plan.answers.robust}
        note(found.studies[pk], entry, None)
    for study, table, said in changes.values():
        rows = [each["row"] for each in said]
        current.save(_filled(study, table), str(Phrase("From {file}, rows {rows}.", file=record.file_name, rows=rows)))
    return [each | {"study": study.pk} for study, _table, said in changes.values() for each in said]


def _filled(study: Study, table: list[Round]) -> Study:
    fill_study(study, table, {"robust": study.inputs.get("robust", False)}, study.measurand.unit)
    try:
        return calculate_study(study)
    except Refusal as refusal:
        raise Refusal("{record}: {cause}", record=f"{study.measurand} · {study}", cause=refusal.cause) from None


def withdraw(current: Change, record: Import, reason: str) -> int:
    """A round that has been edited since is found by its name, unless a later import has taken it over."""
    by_study: dict[int, list[dict[str, Any]]] = {}
    for each in record.summary["rounds"]:
        by_study.setdefault(each["study"], []).append(each)
    others = list(
        record.method.imports.filter(kind=record.kind).exclude(pk=record.pk).exclude(status=Import.Status.DRAFT)
    )
    standing, gone = (
        {
            (each["study"], *each["round"])
            for other in others
            if other.status == status
            for each in other.summary["rounds"]
        }
        for status in (Import.Status.DONE, Import.Status.WITHDRAWN)
    )
    count = 0
    for pk, study in Study.objects.select_related("measurand__method").in_bulk(by_study).items():
        table = table_of(study)
        for each in by_study[pk]:
            named = [row for row in table if name_key(row[0] or "") == name_key(each["round"][0])]
            own = [row for row in named if row == each["round"]] or [row for row in named if (pk, *row) not in standing]
            if own:
                old, place, count = each["replaced"], table.index(own[-1]), count + 1
                is_wanted = old and ((pk, *old) in standing or (pk, *old) not in gone)
                table[place : place + 1] = [old] if is_wanted else []
                if not is_wanted:
                    study.left_out = [entry for entry in study.left_out if study.table[entry["row"]] != own[-1]]
        if table:
            current.undo(_filled(study, table), reason, Action.CHANGED)
        else:
            study.retired = True
            current.undo(study, reason, Action.RETIRED)
    return count
