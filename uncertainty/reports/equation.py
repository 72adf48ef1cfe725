"""An equation budget in words and tables, the same on screen and on paper."""

import math
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from uncertainty.budgeting.content import Content
from uncertainty.budgeting.engines import EQUATION
from uncertainty.budgeting.equations.content import signed
from uncertainty.budgeting.equations.definition import DISTRIBUTIONS, LINEAR
from uncertainty.charts.budget import contributions
from uncertainty.charts.chart import Chart
from uncertainty.charts.simulation import histogram
from uncertainty.models import Category
from uncertainty.phrases import LANGUAGE, Phrase, as_typed, figure
from uncertainty.reports.document import Block, Facts, Figure, Formulas, Heading, Mathematics, Paragraph, Table
from uncertainty.reports.raw_data import link_to_data
from uncertainty.reports.typesetting import mathml, typeset
from uncertainty.reports.wording import dof_text, expanded_text

MOST_BARS = 15
UNITS_ARE_LABELS = Phrase("Units are labels: they are not converted inside an equation, so write any factor into it.")


@dataclass(frozen=True)
class InputRow:
    component: Content
    cells: list[str]
    """Under `input_headers`, after the name."""
    basis: str

    @property
    def share(self) -> str:
        return self.cells[6]


def beside_u(value: float, u: float | None) -> str:
    """Down to the third digit of its uncertainty."""
    if not u or not value:
        return as_typed(float(f"{value:.12g}"))
    return figure(value, min(12, max(1, math.floor(math.log10(abs(value))) - math.floor(math.log10(u)) + 3)))


def headline_text(content: Content) -> str:
    """A budget's answer. An equation's starts with its result, and so needs no level after U."""
    result, unit = content["result"], content["measurand"]["unit"]
    if "equation" not in content:
        return f"U = {expanded_text(content)}"
    if result["interval"]:
        low, high = (end - result["level"] for end in result["interval"])
        U = f"{signed(high)} / {signed(low)} {unit}"
    else:
        U = f"{figure(result['U'])} {unit}" if result["form"] == "mixed" else expanded_text(content)
    return f"{beside_u(result['level'], result['U'])} {unit}, U = {U}"


def _value_text(each: Content) -> str:
    """As it was typed, unless it was calculated."""
    typed, rounded = as_typed(each["value"]), beside_u(each["value"], each["u_input"])
    return min(typed, rounded, key=len) if each["source"] or each["readings"] else typed


def input_headers(unit: str) -> list[str]:
    return [
        *(_("Value"), "u", _("Unit"), _("Distribution"), _("Sensitivity")),
        *(str(Phrase("Contribution ({unit})", unit=unit)), str(Phrase("Share (%)")), _("Degrees of freedom")),
    ]


def input_rows(content: Content) -> list[InputRow]:
    rows = []
    for each in content["components"]:
        cells = ["–"] * 8
        if "u_input" in each:
            exact = not each["u_input"]
            cells = [
                *(_value_text(each), figure(each["u_input"]), each["unit"]),
                _("Exact") if exact else str(DISTRIBUTIONS[each["distribution"]]),
                *(figure(each["sensitivity"], 4), figure(each["u"]), _share(each["share_pct"])),
                "–" if exact else dof_text(each["dof"]),
            ]
        steps = each["steps"] or [each["problem"]]
        rows.append(InputRow(each, cells, " ".join(_closed(Phrase.from_json(step)) for step in steps)))
    return rows


def _closed(step: Phrase) -> str:
    """Not capitalised, as `sentence` would: u is not U."""
    return str(step).removesuffix(".") + "."


def _share(share_pct: float | None) -> str:
    return "–" if share_pct is None else f"{round(share_pct, 1) + 0.0:.1f}".replace(".", LANGUAGE.decimal_mark())


def correlation_table(content: Content) -> Table | None:
    pairs = content["equation"]["correlations"]
    rows = [[each["first"], each["second"], as_typed(each["r"]), _share(each.get("share_pct"))] for each in pairs]
    return Table([_("Input"), _("Correlated with"), "r", str(Phrase("Share (%)"))], rows, (2, 3)) if rows else None


def linear_steps(content: Content) -> list[str]:
    linear, unit = content["equation"]["linear"], content["measurand"]["unit"]
    if linear is None:
        return []
    steps = [Phrase("{name} = {value:6}", name=name, value=float(value)) for name, value in linear["intermediates"]]
    law = "u = √(Σ cᵢ²uᵢ² + 2 Σ cᵢcⱼuᵢuⱼrᵢⱼ)" if content["equation"]["correlations"] else "u = √(Σ cᵢ²uᵢ²)"
    steps += [
        Phrase("Result = {value} {unit}", value=beside_u(linear["value"], linear["u"]), unit=unit),
        Phrase("{law} = {u} {unit}", law=law, u=float(linear["u"]), unit=unit),
        Phrase("Effective degrees of freedom (Welch–Satterthwaite): {dof}", dof=dof_text(linear["dof"])),
        Phrase(
            "U = k × u = {k:typed} × {u:4} = {U} {unit}",
            k=round(linear["k"], 2),
            u=float(linear["u"]),
            U=float(linear["U"]),
            unit=unit,
        ),
    ]
    if (content["result"] or {}).get("interval"):
        steps.append(Phrase("This linear U is not reported: the Monte Carlo interval is."))
    return [str(step) for step in steps]


def verdict(content: Content) -> Phrase | None:
    """Whether the linear result can be trusted."""
    found, unit = content["equation"]["monte_carlo"], content["measurand"]["unit"]
    if found is None:
        return None
    if found["confirms_linear"]:
        return Phrase("The linear result can be trusted: Monte Carlo gives the same interval.")
    if not content["equation"]["linear"]["u"]:
        return Phrase("The linear result cannot be trusted: it has no uncertainty at all, and Monte Carlo finds one.")
    difference, (low, high) = float(max(found["differences"])), found["linear_interval"]
    return Phrase(
        "The linear result cannot be trusted to two digits of u: an end of its interval is {difference:2} {unit} "
        "from Monte Carlo's, which is {share:2} % of its half-width.",
        difference=difference,
        share=200 * difference / (high - low) if high > low else None,
        unit=unit,
    )


def interval_table(content: Content) -> Table | None:
    equation, unit = content["equation"], content["measurand"]["unit"]
    found, linear = equation["monte_carlo"], equation["linear"]
    if found is None:
        return None
    scale = (found["symmetric"][1] - found["symmetric"][0]) / 4
    intervals = [
        (LINEAR, Phrase("Linear, with k = {k:typed}", k=round(linear["k"], 2)), linear["interval"]),
        ("", Phrase("Linear, at exactly 95 %"), found["linear_interval"]),
        ("symmetric", Phrase("Monte Carlo, symmetric 95 %"), found["symmetric"]),
        ("shortest", Phrase("Monte Carlo, shortest 95 %"), found["shortest"]),
    ]
    rows = [
        [str(name), *(beside_u(end, scale) for end in ends), _("Reported") if key == equation["interval"] else ""]
        for key, name, ends in intervals
    ]
    headers = [_("Interval"), str(Phrase("From ({unit})", unit=unit)), str(Phrase("To ({unit})", unit=unit)), _("Use")]
    return Table(headers, rows, (1, 2))


def simulation_facts(content: Content) -> Facts | None:
    found, unit = content["equation"]["monte_carlo"], content["measurand"]["unit"]
    if found is None:
        return None
    facts = [(_("Trials"), as_typed(found["trials"])), (_("Seed"), as_typed(found["seed"]))]
    if found["u"] is not None:
        facts += [
            (_("Mean"), f"{beside_u(found['mean'], found['u'])} {unit}"),
            (_("Standard uncertainty"), f"{figure(found['u'])} {unit}"),
            (_("Skewness"), as_typed(found["skewness"] and round(found["skewness"], 2))),
        ]
    return Facts(facts)


def shares_chart(content: Content) -> Chart | None:
    """Of the largest contributions; the table has them all."""
    counted = sorted((each for each in content["components"] if each.get("u")), key=lambda each: -each["u"])
    return contributions(content | {"components": counted[:MOST_BARS]})


def simulation_chart(content: Content) -> Chart | None:
    found = content["equation"]["monte_carlo"]
    return histogram(found, found["linear_interval"], content["measurand"]["unit"]) if found else None


def shown(content: Content) -> dict[str, Any]:
    """The context of `equations/results.html`."""
    equation, linear = content["equation"], content["equation"]["linear"]
    return {
        "equation": equation,
        "typeset": mathml(typeset(equation["text"])),
        "units_note": UNITS_ARE_LABELS,
        "value": linear and beside_u(linear["value"], (content["result"] or linear)["u"]),
        "input_headers": input_headers(content["measurand"]["unit"]),
        "input_rows": input_rows(content),
        "correlation_share": linear and _share(linear["correlation_share_pct"]),
        "linear_blocks": [
            *filter(None, [correlation_table(content)]),
            *([Formulas(linear_steps(content))] if linear else []),
        ],
        "contributions": shares_chart(content),
        "verdict": verdict(content),
        "simulation_blocks": list(filter(None, [interval_table(content), simulation_facts(content)])),
        "histogram": simulation_chart(content),
    }


def _evidence(row: InputRow) -> str:
    each = row.component
    parts = [row.basis, "; ".join(map(as_typed, each["readings"])), each["justification"]]
    return "\n".join(filter(None, [*parts, _("Typed for each sample.") if each["per_sample"] else ""]))


def equation_blocks(content: Content) -> list[Block]:
    text, rows = content["equation"]["text"], input_rows(content)
    lines, unit = typeset(text), content["measurand"]["unit"]
    figures = [[row.component["symbol"], *row.cells] for row in rows]
    origins = [
        [str(Phrase.from_json(row.component["name"])), str(Category(row.component["category"]).label), _evidence(row)]
        for row in rows
    ]
    links = [[link_to_data(content, row.component), "", ""] for row in rows]
    chart, spread, judged = shares_chart(content), simulation_chart(content), verdict(content)
    blocks: list[Block | None] = [
        Heading(_("Equation")),
        Mathematics(lines, mathml(lines), text),
        Paragraph(str(UNITS_ARE_LABELS)),
        Heading(_("Inputs")),
        Table([_("Input"), *input_headers(unit)], figures, (1, 2, 5, 6, 7, 8)),
        correlation_table(content),
        Formulas(steps) if (steps := linear_steps(content)) else None,
        Figure.of(chart) if chart else None,
        Heading(_("Where the inputs come from"), 2),
        Table([_("Input"), _("Category"), _("Basis")], origins, widths=(3, 2.4, 6), links=links),
        Heading(_("Monte Carlo")),
        Paragraph(str(judged or _("Monte Carlo has not been run on these figures."))),
        interval_table(content),
        simulation_facts(content),
        Figure.of(spread) if spread else None,
    ]
    return [block for block in blocks if block is not None]


BUDGET_BLOCKS = {EQUATION: equation_blocks}
