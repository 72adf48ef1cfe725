"""A sample with its results, and the steps from a draft to an issued report."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

from django import forms
from django.conf import settings
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from uncertainty.actions.reports import Sample, as_issued, results_of
from uncertainty.forms.base import Form, RecordForm, Section
from uncertainty.forms.fields import SuggestingInput, whole_number
from uncertainty.forms.grid import GridForm
from uncertainty.forms.methods import matrix_field
from uncertainty.forms.sample_rows import RowReader, row_of
from uncertainty.models import Measurand, Method, Report, ReportedResult, Run, SamplingRecord
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal
from uncertainty.results.assessing import UNUSABLE, Outcome, run_label
from uncertainty.results.finding import Finder
from uncertainty.tables.grid import Grid
from uncertainty.tables.numbers import Censored
from uncertainty.tables.samples import arrange_sample, result_columns, value_keys
from uncertainty.tables.sheets import Sheet


def _recent_runs() -> Iterable[str]:
    return dict.fromkeys(map(run_label, Run.objects.filter(retired=False).order_by("-pk")[:40]))


def _recent_customers() -> Iterable[str]:
    return sorted(set(Report.objects.order_by("-pk").values_list("customer", flat=True)[:500]) - {""})


def method_field() -> forms.ModelChoiceField:
    methods = Method.objects.filter(retired=False)
    return forms.ModelChoiceField(methods, label=_("Method"), required=False, empty_label=_("Find it by the analyte"))


def run_field() -> forms.CharField:
    help_text = _("Its batch or date. With no run, a result is not checked against QC.")
    widget = SuggestingInput(_recent_runs)
    return forms.CharField(label=_("Run"), max_length=100, required=False, help_text=help_text, widget=widget)


def customer_field() -> forms.CharField:
    widget = SuggestingInput(_recent_customers)
    help_text = _("Needed to issue the report.")
    return forms.CharField(label=_("Customer"), max_length=200, required=False, help_text=help_text, widget=widget)


def language_field() -> forms.ChoiceField:
    return forms.ChoiceField(label=_("Language of the report"), choices=lambda: settings.LANGUAGES, required=False)


class ReportForm(RecordForm):
    customer = customer_field()
    matrix_name = matrix_field(_("Matrix"), required=True)
    method = method_field()
    run = run_field()
    language = language_field()
    empty_is_below = forms.BooleanField(label=_("Report the analytes that have no result as “< LOQ”"), required=False)
    layout: Sequence[Section] = (
        Section(["amendment_reason"]),
        Section(["sample_code matrix_name customer", "received_on analysed_from analysed_until", "method run"]),
        Section(
            [
                "customer_address sample_description",
                "sampled_on sampling_record language",
                "sampling notes",
                "states_conformity",
            ],
            _("Address, description, sampling and remarks"),
            folded=True,
        ),
    )

    class Meta(RecordForm.Meta):
        model = Report
        fields = [
            *("amendment_reason", "sample_code", "customer", "customer_address", "sample_description"),
            *("sampled_on", "received_on", "analysed_from", "analysed_until", "sampling", "sampling_record"),
            *("notes", "language", "states_conformity"),
        ]
        help_texts = {"sampling": _("Who took the sample, and how. Empty says that it was tested as received.")}

    def __init__(self, data: Any, files: Any, *, listed: Sequence[Measurand] = (), **kwargs: Any) -> None:
        """`listed` are the measurands for which a new report's grid starts with a row."""
        super().__init__(data, **kwargs)
        report = self.instance
        self.stored = results_of(report) if report.pk else []
        self.results: list[ReportedResult] = []
        self.row_numbers: list[int] = []
        if report.replaces_id:
            self.fields["amendment_reason"].required = True
        else:
            del self.fields["amendment_reason"]
        if report.matrix:
            self.initial["matrix_name"] = report.matrix.name
        records = SamplingRecord.objects.filter(Q(retired=False, plan__retired=False) | Q(pk=report.sampling_record_id))
        self.fields["sampling_record"].queryset = records.order_by("-started_at")  # type: ignore[attr-defined]

        if any(each.refers_to == Measurand.RefersTo.LOT for each in (*listed, *(one.measurand for one in self.stored))):
            self.layout = tuple(replace(section, folded=False) for section in self.layout)  # its sampling matters

        most = max((len(result.values) for result in self.stored), default=0)
        columns = result_columns(len(result_columns()) + most - len(value_keys(result_columns())))
        rows = [row_of(result, columns) for result in self.stored]
        rows += [
            [{"analyte": each.analyte, "unit": each.unit}.get(column.key) for column in columns] for each in listed
        ]
        self.grid = GridForm(
            data, files, columns=result_columns, arrange=self._arrange, unit="", rows=rows, widens=True
        )

    def _arrange(self, sheet: Sheet) -> Grid:
        """What a loaded table says about the sample fills the fields that are still empty."""
        loaded, described = arrange_sample(sheet)
        given: Any = copy(self.data)
        for name, value in described.items():
            typed = given.get(name, "").strip()
            if not typed:
                given[name] = str(value)
            elif name_key(typed) != name_key(str(value)):
                loaded.notes.append(
                    Phrase(
                        "{name}: the table says “{value}”, which differs from what is entered above.",
                        name=str(self.fields[name].label),
                        value=value,
                    )
                )
        self.data = given
        return loaded

    def clean_language(self) -> str:
        return self.cleaned_data["language"] or self.instance.language

    def is_valid(self) -> bool:
        self.grid.is_valid()
        if self.grid.is_review:
            self.full_clean()
            self.errors.clear()  # loading cells is no attempt to save
            return False
        if not super().is_valid() or self.grid.errors:
            return False
        self._read_rows()
        return self.grid.is_valid()

    def _read_rows(self) -> None:
        grid, given = self.grid, self.cleaned_data
        finder = Finder(result.measurand for result in self.stored)
        kept = {(each.key, each.method.key): each for each in as_issued(self.instance, given["matrix_name"])}
        reader = RowReader(finder, grid.columns, given["method"].code if given["method"] else "", given["run"], kept)
        keys, unreadable = [*value_keys(grid.columns), "inputs"], {row for row, _key in grid.problems}
        rows = [dict(zip((column.key for column in grid.columns), row, strict=False)) for row in grid.rows]
        filled = {name_key(texts["analyte"]) for texts in rows if any(texts[key] for key in keys)}
        self.results, self.row_numbers = [], []
        for number, (values, texts) in enumerate(zip(grid.values, rows, strict=True)):
            if not any(texts[key] for key in keys):
                if not given["empty_is_below"] or name_key(texts["analyte"]) in filled:
                    continue
                values, texts = values | {"result": Censored(None)}, texts | {"result": "<LOQ"}
            try:
                if number not in unreadable:
                    self.results.append(reader.result(values, texts, given["matrix_name"]))
                    self.row_numbers.append(number)
            except Refusal as refusal:
                grid.flag(number, str(refusal.place[0]), refusal)

    def sample(self) -> Sample:
        return Sample(self.record(), self.cleaned_data["matrix_name"], self.results)

    def refuse(self, refusal: Refusal) -> None:
        if refusal.place[:1] != ("results",):
            super().refuse(refusal)
            return
        known = {column.key for column in self.grid.columns}
        key = next((str(each) for each in refusal.place[2:] if each in known), "result")
        self.grid.flag(self.row_numbers[int(refusal.place[1])], key, refusal)


class IssueForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput, max_length=64)


class IssueManyForm(Form):
    """Each choice is a draft's id and the fingerprint of what was shown for it."""

    drafts = forms.Field(widget=forms.MultipleHiddenInput, required=False)

    def clean(self) -> None:
        pairs = [each.partition(":") for each in self.cleaned_data["drafts"] or []]
        seen = {pk: shown for text, _colon, shown in pairs if (pk := whole_number(text))}
        self.seen = {report: seen[report.pk] for report in Report.objects.filter(pk__in=seen).order_by("pk")}
        if not self.seen:
            self.add_error(None, _("Choose at least one report."))


class ReleaseForm(Form):
    results = forms.MultipleChoiceField(
        label=_("Results to release"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"invalid_choice": _("The holds changed after you opened this page. Check them again.")},
    )
    reason = forms.CharField(
        label=_("Why they may be reported"), max_length=500, help_text=_("It is printed on the report, with your name.")
    )

    def __init__(self, data: Any, held: Sequence[Outcome]) -> None:
        super().__init__(data)
        choices = []
        for outcome in held:
            if holds := [hold for hold in outcome["holds"] if hold["code"] != UNUSABLE]:
                label = Phrase(
                    "{analyte}, {statement}: {holds: }",
                    analyte=outcome["analyte"],
                    statement=outcome["statement"],
                    holds=[Phrase.from_json(hold) for hold in holds],
                )
                choices.append((" ".join([str(outcome["id"]), *(hold["code"] for hold in holds)]), str(label)))
        self.fields["results"].choices = choices  # type: ignore[attr-defined]
        self.initial["results"] = [value for value, _label in choices]

    def holds(self) -> dict[int, list[str]]:
        return {int(pk): codes for pk, *codes in map(str.split, self.cleaned_data["results"])}


class AmendForm(Form):
    reason = forms.CharField(
        label=_("Reason for the amendment"), max_length=2_000, help_text=_("It is printed on the new report.")
    )
    with_current_budgets = forms.BooleanField(
        label=_("State the results again with the budgets that are approved today"),
        required=False,
        help_text=_("Otherwise each result keeps the budget version with which it was issued."),
    )
