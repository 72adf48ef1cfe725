"""Keeping results that a table tells apart from being pooled as replicates in silence."""

import re
from collections.abc import Collection, Iterable, Sequence

from uncertainty.metrology.units import same_unit
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.bands import require_no_unlike_bands
from uncertainty.tables.columns import Column, Heading, Table
from uncertainty.tables.grid import texts_under
from uncertainty.tables.labels import Labels, Subject, labels_beside, names_replicates, numbers_items, subject_across
from uncertainty.tables.qc import CONTROL, UNIT
from uncertainty.tables.replicates import are_recoveries
from uncertainty.tables.sheets import Row
from uncertainty.tables.words import simplified

Members = list[int]
"""The places in the table of one group's rows."""


def names_of(columns: Sequence[Labels | Heading]) -> list[str]:
    return [str(each.heading if isinstance(each, Labels) else each) for each in columns[:10]]


def first_stranger(column: Labels, groups: list[Members]) -> int | None:
    """The first row that has another label there than the first row of its group."""
    keys = column.keys
    return next((index for members in groups for index in members if keys[index] != keys[members[0]]), None)


def mixture_note(mixed: list[Labels]) -> list[Phrase]:
    note = Phrase(
        "Results that differ in {names} were taken as replicates. Check that they are.", names=names_of(mixed)
    )
    return [note] if mixed else []


def unlike_halves(row: Row, heading: Heading) -> Refusal:
    return Refusal("row {row}: the two results of a pair differ in “{column}”", row=row.number, column=str(heading))


def unlike_names(labels: Iterable[str]) -> list[str]:
    """One of each kind. One control's labels differ only in their digits."""
    return list({re.sub(r"\d", "", simplified(label)): label for label in labels if label}.values())


def require_one_of_each(subjects: Collection[Subject], columns: list[Labels]) -> None:
    for column in columns:
        if column.subject in subjects and column.count > 1 and not column.is_one_level:
            raise Refusal(
                "the column “{column}” names several levels or materials, which would be pooled; "
                "give the rows of one at a time",
                column=str(column.heading),
            )


def only_text(table: Table, column: Column) -> str:
    """One table is one analyte in one unit. A mixture would give a spread that means nothing."""
    if not (heading := table.find(column).get(column.key)):
        return ""
    texts = list(filter(None, texts_under(table, heading)))
    if not texts or (column is UNIT and numbers_items(texts)):
        return ""
    named = {text.casefold() for text in texts}
    if len(named) > 1 and not (column is UNIT and all(same_unit(min(named), each) for each in named)):
        raise Refusal("the column “{column}” must hold the same value in every row", column=str(heading))
    return texts[0]


def require_one_level_across(values: list[Heading]) -> None:
    if subject_across(values) is Subject.LEVEL:
        raise Refusal(
            "these columns are several levels, which would be pooled: {names}; give one at a time",
            names=names_of(values),
        )


def check_one_material(table: Table, values: list[Heading]) -> None:
    """For a series whose results all count as replicates."""
    columns = labels_beside(table, values)
    require_one_of_each([] if are_recoveries(values) else [Subject.LEVEL], columns)
    require_one_level_across(values)
    require_no_unlike_bands(table, values)
    mixed = [
        each
        for each in columns
        if (each.subject is Subject.MATRIX and each.count > 1)
        or (each.subject is Subject.SAMPLE and each.count > 1 and not each.is_unique)
        or (each.subject is None and each.could_name_groups)
    ]
    table.notes += mixture_note(mixed)


def _materials(labels: list[str]) -> list[str]:
    """One spelling of each. LCSD is the duplicate of LCS, and “Rerun” no material."""
    spelt = {simplified(label): label for label in dict.fromkeys(labels) if label and not names_replicates([label])}
    return [label for word, label in spelt.items() if not (word.endswith("d") and word[:-1] in spelt)]


def check_one_control(table: Table, values: list[Heading], told_apart_by: list[Heading]) -> None:
    """For one QC series. Its controls may have several names if every row has a spike level or a lot."""
    require_no_unlike_bands(table, values)
    if any(all(texts_under(table, each)) for each in told_apart_by):
        return
    columns = labels_beside(table, values)
    require_one_of_each([Subject.LEVEL], [each for each in columns if each.heading not in told_apart_by])
    for column in columns:
        name, names = str(column.heading), _materials(column.texts)
        is_control, are_unlike = column.heading.is_one_of(CONTROL), len(unlike_names(names)) > 1
        is_repeated = 1 < len(names) <= len(column.texts) / 2
        if is_control and (are_unlike or is_repeated):
            raise Refusal(
                "the column “{column}” names several controls ({names}); give the rows of one, "
                "or choose “Import a file”, which gives each its own series",
                column=name,
                names=[each[:40] for each in names[:5]],
            )
        if column.subject is Subject.SAMPLE and (are_unlike or is_repeated):
            table.notes.append(
                Phrase(
                    "All rows are taken as one control, although the column “{column}” has unlike names: {names}.",
                    column=name,
                    names=[each[:40] for each in names[:5]],
                )
            )


def require_one_result_per_laboratory(table: Table, values: list[Heading]) -> None:
    """Replicates would count as further participants."""
    for column in labels_beside(table, values):
        is_code = simplified(column.heading.name) in ("id", "code", "codigo")
        if (column.subject is Subject.LABORATORY or is_code) and column.count > 1:
            seen: set[str] = set()
            for row, key, text in zip(table.rows, column.keys, column.texts, strict=True):
                filled = sum(row.cells[each.position] != "" for each in values)
                if filled + (key in seen) > 1:
                    raise Refusal(
                        "row {row}: “{name}” has more than one result; give each laboratory's mean",
                        row=row.number,
                        name=(text or key)[:40],
                    )
                seen.update([key] if filled else [])
