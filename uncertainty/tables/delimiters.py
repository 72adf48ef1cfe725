"""What parts the cells of a text. Commas and spaces also stand inside numbers, so a line may be one cell or two."""

import csv
import re
from collections import Counter

from uncertainty.phrases import Refusal
from uncertainty.tables.contents import holds_data, is_date, is_unit
from uncertainty.tables.numbers import counts_from_one, looks_numeric
from uncertainty.tables.structure import known_words
from uncertainty.tables.words import HEADERS, RESULT_NAMES, bare_word

_FEWEST_LABELS, _FEWEST_LINES = 3, 4
_WITHIN_A_NAME = re.compile(r"\([^()]*\)|\[[^][]*]|(?<!\w)(?:\d+|[a-zA-Z])'?(?:,(?:\d+|[a-zA-Z])'?)+-")
"""Commas that part nothing: those of “Cd (mg/kg, dry)” and “p,p'-DDE”."""
_LABELS = HEADERS - RESULT_NAMES - {"recovery", "recuperacion"}


def split_lines(lines: list[str], delimiter: str) -> list[list[str]]:
    """For a look at the first lines. Each is split alone, so that one stray quotation mark spoils no other."""
    try:
        return [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines]
    except csv.Error:
        return [line.split(delimiter) for line in lines]


def find_delimiter(lines: list[str]) -> str:
    if lines and (stated := re.match(r'"?sep=([,;\t|])', lines[0], re.IGNORECASE)):
        return stated[1]
    # Titles and notes may hold any punctuation, so the lines with digits decide.
    body = [line for line in lines if re.search(r"\d", line)] or lines
    body = body[len(body) // 4 :]
    for candidate in "\t;|":
        if sum(len(row) > 1 for row in split_lines(body, candidate)) * 2 >= len(body):
            return candidate
    header = _header_above(lines[: lines.index(body[len(body) // 4]) + 1]) if body else ""
    if _is_one_column(lines, body, header):
        return ";"
    spaced = [line.split() for line in body]
    in_columns = sum(len(row) > 1 and looks_numeric(row[-1]) and not row[-2].endswith(",") for row in spaced)
    commas_part_cells = any(not looks_numeric(cell) for row in spaced for cell in row if "," in cell)
    return " " if in_columns * 2 > len(body) and not (commas_part_cells or _has_comma_layout(header, body)) else ","


def _header_above(lines: list[str]) -> str:
    """The last line that holds no data. One that starts with an empty cell may only give the header's units."""
    headers = [
        line
        for line in lines
        if line.strip(", ") and not any(holds_data(text.strip()) for text in (line, *_cells_of_header(line)))
    ]
    if len(headers) > 1 and headers[-1].startswith(",") and is_unit(headers[-1].strip(", ()[]")):
        return headers[-2]
    return headers[-1] if headers else ""


def _cells_of_header(line: str) -> list[str]:
    masked = _WITHIN_A_NAME.sub(lambda match: match[0].replace(",", " "), line[:10_000])
    return [name.strip() for name in split_lines([masked], ",")[0]]


def _names_in(header: str) -> list[str]:
    """Those that commas part. “Fat, % of dry matter” and “Result,mg/kg” are one, and “Day, Result” two."""
    names = _cells_of_header(header) if header else []
    if len(names) != 2:
        return names
    is_label = bare_word(names[0]) in _LABELS or bare_word(names[1]) in HEADERS
    is_remark = f"{names[0]}, " in header and not is_label
    return names[:1] if is_remark or is_unit(names[1].strip("()[]")) else names


def _has_comma_layout(header: str, body: list[str]) -> bool:
    """Whether “QC 1,152.1” is a label and a result: under as many names, or after a date."""
    rows, names = split_lines(body, ","), _names_in(header)
    width = Counter(map(len, rows)).most_common(1)[0][0]
    is_header = ", " not in header or known_words(list(names)) > 0  # a title has a space after its comma
    if all(re.fullmatch(r"\d+ \d{1,2}", row[0]) for row in rows):  # “1 10,12” is a day and a result
        return False
    return width > 1 and ((len(names) == width and is_header) or is_date(rows[0][0].strip()))


def _is_one_column(lines: list[str], body: list[str], header: str) -> bool:
    """Whether each line is one number, perhaps with a decimal comma, under no header of two names."""
    numbers = [looks_numeric(line.strip()) and not re.search(r"\d  +\d", line) for line in body]
    if sum(numbers) * 2 <= len(body) or _has_empty_column(lines):
        return False
    first = next(index for index, line in enumerate(lines) if looks_numeric(line.strip()))
    if _spaces_part_columns(lines[first - 1] if first else "", lines[first:]):
        return False
    if len(names := _names_in(header)) == 2 and not re.match(r"\W*\d", names[1]):
        return not names[1]
    if not header and _commas_part_columns(split_lines(lines, ",")):
        return False
    return Counter(line.count(",") for line in body).most_common(1)[0][0] <= 1


def _has_empty_column(lines: list[str]) -> bool:
    """Or a row of empty cells. A table of one column is saved with neither."""
    last = [line.strip() for line in lines[len(lines) // 2 :]]
    is_one_sided = all(line.endswith(",") for line in last) or all(line.startswith(",") for line in last)
    return is_one_sided or any(line.strip() == "," for line in lines)


def _commas_part_columns(rows: list[list[str]]) -> bool:
    """With no header: whether “2,101” is a day and a result. Refuses where only the user can know."""
    if any(len(row) != 2 or not all(map(looks_numeric, row)) for row in rows):
        return False
    if not all(looks_numeric(",".join(row)) for row in rows):
        return True
    counts = Counter(row[0] for row in rows)
    is_regular = len(counts) >= _FEWEST_LABELS and len(rows) >= _FEWEST_LINES and len(set(counts.values())) == 1
    if is_regular and counts_from_one(list(counts)):
        raise Refusal("“{text}” could be one number or two; put a header above the table", text=",".join(rows[0])[:40])
    return False


def _spaces_part_columns(header: str, lines: list[str]) -> bool:
    """Whether "1 102" is a label and a result, and not 1102. Refuses where only the user can know."""
    rows = [line.strip().split(" ") for line in lines if looks_numeric(line.strip())]
    if not all(len(row) > 1 and row[1][:1].isdigit() and row[1][0] != "0" for row in rows):
        return False
    labels = list(dict.fromkeys(row[0] for row in rows))
    is_counting = len(labels) > 1 and counts_from_one(labels)
    words = [word for each in re.sub(r"[(\[].*?[)\]]", "", header).split() if (word := bare_word(each))]
    stems = [word.rstrip("0123456789") for word in words]
    if header and (len(words) < 2 or not stems[1] or bare_word(header) in HEADERS):
        return False
    if words:
        has_label = stems[0] in HEADERS - RESULT_NAMES and (is_counting or stems[1] in HEADERS)
        if has_label or stems[0] == stems[1] or all(len(stem) == 1 for stem in stems):
            return True
    if is_counting:
        raise Refusal(
            "“{text}” could be one number or two; separate columns with semicolons, or write numbers without spaces",
            text=" ".join(rows[0])[:40],
        )
    return False
