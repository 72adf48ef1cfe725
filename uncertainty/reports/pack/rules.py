"""The decision rules of the period's specifications."""

from collections import Counter

from django.utils.translation import gettext as _

from uncertainty.models import Specification
from uncertainty.reports.dates import day_text
from uncertainty.reports.document import Block, Heading, Paragraph, Table
from uncertainty.reports.raw_data import yes_or_no
from uncertainty.reports.spreadsheet import Worksheet
from uncertainty.results.wording import limits_text, rule_text


def _validity(each: Specification) -> str:
    days = f"{day_text(each.valid_from) or '…'} – {day_text(each.valid_until) or '…'}"
    return " ".join([days if each.valid_from or each.valid_until else "", _("Retired") if each.retired else ""]).strip()


def rule_blocks(specifications: list[Specification], with_limits: bool) -> list[Block]:
    blocks: list[Block] = [Heading(_("Decision rules"))]
    if not specifications:
        return [*blocks, Paragraph(_("No specification was valid in the period."))]
    counts = Counter(str(rule_text(each)) for each in specifications)
    numbers = {text: str(number) for number, text in enumerate(counts, 1)}
    rules = [[numbers[text], text, str(count)] for text, count in counts.items()]
    blocks += [
        Paragraph(_("Each specification names its rule, as ISO/IEC 17025, clause 7.8.6, asks. See ILAC G8:09/2019.")),
        Table([_("Rule"), _("How it decides"), _("Specifications")], rules, (2,), (1, 12, 2.4)),
    ]
    rows = [
        [
            f"{each.measurand.method.code} · {each.measurand}",
            str(each.matrix or ""),
            each.source,
            str(limits_text(each, each.measurand.unit)),
            _validity(each),
            numbers[str(rule_text(each))],
        ]
        for each in specifications
    ]
    headers = [_("Measurand"), _("Matrix"), _("Source"), _("Limits"), _("Valid"), _("Rule")]
    table = Table(headers, rows, (5,), (5, 2, 4, 3.5, 2.5, 1.2)).without_empty_columns()
    return [*blocks, table] if with_limits else blocks


def specifications_worksheet(specifications: list[Specification]) -> Worksheet:
    header = [
        *(_("Method"), _("Analyte"), _("Matrix"), _("Source"), _("Lower limit"), _("Upper limit"), _("Unit")),
        *(_("Limits"), _("Valid from"), _("Valid until"), _("Retired"), _("Decision rule")),
    ]
    rows = [
        [
            *(each.measurand.method, each.measurand.analyte, each.matrix or each.measurand.matrix, each.source),
            *(each.lower_limit, each.upper_limit, each.measurand.unit, limits_text(each, each.measurand.unit)),
            *(each.valid_from, each.valid_until, yes_or_no(each.retired), rule_text(each)),
        ]
        for each in specifications
    ]
    return Worksheet("", header, rows)
