"""A result template's HTML as blocks of a document, so that one template serves the screen and the paper."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser

from uncertainty.reports.document import Block, Facts, Formulas, Heading, Paragraph, Table

_WITHOUT_END = {"br", "col", "hr", "img", "input", "link", "meta", "wbr"}
_NOT_PRINTED = {"script", "style", "form", "button", "figure", "svg"}
_TEXT_BLOCKS = {"p", "li", "summary"}
_RAISED_OR_LOWERED = {"sub": "_", "sup": "^"}


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str | None] = field(default_factory=dict)
    children: list["_Element | str"] = field(default_factory=list)

    def has_class(self, name: str) -> bool:
        return name in (self.attributes.get("class") or "").split()

    @property
    def is_printed(self) -> bool:
        return not (self.tag in _NOT_PRINTED or self.has_class("screen-only") or self.has_class("visually-hidden"))

    @property
    def elements(self) -> list["_Element"]:
        return [child for child in self.children if isinstance(child, _Element) and child.is_printed]

    def find(self, *tags: str) -> Iterator["_Element"]:
        for child in self.elements:
            yield from [child] if child.tag in tags else child.find(*tags)

    def _words(self) -> str:
        if not self.is_printed:
            return ""
        inner = "".join(child if isinstance(child, str) else child._words() for child in self.children)
        return f" {inner} " if self.tag in ("br", "div", "p") else _RAISED_OR_LOWERED.get(self.tag, "") + inner

    @property
    def text(self) -> str:
        return " ".join(self._words().split())


class _Tree(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open = [_Element("root")]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        element = _Element(tag, dict(attrs))
        self.open[-1].children.append(element)
        if tag not in _WITHOUT_END:
            self.open.append(element)

    def handle_endtag(self, tag: str) -> None:
        if any(element.tag == tag for element in self.open):
            while self.open.pop().tag != tag:
                pass

    def handle_data(self, data: str) -> None:
        self.open[-1].children.append(data)


def _table(element: _Element) -> Table:
    lines: list[list[str]] = []
    numeric = set()
    for row in element.find("tr"):
        lines.append([])
        for cell in row.find("th", "td"):
            if cell.has_class("number"):
                numeric.add(len(lines[-1]))
            lines[-1] += [cell.text, *[""] * (int(cell.attributes.get("colspan") or 1) - 1)]
    width = max(map(len, lines), default=0)
    header, *rows = [line + [""] * (width - len(line)) for line in lines] or [[]]
    return Table(header, rows, sorted(numeric))


def _blocks(parent: _Element, level: int) -> Iterator[Block]:
    for element in parent.elements:
        if element.tag in ("h2", "h3"):
            yield Heading(element.text, level if element.tag == "h2" else 2)
        elif element.tag == "dl":
            labels, values = ([each.text for each in element.find(tag)] for tag in ("dt", "dd"))
            yield Facts(list(zip(labels, values, strict=False)))
        elif element.tag == "table":
            yield _table(element)
        elif element.has_class("formulas"):
            yield Formulas([line.text for line in element.elements] or [element.text])
        elif element.tag in _TEXT_BLOCKS or element.has_class("notice") or _has_own_words(element):
            yield from [Paragraph(element.text)] if element.text else []
        else:
            yield from _blocks(element, level)


def _has_own_words(element: _Element) -> bool:
    return any(isinstance(child, str) and child.strip() for child in element.children)


def blocks_of(html: str, level: int = 1) -> list[Block]:
    """`level` is that of an <h2>. What has the class `screen-only` is left out."""
    tree = _Tree()
    tree.feed(html)
    tree.close()
    return list(_blocks(tree.open[0], level))
