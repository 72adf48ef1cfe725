"""QC series and their lots."""

from datetime import date
from typing import Annotated, Any, ClassVar, Literal

from django.shortcuts import get_object_or_404
from ninja import Query
from pydantic import Field

from uncertainty.actions import qc
from uncertainty.api.access import Call
from uncertainty.api.errors import Failure
from uncertainty.api.paging import InUse, Page, page_of
from uncertainty.api.records import filled, referred_to
from uncertainty.api.routing import Routes
from uncertainty.api.shapes import Answer, Day, Id, Name, NonNegative, Positive, Stored, at_most
from uncertainty.forms.qc import LotForm, SeriesForm
from uncertainty.models import ControlLot, Measurand, QCSeries
from uncertainty.models.base import name_key
from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.inputs import Inputs

ROUTES = Routes("QC series")
SERIES = QCSeries.objects.select_related("measurand").prefetch_related("lots")
Kind = Literal["spike", "reference", "in_house", "blank", "duplicates"]


class NewSeries(Inputs):
    measurand_id: Id
    name: Annotated[Name, at_most(100)]
    kind: Kind
    spike_u_pct: NonNegative | None = Field(None, description="The standard uncertainty of the spike.")
    separate_runs: bool = Field(False, description="The two halves of a duplicate go through separate runs.")


class NewLot(Inputs):
    code: Annotated[Name, at_most(100)]
    reference_value: Positive | None = None
    reference_U: NonNegative | None = None
    reference_k: Positive = 2.0
    expires: Day | None = None


class LotOut(Answer):
    id: int
    code: str
    reference_value: float | None
    reference_U: float | None
    reference_k: float
    expires: date | None


class SeriesOut(Stored):
    measurand_id: int
    analyte: str
    unit: str
    name: str
    kind: Kind
    spike_u_pct: float | None
    separate_runs: bool
    lots: list[LotOut]


class SeriesQuery(InUse):
    LOOKUPS: ClassVar = {"method_id": "measurand__method"}
    measurand_id: Id | None = None
    method_id: Id | None = None
    kind: Kind | None = None


def _series(record: QCSeries) -> SeriesOut:
    lots = [LotOut.of(lot) for lot in sorted(record.lots.all(), key=lambda lot: lot.pk) if not lot.retired]
    return SeriesOut.of(record, analyte=record.measurand.analyte, unit=record.measurand.unit, lots=lots)


@ROUTES.reads("/series", Page[SeriesOut])
def list_series(request: Call, query: Query[SeriesQuery]) -> Any:
    return page_of(request, query, SERIES, _series)


@ROUTES.creates("/series", SeriesOut)
def create_series(request: Call, body: NewSeries) -> SeriesOut:
    measurand = referred_to(Measurand.objects.all(), body.measurand_id, "measurand_id")
    if name_key(body.name) in {name_key(each.name) for each in measurand.series.filter(retired=False)}:
        raise Failure(409, "already_entered", Phrase("the measurand has a series of this name already"), "name")
    form = filled(SeriesForm, QCSeries(measurand=measurand), body.model_dump())
    return _series(qc.save_series(request.actor, form.record()))


@ROUTES.reads("/series/{int:id}", SeriesOut)
def get_series(request: Call, id: int) -> SeriesOut:
    return _series(get_object_or_404(SERIES, pk=id))


@ROUTES.creates("/series/{int:id}/lots", LotOut)
def create_lot(request: Call, id: int, body: NewLot) -> LotOut:
    series = get_object_or_404(QCSeries, pk=id)
    if not series.has_lots:
        raise Refusal("spikes and duplicates have no lots")
    return LotOut.of(qc.save_lot(request.actor, filled(LotForm, ControlLot(series=series), body.model_dump()).record()))
