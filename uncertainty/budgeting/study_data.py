"""A study as plain data: what its page shows, and what a budget's version keeps of it."""

from typing import Any

from uncertainty.models import Import, Study
from uncertainty.procedures import CATALOGUE
from uncertainty.procedures.study_rows import row_label, used_rows
from uncertainty.tables.layouts import Layout


def describe_study(study: Study, unit: str | None = None) -> dict[str, Any]:
    """A study that is only being tried has no measurand, and so is given its `unit`."""
    procedure = CATALOGUE[study.procedure]
    unit = study.measurand.unit if unit is None else unit
    layout = procedure.layout_for(study.choices)
    columns = layout.columns(max(map(len, study.table), default=0)) if layout else []
    given = [(procedure.options[name], value) for name, value in procedure.given_options(study.inputs).items()]
    given += [(option, study.choices[name]) for name, option in procedure.choices.items() if study.choices.get(name)]
    rows = used_rows(study.table, study.left_out)
    attachments = study.attachments.filter(retired=False).order_by("pk") if study.pk else []
    return {
        "type": "study",
        "id": study.pk,
        "name": study.title,
        "procedure": study.procedure,
        "design": procedure.design_name(study.choices),
        "kind": procedure.design(study.choices).title.to_json(),
        "reference": procedure.source,
        "date": study.date.isoformat(),
        "author": study.author,
        "level": study.level,
        "matrix": study.matrix.name if study.matrix else "",
        "notes": study.notes,
        "unit": unit,
        "columns": [column.label.to_json() for column in columns],
        "columns_in_unit": [index for index, column in enumerate(columns) if column.in_unit],
        "table": study.table,
        "left_out": study.left_out,
        # Of the rows that count, and so in the order of the inputs.
        "rows": rows,
        "labels": [row_label(study.table, index) for index in rows] or _numbered(study, layout),
        "options": [{"label": option.label.to_json(), "value": option.shown(value, unit)} for option, value in given],
        "choices": study.choices,
        "inputs": study.inputs,
        "result": study.result,
        "warnings": study.warnings,
        "attachments": [
            {"id": each.pk, "name": each.name, "description": each.description, "sha256": each.file_id}
            for each in attachments
        ],
        **_origins(study),
    }


def _origins(study: Study) -> dict[str, Any]:
    """The file and row of each imported proficiency round. One that was edited since is no longer the file's."""
    if not (study.pk and study.procedure == "bias_from_comparisons"):
        return {"imports": [], "origins": []}
    done = Import.objects.filter(method=study.measurand.method_id, kind=Import.Kind.ROUNDS, status=Import.Status.DONE)
    known = {
        _filled(each["round"]): (record, each["row"])
        for record in done.defer("settings").order_by("pk")
        for each in record.summary["rounds"]
        if each["study"] == study.pk
    }
    found = {index: known[cells] for index, cells in enumerate(map(_filled, study.table)) if cells in known}
    files = {record.pk: record for record, _row in found.values()}
    return {
        "imports": [{"id": pk, "name": each.file_name, "sha256": each.file_id} for pk, each in sorted(files.items())],
        "origins": [{"row": index, "import": record.pk, "import_row": row} for index, (record, row) in found.items()],
    }


def _filled(row: list[Any]) -> tuple[tuple[int, Any], ...]:
    return tuple((place, cell) for place, cell in enumerate(row) if cell is not None)


def _numbered(study: Study, layout: Layout | None) -> list[str]:
    """For a study that was given its inputs with no table."""
    main = study.inputs.get(layout.key) if layout else None
    return [str(number) for number in range(1, len(main) + 1)] if isinstance(main, list) else []
