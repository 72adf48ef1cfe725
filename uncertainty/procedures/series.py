"""The input of procedures that take one series, either as its values or as their summary."""

from typing import Annotated

from pydantic import Field

from uncertainty.metrology.numbers import mean_and_s
from uncertainty.phrases import Refusal
from uncertainty.procedures.inputs import Inputs, NonNegative, Number, Numbers, SampleSize


class SeriesInputs(Inputs):
    values: Annotated[Numbers, Field(min_length=2)] | None = None
    mean: Number | None = None
    s: NonNegative | None = None
    n: SampleSize | None = None

    def summary(self, *needed: str) -> tuple[float | None, float, int]:
        """The mean, s and n. A summary has to give the `needed` figures, s and n among them."""
        stated = [name for name in ("mean", "s", "n") if getattr(self, name) is not None]
        if self.values is not None:
            if stated:
                raise Refusal("give the results or their summary, not both", place=stated[0])
            return *mean_and_s(self.values), len(self.values)
        if not stated:
            raise Refusal("give the results, or else their summary", place="values")
        if missing := [name for name in needed if name not in stated]:
            raise Refusal("a summary of the results needs this too", place=missing[0])
        assert self.s is not None and self.n is not None
        return self.mean, self.s, self.n
