"""The chart of a budget's contributions."""

from django.utils.translation import gettext as _

from uncertainty.budgeting.content import Content
from uncertainty.charts.chart import Axis, Chart, Trace, shortened
from uncertainty.phrases import Phrase, figure


def contributions(content: Content) -> Chart | None:
    shared = [each for each in content["components"] if each.get("share_pct") is not None]
    if not shared:
        return None
    shared.sort(key=lambda each: each["share_pct"])
    shares, rows = [each["share_pct"] for each in shared], list(range(len(shared)))
    names = [shortened(str(Phrase.from_json(each["name"]))) for each in shared]
    return Chart(
        _("Contributions to the uncertainty"),
        Axis(str(Phrase("Share of the variance (%)")), limits=(0, max(100, *shares) * 1.12)),
        Axis(ticks=list(zip(rows, names, strict=True)), limits=(-0.6, len(rows) - 0.4)),
        [Trace("row_bars", shares, rows, labels=[f"{figure(share)} %" for share in shares])],
        height=100 + 38 * len(rows),
    )
