"""A method's stored judgements by series and run, beside the number of failures that chance alone would give."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db.models import QuerySet

from uncertainty.control.judgement import FEWEST_FOR_LIMITS, limits_of
from uncertainty.control.wording import TONES, verdict_text
from uncertainty.metrology.control_rules import INVESTIGATE, OK, OUT, WARNING, chance_outside, false_alarm_rate
from uncertainty.metrology.numbers import mean_and_s
from uncertainty.models import ControlLimits, QCResult, QCSeries, Run

EXCLUDED = "excluded"
_GRAVITY = {status: rank for rank, status in enumerate((EXCLUDED, "", OK, WARNING, INVESTIGATE, OUT))}


class Cell(NamedTuple):
    """The gravest of a series' results in a run."""

    result_id: int
    status: str
    broken: str
    text: str

    @property
    def verdict(self) -> str:
        return verdict_text(self.status, self.broken)

    @property
    def is_flagged(self) -> bool:
        return TONES.get(self.status) in ("warning", "bad")


@dataclass
class Row:
    series: QCSeries
    cells: list[Cell | None]
    failures: int = 0

    @property
    def flags(self) -> int:
        return sum(1 for cell in self.cells if cell and cell.is_flagged)


@dataclass
class HeatMap:
    runs: list[Run]
    rows: list[Row] = field(default_factory=list)
    judged: int = 0
    unjudged: int = 0
    failures: int = 0
    expected: float = 0
    """Failures among the judged results, were every series in control."""
    unestimated: int = 0
    """Results under fixed limits whose mean and spread are not known, which `expected` leaves out."""
    failed_runs: int = 0
    expected_failed_runs: float = 0


def heat_map(all_series: QuerySet[QCSeries], runs: list[Run]) -> HeatMap:
    places = {run.pk: place for place, run in enumerate(runs)}
    rows = {series.pk: Row(series, [None] * len(runs)) for series in all_series}
    results = QCResult.objects.filter(series__in=all_series.values("pk"), run__in=places, retired=False)
    found, failed = HeatMap(runs), set()
    judged_in: dict[int, list[int]] = defaultdict(list)
    columns = ("series", "run", "pk", "status", "broken_rules", "text", "exclusion", "limits", "pair")
    halves = []
    for series, run, pk, status, broken, text, exclusion, limits, pair in results.order_by("pk").values_list(*columns):
        row, cell = rows[series], Cell(pk, EXCLUDED if exclusion else status, broken, text)
        present = row.cells[places[run]]
        if present is None or _GRAVITY[cell.status] > _GRAVITY[present.status]:
            row.cells[places[run]] = cell
        if cell.status == OUT:
            row.failures += 1
            failed.add(run)
        if status and limits and not exclusion:
            judged_in[limits].append(run)
        elif not (status or exclusion or limits):
            halves.append((series, pair) if pair is not None else pk)
    found.rows = [row for row in rows.values() if any(row.cells)]
    found.judged, found.unjudged = sum(map(len, judged_in.values())), len(set(halves))
    found.failures, found.failed_runs = sum(row.failures for row in found.rows), len(failed)
    passes = dict.fromkeys(places, 1.0)
    for pk, rate in _rates(ControlLimits.objects.in_bulk(judged_in), results).items():
        found.unestimated += len(judged_in[pk]) if rate is None else 0
        found.expected += (rate or 0) * len(judged_in[pk])
        for run in judged_in[pk]:
            passes[run] *= 1 - (rate or 0)
    found.expected_failed_runs = math.fsum(1 - chance for chance in passes.values())
    return found


def _rates(limits: dict[int, ControlLimits], results: QuerySet[QCResult]) -> dict[int, float | None]:
    """Fixed limits take the mean and s known when they were set, or else those of the results on the map."""
    fixed = {pk: each for pk, each in limits.items() if each.basis == ControlLimits.Basis.FIXED}
    recoveries = defaultdict(list)
    if any(not each.details.get("s") for each in fixed.values()):
        usable = results.filter(limits__basis=ControlLimits.Basis.FIXED, censored=False, exclusion="")
        for pk, value, level, reference in usable.values_list("limits", "value", "spike_level", "lot__reference_value"):
            if value is not None and (expected := level or reference):
                recoveries[pk].append(100 * value / expected)
    rates: dict[int, float | None] = {}
    for pk, record in limits.items():
        lines = limits_of(record)
        if pk not in fixed:
            rates[pk] = false_alarm_rate(lines.rules)
            continue
        mean, s = record.details.get("mean", 0), record.details.get("s")
        if not s and len(recoveries[pk]) >= FEWEST_FOR_LIMITS:
            mean, s = mean_and_s(recoveries[pk])
        rates[pk] = chance_outside(lines.lower, lines.upper, mean, s) if s else None
    return rates
