"""What all forms share: their arrangement on the page, and showing a refusal at its place."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.db import models
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from uncertainty.actions.change import Stale
from uncertainty.forms.fields import DateInput, NumberField, edition_field, reason_field
from uncertainty.models import AuditEvent
from uncertainty.models.audit import reference_to
from uncertainty.phrases import Refusal
from uncertainty.reports.history import Difference, differences
from uncertainty.reports.wording import sentence


@dataclass(frozen=True)
class Section:
    rows: Sequence[str]
    """Each holds the names of the fields that stand side by side, with spaces between."""
    title: str | Promise = ""
    folded: bool = False
    """Closed until it is opened, or holds an error."""


class Form(forms.Form):
    layout: Sequence[Section] = ()
    their_changes: Sequence[Difference] = ()
    """What somebody else changed while this form was open."""

    def sections(self) -> list[dict[str, Any]]:
        """Fields that the layout does not place come last, one to a row."""
        placed = {name for section in self.layout for row in section.rows for name in row.split()}
        rest = Section([field.name for field in self.visible_fields() if field.name not in placed])
        shown = []
        for section in [*self.layout, rest]:
            rows = [[self[name] for name in row.split() if name in self.fields] for row in section.rows]
            has_error = any(field.errors for row in rows for field in row)
            if any(rows):
                shown.append({"title": section.title, "rows": rows, "folded": section.folded, "open": has_error})
        return shown

    def refuse(self, refusal: Refusal) -> None:
        place = refusal.place[0] if refusal.place else None
        shown = isinstance(place, str) and place in self.fields and not self[place].is_hidden
        self.add_error(str(place) if shown else None, sentence(refusal))
        if isinstance(refusal, Stale):
            self._catch_up(refusal)

    def _catch_up(self, stale: Stale) -> None:
        """Now that the user has been told, saving again is their decision."""
        missed = stale.current.edition - (self.cleaned_data.get("edition") or 0)
        events = AuditEvent.objects.filter(record=reference_to(stale.current)).exclude(action="recalculated")
        self.their_changes = [each for event in events.order_by("-pk")[: max(missed, 0)] for each in differences(event)]
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.data["edition"] = stale.current.edition  # type: ignore[index]

    def require_ascending(self, low: str, high: str, may_equal: bool = False) -> None:
        first, second = self.cleaned_data.get(low), self.cleaned_data.get(high)
        if first is not None and second is not None and (first > second or (first == second and not may_equal)):
            self.add_error(high, _("This must be above “%(other)s”.") % {"other": self.fields[low].label})

    def require_period(self, first: str, last: str) -> None:
        """Python cannot move the calendar's first and last days into another time zone."""
        self.require_ascending(first, last, may_equal=True)
        for name in (first, last):
            if self.cleaned_data.get(name) and not 1970 <= self.cleaned_data[name].year < 3000:
                self.add_error(name, _("Check the year."))


def _form_field(field: models.Field, **options: Any) -> forms.Field | None:
    if isinstance(field, models.FloatField):
        options["form_class"] = NumberField
    elif isinstance(field, models.DateField):
        options.setdefault("widget", DateInput())
    elif isinstance(field, models.TextField):
        options.setdefault("widget", forms.Textarea(attrs={"rows": 3}))
    return field.formfield(**options)


class RecordForm(Form, forms.ModelForm):
    """Edits a record, and remembers which edition of it the user saw."""

    edition = edition_field(required=False)

    class Meta:
        formfield_callback = _form_field

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["edition"] = self.instance.edition

    def record(self) -> Any:
        """The edited, unsaved record, for an action to save."""
        if self.instance.pk:
            self.instance.edition = self.cleaned_data["edition"] or 0
        return self.instance

    def validate_unique(self) -> None:
        """Actions check this inside their transaction, and say more."""


class ReasonForm(Form):
    """Asks why, before something is done to a record."""

    edition = edition_field()
    reason = reason_field()
