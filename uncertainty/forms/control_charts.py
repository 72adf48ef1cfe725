"""Choosing what a control chart shows, setting its limits, reviewing it, and notes on it."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.control.entries import EARLIEST
from uncertainty.control.points import Track
from uncertainty.control.proposal import Basis, Rules, Wanted
from uncertainty.control.review import Periods
from uncertainty.control.shown import Selection
from uncertainty.control.wording import quantity_label
from uncertainty.forms.base import Form, RecordForm, Section
from uncertainty.forms.fields import DateInput, NumberField, reason_field
from uncertainty.models import ChartNote, Laboratory, QCSeries

FURTHEST_AHEAD = timedelta(days=90)
IN_UNIT, IN_PER_CENT = "unit", "pct"


def _day(label: Any, required: bool = False, **options: Any) -> forms.DateField:
    return forms.DateField(label=label, required=required, widget=DateInput(), **options)


def _check_day(form: Form, name: str) -> None:
    day = form.cleaned_data.get(name)
    if day and not EARLIEST <= day <= Laboratory.current().today() + FURTHEST_AHEAD:
        form.add_error(name, _("This is long past, or over 90 days ahead. Check the day, month and year."))


def _check_period(form: Form, first: str, last: str) -> None:
    if (form.cleaned_data.get(first) or date.min) > (form.cleaned_data.get(last) or date.max):
        form.add_error(last, _("The period ends before it starts."))


def _offer_scales(form: Form, track: Track | None) -> None:
    if track is None or not track.has_two_scales:
        del form.fields["scale"]
        return
    unit, own = track.series.measurand.unit, track.quantity == track.quantity_in(True)
    scales = [(IN_UNIT if in_unit else IN_PER_CENT, track.quantity_in(in_unit)) for in_unit in (own, not own)]
    choices = [(key, quantity_label(quantity, unit)) for key, quantity in scales]
    form.fields["scale"] = forms.ChoiceField(label=_("Scale"), required=False, choices=choices)


def _in_unit(form: Form) -> bool | None:
    return {IN_UNIT: True, IN_PER_CENT: False}.get(form.cleaned_data.get("scale", ""))


class ChartFilterForm(Form):
    """A filter that cannot be read is pointed out and left off."""

    first = _day(_("From"))
    last = _day(_("Up to"))
    analyst = forms.CharField()
    instrument = forms.CharField()
    scale = forms.CharField()

    def __init__(self, data: Any, track: Track) -> None:
        super().__init__(data)
        for name, label in (("analyst", _("Analyst")), ("instrument", _("Instrument"))):
            names = sorted({getattr(point.run, name) for point in track.points} - {""})
            choices = [("", _("All")), *((each, each) for each in names)]
            self.fields[name] = forms.ChoiceField(label=label, required=False, choices=choices)
            if not names:
                del self.fields[name]
        _offer_scales(self, track)
        self.is_valid()

    def clean(self) -> None:
        _check_period(self, "first", "last")

    def selection(self) -> Selection:
        return Selection(**{name: value for name, value in self.cleaned_data.items() if name != "scale"})

    def in_unit(self) -> bool | None:
        return _in_unit(self)


class LimitsForm(Form):
    layout = (
        Section(["basis rules", "scale lot", "s_pct s", "lower upper", "centre_on centre", "first_date last_date"]),
        Section(["valid_from", "reason", "skip_unsuited"]),
    )

    basis = forms.ChoiceField(label=_("Limits"), choices=Basis.choices, initial=Basis.STATISTICAL)
    rules = forms.ChoiceField(
        label=_("Rules"),
        required=False,
        choices=[
            (Rules.NORDTEST, _("Nordtest: 5 false alarms in 1,000")),
            (Rules.WESTGARD, _("Westgard: 7 false alarms in 1,000")),
        ],
    )
    scale = forms.CharField()
    lot = forms.CharField()
    s_pct = NumberField(label=_("Target s (% of the level)"), required=False)
    s = NumberField(label=_("Or the target s on the chart's scale"), required=False)
    lower = NumberField(label=_("Lowest recovery (%)"), required=False, initial=60)
    upper = NumberField(label=_("Highest recovery (%)"), required=False, initial=140)
    centre_on = forms.ChoiceField(
        label=_("Centre line"),
        required=False,
        choices=[("mean", _("The mean of the period")), ("reference", _("The reference value, or 100 % recovery"))],
    )
    centre = NumberField(label=_("Or this centre, on the chart's scale"), required=False)
    first_date = _day(_("Use the results from"), help_text=_("Leave the dates empty to use them all."))
    last_date = _day(_("Up to"))
    valid_from = _day(
        _("Valid from"),
        required=True,
        help_text=_("Results that were judged before keep their limits, whatever this date is."),
    )
    reason = reason_field()
    skip_unsuited = forms.BooleanField(label=_("Skip the series that cannot have these limits"), required=False)

    def __init__(self, data: Any, track: Track | None, initial: dict[str, Any] | None = None) -> None:
        """With no track, it is for a selection of series, whose levels and units differ."""
        super().__init__(data, initial={"valid_from": Laboratory.current().today(), **(initial or {})})
        self.is_preview = bool(data and "preview" in data)
        self.fields["reason"].required = not self.is_preview
        _offer_scales(self, track)
        unused = ["skip_unsuited"] if track else ["s", "centre"]
        if track and track.is_duplicates:
            unused += ["rules", "centre_on", "centre"]
        if track and len(track.lots) > 1 and track.depends_on_lot(track.quantity_in(True)):
            lots = [(pk, lot.code) for pk, lot in track.lots.items()]
            self.fields["lot"] = forms.TypedChoiceField(label=_("Lot"), choices=lots, coerce=int, required=False)
            self.fields["lot"].help_text = _("Limits in the unit hold for one lot.")
            self.initial["lot"] = track.current_lot_id
        else:
            unused.append("lot")
        if track and track.quantity_in(False) != "recovery":
            self.fields["basis"].choices = [each for each in Basis.choices if each[0] != Basis.FIXED]  # type: ignore[attr-defined]
        for name in unused:
            del self.fields[name]
        for names, bases in self._ONLY_FOR.items():
            for name in filter(self.fields.__contains__, names):
                self.fields[name].widget.attrs["data-when"] = f"basis={','.join(bases)}"

    _ONLY_FOR: dict[tuple[str, ...], Sequence[str]] = {
        ("s", "s_pct"): [Basis.TARGET],
        ("lower", "upper"): [Basis.FIXED],
        ("rules", "scale", "lot", "centre_on", "centre", "first_date", "last_date"): [
            Basis.STATISTICAL,
            Basis.TARGET,
            Basis.BUDGET,
        ],
    }

    def clean(self) -> None:
        data = self.cleaned_data
        for names, bases in self._ONLY_FOR.items():
            for name in names if data.get("basis") not in bases else ():
                data.pop(name, None)
                self.errors.pop(name, None)
        _check_day(self, "valid_from")
        _check_period(self, "first_date", "last_date")
        if data.get("basis") == Basis.TARGET and not {"s", "s_pct"} & set(self.errors):
            given = [name for name in ("s_pct", "s") if data.get(name) is not None]
            if len(given) != 1:
                self.add_error("s_pct", _("Give one target standard deviation."))
            elif data[given[0]] <= 0:
                self.add_error(given[0], _("This must be above zero."))
        if data.get("basis") == Basis.FIXED:
            for name in ("lower", "upper"):
                if name in data and data[name] is None:
                    self.add_error(name, _("Give both limits."))
            self.require_ascending("lower", "upper")

    def wanted(self) -> Wanted:
        data = self.cleaned_data
        names = ("valid_from", "basis", "rules", "first_date", "last_date", "centre", "s", "s_pct", "lower", "upper")
        return Wanted(
            **{name: data[name] for name in names if data.get(name) not in (None, "")},
            centre_on_reference=data.get("centre_on") == "reference",
            in_unit=_in_unit(self),
            lot_id=data.get("lot") or None,
        )


class ReviewForm(Form):
    layout = (Section(["old_first old_last new_first new_last"]),)

    old_first = _day(_("Old period from"), required=True)
    old_last = _day(_("Old period up to"), required=True)
    new_first = _day(_("New period from"), required=True)
    new_last = _day(_("New period up to"), required=True)

    def clean(self) -> None:
        _check_period(self, "old_first", "old_last")
        _check_period(self, "new_first", "new_last")
        if self.cleaned_data.get("new_first", date.max) <= self.cleaned_data.get("old_last", date.min):
            self.add_error("new_first", _("The new period has to start after the old one ends."))

    def periods(self) -> Periods:
        return Periods(**self.cleaned_data)


class NoteForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = ChartNote
        fields = ["date", "text"]

    def clean(self) -> None:
        _check_day(self, "date")


class HeatMapForm(Form):
    q = forms.CharField(label=_("Analyte or control"), required=False, max_length=200)
    kind = forms.ChoiceField(
        label=_("Kind of control"), required=False, choices=[("", _("All")), *QCSeries.Kind.choices]
    )
    last = _day(_("Up to"))
    runs = forms.TypedChoiceField(
        label=_("Runs"), required=False, coerce=int, choices=[(each, each) for each in (25, 50, 100)]
    )
    order = forms.ChoiceField(
        label=_("Order"), required=False, choices=[("", _("Most failures first")), ("name", _("By analyte"))]
    )
