"""Audit events in words."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.apps import apps
from django.db.models import DateField, JSONField
from django.utils import timezone
from django.utils.formats import localize
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from uncertainty.models import Action, AuditEvent
from uncertainty.phrases import Phrase, as_typed, figure
from uncertainty.reports.equation_history import equation_changes
from uncertainty.reports.spreadsheet import Worksheet
from uncertainty.reports.stored_codes import named_keys, named_values
from uncertainty.reports.value_changes import changed_keys, changed_rows

MOST_ROWS = 50
LONGEST_LIST, LONGEST_UNFOLDED = 2_000, 400
"""In characters."""


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    after: str

    @property
    def is_long(self) -> bool:
        """As a list of a hundred results is. Pages fold it away."""
        return len(self.before) + len(self.after) > LONGEST_UNFOLDED


_NOT_FIELDS = {
    "U_pct": Phrase("U (%)"),
    "results": Phrase("Results"),
    "trials": Phrase("Trials"),
    "seed": Phrase("Seed"),
    "standard uncertainty of the spike (%)": Phrase("Standard uncertainty of the spike (%)"),
}


def differences(event: AuditEvent) -> list[Difference]:
    """In the order of the record's fields."""
    fields = {field.name: field for field in _model(event)._meta.get_fields()}
    names = {*event.before, *event.after}
    found = []
    for name in [*(name for name in fields if name in names), *sorted(names - set(fields))]:
        found += _of_field(event, name, fields.get(name))
    return found


def kind_of_record(event: AuditEvent) -> str:
    return str(capfirst(_model(event)._meta.verbose_name))


def _model(event: AuditEvent) -> Any:
    return apps.get_model("uncertainty", event.kind)


def _of_field(event: AuditEvent, name: str, field: Any) -> list[Difference]:
    both = before, after = event.before.get(name), event.after.get(name)
    label = capfirst(str(_NOT_FIELDS[name] if name in _NOT_FIELDS else getattr(field, "verbose_name", name)))
    if name == "equation":
        return [Difference(*each) for each in equation_changes(before, after)]
    if name == "table":
        return _of_table(before or [], after or [])
    if isinstance(field, JSONField) and all(isinstance(value, dict | None) for value in both):
        return list(_of_mapping(event, name, label, before or {}, after or {}))
    if event.action == Action.RECALCULATED:
        return [Difference(label, *("" if value is None else figure(value, 4) for value in both))]
    if isinstance(field, DateField):
        return [Difference(label, *(_when(field.to_python(value)) for value in both))]
    choices = dict(getattr(field, "choices", None) or named_values(event, name))
    return [Difference(label, _shown(before, choices), _shown(after, choices))]


def _of_table(before: list[Any], after: list[Any]) -> list[Difference]:
    rows = list(changed_rows(before, after))
    found = [
        Difference(str(Phrase("Row {row}", row=number)), _shown(was, {}), _shown(now, {}))
        for number, was, now in rows[:MOST_ROWS]
    ]
    if rest := rows[MOST_ROWS:]:
        found.append(Difference(_("More rows, listed in the audit trail's export"), "", str(len(rest))))
    return found


def _of_mapping(event: AuditEvent, name: str, label: str, before: Any, after: Any) -> Iterator[Difference]:
    options = named_keys(event, name)
    # The lists among a study's inputs are its table over again, less the rows that are left out.
    repeats_table = name == "inputs" and not event.after.keys().isdisjoint({"table", "left_out"})
    for key, was, now in changed_keys(before, after):
        if repeats_table and isinstance(was if now is None else now, list):
            continue
        option = options.get(key)
        choices = (option.choices if option else None) or {}
        named = str(option.label) if option else f"{label}, {key.replace('_', ' ')}"
        yield Difference(named, _shown(was, choices), _shown(now, choices))


def _when(value: date | None) -> str:
    return str(localize(timezone.localtime(value) if isinstance(value, datetime) else value or ""))


def _shown(value: Any, choices: Mapping[Any, Any]) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, float):
        return as_typed(value)
    if isinstance(value, dict):
        return value["label"] if "label" in value else _shown([f"{k} = {_shown(v, {})}" for k, v in value.items()], {})
    if isinstance(value, list):
        text = "; ".join(_shown(item, choices) for item in value)
        # Cut between two items, since part of a number would be misread.
        return text if len(text) <= LONGEST_LIST else f"{text[:LONGEST_LIST].rsplit('; ', 1)[0]}; …"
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
