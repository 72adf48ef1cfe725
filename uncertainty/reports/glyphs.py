"""Making any text fit for a PDF/A, which allows no character that its fonts cannot draw."""

import re
from collections.abc import Callable, Sequence

_SPACES = re.compile(r"\r\n?|[\t\v\f\x85\u2028\u2029]")
# Controls, and the marks that reverse the direction of what follows, figures included.
_UNSEEN = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")
_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_RIGHT_TO_LEFT_RUN = re.compile(rf"[{_RIGHT_TO_LEFT}]+(?:[ \d.,-]{{1,20}}[{_RIGHT_TO_LEFT}]+)*")
BEYOND_ASCII = re.compile(r"[^\x00-\x7f]")


def tidied(text: str) -> str:
    """A left-to-right mark follows Arabic or Hebrew words, or a figure after them would move to their other side."""
    text = _SPACES.sub(lambda found: " " if found[0] == "\t" else "\n", text)
    return _RIGHT_TO_LEFT_RUN.sub("\\g<0>\u200e", _UNSEEN.sub("", text))


def spelled_out(text: str, characters: set[str]) -> str:
    """Each of these characters as its code point, so that two names never print alike.

    >>> spelled_out("Pb 铅", {"铅"})
    'Pb [U+94C5]'
    """
    return BEYOND_ASCII.sub(lambda found: f"[U+{ord(found[0]):04X}]" if found[0] in characters else found[0], text)


def undrawable(pieces: Sequence[str], can_draw: Callable[[Sequence[str]], bool]) -> list[str]:
    """Found by halving, because most can be drawn."""
    if not pieces or can_draw(pieces):
        return []
    if len(pieces) == 1:
        return [*pieces]
    half = len(pieces) // 2
    return [*undrawable(pieces[:half], can_draw), *undrawable(pieces[half:], can_draw)]
