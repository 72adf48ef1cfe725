"""Lists, oldest first. A page starts after an id, so records that are added meanwhile neither repeat nor hide any."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any, ClassVar, Generic, TypeVar

from django.db.models import QuerySet
from django.http import HttpRequest
from pydantic import BaseModel, Field

from uncertainty.api.shapes import LARGEST_ID, Answer
from uncertainty.models.base import name_key
from uncertainty.phrases import Refusal

Item = TypeVar("Item")


class Page(Answer, Generic[Item]):
    items: list[Item]
    count: int = Field(description="On all pages together.")
    next: str | None = Field(description="The path of the next page; null on the last.")


class Paging(BaseModel):
    """A subclass adds filters, each named as the model's field unless `LOOKUPS` says otherwise."""

    LOOKUPS: ClassVar[dict[str, str]] = {}

    limit: Annotated[int, Field(ge=1, le=500)] = 100
    after: Annotated[int, Field(ge=0, le=LARGEST_ID, description="Only records with a higher id.")] = 0

    def conditions(self) -> dict[str, Any]:
        given = self.model_dump(exclude={"limit", "after"}, exclude_none=True)
        lookups = {self.LOOKUPS.get(name, name): value for name, value in given.items()}
        return {name: name_key(value) if name.endswith("key") else value for name, value in lookups.items()}


class InUse(Paging):
    retired: bool = Field(False, description="List the retired ones instead.")


def require_known(names: Iterable[str], parameters: type[BaseModel]) -> None:
    """Ninja drops the others, and a misspelt filter would give everything."""
    for name in names:
        if name not in parameters.model_fields:
            raise Refusal("there is no input of this name", place=name)


def page_of(request: HttpRequest, query: Paging, records: QuerySet[Any], shown: Callable[[Any], Any]) -> dict[str, Any]:
    require_known(request.GET, type(query))
    records = records.filter(**query.conditions())
    found = list(records.filter(pk__gt=query.after).order_by("pk")[: query.limit + 1])
    following = None
    if len(found) > query.limit:
        found.pop()
        parameters = request.GET.copy()
        parameters["after"] = str(found[-1].pk)
        following = f"{request.path}?{parameters.urlencode()}"
    return {"items": [shown(each) for each in found], "count": records.count(), "next": following}
