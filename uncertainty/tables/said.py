"""What a user may say about a table that the table does not say itself."""

from dataclasses import dataclass

from uncertainty.phrases import Refusal
from uncertainty.tables.dates import DAY_FIRST, MONTH_FIRST, AmbiguousDate
from uncertainty.tables.numbers import AmbiguousNumber


@dataclass(frozen=True)
class Said:
    decimal_mark: str = ""
    date_order: str = ""
    sheet: str = ""
    encoding: str = ""


def settling_option(cause: Refusal) -> str | None:
    """The command line's answer to a doubt."""
    if isinstance(cause, AmbiguousNumber):
        return "--decimal-mark . or --decimal-mark ,"
    return f"--date-order {DAY_FIRST} or --date-order {MONTH_FIRST}" if isinstance(cause, AmbiguousDate) else None
