"""What a printed document says, apart from how it is set. All text in it is plain, never markup."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from django.utils.safestring import SafeString, mark_safe
from PIL import Image, ImageOps

from uncertainty.charts.chart import Chart
from uncertainty.charts.svg import svg

LARGEST_PICTURE = (1_600, 1_600)
"""In pixels: over 200 to the inch at the full width of a page."""


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    anchor: str = ""
    """A name by which a link within the document, "#name", leads here."""
    kind: str = "heading"


@dataclass(frozen=True)
class Paragraph:
    text: str
    link: str = ""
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
class Mathematics:
    """An equation: its lines from `typesetting.py`, their MathML, and the text as it was typed."""

    lines: Sequence[dict[str, Any]]
    mathml: SafeString
    text: str
    kind: str = "mathematics"


@dataclass(frozen=True)
class Table:
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[int] = ()
    """The positions of the columns that are aligned right."""
    widths: Sequence[float] = ()
    """Each column's share of the full width. With none, the table is as wide as its content."""
    blank_rows: int = 0
    """Empty rows at the end, to write in."""
    roomy: bool = False
    """Whether every row is tall enough to write in."""
    strong: Sequence[int] = ()
    """The positions of the columns that are set in bold."""
    links: Sequence[Sequence[str]] = ()
    """For each row, each cell's address or "". A PDF keeps only those that lead within it."""
    kind: str = "table"

    @property
    def linked_rows(self) -> list[list[tuple[str, str]]]:
        links = self.links or [[""] * len(row) for row in self.rows]
        return [list(zip(*each, strict=True)) for each in zip(self.rows, links, strict=True)]

    @property
    def blanks(self) -> range:
        return range(self.blank_rows)

    @property
    def percentages(self) -> list[int]:
        return [round(100 * width / sum(self.widths)) for width in self.widths]

    def without_empty_columns(self) -> "Table":
        kept = [index for index in range(len(self.headers)) if any(row[index] for row in self.rows)] or [0]
        return replace(
            self,
            headers=[self.headers[index] for index in kept],
            rows=[[row[index] for index in kept] for row in self.rows],
            numeric=[place for place, index in enumerate(kept) if index in self.numeric],
            widths=[self.widths[index] for index in kept] if self.widths else (),
            strong=[place for place, index in enumerate(kept) if index in self.strong],
            links=[[row[index] for index in kept] for row in self.links],
        )


@dataclass(frozen=True)
class Figure:
    svg: SafeString
    caption: str
    kind: str = "figure"

    @classmethod
    def of(cls, chart: Chart, caption: str = "") -> "Figure":
        return cls(mark_safe(svg(chart)), caption or chart.title)


@dataclass(frozen=True)
class Picture:
    """A photograph or a sketch."""

    jpeg: str
    """In base 64."""
    caption: str
    height_mm: int = 80
    kind: str = "picture"

    @classmethod
    def of(
        cls, data: bytes, caption: str, height_mm: int = 80, largest: tuple[int, int] = LARGEST_PICTURE
    ) -> "Picture":
        """From a checked picture file: upright, on white, no larger than paper needs, and without its metadata."""
        with Image.open(io.BytesIO(data)) as opened:
            opened.thumbnail(largest)
            upright = ImageOps.exif_transpose(opened).convert("RGBA")
        flat, written = Image.new("RGB", upright.size, "white"), io.BytesIO()
        flat.paste(upright, mask=upright)
        flat.save(written, "JPEG", quality=88)
        return cls(base64.b64encode(written.getvalue()).decode(), caption, height_mm)


@dataclass(frozen=True)
class Notes:
    """Small print, each with its mark, such as the number that a table refers to."""

    pairs: Sequence[tuple[str, str]]
    kind: str = "notes"


@dataclass(frozen=True)
class Signatures:
    """Lines to sign on, side by side."""

    labels: Sequence[str]
    kind: str = "signatures"


@dataclass(frozen=True)
class PageBreak:
    kind: str = "page_break"


@dataclass(frozen=True)
class Contents:
    """The headings of the first two levels, with their pages. Only a PDF has it."""

    title: str
    kind: str = "contents"


Block = (
    Heading
    | Paragraph
    | Answer
    | Facts
    | Formulas
    | Mathematics
    | Table
    | Figure
    | Picture
    | Notes
    | Signatures
    | PageBreak
    | Contents
)


@dataclass(frozen=True)
class Letterhead:
    name: str
    lines: Sequence[str] = ()
    logo: Picture | None = None


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    letterhead: Letterhead
    footer: str
    dated: datetime
    """The same document and date give the same bytes."""
    paper: str = "a4"
    mark: str = ""
    """Such as "DRAFT", on every page."""
    blocks: list[Block] = field(default_factory=list)
    running_heads: bool = False
    """Whether each page names the chapter and the section that it is in."""
