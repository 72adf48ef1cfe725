"""A whole file of QC results, as `import_qc` takes it."""

from dataclasses import replace
from itertools import islice
from typing import Annotated, Literal

from django.shortcuts import get_object_or_404
from ninja import File, Form, UploadedFile
from pydantic import BaseModel, ConfigDict, Field

from uncertainty.actions import imports
from uncertainty.api.access import Call
from uncertainty.api.paging import require_known
from uncertainty.api.routing import Routes
from uncertainty.api.shapes import Answer, NonNegative, Positive, Text, at_most
from uncertainty.importing import wording
from uncertainty.importing.answers import Answers, remembered
from uncertainty.importing.plan import Plan, source_of
from uncertainty.models import Import, Method
from uncertainty.phrases import Phrase, Refusal

ROUTES = Routes("Runs and QC results")
MOST_LISTED = 1_000
_OPTION_NAMES = {"controls": "control", "level": "spike_level", "leave_out": "leave_out_problems"}


class ImportOptions(BaseModel):
    """What the file does not say itself."""

    model_config = ConfigDict(allow_inf_nan=False)

    sheet: Annotated[Text, at_most(100)] = Field("", description="Its name, or * for all with the same header.")
    encoding: Annotated[Text, at_most(30)] = ""
    decimal_mark: Literal["", ".", ","] = ""
    date_order: Literal["", "day-first", "month-first"] = ""
    results: Literal["", "amounts", "recoveries", "fractions"] = Field(
        "", description="In their unit, or recoveries as 95 or as 0.95."
    )
    control: Literal["", "spike", "reference", "in_house", "blank"] = Field("", description="For rows that name none.")
    analyte: Annotated[Text, at_most(200)] = Field("", description="For rows that give none.")
    matrix: Annotated[Text, at_most(100)] = Field("", description="For rows that give none.")
    unit: Annotated[Text, at_most(30)] = Field("", description="For rows that give none.")
    spike_level: Positive | None = Field(None, description="For rows that give none.")
    spike_u_pct: Annotated[NonNegative, Field(le=100)] | None = Field(
        None, description="The spike's standard uncertainty."
    )
    conflicts: Literal["", "keep", "replace", "add"] = Field("", description="For values that differ from stored ones.")
    leave_out_problems: bool = Field(False, description="Import the other rows.")

    def answers(self, method: Method) -> Answers:
        said = self.model_dump(exclude={"control", "spike_level", "leave_out_problems"}, exclude_defaults=True)
        known = remembered(method, Import.Kind.QC, previewed=False)
        said["controls"] = known.controls | ({"": self.control} if self.control else {})
        return replace(known, **said, level=self.spike_level, leave_out=self.leave_out_problems)


class RowProblem(Answer):
    row: int = Field(description="In the file, from 1.")
    column: str
    value: str
    message: str


class RowConflict(Answer):
    row: int
    what: str
    stored: str
    in_file: str


class Imported(Answer):
    id: int | None = Field(description="Null if the file held nothing new.")
    page: str | None = Field(description="Where the import can be withdrawn.")
    added: int
    already_stored: int
    left_out: int
    skipped: int = Field(description="Results that are empty, or of no control.")
    new_measurands: int
    notes: list[str]
    problems: list[RowProblem] = Field(description=f"The first {MOST_LISTED}.")
    conflicts: list[RowConflict] = Field(description=f"The first {MOST_LISTED}.")


def _with_first_case(unsettled: imports.Unsettled) -> Phrase:
    found = unsettled.plan.found
    if unsettled.place == ("conflicts",):
        conflict = found.conflicts[0]
        facts = {name: getattr(conflict, name) for name in RowConflict.model_fields}
        first = Phrase("row {row}, {what}: {stored} is stored, and the file has {in_file}", **facts)
    else:
        first = Phrase("row {row}, column “{column}”: {cause}", **next(found.export.problems())._asdict())
    return Phrase("{cause}. The first is in {first}", cause=unsettled.cause, first=first)


def _imported(record: Import | None, plan: Plan) -> Imported:
    found, counts = plan.found, plan.counts
    return Imported.of(
        counts,
        id=record and record.pk,
        page=record and record.get_absolute_url(),
        added=int(plan.to_add().sum()),
        already_stored=counts["known"],
        notes=[str(each) for each in (*found.export.notes, *wording.about_spikes(plan))],
        problems=[
            RowProblem.of(each, message=str(each.cause)) for each in islice(found.export.problems(), MOST_LISTED)
        ],
        conflicts=[RowConflict.of(each) for each in found.conflicts[:MOST_LISTED]],
    )


@ROUTES.changes("POST", "/methods/{int:id}/imports", Imported)
def import_file(request: Call, id: int, file: File[UploadedFile], options: Form[ImportOptions]) -> Imported:
    """CSV, text, xlsx, xls or ods: all of it or nothing. Missing measurands and series are made.

    Results that are stored already are not added again. Columns are understood as in the method's last import.
    """
    require_known(request.POST, ImportOptions)
    method, content = get_object_or_404(Method, pk=id), file.read()
    answers = options.answers(method)
    try:
        source = source_of(content, answers)
        record, plan = imports.import_file(
            request.actor, method, Import.Kind.QC, file.name or "", content, source, answers
        )
    except Refusal as refusal:
        if isinstance(refusal, imports.Unsettled):
            refusal.cause = _with_first_case(refusal)
        name = str(refusal.place[0]) if refusal.place else ""
        refusal.place = (name if name in ImportOptions.model_fields else _OPTION_NAMES.get(name, "file"),)
        raise
    return _imported(record, plan)
