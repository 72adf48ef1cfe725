"""The sheet of a whole run, and correcting what names a run."""

import hashlib
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from uncertainty.actions.qc import AlreadyEntered
from uncertainty.control.entries import Entry, RunName, require_plausible, run_named
from uncertainty.control.preview import preview
from uncertainty.control.sheet import MOST_REPLICATES, Control, controls_of
from uncertainty.forms.base import Form, ReasonForm, Section
from uncertainty.forms.fields import DateInput, SuggestingInput
from uncertainty.forms.methods import matrix_field
from uncertainty.forms.run_cells import SheetRow
from uncertainty.models import Laboratory, Method, QCSeries, Run
from uncertainty.phrases import Refusal
from uncertainty.reports.wording import sentence

NAMES = ("batch", "instrument", "analyst")
SUGGESTED_FROM_RUNS = 100


class NameForm(Form):
    date = forms.DateField(label=_("Date"), widget=DateInput())
    batch = forms.CharField(label=_("Batch"), max_length=100, required=False)
    analyst = forms.CharField(label=_("Analyst"), max_length=100, required=False)
    instrument = forms.CharField(label=_("Instrument"), max_length=100, required=False)
    layout = (Section(["date batch analyst instrument"]),)

    def clean_date(self) -> Any:
        try:
            return require_plausible(self.cleaned_data["date"], Laboratory.current().today())
        except Refusal as refusal:
            raise ValidationError(sentence(refusal)) from None

    def name(self) -> RunName:
        """While the date is wrong, today's, so that the cells can still be read."""
        day: date = self.cleaned_data.get("date") or Laboratory.current().today()
        return RunName(day, *(self.cleaned_data.get(name, "") for name in NAMES))


def named_as(run: Run) -> dict[str, Any]:
    return {name: getattr(run, name) for name in ("date", *NAMES)}


class RunCorrectionForm(NameForm, ReasonForm):
    pass


@dataclass
class Block:
    """One control's part of the sheet."""

    control: Control
    rows: list[SheetRow]
    fields: list[forms.BoundField]

    @property
    def kind(self) -> str:
        return str(QCSeries.Kind(self.control.kind).label)

    @property
    def is_spike(self) -> bool:
        return self.control.kind == QCSeries.Kind.SPIKE

    @property
    def is_duplicates(self) -> bool:
        return self.control.kind == QCSeries.Kind.DUPLICATES

    @property
    def has_lots(self) -> bool:
        return any(row.line.lots for row in self.rows)

    def fill_out(self) -> None:
        """Give every row as many cells as the widest."""
        widths = [len(row.texts) or row.line.replicates for row in self.rows]
        width = 2 if self.is_duplicates else min(max(widths), MOST_REPLICATES)
        for row in self.rows:
            row.texts += [""] * (width - len(row.texts))


class RunForm(NameForm):
    """`only` reads just those series, for the verdicts that come while the sheet is being typed."""

    confirmed = forms.CharField(required=False, widget=forms.HiddenInput)
    allow_repeats = forms.BooleanField(required=False, widget=forms.HiddenInput)

    def __init__(
        self, data: Any = None, *, method: Method, initial: Any = None, only: Collection[int] | None = None
    ) -> None:
        super().__init__(data, initial=initial)
        self.method, self.blocks = method, []
        self.joined: Run | None = None
        """The stored run that has this name."""
        self.asks_about_repeats = bool(self.data.get("allow_repeats"))
        for name in ("analyst", "instrument"):
            self.fields[name].widget = SuggestingInput(lambda name=name: self._used_lately(name))  # type: ignore[misc]
        self.fields["batch"].widget.attrs |= {"autofocus": data is None, "autocomplete": "off"}
        for control in controls_of(method, only):
            rows = [SheetRow.of(line, data) for line in control.lines]
            self.blocks.append(Block(control, rows, self._add_fields(control)))
            self.blocks[-1].fill_out()
        self.rows = [row for block in self.blocks for row in block.rows]

    def _used_lately(self, name: str) -> list[str]:
        used = self.method.runs.order_by("-date").values_list(name, flat=True)[:SUGGESTED_FROM_RUNS]
        return sorted(set(used) - {""})

    def _add_fields(self, control: Control) -> list[forms.BoundField]:
        added: dict[str, forms.Field] = {}
        if control.kind == QCSeries.Kind.DUPLICATES:
            added[f"sample-{control.key}"] = forms.CharField(label=_("Sample"), max_length=100, required=False)
        if control.kind in (QCSeries.Kind.SPIKE, QCSeries.Kind.DUPLICATES):
            added[f"matrix-{control.key}"] = matrix_field(_("Matrix"))
        for field in added.values():
            field.widget.attrs["class"] = "form-control form-control-sm"
        self.fields |= added
        return [self[name] for name in added]

    def naming_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("date", "batch", "analyst", "instrument")]

    def clean(self) -> None:
        name = self.name()
        for block in self.blocks:
            matrix, sample = (self.cleaned_data.get(f"{key}-{block.control.key}", "") for key in ("matrix", "sample"))
            for row in block.rows:
                row.read(name, matrix, sample)
        foreseen = preview(self.method, name, self.entries())
        for row in self.rows:
            row.foreseen = foreseen.get(row.series, [])
        self.joined = run_named(self.method, *name)
        for objection in self._objections():
            self.add_error(None, objection)

    def _objections(self) -> list[Any]:
        found: list[Any] = []
        if lost := self._typed_for_closed_series():
            found.append(
                _("These results are for controls that were retired meanwhile: %(results)s. Save again to go without.")
                % {"results": "; ".join(lost[:20])}
            )
        if count := sum(len(row.problems) for row in self.rows):
            found.append(_("Cells that need correcting: %(count)s. Nothing is saved yet.") % {"count": count})
        elif not self.entries():
            found.append(_("Type or paste at least one result."))
        if self.slip_count() and not self.is_confirmed():
            found.append(
                _("Results that look like a slip: %(count)s. Correct them, or confirm below that they are as measured.")
                % {"count": self.slip_count()}
            )
        if self.joined and not self.cleaned_data.get("allow_repeats") and self._repeats(self.joined):
            self.asks_about_repeats = True
            found.append(
                _(
                    "A run with this date, batch, analyst and instrument has results for these controls already. "
                    "If this is another run, give it its own batch. Otherwise confirm below that they are replicates."
                )
            )
        return found

    def _typed_for_closed_series(self) -> list[str]:
        known = {f"result-{row.series.pk}" for row in self.rows}
        unknown = [name for name in self.data if name.startswith("result-") and name not in known]
        return [text[:40] for name in unknown for text in self.data.getlist(name) if text.strip()]  # type: ignore[attr-defined]

    def _repeats(self, run: Run) -> bool:
        """A pair from another sample is no replicate."""
        stored = set(run.results.filter(retired=False).values_list("series", "sample"))
        begun = {series_id for series_id, _sample in stored}
        return any(
            (series.pk, own[0].sample) in stored if own[0].sample else series.pk in begun
            for series, own in self.entries().items()
        )

    def refuse(self, refusal: Refusal) -> None:
        super().refuse(refusal)
        self.asks_about_repeats |= isinstance(refusal, AlreadyEntered)

    def entries(self) -> dict[QCSeries, list[Entry]]:
        return {row.series: list(row.entries.values()) for row in self.rows if row.entries}

    def slip_count(self) -> int:
        return sum(len(row.slips()) for row in self.rows)

    def slip_token(self) -> str:
        """A confirmation holds for the very cells that were queried, and for no other."""
        queried = [(row.series.pk, list(filter(None, row.texts)), row.level) for row in self.rows if row.slips()]
        return hashlib.sha256(repr(queried).encode()).hexdigest()

    def is_confirmed(self) -> bool:
        return self.data.get("confirmed") == self.slip_token()

    def reason(self) -> str:
        queried = [
            f"{row.series.measurand.analyte} {' / '.join(filter(None, row.texts))}" for row in self.rows if row.slips()
        ]
        text = _("Queried as a slip, and confirmed as measured: %(results)s")
        return text % {"results": "; ".join(queried[:20]) + "…" * (len(queried) > 20)} if queried else ""
