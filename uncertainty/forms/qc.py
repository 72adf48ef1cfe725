"""QC series, their lots, and their results."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from uncertainty.actions.judging import RECENT
from uncertainty.actions.qc import AlreadyEntered
from uncertainty.control.entries import Entry, RunName, require_plausible
from uncertainty.control.slips import takes_recoveries
from uncertainty.forms.base import Form, ReasonForm, RecordForm, Section
from uncertainty.forms.fields import DateInput, NumberField
from uncertainty.forms.grid import GridForm
from uncertainty.forms.methods import matrix_field
from uncertainty.forms.run_cells import read_cell
from uncertainty.forms.slips import confirmation, is_confirmed, slips_among
from uncertainty.metrology.units import conversion_power, convert
from uncertainty.models import ControlLot, Laboratory, QCResult, QCSeries
from uncertainty.phrases import Refusal, as_typed
from uncertainty.tables import qc
from uncertainty.tables.columns import Column
from uncertainty.tables.numbers import Censored
from uncertainty.tables.qc_layout import arrange_results


class SeriesForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = QCSeries
        fields = ["name", "kind", "spike_u_pct", "separate_runs"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["spike_u_pct"].widget.attrs["data-when"] = f"kind={QCSeries.Kind.SPIKE}"
        self.fields["separate_runs"].widget.attrs["data-when"] = f"kind={QCSeries.Kind.DUPLICATES}"

    def clean(self) -> None:
        if self.cleaned_data.get("kind") != QCSeries.Kind.SPIKE:
            self.cleaned_data["spike_u_pct"] = None


class LotForm(RecordForm):
    layout = (Section(["code expires", "reference_value reference_U reference_k"]),)

    class Meta(RecordForm.Meta):
        model = ControlLot
        fields = ["code", "expires", "reference_value", "reference_U", "reference_k"]

    def clean(self) -> None:
        for name in ("reference_value", "reference_k"):
            if self.cleaned_data.get(name) is not None and self.cleaned_data[name] <= 0:
                self.add_error(name, _("This must be above zero."))


def columns_of(series: QCSeries) -> list[Column]:
    if series.kind == QCSeries.Kind.DUPLICATES:
        own = [qc.SAMPLE, qc.RESULT, qc.SECOND, *([qc.SECOND_DATE] if series.separate_runs else [])]
    else:
        own = [qc.RESULT, qc.LOT if series.has_lots else qc.LEVEL]
    return [qc.DATE, *own, qc.UNIT, qc.MATRIX, qc.BATCH, qc.ANALYST, qc.INSTRUMENT]


def _in_unit(found: float | Censored, unit: str, own_unit: str) -> tuple[float | None, bool]:
    """The value or the limit, and whether it is censored."""
    value = found.limit if isinstance(found, Censored) else found
    return None if value is None else convert(value, unit, own_unit), isinstance(found, Censored)


class EntryForm(Form):
    """Results for one series, in a grid."""

    level = NumberField(label=_("Spike level, for rows that give none"), required=False)
    allow_repeats = forms.BooleanField(
        label=_("These are new results, although they look like earlier ones"), required=False
    )

    def __init__(self, data: Any = None, files: Any = None, *, series: QCSeries) -> None:
        super().__init__(data)
        self.series, self.unit, columns = series, series.measurand.unit, columns_of(series)
        chosen = self.data.get("column", "")
        arrange = partial(arrange_results, columns=columns, analyte=series.measurand.analyte, chosen=chosen)
        self.grid = GridForm(data, files, columns=lambda width: columns, arrange=arrange, unit=self.unit)
        self.entries: list[Entry] = []
        self.reason = ""
        self.fields["level"].help_text = _("In %(unit)s.") % {"unit": self.unit}
        if series.kind != QCSeries.Kind.SPIKE:
            del self.fields["level"]
        if not self.data.get("allow_repeats"):
            self.fields["allow_repeats"].widget = forms.HiddenInput()

    def clean(self) -> None:
        self.grid.full_clean()
        today = Laboratory.current().today()
        cells = []
        for index, row in enumerate(self.grid.values):
            try:
                entries = self._entries(index, row, today)
            except Refusal as refusal:
                self.grid.flag(index, str(refusal.place[0]) if refusal.place else qc.DATE.key, refusal)
            else:
                self.entries += entries
                cells += [(index, key) for key in (qc.RESULT.key, qc.SECOND.key)[: len(entries)]]
        self._query_slips(cells)

    def _query_slips(self, cells: list[tuple[int, str]]) -> None:
        slips = slips_among(self.series, self.entries) if self.entries else {}
        self.grid.queries = {cells[position]: query for position, query in slips.items()}
        queried = [self.entries[position] for position in slips]
        self.reason = confirmation([f"{entry.run.date.isoformat()} {entry.text}" for entry in queried])
        if queried and not is_confirmed(self, queried) and not self.grid.is_review:
            text = _(
                "Results that look like a slip: %(count)s. Correct them, or confirm below that they are as measured."
            )
            self.add_error(None, text % {"count": len(queried)})

    def is_history(self) -> bool:
        """A new series' past results open no QC events, as in an import. Having no limits, only censored ones fail."""
        recent = Laboratory.current().today() - RECENT
        is_new = not self.series.results.exists() and not self.series.limits.exists()
        return is_new and not any(entry.censored and entry.run.date >= recent for entry in self.entries)

    def is_valid(self) -> bool:
        return super().is_valid() and self.grid.is_valid()

    def refuse(self, refusal: Refusal) -> None:
        super().refuse(refusal)
        if isinstance(refusal, AlreadyEntered):
            self.fields["allow_repeats"].widget = forms.CheckboxInput()

    def _entries(self, index: int, row: dict[str, Any], today: date) -> list[Entry]:
        run = RunName(
            require_plausible(row["date"], today), *(row[key] or "" for key in ("batch", "instrument", "analyst"))
        )
        unit = row["unit"] or self.unit
        shown_unit = f" {unit}" if conversion_power(unit, self.unit) else ""
        entries = []
        for key in (key for key in ("result", "second") if key in row):
            if row[key] is None:
                raise Refusal("the result is missing", place=key)
            entries.append(
                Entry(
                    run,
                    self.grid.text(index, key) + shown_unit,
                    *_in_unit(row[key], unit, self.unit),
                    spike_level=self._level(row, unit),
                    lot=row.get("lot") or "",
                    matrix=row["matrix"] or "",
                    sample=row.get("sample") or "",
                    pair=index if "second" in row else None,
                )
            )
        if "second_date" in row:
            if row["second_date"] in (None, run.date):
                raise Refusal("halves that go through separate runs need two different dates", place="second_date")
            entries[1] = replace(entries[1], run=RunName(require_plausible(row["second_date"], today)))
        return entries

    def _level(self, row: dict[str, Any], unit: str) -> float | None:
        if "level" not in row:
            return None
        level = self.cleaned_data.get("level") if row["level"] is None else convert(row["level"], unit, self.unit)
        if level is None or level <= 0:
            raise Refusal("a spike needs its level, above zero", place="level")
        return level


class CorrectionForm(ReasonForm):
    result = forms.CharField(label=_("Result"), max_length=220)
    spike_level = NumberField(label=_("Spike level"))
    date = forms.DateField(label=_("Date"), widget=DateInput())
    batch = forms.CharField(label=_("Batch"), max_length=100, required=False)
    analyst = forms.CharField(label=_("Analyst"), max_length=100, required=False)
    instrument = forms.CharField(label=_("Instrument"), max_length=100, required=False)
    lot = forms.CharField(label=_("Lot"), max_length=100, required=False)
    matrix = matrix_field(_("Matrix"))
    layout = (Section(["result spike_level lot matrix", "date batch analyst instrument", "reason"]),)

    def __init__(self, data: Any = None, *, result: QCResult) -> None:
        self.stored, run = result, result.run
        initial = {name: getattr(run, name) for name in ("date", "batch", "analyst", "instrument")}
        initial |= {"edition": result.edition, "result": self._shown(), "spike_level": result.spike_level}
        super().__init__(data, initial=initial | {"lot": str(result.lot or ""), "matrix": str(result.matrix or "")})
        self.fields["result"].help_text = _("In %(unit)s.") % {"unit": result.series.measurand.unit}
        if result.series.kind != QCSeries.Kind.SPIKE:
            del self.fields["spike_level"]
        if not result.series.has_lots:
            del self.fields["lot"]

    def _shown(self) -> str:
        """In the measurand's unit and the reader's decimal mark, whatever was typed."""
        return self.stored.text if self.stored.censored or self._is_recovery() else as_typed(self.stored.value)

    def _is_recovery(self) -> bool:
        """Typed as one, so that its value follows a corrected spike level."""
        return self.stored.text.endswith("%") and takes_recoveries(self.stored.series)

    def clean(self) -> None:
        if self.errors:
            return
        try:
            entry = self.entry()
        except Refusal as refusal:
            self.refuse(refusal)
            return
        stored = self.stored
        if (entry.value, entry.spike_level, entry.lot) == (stored.value, stored.spike_level, str(stored.lot or "")):
            return
        for query in slips_among(stored.series, [entry], stored).values():
            if is_confirmed(self, [entry]):
                self.cleaned_data["reason"] += f" ({confirmation([entry.text])})"
            else:
                self.add_error("result", str(query))

    def entry(self) -> Entry:
        given, stored = self.cleaned_data, self.stored
        place = "date"
        try:
            run = RunName(
                require_plausible(given["date"], Laboratory.current().today()),
                given["batch"],
                given["instrument"],
                given["analyst"],
            )
            place, text, level = "result", given["result"], given.get("spike_level")
            if text == self._shown() and not (self._is_recovery() and level != stored.spike_level):
                text, value, censored = stored.text, stored.value, stored.censored
            else:
                value, censored = read_cell(text, stored.series, level)
        except Refusal as refusal:
            refusal.place = (place,)
            raise
        if given.get("spike_level", 1) <= 0:
            raise Refusal("a spike needs its level, above zero", place="spike_level")
        return Entry(run, text, value, censored, given.get("spike_level"), given.get("lot", ""), given["matrix"])


class CountForm(ReasonForm):
    limit = NumberField(label=_("The limit that it read below"))
    layout = (Section(["limit", "reason"]),)
