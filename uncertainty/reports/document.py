"""What a printed document says, apart from how it is set. All text in it is plain, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django.utils.safestring import SafeString, mark_safe

from uncertainty.charts.chart import Chart
from uncertainty.charts.svg import svg


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    kind: str = "heading"


@dataclass(frozen=True)
class Paragraph:
    text: str
    kind: str = "paragraph"


@dataclass(frozen=True)
class Answer:
    """The main result, boxed."""

    text: str
    detail: str
    kind: str = "answer"


@dataclass(frozen=True)
class Facts:
    """Labels with their values. One with no value is left out."""

    pairs: Sequence[tuple[str, str]]
    kind: str = "facts"


@dataclass(frozen=True)
class Formulas:
    lines: Sequence[str]
    kind: str = "formulas"


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()
    """The positions of the columns that are aligned right."""
    kind: str = "table"

    def without_empty_columns(self) -> "Table":
        kept = [index for index in range(len(self.headers)) if any(row[index] for row in self.rows)] or [0]
        numeric = [place for place, index in enumerate(kept) if index in self.numeric]
        return Table([self.headers[i] for i in kept], [[row[i] for i in kept] for row in self.rows], numeric)


@dataclass(frozen=True)
class Figure:
    svg: SafeString
    caption: str
    kind: str = "figure"

    @classmethod
    def of(cls, chart: Chart, caption: str = "") -> "Figure":
        return cls(mark_safe(svg(chart)), caption or chart.title)


Block = Heading | Paragraph | Answer | Facts | Formulas | Table | Figure


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    letterhead: Sequence[str]
    """The laboratory's name, then its other lines."""
    footer: str
    dated: datetime
    """The same document and date give the same bytes."""
    paper: str = "a4"
    mark: str = ""
    """Such as "DRAFT", on every page."""
    blocks: list[Block] = field(default_factory=list)
