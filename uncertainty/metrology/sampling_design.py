"""Which targets of a plan are sampled twice, and the codes of their samples."""

import math
import random
from collections.abc import Collection
from dataclasses import dataclass

from uncertainty.metrology.sampling import ENOUGH_TARGETS


@dataclass(frozen=True)
class PlannedTarget:
    code: str
    samples: tuple[str, ...]

    @property
    def is_duplicated(self) -> bool:
        return len(self.samples) > 1


def draw_duplicates(targets: int, seed: str) -> list[int]:
    """A tenth of the targets, and at least eight, at random. Their numbers count from 1.

    >>> len(draw_duplicates(95, "SP-1"))
    10
    """
    count = min(targets, max(ENOUGH_TARGETS, math.ceil(targets / 10)))
    return sorted(random.Random(seed).sample(range(1, targets + 1), count))


def planned_targets(prefix: str, targets: int, duplicated: Collection[int]) -> list[PlannedTarget]:
    """Numbers are padded, so that the codes sort.

    >>> [each.samples for each in planned_targets("S", 2, [2])]
    [('S1-A',), ('S2-A', 'S2-B')]
    """
    codes = {number: f"{prefix}{number:0{len(str(targets))}}" for number in range(1, targets + 1)}
    return [
        PlannedTarget(code, (f"{code}-A", f"{code}-B") if number in duplicated else (f"{code}-A",))
        for number, code in codes.items()
    ]
