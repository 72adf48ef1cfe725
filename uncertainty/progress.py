"""How long work says how far it has come. No Django."""

from collections.abc import Callable

from uncertainty.phrases import Phrase

Progress = Callable[[float, Phrase], None]
"""Takes the share that is done, from 0 to 1, and what is being done now."""


def unwatched(share: float, doing: Phrase) -> None:
    """For work that nobody is waiting on."""


def stretch(progress: Progress, start: float, end: float) -> Progress:
    """For one step of the work, whose 0 to 1 is this stretch of the whole."""
    return lambda share, doing: progress(start + share * (end - start), doing)
