"""Moving a file's cells into the entry grid of one QC series."""

from dataclasses import replace
from itertools import pairwise

from uncertainty.metrology.units import conversion_power, same_unit
from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables.columns import Column, Heading, Table, find_table, is_summary_column
from uncertainty.tables.contents import is_value
from uncertainty.tables.dates import looks_like_date, without_time
from uncertainty.tables.grid import Grid, text_of, texts_under
from uncertainty.tables.group_finder import GroupFinder
from uncertainty.tables.groupings import IN_PAIRS
from uncertainty.tables.pooling import check_one_control, unlike_halves
from uncertainty.tables.qc import ANALYTE, DATE, LEVEL, LOT, RESULT, SAMPLE, SECOND, SECOND_DATE, UNIT
from uncertainty.tables.replicates import analyte_of, by_quantity, without_counters
from uncertainty.tables.sheets import Cell, Row, Sheet
from uncertainty.tables.values import second_results
from uncertainty.tables.words import simplified

MOST_OFFERED = 600


def arrange_results(sheet: Sheet, columns: list[Column], analyte: str, chosen: str = "") -> Grid:
    """One analyte's results, a row each (or a row per pair, if `columns` has a second result).

    `chosen` is one of the columns that an earlier call offered.
    """
    table = find_table(sheet)
    found = table.find(*(column for column in columns if column is not RESULT), ANALYTE)
    results = _headed_as_results(table, analyte)
    if not table.has_header:
        found, results = _by_content(table)
    offered, in_pairs = {}, SECOND in columns and SECOND.key not in found
    if len(quantities := by_quantity(results)) != 1:
        results = []
        offered = _by_name(quantities if quantities and not in_pairs else _could_be_results(table, found, in_pairs))
    if not (results or offered):
        raise Refusal("no column of results was found; head it “Result”")
    if not (results := results or offered.get(chosen, [])):
        return Grid(columns, [], offered=list(offered))
    if in_pairs and len(results) > 1:
        found[SECOND.key], results = results[1], results[:1]
    elif in_pairs and (seconds := second_results(table, [each for each in table.headings if each not in results])):
        found[SECOND.key] = seconds[0]
    table.note_unused([*found.values(), *results])
    table = replace(table, rows=_rows_of(analyte, table, found.get(ANALYTE.key)))
    if SECOND not in columns:
        told_apart_by = [found[each.key] for each in (LEVEL, LOT) if each.key in found]
        check_one_control(table, results, told_apart_by)

    filled = []
    for row in table.rows:
        filled += (own := [(row, heading) for heading in results if row.cells[heading.position] != ""])
        if len(own) < len(results):
            table.notes.append(Phrase("Row {row} has an empty result, which was skipped.", row=row.number))
    if in_pairs and SECOND.key not in found and SAMPLE.key in found and filled:
        lines = _paired(table, results[0], found, columns)
    else:
        lines = [_line(row, heading, found) for row, heading in filled]
    rows = [[line.get(column.key, "") for column in columns] for line in lines]
    return Grid(columns, rows, notes=table.notes, offered=list(offered), chosen=chosen if offered else "")


def _line(row: Row, result: Heading, found: dict[str, Heading]) -> dict[str, Cell]:
    cells = {key: row.cells[heading.position] for key, heading in (found | {RESULT.key: result}).items()}
    cells[UNIT.key] = cells.get(UNIT.key) or result.unit or ""
    _same_unit(found.get(LEVEL.key), text_of(cells[UNIT.key]))
    return cells


def _paired(table: Table, result: Heading, found: dict[str, Heading], columns: list[Column]) -> list[dict[str, Cell]]:
    """Duplicates with a row for each half. Only their sample's name may pair them: others share their day."""
    finder = GroupFinder(table, [result], IN_PAIRS)
    if finder.label is None or finder.label.heading != found[SAMPLE.key]:
        return [_line(row, result, found) for row in table.rows if row.cells[result.position] != ""]
    lines = []
    for group in finder.groups():
        rows = [row for row, _heading in group.results if row.cells[result.position] != ""]
        first = _line(rows[0], result, found) | {SAMPLE.key: group.results[0][0].cells[found[SAMPLE.key].position]}
        for row in rows[1:]:
            second = _line(row, result, found)
            days = {without_time(text_of(each.get(DATE.key, ""))) for each in (first, second)} - {""}
            if len(days) > 1 and SECOND_DATE not in columns:
                raise Refusal(
                    "row {row}: the halves of this pair have different dates, but the series is for halves in one run",
                    row=row.number,
                )
            if not same_unit(text_of(first[UNIT.key]), text_of(second[UNIT.key] or first[UNIT.key])):
                raise unlike_halves(row, found[UNIT.key])
            first |= {SECOND.key: second[RESULT.key], SECOND_DATE.key: second.get(DATE.key, "")}
        lines.append(first)
    return lines


def _headed_as_results(table: Table, analyte: str) -> list[Heading]:
    """With the analyte's whole name; or with that and something in brackets; or with a word for results."""
    if whole := [h for h in table.headings if simplified(analyte_of(h)) == simplified(analyte)]:
        return whole
    qualified = [h for h in table.headings if simplified(h.name) == simplified(analyte)]
    if len(by_quantity(qualified)) == 1:
        table.notes.append(_other_name(f"“{analyte_of(qualified[0])}”", analyte))
    return qualified or [h for h in without_counters(table) if RESULT.answers_to(h.stem)]


def _other_name(names: str, analyte: str) -> Phrase:
    return Phrase(
        "The table names {names}, not “{analyte}”. Check that they are the same.", names=names, analyte=analyte
    )


def _could_be_results(table: Table, found: dict[str, Heading], in_pairs: bool) -> list[list[Heading]]:
    """Columns of numbers under other names, such as “Low control”. They may as well be peak areas, so the user says."""
    free = [each for each in without_counters(table) if each not in found.values() and not is_summary_column(each)]
    numeric = list(filter(replace(table, rows=table.rows[:200]).holds_numbers, free))
    return [list(pair) for pair in pairwise(numeric)] if in_pairs else [[heading] for heading in numeric]


def _by_name(groups: list[list[Heading]]) -> dict[str, list[Heading]]:
    names = [" + ".join(map(str, group)) for group in groups[:MOST_OFFERED]]
    return {
        name if names.count(name) == 1 else f"{name} ({group[0].position + 1})": group
        for name, group in zip(names, groups, strict=False)
    }


def _same_unit(level: Heading | None, result_unit: str) -> None:
    if level and level.unit and conversion_power(level.unit, result_unit):
        raise Refusal("the spike level and the result must be headed with the same unit")


def _by_content(table: Table) -> tuple[dict[str, Heading], list[Heading]]:
    """With no header, only a column of dates and one of numbers can be told apart safely."""
    cells = table.rows[0].cells
    days = [h for h in table.headings if looks_like_date(text_of(cells[h.position]))]
    values = [h for h in table.headings if h not in days and is_value(cells[h.position])]
    if len(days) > 1 or len(values) != 1:
        raise Refusal("the table needs a header row that names its columns, such as “Date” and “Result”")
    return ({DATE.key: days[0]} if days else {}), values


def _rows_of(analyte: str, table: Table, heading: Heading | None) -> list[Row]:
    if heading is None:
        return table.rows
    names = texts_under(table, heading)
    rows = [row for row, name in zip(table.rows, names, strict=True) if name.casefold() == analyte.casefold()]
    others = sorted({name for name in names if name.casefold() != analyte.casefold()})
    listed = ", ".join(f"“{name}”" for name in others[:5]) + ("…" if len(others) > 5 else "")
    if not rows and len(others) == 1:
        table.notes.append(_other_name(listed, analyte))
        return table.rows
    if not rows:
        raise Refusal("no row is for “{analyte}”; the table has {names}", analyte=analyte, names=listed)
    if others:
        skipped = len(table.rows) - len(rows)
        table.notes.append(
            Phrase("Rows for other analytes were skipped ({count}): {names}.", count=skipped, names=listed)
        )
    return rows
