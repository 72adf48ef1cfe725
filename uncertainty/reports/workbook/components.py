"""The formulas of a budget that is a sum of components."""

import math
from dataclasses import dataclass

from django.utils.translation import gettext as _

from uncertainty.budgeting.estimate import Parts, parts_for, unmerged
from uncertainty.budgeting.predicted import THOMPSON
from uncertainty.budgeting.totals import Content, counted, supporting
from uncertainty.metrology.horwitz import THOMPSON_CEILING_PCT, THOMPSON_HIGH, THOMPSON_LOW, mass_fraction
from uncertainty.metrology.numbers import typed
from uncertainty.phrases import Phrase
from uncertainty.reports.workbook.expanding import Results, weight
from uncertainty.reports.workbook.formulas import Live, Sheet, call, dof_value, either, joined, total

_PARTS = (
    ("absolute", "repeatability_absolute", "sampling_absolute"),
    ("relative_pct", "repeatability_pct", "sampling_pct"),
)


@dataclass(frozen=True)
class _Settings:
    level: Live
    replicates: Live
    samples: Live

    @property
    def analyses(self) -> Live:
        return self.replicates * self.samples


def _level(content: Content) -> float:
    """Where Incerta shows U. If it shows a U for every level, any will do, so the middle of the range is taken."""
    for result in (content["result"], content.get("own") or {}):
        if result.get("level") is not None:
            return result["level"]
    low, high = content["range"]
    return float(f"{math.sqrt(low * high):.2g}") if low and high and low > 0 else high or low or 1.0


def _predicted(function: str, unit: str, level: Live) -> Live:
    fraction = level * float(mass_fraction(level.value, unit)[0] / typed(level.value))
    horwitz = joined(2, "^", 1 - 0.5 * call("log10", fraction))
    if function != THOMPSON:
        return horwitz
    # Rounded, so that a level on a boundary falls on the same side as in Incerta.
    rounded, exact = f"ROUND({fraction.text},15)", mass_fraction(level.value, unit)[0]
    upper = either(f"{rounded}<={THOMPSON_HIGH}", exact <= THOMPSON_HIGH, horwitz, 1 / call("sqrt", fraction))
    return either(f"{rounded}<{THOMPSON_LOW}", exact < THOMPSON_LOW, THOMPSON_CEILING_PCT, upper)


def _part(name: str, single: Parts, of_means: Parts, settings: _Settings) -> Live | float | None:
    if single.prediction and name == "relative_pct":
        return _predicted(single.prediction[0], single.prediction[1], settings.level)
    one, several, analyses = getattr(single, name), getattr(of_means, name), settings.analyses
    return one if one == several else either(f"{analyses.text}>1", analyses.value > 1, several or 0, one or 0)


def _dof(single: Parts, of_means: Parts, settings: _Settings) -> Live | float:
    analyses = settings.replicates if single.has_sampling else settings.analyses
    dofs = [single.dofs[0], *(of_means.dofs[1:] or of_means.dofs)]
    if len(set(dofs)) == 1:
        return math.inf if dofs[0] is None else dofs[0]
    listed = [dof_value(each) for each in dofs]
    chosen = listed[min(int(analyses.value), len(listed)) - 1]
    return Live(f"CHOOSE(MIN({analyses.text},{len(listed)}),{','.join(each.text for each in listed)})", chosen.value)


def _table(sheet: Sheet, content: Content, components: list[Content], settings: _Settings, results: Results) -> None:
    unit, kinds = content["measurand"]["unit"], (_("Fixed"), _("Repeatability"), _("Sampling"))
    sheet.titles(
        _("Component"),
        *(f"{kind} ({each})" for each in (unit, "%") for kind in kinds),
        _("Degrees of freedom"),
        f"u ({unit})",
        "u²",
        "u⁴/ν",
        Phrase("Share (%)"),
    )
    variances, weights, shares = [], [], []
    for component in unmerged(components):  # so that the degrees of freedom follow the level
        single, of_means = parts_for(component, False), parts_for(component, True)
        sheet.row(str(Phrase.from_json(component["name"])))
        sums = []
        for names in _PARTS:
            fixed, repeatability, sampling = (sheet.put(_part(name, single, of_means, settings)) for name in names)
            sums.append(fixed**2 + repeatability**2 / settings.analyses + sampling**2 / settings.samples)
        dof = sheet.put(_dof(single, of_means, settings))
        u = sheet.put(call("sqrt", sums[0] + sums[1] * (settings.level / 100) ** 2))
        variances.append(sheet.put(u**2))
        weights.append(sheet.put(weight(variances[-1], dof)))
        shares.append(sheet.put())
    combined = results.expand(total(variances), total(weights), content["coverage"], settings.level)
    for share, variance in zip(shares, variances, strict=True):
        sheet.fill(share, 100 * variance / combined**2)


def _expected(result: Content, level: float) -> dict[str, float | None]:
    """A result that holds at every level, taken to this one."""
    u = result["u_pct"] * abs(level) / 100 if result["u"] is None else result["u"]
    U_pct = 100 * result["k"] * u / abs(level) if result["U_pct"] is None and level else result["U_pct"]
    U = result["k"] * u if result["U"] is None else result["U"]
    factor = {"factor": result["factor"]} if result.get("factor") else {}
    return {"u": u, "dof": result["dof"], "k": result["k"], "U": U, "U_pct": U_pct} | factor


def component_formulas(sheet: Sheet, content: Content) -> None:
    measurand, level = content["measurand"], _level(content)
    sheet.titles(_("Change these to try another case"), _("Value"), _("Unit"))
    cells = []
    for label, value, unit in (
        (_("Level of the result, x"), level, measurand["unit"]),
        (_("Replicates per sample, m"), measurand["replicates"], ""),
        (_("Samples averaged, n"), 1, ""),
    ):
        sheet.row(label)
        cells.append(sheet.put(value))
        sheet.note(unit)
    calculations = [(_("Uncertainty"), content["result"], counted(content))]
    if content.get("own"):
        calculations.append((_("The laboratory's own U"), content["own"], supporting(content)))
    for title, result, components in calculations:
        results = Results(sheet, title, measurand["unit"], _expected(result, level))
        _table(sheet, content, components, _Settings(*cells), results)
    sheet.row()
    sheet.row(_("A component's u² = fixed² + repeatability²/(m·n) + sampling²/n, with each per cent taken of x."))
