"""Audit events in words."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldDoesNotExist
from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _

from uncertainty.models import Action, AuditEvent
from uncertainty.phrases import Phrase, as_typed, figure
from uncertainty.reports.equation_history import equation_changes
from uncertainty.reports.spreadsheet import Worksheet


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    after: str


def differences(event: AuditEvent) -> list[Difference]:
    model = apps.get_model("uncertainty", event.kind)
    found = []
    for name in sorted({*event.before, *event.after}):
        if name == "equation":
            found += [Difference(*each) for each in equation_changes(event.before.get(name), event.after.get(name))]
            continue
        try:
            field: Any = model._meta.get_field(name)
        except FieldDoesNotExist:
            field = None
        label = {"U_pct": str(Phrase("U (%)")), "results": _("Results")}.get(name) or getattr(
            field, "verbose_name", name
        )
        choices = dict(getattr(field, "choices", None) or [])
        is_calculated = event.action == Action.RECALCULATED
        shown = [
            figure(values[name], 4) if is_calculated and name in values else _shown(values.get(name), choices)
            for values in (event.before, event.after)
        ]
        found.append(Difference(str(capfirst(label)), *shown))
    return found


def _shown(value: Any, choices: dict[Any, Any]) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float):
        return as_typed(value)
    if isinstance(value, dict):
        return value["label"] if "label" in value else Truncator(json.dumps(value, ensure_ascii=False)).chars(2_000)
    if isinstance(value, list):
        return Truncator("; ".join(_shown(item, {}) for item in value)).chars(2_000)
    return str(choices.get(value, value))


def trail_worksheet(events: Iterable[AuditEvent]) -> Worksheet:
    header = [
        _("Number"),
        _("When"),
        _("Who"),
        _("Action"),
        _("Record"),
        _("Name"),
        _("Before"),
        _("After"),
        _("Why"),
        "SHA-256",
    ]
    rows = (
        [
            *(event.pk, event.at, event.user_name, event.action_label, event.record, event.label),
            *(json.dumps(values, ensure_ascii=False) if values else None for values in (event.before, event.after)),
            *(event.reason, event.link),
        ]
        for event in events
    )
    return Worksheet(_("Audit trail"), header, rows)
