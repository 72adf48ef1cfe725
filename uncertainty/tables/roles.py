"""What each column of a laboratory's export is for."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from uncertainty.phrases import Phrase, Refusal
from uncertainty.tables import qc
from uncertainty.tables.cells import Cell, Coded
from uncertainty.tables.columns import Column, Frame, Heading, Table, limit_columns
from uncertainty.tables.contents import is_date, is_value
from uncertainty.tables.replicates import by_quantity, counts_replicates, look_unlike
from uncertainty.tables.words import DOUBTFUL_SUMMARIES, HEADERS, STD, SUMMARIES, bare_word, simplified

Roles = dict[Heading, Column]
UNUSED = Column("unused", Phrase("Not used"), "text")
WIDE = Column("wide", Phrase("Results of the analyte in the header"), "result", in_unit=True)
RECOVERY = Column(
    "recovery",
    Phrase("Recovery (%)"),
    "result",
    (
        *("recovery", "% recovery", "recuperacion", "% recuperacion", "rec %", "% rec"),
        *("spike recovery", "% spike recovery", "spike recovery %", "porcentaje de recuperacion"),
    ),
)
BATCH = replace(qc.BATCH, aliases=(*qc.BATCH.aliases, "run", "run id", "run no", "batch number", "serie"))
LEVEL = qc.LEVEL
REFERENCE = Column(
    "reference",
    Phrase("Reference value"),
    aliases=("certified value", "certified", "valor de referencia", "valor certificado"),
    in_unit=True,
)
REFERENCE_U = Column(
    "reference_U", Phrase("U of the reference value (k = 2)"), aliases=("U ref", "U certified"), in_unit=True
)
QC_COLUMNS = (
    *(qc.DATE, BATCH, qc.ANALYTE, qc.RESULT, WIDE, RECOVERY, qc.UNIT, LEVEL, qc.MATRIX, qc.ANALYST, qc.INSTRUMENT),
    *(qc.CONTROL, qc.LOT, REFERENCE, REFERENCE_U, qc.SAMPLE),
)
_LABELS = (BATCH, qc.SAMPLE, qc.ANALYST, qc.INSTRUMENT)
"""Where several columns could be one of these, no figure depends on which is taken."""
_NO_ANALYTES = {"", "no", "nr", "num", "id", "index", "row", "fila", "time", "hora", "dilution", "dilucion", "vial"}


def heading_keys(frame: Frame) -> dict[Heading, str]:
    """By its text, so that an answer holds for the next file too. By its position, if that is not its own."""
    texts = {heading: " ".join(heading.text.casefold().split()) for heading in frame.headings}
    counts = Counter(texts.values())
    return {each: text if text and counts[text] == 1 else f"#{each.position + 1}" for each, text in texts.items()}


def find_roles(frame: Frame, columns: Sequence[Column], stated: Mapping[str, str]) -> Roles:
    """What the user stated comes first, then the headers, then what the cells hold."""
    by_key = {column.key: column for column in (*columns, UNUSED)}
    roles = {each: by_key[stated[key]] for each, key in heading_keys(frame).items() if stated.get(key) in by_key}
    free = [each for each in frame.headings if each not in roles]
    roles |= {h: UNUSED for h in free if counts_replicates(h, frame.headings, frame.columns[h.position].values)}
    free = [each for each in free if each not in roles]
    wanted = [column for column in columns if column not in (*roles.values(), WIDE, RECOVERY)]
    roles |= {heading: by_key[key] for key, heading in Table(free, [], [], True).find(*wanted).items()}
    roles |= _rivals(frame, {each: roles.get(each) for each in free})
    if WIDE in columns:
        _find_results(frame, roles, [each for each in roles if each not in free])
        lots = [
            each for each in free if roles.get(each) is qc.LOT or (each not in roles and bare_word(each.text) == "lote")
        ]
        if lots and LEVEL in roles.values() and not {BATCH, qc.CONTROL} & set(roles.values()):
            roles[lots[0]] = BATCH  # spikes have no lots, and "lote" means both
    return {each: roles.get(each, UNUSED) for each in frame.headings}


def _rivals(frame: Frame, guessed: dict[Heading, Column | None]) -> Roles:
    """Other columns with a name for a role that is taken get it too, so that the user has to say which is meant."""
    taken = {role: each for each, role in guessed.items() if role and role not in _LABELS}
    return {
        each: role
        for each in guessed
        for role, first in taken.items()
        if not guessed[each] and _could_be(each, role) and not _agree(frame, each, first)
    }


def _could_be(heading: Heading, role: Column) -> bool:
    """Beside “Nominal”, a “Level” may only number the levels."""
    return heading.is_one_of(role) or (role is LEVEL and heading.is_one_of(qc.NOMINAL))


def _agree(frame: Frame, one: Heading, other: Heading) -> bool:
    is_one_unit = one.unit == other.unit or (one.is_one_of(qc.NOMINAL) and not one.unit)
    return is_one_unit and frame.columns[one.position].tolist() == frame.columns[other.position].tolist()


def _mostly(column: Coded, test: Callable[[Cell], bool]) -> bool:
    filled = [cell for cell in column.values[:200] if cell != ""]
    return 2 * sum(map(test, filled)) > len(filled)


def _find_results(frame: Frame, roles: Roles, stated: Sequence[Heading]) -> None:
    free = [each for each in frame.headings if each not in roles]
    days = [each for each in free if _mostly(frame.columns[each.position], is_date)]
    if len(days) == 1 and qc.DATE not in roles.values():
        roles[days[0]] = qc.DATE
    free = [each for each in free if each not in days]
    numbered = [each for each in free if each.stem != each.name and qc.RESULT.answers_to(each.stem)]
    results = [each for each in frame.headings if each in numbered or roles.get(each) is qc.RESULT]
    # One name twice is one result in two units, or two analytes under a header of two rows.
    is_unclear = len(by_quantity(results)) > 1 or len({each.name_and_unit[0] for each in results}) < len(results)
    if is_unclear and not set(results) <= set(stated):  # the user has to say which
        roles |= {each: UNUSED for each in results if each not in stated}
        return
    roles |= dict.fromkeys(numbered, qc.RESULT)
    if {qc.RESULT, RECOVERY} & set(roles.values()):
        return
    if recoveries := [each for each in free if each.is_one_of(RECOVERY) or RECOVERY.answers_to(each.stem)]:
        roles |= dict.fromkeys(recoveries, UNUSED if look_unlike(recoveries) else RECOVERY)
    elif qc.ANALYTE not in roles.values():
        limits = limit_columns(frame.headings)
        free = [each for each in free if each not in limits]
        numeric = [each for each in free if _mostly(frame.columns[each.position], is_value) and _may_be_analyte(each)]
        with_unit = [each for each in numeric if each.unit]
        roles |= dict.fromkeys(with_unit or numeric, WIDE)


def _may_be_analyte(heading: Heading) -> bool:
    word = simplified(heading.name)
    if word in SUMMARIES or word in HEADERS or word in _NO_ANALYTES or re.match("(sample|muestra|peso|weight)", word):
        return word == "no" and bool(heading.unit)  # nitric oxide
    return (bool(heading.unit) and word != STD) or word not in DOUBTFUL_SUMMARIES


def nominal_notes(roles: Roles) -> list[Phrase]:
    if {LEVEL, REFERENCE} & set(roles.values()):
        return []
    return [
        Phrase(
            "The column “{column}” may hold spike levels or reference values. Until you say which, "
            "results at different levels are pooled, and no bias is calculated.",
            column=str(heading),
        )
        for heading, role in roles.items()
        if role is UNUSED and heading.is_one_of(qc.NOMINAL)
    ]


def require_consistent(roles: Roles, repeatable: Sequence[Column]) -> None:
    counts = Counter(roles.values())
    for column, count in counts.items():
        if count > 1 and column not in (*repeatable, UNUSED):
            names = [str(heading) for heading, role in roles.items() if role is column]
            raise Refusal(
                "only one column can be “{role}”, but these are: {names}",
                place="columns",
                role=column.label,
                names=names,
            )
    if sum(each in counts for each in (qc.RESULT, WIDE, RECOVERY)) > 1 or (WIDE in counts and qc.ANALYTE in counts):
        raise Refusal(
            "take the results from one kind of column: results, recoveries, or a column for each analyte",
            place="columns",
        )
