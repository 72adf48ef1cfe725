"""What makes a printed budget defensible: its completeness, U by level, and the check from outside."""

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _

from uncertainty.budgeting.completeness import COVERED, NEGLIGIBLE, NOT_APPLICABLE
from uncertainty.budgeting.content import Content
from uncertainty.charts.budget import against_level
from uncertainty.models import Category
from uncertainty.phrases import Phrase, as_typed, figure
from uncertainty.reports.document import Block, Figure, Heading, Paragraph, Table


def _said(stored: Content) -> str:
    return str(Phrase.from_json(stored))


def completeness_blocks(content: Content) -> list[Block]:
    states = {COVERED: _("Covered"), NEGLIGIBLE: _("Negligible"), NOT_APPLICABLE: _("Does not apply")}
    rows = [
        [
            str(Category(each["category"]).label),
            states.get(each["state"], _("OPEN")),
            "; ".join(map(_said, filter(None, [*each["components"], each["argument"]]))),
        ]
        for each in content.get("sources", ())
    ]
    return [Heading(_("Completeness")), Table([_("Source"), _("State"), _("By what, or why")], rows)] if rows else []


def _interval_text(row: Content) -> str:
    """The true values that fit a result at one level."""
    if row["interval"]:
        return str(Phrase("{low} to {high}", low=row["interval"][0], high=row["interval"][1]))
    return _("no upper end") if row["asymmetric"] else f"{as_typed(row['level'])} ± {figure(row['U'])}"


def level_blocks(content: Content) -> list[Block]:
    """Left out where the answer says it all: one relative or absolute U, and a symmetric interval."""
    profile, unit = content.get("profile"), content["measurand"]["unit"]
    if not profile or not (profile["asymmetric"] or content["result"]["form"] == "mixed"):
        return []
    headers = [
        str(Phrase("Result ({unit})", unit=unit)),
        f"U ({unit})",
        str(Phrase("U (%)")),
        str(Phrase("True values ({unit})", unit=unit)),
    ]
    is_factor = bool(content["result"].get("factor"))  # its U is on the logarithmic scale, and no ± of the result
    rows = [
        [
            as_typed(row["level"]),
            *("" if is_factor else figure(row[key]) for key in ("U", "U_pct")),
            _interval_text(row) if profile["asymmetric"] else "",
        ]
        for row in profile["rows"]
    ]
    blocks: list[Block] = [Heading(_("U by level")), Table(headers, rows, (0, 1, 2, 3)).without_empty_columns()]
    if profile["asymmetric"] and not is_factor:
        why = _(
            "U is large and grows with the level, so the true values that fit a result reach further above it than "
            "below."
        )
        blocks.append(Paragraph(why))
    if content["result"]["form"] == "mixed" and (chart := against_level(content, profile, content["limits"])):
        blocks.append(Figure.of(chart))
    return blocks


def outside_blocks(content: Content) -> list[Block]:
    outside, blocks = content.get("outside"), list[Block]()
    if outside and outside["yardsticks"]:
        if outside["level"] and not content["result"].get("factor"):
            at = Phrase(
                "At {level:typed} {unit}, U is {U} %.",
                level=outside["level"],
                unit=content["measurand"]["unit"],
                U=outside["U_pct"],
            )
            blocks.append(Paragraph(str(at)))
        rows = [
            [_said(each["label"]), figure(each["U_pct"]), figure(each["ratio"], 2), _said(each["remark"])]
            for each in outside["yardsticks"]
        ]
        blocks.append(Table([_("Beside"), str(Phrase("Its U (%)")), _("Ours ÷ its"), _("Finding")], rows, (1, 2)))
    if outside and outside["scores"]:
        headers = [
            _("Round"),
            _("Assigned value"),
            str(Phrase("Bias (%)")),
            str(Phrase("u_ref (%)")),
            "ζ",
            _("Finding"),
        ]
        rows = [
            [
                each["name"],
                "" if each["assigned"] is None else figure(each["assigned"], 4),
                *(figure(each[key]) for key in ("bias_pct", "u_ref_pct")),
                "–" if each["zeta"] is None else floatformat(each["zeta"], 2),
                _said(each["remark"]),
            ]
            for each in outside["scores"]
        ]
        blocks.append(Table(headers, rows, (1, 2, 3, 4)).without_empty_columns())
        formula = _("ζ = (result − assigned) / √(u² + u_ref²). With a true U, about one score in twenty lies beyond 2.")
        blocks.append(Paragraph(formula))
        if outside["circular"]:
            blocks.append(Paragraph(_("U rests on these same rounds, so their agreement is no independent check.")))
    return [Heading(_("Check from outside")), *blocks] if blocks else []
