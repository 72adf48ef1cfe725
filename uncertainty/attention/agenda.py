"""The dashboard's sections. Everything is counted and only what fits is loaded, so a large method costs little."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import reduce
from typing import Any

from django.db.models import Count, Q

from uncertainty.attention import items
from uncertainty.attention.items import Item
from uncertainty.attention.topics import EVENTS, HELD, VOIDED, Topic
from uncertainty.models import Flag, Method, User

MOST_ITEMS = 6
"""Written out in one section. The methods with the fewest come first, and the rest get one line each."""
MOST_METHODS = 8


@dataclass
class Group:
    method: Method
    count: int
    lines: int
    """How many items it would take to write it out."""
    items: list[Item] = field(default_factory=list)


@dataclass
class Section:
    topic: Topic
    count: int
    groups: list[Group]
    more_methods: int


def agenda(topics: Sequence[Topic], methods: dict[int, Method], today: date, of: User | None = None) -> list[Section]:
    """The topics that have anything, among these methods. `of` narrows the QC events to one person's."""
    counts = _counts(topics, of)
    sections, written_out = [], {}
    for topic in topics:
        groups = [Group(methods[pk], *sizes) for pk, sizes in counts[topic.key].items() if pk in methods]
        groups.sort(key=lambda group: (group.method.is_example, group.lines, group.method.key))
        room = MOST_ITEMS
        for group in groups[:MOST_METHODS]:
            if group.lines <= room:
                room -= group.lines
                written_out[topic.key, group.method.pk] = group
        if groups:
            total = sum(group.count for group in groups)
            sections.append(Section(topic, total, groups[:MOST_METHODS], len(groups[MOST_METHODS:])))
    chosen = {topic.key: [pk for key, pk in written_out if key == topic.key] for topic in topics}
    for item in _items([topic for topic in topics if chosen[topic.key]], chosen, today, of):
        written_out[item.topic, item.method_id].items.append(item)
    return sections


def _counts(topics: Sequence[Topic], of: User | None) -> dict[str, dict[int, tuple[int, int]]]:
    """By topic and method: how many things there are, and on how many lines."""
    counts: dict[str, dict[int, tuple[int, int]]] = {topic.key: {} for topic in topics}
    due = Flag.objects.filter(reduce(operator.or_, (topic.condition for topic in topics if topic.condition)))
    for code, method, count in due.values_list("code", "method").annotate(Count("pk")):
        counts[code][method] = count, count
    if EVENTS in counts:
        for method, count in items.open_events(of).values_list("run__method").annotate(Count("pk")):
            counts[EVENTS][method] = count, count
    for key in counts.keys() & {HELD, VOIDED}:
        results = items.reported_results(key).values_list("measurand__method")
        for method, count, reports in results.annotate(Count("pk"), Count("report", distinct=True)):
            counts[key][method] = count, reports
    return counts


def _items(topics: Sequence[Topic], methods: dict[str, list[int]], today: date, of: User | None) -> list[Item]:
    found = []
    if wanted := [topic.condition & Q(method__in=methods[topic.key]) for topic in topics if topic.condition]:
        flags = Flag.objects.filter(reduce(operator.or_, wanted)).order_by("measurand__key", "measurand_id")
        rows = list(items.flag_rows(flags))
        for topic in topics:
            found += _in_order([row for row in rows if row["code"] == topic.key], topic)
    listed = items.flag_items(found, today)
    if methods.get(EVENTS):
        listed += items.event_items(items.event_rows(items.open_events(of).filter(run__method__in=methods[EVENTS])))
    for key in filter(methods.get, (HELD, VOIDED)):
        results = items.reported_results(key).filter(measurand__method__in=methods[key])
        listed += items.report_items(items.report_rows(results), key)
    return listed


def _in_order(rows: list[dict[str, Any]], topic: Topic) -> list[dict[str, Any]]:
    if topic.order:
        rows.sort(key=operator.itemgetter(topic.order.removeprefix("-")), reverse=topic.order.startswith("-"))
    return rows
