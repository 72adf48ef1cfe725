"""From a request to a record, through the pages' own forms, so that the same rules hold."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS
from django.db.models import Model, QuerySet

from uncertainty.forms.base import RecordForm
from uncertainty.phrases import Refusal, as_typed

M = TypeVar("M", bound=Model)
FORM_NAMES = {"matrix": "matrix_name", "base_id": "base"}
API_NAMES = {theirs: ours for ours, theirs in FORM_NAMES.items()}


def referred_to(records: QuerySet[M], pk: int, field: str) -> M:
    """An id in a body is that field's fault, where one in a path is a 404."""
    if (record := records.filter(pk=pk).first()) is None:
        raise Refusal("there is no record with the id {id}", place=field, id=pk)
    return record


def filled(form_class: type[RecordForm], record: Any, given: Mapping[str, Any]) -> RecordForm:
    """The valid form of a record, with these fields changed."""
    data = dict(form_class(instance=record).initial) | {FORM_NAMES.get(name, name): given[name] for name in given}
    form = form_class(
        {name: as_typed(each) if isinstance(each, float) else each for name, each in data.items()}, instance=record
    )
    for name, messages in form.errors.items():
        raise Refusal(
            "{text}", text=str(messages[0]), place=() if name == NON_FIELD_ERRORS else API_NAMES.get(name, name)
        )
    return form
