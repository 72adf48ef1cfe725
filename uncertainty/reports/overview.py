"""A method's overview as a table for spreadsheets and for programs."""

from collections.abc import Iterable, Mapping

from uncertainty.models import Method
from uncertainty.overview.filters import STATES
from uncertainty.overview.rows import Row
from uncertainty.phrases import Phrase
from uncertainty.reports.spreadsheet import Worksheet

COLUMNS = {
    "method": Phrase("Method"),
    "analyte": Phrase("Analyte"),
    "matrix": Phrase("Matrix"),
    "unit": Phrase("Unit"),
    "range_low": Phrase("Holds from"),
    "range_high": Phrase("Holds up to"),
    "n": Phrase("n"),
    "recovery_pct": Phrase("Recovery (%)"),
    "rsd_pct": Phrase("RSD (%)"),
    "u_bias_pct": Phrase("u(bias) (%)"),
    "u_pct": Phrase("u (%)"),
    "k": Phrase("k"),
    "U_pct": Phrase("U (%)"),
    "U": Phrase("U in the unit"),
    "level": Phrase("U is for the level"),
    "factor": Phrase("U as a factor"),
    "approved_version": Phrase("Approved version"),
    "approved_U_pct": Phrase("Approved U (%)"),
    "approved_U": Phrase("Approved U in the unit"),
    "state": Phrase("State"),
    "warnings": Phrase("Warnings"),
}
_STORED = ("recovery_pct", "rsd_pct", "u_bias_pct", "u_pct", "k", "level", "factor")


def _states(row: Row) -> list[str]:
    return [key for key, (_label, holds) in STATES.items() if key != "warnings" and holds(row)]


def _cells(method: Method, row: Row, state: str, warnings: str) -> list[object]:
    cells: dict[str, object] = {name: float(row.figures[name]) for name in _STORED if name in row.figures}
    cells |= {"method": method.code, "analyte": row.analyte, "matrix": row.matrix, "unit": row.unit}
    cells |= {"range_low": row.levels[0], "range_high": row.levels[1], "n": row.figures.get("n")}
    cells |= {"U_pct": row.U_pct, "U": row.U, "state": state, "warnings": warnings}
    if version := row.approved:
        cells |= {"approved_version": version.number, "approved_U_pct": version.U_pct, "approved_U": version.U}
    return [cells.get(name) for name in COLUMNS]


def for_programs(rows: Iterable[tuple[Method, Row]]) -> Worksheet:
    """With names and codes that are the same in every language."""
    lines = (
        _cells(method, row, " ".join(_states(row)), " ".join(row.figures.get("warnings", ()))) for method, row in rows
    )
    return Worksheet("budgets", list(COLUMNS), lines)


def for_people(method: Method, rows: Iterable[Row], warnings: Mapping[int, list[Phrase]]) -> Worksheet:
    lines = (
        _cells(
            method,
            row,
            ", ".join(str(STATES[key][0]) for key in _states(row)),
            " ".join(map(str, warnings.get(row.pk, ()))),
        )
        for row in rows
    )
    return Worksheet(method.code, list(COLUMNS.values()), lines)
