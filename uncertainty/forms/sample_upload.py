"""Many samples' results from one table."""

from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from uncertainty.actions.reports import Sample
from uncertainty.forms.base import Form, Section
from uncertainty.forms.fields import DateInput
from uncertainty.forms.grid import GridForm
from uncertainty.forms.methods import matrix_field
from uncertainty.forms.reports import customer_field, language_field, method_field, run_field
from uncertainty.forms.sample_rows import RowReader
from uncertainty.models import Report
from uncertainty.models.base import name_key
from uncertainty.phrases import LANGUAGE, Phrase, Refusal
from uncertainty.reports.wording import sentence
from uncertainty.results.finding import Finder
from uncertainty.tables import grid, sheets
from uncertainty.tables.dates import AmbiguousDate
from uncertainty.tables.numbers import AmbiguousNumber
from uncertainty.tables.samples import OF_THE_SAMPLE, SAMPLE, arrange_samples

MOST_SAMPLES, MOST_RESULTS, LARGEST_FILE = 500, 20_000, 5 * 2**20
_MOST_PROBLEMS = 20


class UploadForm(Form):
    """Once valid, `samples` holds the drafts, and `notes` what was skipped or averaged."""

    file = forms.FileField(label=_("A file (CSV, xlsx, text)"), required=False)
    pasted = forms.CharField(
        label=_("Or paste the table"), required=False, strip=False, widget=forms.Textarea(attrs={"rows": 6})
    )
    customer = customer_field()
    matrix_name = matrix_field(_("Matrix"))
    method = method_field()
    run = run_field()
    received_on = forms.DateField(label=_("Received on"), required=False, widget=DateInput())
    analysed_from = forms.DateField(label=_("Analysed"), required=False, widget=DateInput())
    language = language_field()
    decimal_mark = GridForm.base_fields["decimal_mark"]
    date_order = GridForm.base_fields["date_order"]
    allow_repeats = forms.BooleanField(label=_("Also draft samples that have a report already"), required=False)
    layout = (
        Section(["file", "pasted"]),
        Section(
            ["customer matrix_name", "method run", "received_on analysed_from language"],
            _("Where the table does not say"),
        ),
        Section(["decimal_mark date_order", "allow_repeats"], _("Doubtful numbers, dates and repeats"), folded=True),
    )

    def __init__(self, data: Any = None, files: Any = None) -> None:
        super().__init__(data, files, initial={"language": get_language()})
        self.samples: list[Sample] = []
        self.rows_of_samples: list[list[int]] = []
        self.notes: list[Phrase] = []

    def clean(self) -> None:
        if self.errors:
            return
        try:
            sheet = self._sheet()
            self.table = arrange_samples(sheet)
            if len(self.table.rows) > MOST_RESULTS:
                raise Refusal("one table may hold at most {count} results", count=MOST_RESULTS)
            problems = self._read(sheet)
        except Refusal as refusal:
            self.add_error(None, sentence(refusal))
            return
        self.notes = self.table.notes
        for problem in sorted(problems, key=lambda problem: problem.row)[:_MOST_PROBLEMS]:
            self.add_error(None, sentence(grid.located(self.table, problem)))
        if problems:
            self.add_error(None, str(Phrase("Problems in all: {count}. Nothing is saved.", count=len(problems))))
        for name, doubt in (("decimal_mark", AmbiguousNumber), ("date_order", AmbiguousDate)):
            if any(isinstance(problem.cause, doubt) for problem in problems):
                self.add_error(name, _("The table leaves this open. Choose, and send the table again."))

    def _sheet(self) -> sheets.Sheet:
        file, pasted = self.cleaned_data["file"], self.cleaned_data["pasted"]
        if bool(file) == bool(pasted.strip()):
            raise Refusal("choose a file or paste a table, one of the two")
        if file and file.size > LARGEST_FILE:
            raise Refusal("the file is larger than {size} MB", size=LARGEST_FILE // 2**20)
        return sheets.read_file(file.read()) if file else sheets.read_text(pasted)

    def _read(self, sheet: sheets.Sheet) -> list[grid.Problem]:
        given, table = self.cleaned_data, self.table
        usual = LANGUAGE.decimal_mark() if sheet.delimiter == "\t" else grid.usual_mark(sheet)
        reading = grid.read(table, grid.Conventions(given["decimal_mark"] or None, given["date_order"] or None, usual))
        if reading.problems:
            return reading.problems
        by_sample: dict[str, list[int]] = {}
        for number, values in enumerate(reading.rows):
            by_sample.setdefault(name_key(values[SAMPLE.key] or ""), []).append(number)
        if "" in by_sample:
            return [grid.Problem(by_sample[""][0], SAMPLE.key, Refusal("name the sample"))]
        if len(by_sample) > MOST_SAMPLES:
            raise Refusal("one table may hold at most {count} samples", count=MOST_SAMPLES)
        reader = RowReader(Finder(), table.columns, given["method"].code if given["method"] else "", given["run"])
        self.rows_of_samples = list(by_sample.values())
        problems: list[grid.Problem] = []
        self.samples = [self._sample(reader, reading.rows, numbers, problems) for numbers in self.rows_of_samples]
        return problems

    def _sample(
        self, reader: RowReader, rows: list[dict[str, Any]], numbers: list[int], problems: list[grid.Problem]
    ) -> Sample:
        described: dict[str, Any] = {}
        for column in OF_THE_SAMPLE:
            stated = [(number, rows[number][column.key]) for number in numbers if rows[number][column.key]]
            if column.key == "analysed_from" and stated:
                days = [day for _number, day in stated]
                described |= {"analysed_from": min(days), "analysed_until": max(days)}
                continue
            if value := stated[0][1] if stated else self.cleaned_data.get(column.key):
                described[column.key] = value
            if differing := [number for number, each in stated if name_key(str(each)) != name_key(str(value))]:
                problems.append(
                    grid.Problem(differing[0], column.key, Refusal("it differs from the sample's first row"))
                )
        matrix_name, results = described.pop("matrix_name", ""), []
        if not matrix_name:
            problems.append(grid.Problem(numbers[0], "matrix_name", Refusal("name the matrix, here or in the form")))
        for number in numbers if matrix_name else []:
            texts = {
                each.key: grid.text_of(cell) for each, cell in zip(reader.columns, self.table.rows[number], strict=True)
            }
            try:
                results.append(reader.result(rows[number], texts, matrix_name))
            except Refusal as refusal:
                problems.append(grid.Problem(number, str(refusal.place[0]), refusal))
        return Sample(
            Report(language=self.cleaned_data["language"] or get_language() or "", **described), matrix_name, results
        )

    def refuse(self, refusal: Refusal) -> None:
        """An action names a sample and a result by position; the user knows them by the file's rows."""
        if not refusal.place or not isinstance(position := refusal.place[0], int):
            super().refuse(refusal)
            return
        place, known = refusal.place[1:], {column.key for column in self.table.columns}
        is_result = place[:1] == ("results",)
        row = self.rows_of_samples[position][int(place[1]) if is_result else 0]
        key = next((str(each) for each in place if each in known), "result" if is_result else SAMPLE.key)
        self.add_error(None, sentence(grid.located(self.table, grid.Problem(row, key, refusal))))
