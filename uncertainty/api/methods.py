"""Methods and measurands."""

from typing import Annotated, Any, ClassVar, Literal

from django.shortcuts import get_object_or_404
from ninja import Query
from pydantic import Field

from uncertainty.actions.methods import save_measurand, save_method
from uncertainty.api.access import Call
from uncertainty.api.paging import InUse, Page, page_of
from uncertainty.api.records import API_NAMES, filled, referred_to
from uncertainty.api.routing import Routes
from uncertainty.api.shapes import Id, Name, NonNegative, Number, Stored, Text, at_most, edit_of, example
from uncertainty.forms.methods import MeasurandForm, MethodForm
from uncertainty.models import Measurand, Method
from uncertainty.models.methods import MOST_REPLICATES
from uncertainty.phrases import Refusal
from uncertainty.procedures.inputs import Inputs

ROUTES = Routes("Methods and measurands")
MEASURANDS = Measurand.objects.select_related("method", "matrix")
Kind = Literal["in_house", "standard", "ad_hoc"]
Nature = Literal["rational", "empirical"]
RefersTo = Literal["sample", "lot"]


class NewMethod(Inputs):
    model_config = example(code="PT-012", title="Pesticide residues by LC-MS/MS")

    code: Annotated[Name, at_most(50)]
    title: Annotated[Name, at_most(200)]
    revision: Annotated[Name, at_most(30)] = Field("1", description="A new one needs its budgets approved again.")
    kind: Kind = "in_house"
    base_id: Id | None = Field(None, description="The method that an ad hoc method extends.")
    nature: Nature = "rational"
    scope_analytes: Annotated[Text, at_most(20_000)] = Field("", description="One on each line.")
    scope_matrices: Annotated[Text, at_most(5_000)] = Field("", description="One on each line.")
    scope_low: Number | None = None
    scope_high: Number | None = None
    scope_unit: Annotated[Text, at_most(30)] = ""
    published_sr_pct: NonNegative | None = None
    published_reproducibility_pct: NonNegative | None = None


class MethodOut(Stored):
    code: str
    title: str
    revision: str
    kind: Kind
    base_id: int | None
    nature: Nature
    scope_analytes: str
    scope_matrices: str
    scope_low: float | None
    scope_high: float | None
    scope_unit: str
    published_sr_pct: float | None
    published_reproducibility_pct: float | None
    is_example: bool


class MethodQuery(InUse):
    LOOKUPS: ClassVar = {"code": "key"}
    code: Text | None = None


class MeasurandFields(Inputs):
    analyte: Annotated[Name, at_most(200)]
    matrix: Annotated[Name, at_most(100)] = Field(description="A matrix or a matrix group. A new name makes one.")
    unit: Annotated[Name, at_most(30)]
    refers_to: RefersTo = "sample"
    corrected: bool = Field(False, description="Whether results are corrected for recovery.")
    replicates: Annotated[int, Field(ge=1, le=MOST_REPLICATES)] = 1
    lod: NonNegative | None = None
    loq: NonNegative | None = None
    range_low: Number | None = None
    range_high: Number | None = None
    target_U_pct: NonNegative | None = None


class NewMeasurand(MeasurandFields):
    model_config = example(method_id=1, analyte="Diazinon", matrix="Tomato", unit="mg/kg", loq=0.01)

    method_id: Id


class MeasurandOut(Stored):
    method_id: int
    method: str = Field(description="Its code.")
    analyte: str
    matrix: str
    unit: str
    refers_to: RefersTo
    corrected: bool
    replicates: int
    lod: float | None
    loq: float | None
    range_low: float | None
    range_high: float | None
    target_U_pct: float | None


class MeasurandQuery(InUse):
    LOOKUPS: ClassVar = {"analyte": "key", "matrix": "matrix__key", "method": "method__key"}
    method_id: Id | None = None
    method: Text | None = None
    analyte: Text | None = None
    matrix: Text | None = None


MethodEdit = edit_of(NewMethod, "MethodEdit", title="Pesticide residues by GC-MS/MS")
MeasurandEdit = edit_of(MeasurandFields, "MeasurandEdit", target_U_pct=50)


def _saved_method(request: Call, record: Method, given: dict[str, Any]) -> MethodOut:
    form = filled(MethodForm, record, given)
    try:
        return MethodOut.of(save_method(request.actor, form.record(), given.get("reason", "")))
    except Refusal as refusal:
        refusal.place = tuple(API_NAMES.get(str(step), step) for step in refusal.place)
        raise


@ROUTES.reads("/methods", Page[MethodOut])
def list_methods(request: Call, query: Query[MethodQuery]) -> Any:
    return page_of(request, query, Method.objects.all(), MethodOut.of)


@ROUTES.creates("/methods", MethodOut)
def create_method(request: Call, body: NewMethod) -> MethodOut:
    return _saved_method(request, Method(), body.model_dump())


@ROUTES.reads("/methods/{int:id}", MethodOut)
def get_method(request: Call, id: int) -> MethodOut:
    return MethodOut.of(get_object_or_404(Method, pk=id))


@ROUTES.changes("PATCH", "/methods/{int:id}", MethodOut)
def edit_method(request: Call, id: int, body: MethodEdit) -> MethodOut:  # type: ignore[valid-type]
    return _saved_method(request, get_object_or_404(Method, pk=id), body.model_dump(exclude_unset=True))  # type: ignore[attr-defined]


def _measurand(record: Measurand) -> MeasurandOut:
    return MeasurandOut.of(record, method=record.method.code, matrix=record.matrix.name)


def _saved_measurand(request: Call, record: Measurand, given: dict[str, Any]) -> MeasurandOut:
    form = filled(MeasurandForm, record, given)
    matrix, reason = form.cleaned_data["matrix_name"], given.get("reason", "")
    return _measurand(save_measurand(request.actor, form.record(), matrix, reason))


@ROUTES.reads("/measurands", Page[MeasurandOut])
def list_measurands(request: Call, query: Query[MeasurandQuery]) -> Any:
    return page_of(request, query, MEASURANDS, _measurand)


@ROUTES.creates("/measurands", MeasurandOut)
def create_measurand(request: Call, body: NewMeasurand) -> MeasurandOut:
    """It gets its budget at once."""
    method = referred_to(Method.objects.all(), body.method_id, "method_id")
    return _saved_measurand(request, Measurand(method=method), body.model_dump())


@ROUTES.reads("/measurands/{int:id}", MeasurandOut)
def get_measurand(request: Call, id: int) -> MeasurandOut:
    return _measurand(get_object_or_404(MEASURANDS, pk=id))


@ROUTES.changes("PATCH", "/measurands/{int:id}", MeasurandOut)
def edit_measurand(request: Call, id: int, body: MeasurandEdit) -> MeasurandOut:  # type: ignore[valid-type]
    return _saved_measurand(request, get_object_or_404(MEASURANDS, pk=id), body.model_dump(exclude_unset=True))  # type: ignore[attr-defined]
