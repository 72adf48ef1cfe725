"""A series' results written out one by one, with the provisional lines of its control chart."""

import math
from typing import Any

import numpy as np

from uncertainty.budgeting.qc_data import Results
from uncertainty.metrology.control_rules import Limits
from uncertainty.metrology.duplicates import D2_OF_PAIRS
from uncertainty.metrology.numbers import Floats, mean_and_s
from uncertainty.models import Import, QCResult, QCSeries


def _number(value: float) -> float | None:
    return None if math.isnan(value) else value


def describe_series(results: Results, unit: str) -> dict[str, Any]:
    stored = QCResult.objects.filter(series=results.series, retired=False)
    fields = ("id", "text", "exclusion", "sample", "run__date", "run__batch", "matrix__name", "source", "source_row")
    details = {row["id"]: row for row in stored.values(*fields)}
    quantity, plotted = _plotted(results)
    used = ~results.rows["excluded"] & ~results.uncounted_censored
    rows = [
        {
            "id": pk,
            "run": int(row["run"]),
            "date": details[pk]["run__date"].isoformat(),
            "batch": details[pk]["run__batch"],
            "matrix": details[pk]["matrix__name"] or "",
            "lot": results.lots[row["lot"]].code if row["lot"] else "",
            "sample": details[pk]["sample"],
            "pair": int(row["pair"]) or None,
            "text": details[pk]["text"],
            "value": _number(float(row["value"])),
            "expected": _number(expected),
            "plotted": _number(point),
            "censored": bool(row["censored"]),
            "exclusion": details[pk]["exclusion"],
            "used": is_used,
            "import": details[pk]["source"],
            "import_row": details[pk]["source_row"],
        }
        for pk, row, expected, point, is_used in zip(
            results.rows["id"].tolist(),
            results.rows,
            results.expected.tolist(),
            plotted.tolist(),
            used.tolist(),
            strict=True,
        )
    ]
    imports = Import.objects.filter(pk__in={row["import"] for row in rows} - {None}).order_by("pk")
    lots = [lot for pk, lot in sorted(results.lots.items()) if not lot.retired or pk in results.rows["lot"]]
    lot_fields = ("id", "code", "reference_value", "reference_U", "reference_k")
    return {
        "type": "series",
        "id": results.series.pk,
        "name": results.series.name,
        "kind": results.series.kind,
        "unit": unit,
        "spike_u_pct": results.series.spike_u_pct,
        "lots": [{name: getattr(lot, name) for name in lot_fields} for lot in lots],
        "imports": [
            {"id": pk, "name": name, "sha256": sha256}
            for pk, name, sha256 in imports.values_list("pk", "file_name", "file_id")
        ],
        "quantity": quantity,
        "lines": _lines(quantity, plotted[used & ~np.isnan(plotted)]),
        "rows": rows,
    }


def _plotted(results: Results) -> tuple[str, Floats]:
    """What the chart shows for each result: its recovery, its value, or (on a second half) its pair's range."""
    if results.series.kind == QCSeries.Kind.DUPLICATES:
        ranges = np.full(len(results), np.nan)
        first_halves: dict[int, float] = {}
        values = np.where(results.rows["excluded"] | results.uncounted_censored, np.nan, results.rows["value"])
        for index, (pair, value) in enumerate(zip(results.rows["pair"].tolist(), values.tolist(), strict=True)):
            if pair in first_halves and first_halves[pair] + value != 0:
                ranges[index] = 200 * abs(first_halves[pair] - value) / abs(first_halves[pair] + value)
            first_halves[pair] = value
        return "range", ranges
    if len(results) and not np.isnan(results.expected).any():
        return "recovery", results.recoveries_pct
    return "value", results.rows["value"]


def _lines(quantity: str, points: Floats) -> dict[str, float] | None:
    if len(points) < 2:
        return None
    mean, s = mean_and_s(points)
    if quantity == "range":
        return Limits("range", s=mean / D2_OF_PAIRS).lines()
    return Limits("nordtest", mean, s).lines() if s else {"centre": mean}
