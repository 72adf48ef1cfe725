"""Ranges of levels. Their ends belong to them, and a missing end is open."""

from collections.abc import Sequence

Range = Sequence[float | None]


def holds(levels: Range, level: float) -> bool:
    low, high = levels
    return (low is None or level >= low) and (high is None or level <= high)


def distance(levels: Range, level: float) -> float:
    """How far the level lies outside."""
    return 0 if holds(levels, level) else min(abs(end - level) for end in levels if end is not None)
