"""From variances and their degrees of freedom to U, the same for every kind of budget."""

import math

from django.utils.translation import gettext as _

from uncertainty.metrology.coverage import CODEX_FACTOR, CODEX_LEAST_DOF, Coverage, coverage_factor
from uncertainty.reports.workbook.formulas import INFINITE, Live, Sheet, call, either

NORMAL_FACTOR = coverage_factor(None, "student")


def weight(variance: Live, dof: Live) -> Live:
    """A term of the sum in the Welch–Satterthwaite formula."""
    return either(f"ISNUMBER({dof.text})", dof.value < math.inf, variance**2 / dof, 0)


def _factor(dof: Live, coverage: Coverage) -> Live | float:
    if not isinstance(coverage, str):
        return coverage
    value = coverage_factor(None if dof.value == math.inf else dof.value, coverage)
    whole = f"MAX(1,INT(ROUND(MIN({dof.text},1E9),9)))"
    if coverage == "codex":
        finite = f"IF({whole}<{CODEX_LEAST_DOF},_xlfn.T.INV.2T(0.05,{whole}),{CODEX_FACTOR:g})"
        return Live(f"IF(ISNUMBER({dof.text}),{finite},{CODEX_FACTOR:g})", value)
    return Live(f"IF(ISNUMBER({dof.text}),_xlfn.T.INV.2T(0.05,{whole}),{NORMAL_FACTOR!r})", value)


class Results:
    """The answer's rows. They stand above the calculation, so they are laid out first and filled last."""

    def __init__(self, sheet: Sheet, title: str, unit: str, expected: dict[str, float | None]) -> None:
        """`expected` holds Incerta's own figures, by the keys of `labels`."""
        labels = {
            "value": (_("Result"), unit),
            "u": (_("Combined standard uncertainty, u"), unit),
            "dof": (_("Effective degrees of freedom"), ""),
            "k": (_("Coverage factor, k"), ""),
            "U": (_("Expanded uncertainty, U"), unit),
            "U_pct": (_("Relative expanded uncertainty"), "%"),
            "factor": (_("Expanded uncertainty factor"), ""),
        }
        self.sheet, self.cells = sheet, {}
        sheet.titles(title, _("By the formulas"), _("By Incerta"), _("Unit"))
        for key, (label, shown_unit) in labels.items():
            if key in expected:
                sheet.row(label)
                self.cells[key] = sheet.put()
                sheet.note(INFINITE if key == "dof" and expected[key] is None else expected[key], shown_unit)

    def fill(self, key: str, content: Live | float) -> Live:
        self.cells[key] = self.sheet.fill(self.cells[key], content)
        return self.cells[key]

    def expand(self, variance: Live, weights: Live, coverage: Coverage, level: Live) -> Live:
        """`weights` is the sum of the terms' `weight`. Fills in the rest, and gives u."""
        u = self.fill("u", call("sqrt", variance))
        dof = either(f"{weights.text}>0", weights.value > 0, u**4 / weights, Live(f'"{INFINITE}"', math.inf))
        expanded = self.fill("U", self.fill("k", _factor(self.fill("dof", dof), coverage)) * u)
        relative = self.fill("U_pct", unless_zero(level, 100 * expanded / call("abs", level)))
        if "factor" in self.cells:
            self.fill("factor", call("exp", relative / 100))
        return u


def unless_zero(divisor: Live, quotient: Live) -> Live:
    return either(f"{divisor.text}=0", divisor.value == 0, Live('""', math.nan), quotient)
