"""The formulas of an equation budget."""

import math

from django.utils.translation import gettext as _

from uncertainty.budgeting.equations.content import problem_of
from uncertainty.budgeting.totals import Content
from uncertainty.metrology.equations.parser import parse
from uncertainty.metrology.equations.quantities import linked_sets
from uncertainty.metrology.numbers import per_cent
from uncertainty.phrases import Phrase
from uncertainty.reports.workbook.chain_rule import equation_steps
from uncertainty.reports.workbook.expanding import Results, unless_zero, weight
from uncertainty.reports.workbook.formulas import Live, Sheet, call, live, sum_where, total


def _expected(content: Content) -> dict[str, float | None]:
    linear = content["equation"]["linear"]
    return {key: linear[key] for key in ("value", "u", "dof", "k", "U")} | {
        "U_pct": per_cent(linear["U"], linear["value"])
    }


def _simulated(sheet: Sheet, content: Content, value: Live) -> None:
    result, unit = content["result"], content["measurand"]["unit"]
    sheet.titles(_("Reported: the Monte Carlo interval"), _("Value"), _("By Incerta"), _("Unit"))
    ends = []
    for label, end in zip((_("From"), _("To")), result["interval"], strict=True):
        sheet.row(label)
        ends.append(sheet.put(end))
        sheet.note(end, unit)
    sides = ends[1] - value, value - ends[0]
    sheet.row(_("U, its wider side"))
    sheet.put(Live(f"MAX({sides[0].text},{sides[1].text})", max(each.value for each in sides)))
    sheet.note(result["U"], unit)
    sheet.row(_("The ends come from the trials, which no formula repeats. The linear result is their check."))


def equation_formulas(sheet: Sheet, content: Content) -> None:
    equation, unit, problem = content["equation"], content["measurand"]["unit"], problem_of(content)
    sheet.titles(_("Equation"))
    for line in filter(str.strip, equation["text"].splitlines()):
        sheet.row(line)
    results = Results(sheet, _("By the law of propagation"), unit, _expected(content))
    if content["result"]["interval"]:
        _simulated(sheet, content, Live(results.cells["value"].text, equation["linear"]["value"]))

    sets = [each.members for each in linked_sets(problem.quantities, problem.correlations)]
    set_of = {problem.quantities[member].name: number for number, each in enumerate(sets, 1) for member in each}
    sheet.titles(
        *(_("Input"), _("Value"), "u", _("Unit"), _("Degrees of freedom"), _("Sensitivity, c")),
        *(f"c·u ({unit})", "(c·u)²", "(c·u)⁴/ν", Phrase("Share (%)"), *([_("Correlated set")] if sets else [])),
    )
    rows: dict[str, dict[str, Live]] = {}
    for each in content["components"]:
        sheet.row(str(Phrase.from_json(each["name"])))
        row = rows[each["symbol"]] = {"value": sheet.put(each["value"])}
        row["u"] = sheet.put(_own_u(each, row["value"]))
        sheet.note(each["unit"])
        row["dof"] = sheet.put(each["dof"] or math.inf)
        row |= {name: sheet.put() for name in ("c", "cu", "square", "weight", "share")}
        row["set"] = sheet.put(set_of.get(each["symbol"]))

    pairs = []
    if sets:
        sheet.titles(_("Correlation"), "r", _("Correlated set"), "2·r·cᵢuᵢ·cⱼuⱼ")
        # The same pair may be stated twice, and one with r = 0 links nothing.
        for first, second, r in {frozenset(each[:2]): each for each in problem.correlations if each[2]}.values():
            sheet.row(f"r({first}, {second})")
            pairs.append((rows[first], rows[second], sheet.put(r), sheet.put(set_of[first]), sheet.put()))
        sheet.titles(
            _("A correlated set counts as one term"), _("Correlated set"), "u²", _("Degrees of freedom"), "u⁴/ν"
        )
    terms = []
    for number in range(1, len(sets) + 1):
        sheet.row(", ".join(name for name in rows if set_of.get(name) == number))
        terms.append([sheet.put(number), sheet.put(), sheet.put(), sheet.put()])

    value, sensitivities = equation_steps(
        sheet, parse(equation["text"]), {name: row["value"] for name, row in rows.items()}
    )
    for name, row in rows.items():
        row["c"] = sheet.fill(row["c"], sensitivities.get(name, 0))
        row["cu"] = sheet.fill(row["cu"], row["c"] * row["u"])
        row["square"] = sheet.fill(row["square"], row["cu"] ** 2)
        row["weight"] = sheet.fill(row["weight"], None if name in set_of else weight(row["square"], row["dof"]))
    squares, numbers, weights = ([row[key] for row in rows.values()] for key in ("square", "set", "weight"))
    variance, summed = total(squares), total(weights)
    if sets:
        crossed = [sheet.fill(cell, 2 * r * a["cu"] * b["cu"]) for a, b, r, _number, cell in pairs]
        for term in terms:
            own = sum_where(numbers, term[0], squares) + sum_where([each[3] for each in pairs], term[0], crossed)
            dofs = [row["dof"] for row in rows.values() if row["set"].value == term[0].value]
            dof = sheet.fill(term[2], _least(dofs))
            term[3] = sheet.fill(term[3], weight(sheet.fill(term[1], own), dof))
        variance, summed = _not_negative(variance + total(crossed)), summed + total([each[3] for each in terms])
    u = results.expand(variance, summed, content["coverage"], results.fill("value", value))
    for row in rows.values():
        sheet.fill(row["share"], unless_zero(u, 100 * row["square"] / u**2))


def _own_u(component: Content, value: Live) -> Live | float:
    """A relative uncertainty follows its value."""
    known = component["known"]
    if known["line"] or not known["relative_pct"]:
        return component["u_input"]
    relative = call("abs", value) * known["relative_pct"] / 100
    return call("sqrt", live(known["absolute"]) ** 2 + relative**2) if known["absolute"] else relative


def _least(dofs: list[Live]) -> Live | float:
    finite = [each for each in dofs if each.value < math.inf]
    return (
        Live(f"MIN({','.join(each.text for each in finite)})", min(each.value for each in finite))
        if finite
        else math.inf
    )


def _not_negative(variance: Live) -> Live:
    """With r = −1, rounding can leave a sum just under zero."""
    return Live(f"MAX(0,{variance.text})", max(0, variance.value))
