"""U across a budget's range, for its plot and its table of levels."""

from typing import Any

import numpy as np

from uncertainty.budgeting.routes import ROUTES
from uncertainty.budgeting.totals import Content, combined_at, is_asymmetric, true_values
from uncertainty.metrology.budget import uncertainty_factor
from uncertainty.models import Measurand
from uncertainty.phrases import Phrase, Refusal

CURVE_POINTS, TABLE_ROWS, MOST_SPECIFICATIONS = 41, 5, 4


def profile_of(content: Content) -> dict[str, Any] | None:
    """`curve` holds [level, U, U in per cent]. None where there is no U, no range, or an equation."""
    low, high = content["range"]
    if not content["result"] or low is None or high is None or content.get("route") not in ROUTES:
        return None
    spaced = np.geomspace if low > 0 else np.linspace
    rounded = [float(f"{level:.1g}") for level in spaced(low, high, TABLE_ROWS)[1:-1]]
    listed = sorted({low, high, *(level for level in rounded if low < level < high)})
    points = [_at(content, level, with_interval=False) for level in spaced(low, high, CURVE_POINTS).tolist()]
    rows = [row for level in listed if (row := _at(content, level, with_interval=True))]
    curve = [[each["level"], each["U"], each["U_pct"]] for each in points if each]
    return {"curve": curve, "rows": rows, "asymmetric": any(row["asymmetric"] for row in rows)} if curve else None


def _at(content: Content, level: float, with_interval: bool) -> dict[str, Any] | None:
    replicates = content["measurand"]["replicates"]
    try:
        combined = combined_at(content, level, replicates)
        row: dict[str, Any] = {"level": level, "U": combined.U, "U_pct": combined.U_pct, "k": combined.k}
        if not with_interval:
            return row
        if content["result"].get("factor") and combined.U_pct and level > 0:
            factor = uncertainty_factor(combined.U_pct)
            return row | {"asymmetric": True, "interval": [level / factor, level * factor]}
    except Refusal:
        return None
    asymmetric = is_asymmetric(content, combined)
    ends = true_values(content, combined, level, replicates) if asymmetric else None
    return row | {"asymmetric": asymmetric, "interval": ends and list(ends)}


def limits_of(measurand: Measurand) -> list[dict[str, Any]]:
    """The levels to mark on the plot: the LOD, the LOQ and the newest specifications' limits."""
    limits = {measurand.lod: Phrase("LOD"), measurand.loq: Phrase("LOQ")}
    for each in measurand.specifications.filter(retired=False).order_by("-pk")[:MOST_SPECIFICATIONS]:
        limits |= {each.lower_limit: Phrase("Lower limit"), each.upper_limit: Phrase("Upper limit")}
    return [{"level": level, "label": label.to_json()} for level, label in limits.items() if level is not None]
