"""The blank sheet of a method's run: its controls, with the levels and lots that were last in use."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from django.db.models import Max

from uncertainty.models import ControlLot, Method, QCResult, QCSeries
from uncertainty.models.base import name_key
from uncertainty.models.methods import MOST_REPLICATES

LAST_RUNS = 3


@dataclass
class Line:
    series: QCSeries
    lots: list[ControlLot]
    level: float | None = None
    lot: ControlLot | None = None
    replicates: int = 1


@dataclass
class Control:
    """The series of one name and kind: one material, measured for each analyte."""

    name: str
    kind: str
    lines: list[Line] = field(default_factory=list)

    @property
    def key(self) -> int:
        return min(line.series.pk for line in self.lines)


def controls_of(method: Method, only: Collection[int] | None = None) -> list[Control]:
    """In the order in which they were set up, each with its analytes in alphabetical order."""
    in_use = QCSeries.objects.filter(measurand__method=method, retired=False, measurand__retired=False)
    in_use = in_use if only is None else in_use.filter(pk__in=only)
    ordered = in_use.select_related("measurand__matrix", "measurand__method").order_by("pk")
    lines = {series.pk: Line(series, []) for series in ordered}
    for lot in ControlLot.objects.filter(series__in=in_use, retired=False).order_by("pk"):
        lines[lot.series_id].lots.append(lot)
    _recall(method, lines)
    controls: dict[tuple[str, str], Control] = {}
    for line in lines.values():
        name, kind = line.series.name, line.series.kind
        controls.setdefault((name_key(name), kind), Control(name, kind)).lines.append(line)
    for control in controls.values():
        control.lines.sort(key=lambda line: line.series.measurand.key)
    return list(controls.values())


def _recall(method: Method, lines: dict[int, Line]) -> None:
    results = QCResult.objects.filter(retired=False).order_by("run__date", "run__order", "pk")
    columns = ("series", "run", "spike_level", "lot")
    last_runs = list(method.runs.order_by("-date", "-order").values_list("pk", flat=True)[:LAST_RUNS])
    rows = list(results.filter(run__in=last_runs, series__in=lines).values_list(*columns))
    quiet = QCResult.objects.filter(series__in=set(lines) - {row[0] for row in rows}, retired=False)
    rows += results.filter(pk__in=quiet.values("series").annotate(last=Max("pk")).values("last")).values_list(*columns)
    counts: dict[int, Counter[int]] = defaultdict(Counter)
    for series_id, run_id, level, lot_id in rows:
        line = lines[series_id]
        counts[series_id][run_id] += 1
        line.level, line.replicates = level, min(counts[series_id][run_id], MOST_REPLICATES)
        line.lot = next((lot for lot in line.lots if lot.pk == lot_id), None)
    for line in lines.values():
        line.lot = line.lot or (line.lots[-1] if line.lots else None)
