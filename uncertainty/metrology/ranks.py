"""Order statistics of many random draws. Sorting them all would take longer than drawing them."""

import math

import numpy as np

from uncertainty.metrology.numbers import Floats

_PILOT = 2**13
_MARGIN = 3 * math.isqrt(_PILOT)
"""In ranks of the pilot: at least six standard deviations."""


def ranked(draws: Floats, start: int, stop: int) -> Floats:
    """Exactly `sorted(draws)[start:stop]`, for finite draws.

    The first few thousand tell where those ranks lie, so only the draws near there need sorting.

    >>> ranked(np.array([3.0, 1.0, 2.0]), 1, 3).tolist()
    [2.0, 3.0]
    """
    pilot = np.sort(draws[:_PILOT])
    first, last = (rank * len(pilot) // len(draws) + side * _MARGIN for rank, side in ((start, -1), (stop, 1)))
    below = draws < (pilot[first] if first > 0 else -math.inf)
    near = draws[~below & (draws <= (pilot[last] if last < len(pilot) else math.inf))]
    skipped = int(np.count_nonzero(below))
    if skipped > start or skipped + len(near) < stop:  # the pilot misled
        near, skipped = draws.copy(), 0
    near.sort()
    return near[start - skipped : stop - skipped]


class Tails:
    """The `depth` lowest and highest draws, each in rising order, and indexed by their rank among all."""

    def __init__(self, draws: Floats, depth: int) -> None:
        self.count = len(draws)
        depth = min(depth, self.count)
        self.lowest, self.highest = ranked(draws, 0, depth), ranked(draws, self.count - depth, self.count)

    def __getitem__(self, rank: int) -> float:
        return float(self.lowest[rank] if rank < len(self.lowest) else self.highest[rank - self.count])
