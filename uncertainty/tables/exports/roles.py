"""What each column of a laboratory's export is for."""

from collections import Counter
from collections.abc import Mapping, Sequence

from uncertainty.phrases import Refusal
from uncertainty.tables import qc
from uncertainty.tables.columns import Column, Frame, Heading, Table
from uncertainty.tables.exports.columns import (
    BATCH,
    CHECK,
    DATED,
    QUALIFIER,
    RECOVERY,
    RESULTS,
    UNSPIKED,
    UNUSED,
    WIDE,
    Roles,
)
from uncertainty.tables.exports.companions import find_companions, require_clear
from uncertainty.tables.exports.results import find_results
from uncertainty.tables.replicates import counts_replicates
from uncertainty.tables.words import bare_word

_LABELS = (BATCH, qc.SAMPLE, qc.ANALYST, qc.INSTRUMENT)
"""Where several columns could be one of these, no figure depends on which is taken."""
_NOT_BY_HEADER_ALONE = (WIDE, DATED, RECOVERY, QUALIFIER, UNSPIKED, CHECK)


def heading_keys(frame: Frame) -> dict[Heading, str]:
    """By its text, so that an answer holds for the next file too. By its position, if that is not its own."""
    texts = {heading: " ".join(heading.text.casefold().split()) for heading in frame.headings}
    counts = Counter(texts.values())
    return {each: text if text and counts[text] == 1 else f"#{each.position + 1}" for each, text in texts.items()}


def stated_roles(frame: Frame, columns: Sequence[Column], stated: Mapping[str, str]) -> Roles:
    by_key = {column.key: column for column in (*columns, UNUSED)}
    return {each: by_key[stated[key]] for each, key in heading_keys(frame).items() if stated.get(key) in by_key}


def find_roles(frame: Frame, columns: Sequence[Column], stated: Roles, is_level_stated: bool = False) -> Roles:
    """What the user stated comes first, then the headers, then what the cells hold."""
    by_key, roles = {column.key: column for column in columns}, dict(stated)
    free = [each for each in frame.headings if each not in roles]
    roles |= {h: UNUSED for h in free if counts_replicates(h, frame.headings, frame.columns[h.position].values)}
    free = [each for each in free if each not in roles]
    wanted = [column for column in columns if column not in (*roles.values(), *_NOT_BY_HEADER_ALONE)]
    roles |= {heading: by_key[key] for key, heading in Table(free, [], [], True).find(*wanted).items()}
    roles |= _rivals(frame, {each: roles.get(each) for each in free})
    if WIDE in columns:
        find_results(frame, roles, stated)
        lots = [
            each for each in free if roles.get(each) is qc.LOT or (each not in roles and bare_word(each.text) == "lote")
        ]
        if lots and qc.LEVEL in roles.values() and not {BATCH, qc.CONTROL} & set(roles.values()):
            roles[lots[0]] = BATCH  # spikes have no lots, and "lote" means both
        find_companions(frame, roles, stated, is_level_stated)
    return {each: roles.get(each, UNUSED) for each in frame.headings}


def _rivals(frame: Frame, guessed: dict[Heading, Column | None]) -> Roles:
    """Other columns with a name for a role that is taken get it too, so that the user has to say which is meant."""
    taken = {role: each for each, role in guessed.items() if role and role not in _LABELS}
    return {
        each: role
        for each in guessed
        for role, first in taken.items()
        if not guessed[each] and _could_be(each, role, first) and not _agree(frame, each, first)
    }


def _could_be(heading: Heading, role: Column, first: Heading) -> bool:
    """Beside “Nominal”, a “Level” may only number the levels, so any other name for them is its rival."""
    if role is qc.LEVEL and (heading.is_one_of(qc.NOMINAL) or bare_word(first.text) in ("level", "nivel")):
        return heading.is_one_of(qc.NOMINAL, role)
    gives_way = role.is_plainly(first.name) and not (role.is_plainly(heading.name) or role.is_plainly(heading.text))
    return heading.is_one_of(role) and not gives_way


def _agree(frame: Frame, one: Heading, other: Heading) -> bool:
    is_one_unit = one.unit == other.unit or (one.is_one_of(qc.NOMINAL) and not one.unit)
    return is_one_unit and frame.columns[one.position].tolist() == frame.columns[other.position].tolist()


def require_consistent(frame: Frame, roles: Roles) -> None:
    require_clear(frame, roles)
    counts = Counter(roles.values())
    for column, count in counts.items():
        if count > 1 and column not in (*RESULTS, UNUSED):
            names = [str(heading) for heading, role in roles.items() if role is column]
            raise Refusal(
                "only one column can be “{role}”, but these are: {names}",
                place="columns",
                role=column.label,
                names=names,
            )
    if sum(each in counts for each in RESULTS) > 1 or (WIDE in counts and qc.ANALYTE in counts):
        raise Refusal(
            "take the results from one kind of column: results, recoveries, or a column for each analyte or date",
            place="columns",
        )
