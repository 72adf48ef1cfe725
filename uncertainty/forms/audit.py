"""Filters on the audit trail."""

from datetime import datetime, time
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from uncertainty.forms.base import Form, Section
from uncertainty.forms.fields import DateInput, SuggestingInput
from uncertainty.models import Action, AuditEvent, Record, User
from uncertainty.search import containing


def _sorted(choices: Any) -> list[tuple[str, str]]:
    return [
        ("", str(_("Any"))),
        *sorted(((str(key), str(capfirst(label))) for key, label in choices), key=lambda pair: pair[1]),
    ]


class AuditFilter(Form):
    person = forms.CharField(
        label=_("Person"),
        required=False,
        max_length=150,
        widget=SuggestingInput(lambda: User.objects.values_list("full_name", flat=True)),
    )
    kind = forms.ChoiceField(
        label=_("Kind of record"),
        required=False,
        choices=lambda: _sorted(
            (model._meta.model_name, model._meta.verbose_name) for model in Record.__subclasses__()
        ),
    )
    record = forms.CharField(label=_("Record or analyte"), required=False, max_length=200)
    action = forms.ChoiceField(label=_("Action"), required=False, choices=lambda: _sorted(Action.choices))
    first = forms.DateField(label=_("From"), required=False, widget=DateInput())
    last = forms.DateField(label=_("Until"), required=False, widget=DateInput())
    layout = (Section(["person kind record action first last"]),)

    def clean(self) -> None:
        self.require_period("first", "last")

    def events(self) -> QuerySet[AuditEvent]:
        if not self.is_valid():
            return AuditEvent.objects.none()
        given, zone = self.cleaned_data, timezone.get_current_timezone()
        text = given["record"]
        conditions = {
            "person": containing(given["person"], "user_name"),
            "kind": Q(record__startswith=f"{given['kind']}:"),
            "record": containing(text, "label", "measurand__key") | Q(record=text),
            "action": Q(action=given["action"]),
            "first": Q(at__gte=given["first"] and datetime.combine(given["first"], time.min, zone)),
            "last": Q(at__lte=given["last"] and datetime.combine(given["last"], time.max, zone)),
        }
        return AuditEvent.objects.filter(*(each for name, each in conditions.items() if given[name])).order_by("-pk")
