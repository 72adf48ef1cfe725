"""Building blocks of the procedures' typed inputs."""

import math
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from uncertainty.phrases import Refusal

LARGEST, SMALLEST = 1e60, 1e-60
"""Within these magnitudes, the fourth powers in the formulas neither overflow nor vanish."""
MOST_VALUES = 1_000_000


def within_reach(value: float) -> float:
    if not math.isfinite(value) or (value != 0 and not SMALLEST <= abs(value) <= LARGEST):
        raise Refusal("the number must be zero or between 1e-60 and 1e60 in size")
    return value


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Number = Annotated[float, AfterValidator(within_reach)]
NonNegative = Annotated[float, Field(ge=0), AfterValidator(within_reach)]
Positive = Annotated[float, Field(gt=0), AfterValidator(within_reach)]
Count = Annotated[int, Field(ge=1, le=10**9), BeforeValidator(_whole)]
SampleSize = Annotated[int, Field(ge=2, le=10**9), BeforeValidator(_whole)]
Seed = Annotated[int, Field(ge=0, lt=2**128), BeforeValidator(_whole)]
Probability = Annotated[float, Field(gt=0, lt=1)]
Numbers = Annotated[list[Number], Field(max_length=MOST_VALUES)]
Label = Annotated[str, Field(max_length=200)]


class Inputs(BaseModel):
    """Strict: no unknown names, no text or booleans for numbers, no NaN."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)

    def one_of(self, *alternatives: tuple[str, ...]) -> None:
        """Require all the names of exactly one alternative, and none of the others."""
        given = {name for names in alternatives for name in names if getattr(self, name) is not None}
        if not any(given == set(names) for names in alternatives):
            listed = " | ".join(" + ".join(names) for names in alternatives)
            raise Refusal("give exactly one of these: {alternatives}", alternatives=listed)
