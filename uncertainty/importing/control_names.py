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
    UNSPIKED = auto()
    DOUBTFUL = auto()
    """It has a word for a blank, a calibrator or a sample among others, as “In-house standard” does."""


_UNSPIKED = re.compile("(un|non|not)spik|sin(fortifi|adicion)|nofortifi")
_CALIBRATION_CHECK = re.compile("^(continuing|initial)?cal(ibration)?(check|verif)|(control|verificacion)de(la)?calibr")
_SPIKE = re.compile("spik|spk|fortifi|adicion|recover|recupera|dopad|enriquec")
_CONTROL = re.compile(r"i?qc\w?|control(es)?|ctrl|check|reference|referencia|[cs]?rm|mrc?|lcsd?|msd?|certifi\w+")
_CALIBRATOR = re.compile(
    r"cal|calstd|calibra\w+|std|standard|patron|estandar|[ic]cv|solvent|disolvente|wash|rinse|lavado"
)
_SAMPLE = re.compile(r"samples?|muestras?|unknown|desconocid[ao]|routine|rutina|cliente?|dup|duplica\w+")
_BLANK = re.compile(r"\w*blank\w*|blk|blanco")
_BESIDE = {
    Named.CALIBRATOR: (
        _CALIBRATOR,
        re.compile(r"de|l|level|nivel|is|istd|bracket|mix|curve|curva|pp[mb]|[mμun]?[gl]|kg"),
    ),
    Named.SAMPLE: (_SAMPLE, re.compile(r"de|field|real|problema|test|regular")),
    Named.BLANK: (
        _BLANK,
        re.compile(
            r"method|reagent|matrix|solvent|cal\w*|double|lab\w*|field|procedural|sample|qc|is|istd"
            r"|del?|muestra|matriz|metodo|reactivos?|campo"
        ),
    ),
}
"""For each meaning: its own words, and those that may stand beside them without changing it."""


def named(name: str) -> Named | None:
    words = [simplified(each) for each in re.findall(r"[^\W\d_]+", name)]
    if _UNSPIKED.search(simplified(name)):
        return Named.UNSPIKED
    if _SPIKE.search(simplified(name)):
        return Named.SPIKE
    if _CALIBRATION_CHECK.search(simplified(name)):
        return Named.CALIBRATOR
    numbers = re.findall(r"\d+(?:[.,]\d+)?", name)
    for meaning, (own, beside) in _BESIDE.items():
        # “CAL-26-001” is a sample's code, and “Blanco 0,05” a spike at that level.
        is_code = len(numbers) > 1 or (meaning is Named.BLANK and not all(map(str.isdigit, numbers)))
        others = [word for word in words if not own.fullmatch(word)]
        if len(others) < len(words) and all(map(beside.fullmatch, others)) and not is_code:
            return meaning
    if any(map(_CONTROL.fullmatch, words)) and not any(map(_CALIBRATOR.fullmatch, words)):
        return Named.CONTROL
    return Named.DOUBTFUL if any(own.fullmatch(word) for own, _ in _BESIDE.values() for word in words) else None
