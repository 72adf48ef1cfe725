"""What the name of a control, or the label of a sample, says about its rows."""

import re
from enum import Enum, auto

from uncertainty.tables.words import simplified


class Named(Enum):
    SPIKE = auto()
    BLANK = auto()
    CONTROL = auto()
    """Of a kind that the name does not tell."""
    CALIBRATOR = auto()
    """Or anything else that does not go through the method."""
    SAMPLE = auto()


_SPIKE = re.compile("spik|fortifi|adicion|recover|recupera")
_ADDED = re.compile(r"(?i)\w ?\+ ?\w|\badd(ed|ition)?\b")
"""As in “Tomato + std”."""
_CONTROL = re.compile(r"i?qc\w?|control(es)?|ctrl|check|reference|referencia|[cs]?rm|mrc?|lcsd?|certifi\w+")
_CALIBRATOR = re.compile(
    r"cal|calstd|calibra\w+|std|standard|patron|estandar|[ic]cv|solvent|disolvente|wash|rinse|lavado"
)
_SAMPLE = re.compile(r"samples?|muestras?|unknown|desconocid[ao]|routine|rutina|cliente?|dup|duplica\w+")
_BLANK_OF = re.compile(r"method|reagent|matrix|solvent|cal\w*|double|lab\w*|field|procedural|sample|muestra|matriz|qc")


def named(name: str) -> Named | None:
    words = [simplified(each) for each in re.findall(r"[^\W\d_]+", name)]
    if _SPIKE.search(simplified(name)) or _ADDED.search(name):
        return Named.SPIKE
    if _is_blank(words):
        return Named.BLANK
    for pattern, meaning in ((_CONTROL, Named.CONTROL), (_CALIBRATOR, Named.CALIBRATOR), (_SAMPLE, Named.SAMPLE)):
        if any(map(pattern.fullmatch, words)):
            return meaning
    return None


def _is_blank(words: list[str]) -> bool:
    """“Vino blanco” is white wine."""
    for index, word in enumerate(words):
        if re.search("blank|blk", word) or (word == "blanco" and all(map(_BLANK_OF.fullmatch, words[:index]))):
            return True
    return False
