"""What requests and answers are built from."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints, create_model

from uncertainty.phrases import Phrase, Refusal
from uncertainty.procedures.inputs import Inputs
from uncertainty.tables.numbers import LARGEST, SMALLEST

LARGEST_ID = 2**53


def _storable(text: str) -> str:
    if re.search("[\x00\ud800-\udfff]", text):
        raise Refusal("text cannot hold a null character, or half of a surrogate pair")
    return text


def _as_on_a_page(value: float) -> float:
    if value and not SMALLEST <= abs(value) <= LARGEST:
        raise Refusal("the number must be zero or between 1e-30 and 1e30 in size")
    return value + 0.0  # no negative zero


def _iso_date(given: Any) -> date:
    """Pydantic alone would also take a number, as seconds since 1970."""
    try:
        if isinstance(given, str) and re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", given):
            return date.fromisoformat(given)
    except ValueError:
        pass
    raise Refusal("write a date of the calendar as year-month-day, such as 2026-03-31")


def _not_blank(text: str) -> str:
    if not text:
        raise Refusal("this input is required")
    return text


def at_most(characters: int) -> StringConstraints:
    return StringConstraints(max_length=characters)


Text = Annotated[str, AfterValidator(_storable), AfterValidator(str.strip)]
Name = Annotated[Text, AfterValidator(_not_blank)]
Number = Annotated[float, AfterValidator(_as_on_a_page)]
NonNegative = Annotated[float, Field(ge=0), AfterValidator(_as_on_a_page)]
Positive = Annotated[float, Field(gt=0), AfterValidator(_as_on_a_page)]
Day = Annotated[date, BeforeValidator(_iso_date)]
Id = Annotated[int, Field(ge=1, le=LARGEST_ID)]
Edition = Annotated[int, Field(ge=1, le=10**9, description="The edition that you read. A later one is not replaced.")]
Reason = Annotated[Name, at_most(500), Field(description="It is kept in the history.")]
Fingerprint = Annotated[Name, at_most(64), Field(description="As you read it. If the figures have moved, it fails.")]


def _limit(given: Any) -> float | str:
    if given in ("loq", "lod"):
        return given
    if isinstance(given, int | float) and not isinstance(given, bool) and SMALLEST <= given <= LARGEST:
        return float(given)
    raise Refusal('give a number above zero, "loq" or "lod"')


Below = Annotated[Positive | Literal["loq", "lod"], BeforeValidator(_limit)]


def example(**body: Any) -> ConfigDict:
    """What the reference page offers to send. Without one it would fill every field, which is no valid request."""
    return ConfigDict(json_schema_extra={"examples": [body]})


class Edit(Inputs):
    edition: Edition
    reason: Annotated[Text, at_most(500)] = ""


class Reasoned(Inputs):
    edition: Edition
    reason: Reason


def edit_of(fields: type[Inputs], name: str, **shown: Any) -> Any:
    """The same fields, all optional. None shows a default, which a generated client would send back."""
    optional: dict[str, Any] = {
        key: (
            Annotated[each.annotation, *each.metadata, Field(description=each.description)],
            Field(default_factory=type(None)),
        )
        for key, each in fields.model_fields.items()
    }
    doc, config = "Fields that are left out stay as they are.", example(edition=1, **shown)
    return create_model(name, __base__=Edit, __doc__=doc, __cls_kwargs__=dict(config), **optional)


class Answer(BaseModel):
    """Every field is always there, if only as null."""

    model_config = ConfigDict(json_schema_serialization_defaults_required=True)

    @classmethod
    def of(cls, source: Any, **given: Any) -> Self:
        """The fields that are not given come from the source's attributes or keys."""
        rest = [name for name in cls.model_fields if name not in given]
        if isinstance(source, Mapping):
            return cls(**{name: source.get(name) for name in rest}, **given)
        if "page" in rest:
            rest.remove("page")
            given["page"] = source.get_absolute_url()
        return cls(**{name: getattr(source, name) for name in rest}, **given)


class Stored(Answer):
    id: int
    edition: int = Field(description="Counts the edits.")
    retired: bool
    page: str = Field(description="The path of its page on the site.")


class Remark(Answer):
    code: str
    message: str

    @classmethod
    def from_stored(cls, notice: Mapping[str, Any], **given: Any) -> Self:
        """What follows a colon in a stored code only tells one occurrence from another."""
        return cls(code=notice["code"].partition(":")[0], message=str(Phrase.from_json(notice)), **given)


class Fault(Answer):
    code: str
    message: str
    field: str | None = Field(description="Keys and zero-based positions, such as `results.2.unit`.")


class Error(Answer):
    error: Fault
