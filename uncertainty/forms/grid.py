"""The entry grid: cells that are typed, pasted or loaded from a file, and read by `uncertainty.tables`."""

from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import Form
from uncertainty.metrology.units import conversion_power, convert, kind_and_power
from uncertainty.phrases import LANGUAGE, Phrase, Refusal
from uncertainty.reports.wording import sentence
from uncertainty.tables import grid, sheets
from uncertainty.tables.cells import require_file_size
from uncertainty.tables.columns import Column
from uncertainty.tables.dates import DAY_FIRST, MONTH_FIRST, AmbiguousDate
from uncertainty.tables.numbers import AmbiguousNumber, unmistakable

MOST_ROWS, MOST_COLUMNS, MOST_CELLS = 2_000, 50, 40_000
EMPTY_ROWS = 8


def _settle_conventions(loaded: grid.Grid, said: grid.Conventions) -> None:
    """Write out thousands and spreadsheet dates: among typed cells, the file's column would no longer prove them."""
    reading = grid.read(loaded, said)
    for row, values in zip(loaded.rows, reading.rows, strict=True):
        for index, column in enumerate(loaded.columns):
            cell, value = row[index], values[column.key]
            is_thousands = isinstance(value, float) and abs(value) >= 1000 and unmistakable(str(cell)) != str(cell)
            if is_thousands or (isinstance(cell, float) and column.kind == "date" and value):
                row[index] = value


class GridForm(Form):
    """Read from a request's data with `GridForm(...)`; a file or a pasted table is added to the rows for review.

    Once valid, `values` holds a dictionary for each filled row. A page's other fields go in a form of their own.
    """

    file = forms.FileField(label=_("Upload a file"), required=False, allow_empty_file=True)
    pasted = forms.CharField(required=False, strip=False, widget=forms.HiddenInput)
    sheet = forms.CharField(required=False, strip=False)
    decimal_mark = forms.ChoiceField(
        label=_("Which is the decimal mark?"),
        required=False,
        choices=[
            ("", "…"),
            (".", _("The point: 1.234 is a little over one")),
            (",", _("The comma: 1,234 is a little over one")),
        ],
    )
    date_order = forms.ChoiceField(
        label=_("Which comes first in the dates?"),
        required=False,
        choices=[
            ("", "…"),
            (DAY_FIRST, _("The day: 03/04 is 3 April")),
            (MONTH_FIRST, _("The month: 03/04 is 4 March")),
        ],
    )
    mark_in_doubt = forms.BooleanField(required=False, widget=forms.HiddenInput)

    def __init__(
        self,
        data: Any = None,
        files: Any = None,
        *,
        columns: Callable[[int], list[Column]],
        arrange: Callable[[sheets.Sheet], grid.Grid],
        unit: str,
        rows: list[list[Any]] | None = None,
        widens: bool = False,
    ) -> None:
        super().__init__(*(() if data is None else (data.copy(), files)))
        self.columns_for, self.arrange, self.unit, self.widens = columns, arrange, unit, widens
        self.notes: list[Phrase] = []
        self.problems: dict[tuple[int, str], Refusal] = {}
        self.queries: dict[tuple[int, str], Phrase] = {}
        """Cells that can be read but look wrong. The page's own form says whether they may be saved."""
        self.unloaded_doubts: list[Refusal] = []
        self.sheet_names: list[str] = []
        """Of the workbook that was just loaded, the one that was read first."""
        self.loaded: grid.Grid | None = None
        self.values: list[dict[str, Any]] = []
        self.is_review = False
        """The user asked to load cells or for more room, and not yet to save."""
        if data is None:
            self.rows = [["" if cell is None else grid.text_of(cell) for cell in row] for row in rows or []]
            self.columns = columns(max(map(len, self.rows), default=0))
        else:
            self._take_cells(data)

    def _take_cells(self, data: Any) -> None:
        width = sum(name.startswith("cell-") for name in data) + ("widen" in data)
        self.columns = self.columns_for(min(width, MOST_COLUMNS))
        cells = zip_longest(*(data.getlist(f"cell-{column.key}") for column in self.columns), fillvalue="")
        rows = ([cell.replace("\0", "").strip() for cell in row] for row in cells)
        self.rows = [row for row in rows if any(row)]
        self.is_review = bool("widen" in data or "load" in data or data.get("pasted") or self.files.get("file"))

    def clean(self) -> None:
        try:
            self._load()
        except Refusal as refusal:
            self.add_error("file", sentence(refusal))
            if len(self.sheet_names) > 1:
                self.notes = [Phrase("That is the sheet “{name}”. You can choose another.", name=self.sheet_names[0])]
        self.data["pasted"] = ""  # type: ignore[index]
        if len(self.rows) > MOST_ROWS:
            self.add_error(None, _("The grid takes at most %(count)s rows.") % {"count": MOST_ROWS})
        elif not self.rows and not self.is_review:
            self.add_error(None, _("The grid is empty. Type or paste the results, or upload a file."))
        usual = None if self.data.get("mark_in_doubt") == "True" else LANGUAGE.decimal_mark()
        reading = grid.read(
            grid.Grid(self.columns, list(map(list, self.rows))),
            replace(self._said(), usual_mark=usual, one_writer=False, unit_is_per_cent=self._unit_is_per_cent()),
        )
        self.values = reading.rows
        self.problems = {(problem.row, problem.column): problem.cause for problem in reading.problems}

    def _said(self) -> grid.Conventions:
        mark, order = (self.cleaned_data.get(name) or None for name in ("decimal_mark", "date_order"))
        return grid.Conventions(mark, order)

    def _unit_is_per_cent(self) -> bool:
        return not self.unit or "%" in self.unit or kind_and_power(self.unit) == kind_and_power("%")

    def _load(self) -> None:
        if file := self.cleaned_data.get("file"):
            require_file_size(file.size)
            sheet = sheets.read_file(file.read(), self.cleaned_data.get("sheet", ""))
        elif pasted := self.cleaned_data.get("pasted"):
            sheet = sheets.read_text(pasted)
        else:
            return
        self.sheet_names = sheet.names
        self.loaded = loaded = self.arrange(sheet)
        if loaded.offered and not loaded.chosen:
            self.notes = [Phrase("No column is headed “Result”. Choose the one that holds this control's results.")]
            return
        count = len(self.rows) + len(loaded.rows)
        if count > MOST_ROWS or len(loaded.columns) > MOST_COLUMNS or count * len(loaded.columns) > MOST_CELLS:
            raise Refusal(
                "the grid takes at most {rows} rows, {columns} columns and {cells} cells",
                rows=MOST_ROWS,
                columns=MOST_COLUMNS,
                cells=MOST_CELLS,
            )
        _settle_conventions(loaded, self._said())
        self._to_own_unit(loaded, sheet)
        self.columns = max(self.columns, loaded.columns, key=len)
        added = [[grid.text_of(cell) for cell in row] for row in loaded.rows]
        self.rows = [row + [""] * (len(self.columns) - len(row)) for row in self.rows + added]
        self.notes = [Phrase("Rows loaded: {count}. Check them, then save.", count=len(added)), *loaded.notes]
        if sheet.delimiter in (";", ",") and grid.usual_mark(sheet) != LANGUAGE.decimal_mark():
            self.data["mark_in_doubt"] = "True"  # type: ignore[index]

    def _to_own_unit(self, loaded: grid.Grid, sheet: sheets.Sheet) -> None:
        """Columns headed with another unit are converted now, since the grid will not remember it."""
        foreign = {key: unit for key, unit in loaded.units.items() if conversion_power(unit, self.unit)}
        if not foreign:
            return
        reading = grid.read(loaded, replace(self._said(), usual_mark=grid.usual_mark(sheet)))
        if problem := next((each for each in reading.problems if each.column in foreign), None):
            refusal = grid.located(loaded, problem)
            if isinstance(problem.cause, AmbiguousNumber):
                self.unloaded_doubts.append(problem.cause)
                raise Refusal("{cause}. Choose the decimal mark, and load the table again", cause=refusal.cause)
            raise refusal
        for index, column in enumerate(loaded.columns):
            for row, values in zip(loaded.rows, reading.rows, strict=True):
                if column.key in foreign and values[column.key] is not None:
                    row[index] = convert(values[column.key], foreign[column.key], self.unit)
        sources = sorted(set(foreign.values()))
        loaded.notes.append(Phrase("Values in {source} were converted to {target}.", source=sources, target=self.unit))

    def is_valid(self) -> bool:
        return super().is_valid() and not self.problems and not self.is_review

    def flag(self, row: int, key: str, refusal: Refusal) -> None:
        self.problems.setdefault((row, key), refusal)

    def text(self, row: int, key: str) -> str:
        return next((cell for column, cell in zip(self.columns, self.rows[row], strict=True) if column.key == key), "")

    def sheet_choices(self) -> list[str]:
        return sorted(self.sheet_names, key=str.casefold)

    def questions(self) -> list[forms.BoundField]:
        """Asked only where the cells leave a doubt."""
        doubts = {"decimal_mark": AmbiguousNumber, "date_order": AmbiguousDate}
        causes = [*self.problems.values(), *self.unloaded_doubts]
        return [
            self[name]
            for name, doubt in doubts.items()
            if self.data.get(name) or any(isinstance(cause, doubt) for cause in causes)
        ]

    def lines(self) -> list[dict[str, Any]]:
        """The rows to show, with empty ones to type in."""
        empty = [[""] * len(self.columns)] * max(1, EMPTY_ROWS - len(self.rows))
        lines, remarks = [], {**self.queries, **self.problems}
        for index, row in enumerate(self.rows + empty):
            cells = [
                (column, text, remarks.get((index, column.key)))
                for column, text in zip(self.columns, row + empty[0], strict=False)
            ]
            lines.append(
                {"cells": cells, "problems": [(column, problem) for column, _text, problem in cells if problem]}
            )
        return lines
