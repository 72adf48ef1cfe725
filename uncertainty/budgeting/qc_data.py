"""A series' results as arrays, and the choice of those that a component uses."""

import calendar
import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np
from django.db import connection
from django.db.models import BigIntegerField, Case, ExpressionWrapper, F, QuerySet, When
from django.db.models.functions import Coalesce
from numpy.typing import NDArray

from uncertainty.metrology.numbers import Floats
from uncertainty.models import Component, ControlLot, QCResult, QCSeries, Run

ROW = np.dtype(
    [
        *((name, "i8") for name in ("series", "id", "run", "lot", "matrix", "pair", "day", "order")),
        *((name, "f8") for name in ("value", "level")),
        *((name, "?") for name in ("censored", "counted_at_limit", "excluded")),
    ]
)
"""A missing id is 0, and a missing number NaN. `day` is the date's ordinal."""
_HALF = 2**32
_FETCHED = np.dtype([*((name, "i8") for name in ("id", "place", "links", "marks")), ("value", "f8"), ("level", "f8")])


@dataclass(frozen=True)
class Results:
    """Results of one series, in the order of their runs."""

    series: QCSeries
    lots: dict[int, ControlLot]
    rows: NDArray[Any]

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, mask: NDArray[np.bool_]) -> "Results":
        return self if mask.all() else Results(self.series, self.lots, self.rows.compress(mask))

    def within(self, component: Component) -> "Results":
        """Those of the component's period. Today's date plays no part, so the same data give the same budget."""
        days = self.rows["day"]
        if component.period == Component.Period.DATES:
            first, last = component.first_date or date.min, component.last_date or date.max
            return self.where((days >= first.toordinal()) & (days <= last.toordinal()))
        if component.period == Component.Period.MONTHS and component.months and len(self):
            newest = date.fromordinal(int(days.max()))
            return self.where(days > months_before(newest, component.months).toordinal())
        return self

    @cached_property
    def uncounted_censored(self) -> NDArray[np.bool_]:
        return self.rows["censored"] & ~self.rows["counted_at_limit"] & ~self.rows["excluded"]

    def usable(self) -> "Results":
        return self if self._only_usable is None else self._only_usable

    @cached_property
    def _only_usable(self) -> "Results | None":
        """None where all are, so that it holds no reference to itself and is freed at once."""
        unusable = self.rows["excluded"] | self.uncounted_censored
        return self.where(~unusable) if unusable.any() else None

    @cached_property
    def run_count(self) -> int:
        runs = self.rows["run"]
        return int(np.count_nonzero(runs[1:] != runs[:-1])) + 1 if len(runs) else 0

    @cached_property
    def expected(self) -> Floats:
        """What each result should read: its spike level, or its lot's reference value. NaN where it has neither."""
        expected = self.rows["level"].copy()
        for lot in self.lots.values():
            if lot.reference_value is not None:
                expected[self.rows["lot"] == lot.pk] = lot.reference_value
        expected.flags.writeable = False
        return expected

    @property
    def recoveries_pct(self) -> Floats:
        return 100 * self.rows["value"] / self.expected

    def grouped(self, values: Floats, *fields: str) -> list[Floats]:
        """The values, one for each row, in groups of rows that agree in these fields."""
        groups: dict[bytes, list[float]] = {}
        keys = np.nan_to_num(np.column_stack([self.rows[name].astype(float) for name in fields]))
        for key, value in zip(keys, values.tolist(), strict=True):
            groups.setdefault(key.tobytes(), []).append(value)
        return [np.array(group) for group in groups.values()]

    def run_means(self, values: Floats) -> Floats:
        if self.run_count == len(self):
            return values
        return np.array([group.mean() for group in self.grouped(values, "run")])

    def summary(self) -> dict[str, Any]:
        return dict(self._summary)

    @cached_property
    def _summary(self) -> dict[str, Any]:
        usable = self.usable()
        days = [date.fromordinal(int(day)).isoformat() for day in usable.rows["day"][[0, -1]]] if len(usable) else None
        return {
            "n": len(usable),
            "runs": usable.run_count,
            "excluded": int(self.rows["excluded"].sum()),
            "censored": int(self.uncounted_censored.sum()),
            "counted_at_limit": int((usable.rows["counted_at_limit"]).sum()),
            "dates": days,
            "digest": hashlib.sha256(self.rows.tobytes()).hexdigest()[:16],
        }


def months_before(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 - months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def _fetch(query: str, values: tuple[Any, ...]) -> NDArray[Any]:
    """PostgreSQL can send all the rows as one string of bytes, which needs no Python object for any cell."""
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor != "postgresql":
            cursor.execute(query, values)
            return np.fromiter(chain.from_iterable(iter(partial(cursor.cursor.fetchmany, 500), [])), _FETCHED)
        cells = [*(f"int8send({name})" for name in "abcd"), *(f"float8send(coalesce({name}, 'NaN'))" for name in "ef")]
        joined = f"SELECT string_agg({' || '.join(cells)}, NULL) FROM ({query}) AS cells(a, b, c, d, e, f)"
        # A plain SELECT would send the bytes as hexadecimal text.
        statement = connection.ops.compose_sql(joined, values)  # type: ignore[attr-defined]
        with cursor.copy(f"COPY ({statement}) TO STDOUT (FORMAT binary)") as copy:
            copy.set_types(["bytea"])
            [(packed,)] = copy.rows()
        return np.frombuffer(packed or b"", _FETCHED.newbyteorder(">")).astype(_FETCHED)


def read_rows(results: QuerySet[QCResult]) -> NDArray[Any]:
    """In no particular order, in two queries.

    The time goes into making a Python object of every cell, so the ids are fetched two to a number.
    """
    lot, matrix, pair = (Coalesce(name, 0, output_field=BigIntegerField()) for name in ("lot", "matrix", "pair"))
    censoring = Case(When(censored=False, then=0), When(counted_at_limit=True, then=3), default=1)
    marks = censoring + Case(When(exclusion="", then=0), default=4)
    packed = [F("series") * _HALF + F("run"), lot * _HALF + pair, matrix * _HALF + marks]
    fetched = results.values_list(
        "pk", *(ExpressionWrapper(each, BigIntegerField()) for each in packed), "value", "spike_level"
    )
    stored = _fetch(*fetched.query.sql_with_params())
    rows = np.zeros(len(stored), ROW)
    for name in ("id", "value", "level"):
        rows[name] = stored[name]
    rows["series"], run_ids = np.divmod(stored["place"], _HALF)
    rows["lot"], rows["pair"] = np.divmod(stored["links"], _HALF)
    rows["run"], rows["matrix"] = run_ids, stored["marks"] // _HALF
    for bit, name in enumerate(("censored", "counted_at_limit", "excluded")):
        rows[name] = stored["marks"] >> bit & 1
    if len(rows):
        counts = np.bincount(offsets := run_ids - run_ids.min())
        ids = (np.flatnonzero(counts) + run_ids.min()).tolist()
        runs = Run.objects.filter(pk__in=ids).order_by("pk").values_list("date", "order")
        places = np.array([(day.toordinal(), order) for day, order in runs])
        rows["day"], rows["order"] = places.take((np.cumsum(counts > 0) - 1)[offsets], axis=0).T
    return rows


def load_results(all_series: Collection[QCSeries]) -> dict[int, Results]:
    """By series id, in three queries however many series there are."""
    if not all_series:
        return {}
    ids = [series.pk for series in all_series]
    lots: dict[int, dict[int, ControlLot]] = {pk: {} for pk in ids}
    for lot in ControlLot.objects.filter(series__in=ids):
        lots[lot.series_id][lot.pk] = lot
    rows = read_rows(QCResult.objects.filter(series__in=ids, retired=False))
    rows = rows.take(np.lexsort([rows[name] for name in ("id", "order", "day", "series")]))
    starts, ends = (np.searchsorted(np.ascontiguousarray(rows["series"]), ids, side) for side in ("left", "right"))
    return {
        series.pk: Results(series, lots[series.pk], rows[start:end])
        for series, start, end in zip(all_series, starts, ends, strict=True)
    }
