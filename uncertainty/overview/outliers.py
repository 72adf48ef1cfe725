"""The measurands that stand apart from the rest of their method."""

import math
import statistics
from collections.abc import Mapping

ENOUGH_PEERS = 8
FAR = 3.5
"""In robust standard deviations. About one normal value in 2,000 lies that far out by chance."""
_MAD_TO_S, _MEAN_DEVIATION_TO_S = 1.4826, 1.2533


def _scores(values: Mapping[int, float]) -> dict[int, float]:
    if len(values) < ENOUGH_PEERS:
        return {}
    centre = statistics.median(values.values())
    distances = [round(abs(value - centre), 9) for value in values.values()]
    # Where most are equal, the median distance is zero.
    s = _MAD_TO_S * statistics.median(distances) or _MEAN_DEVIATION_TO_S * statistics.fmean(distances)
    return {key: (value - centre) / s for key, value in values.items()} if s else {}


def outliers(recoveries: Mapping[int, float], rsds: Mapping[int, float]) -> dict[int, float]:
    """By key, how far out each lies: with a recovery on either side, or a high RSD, judged by its logarithm."""
    far = {key: abs(score) for key, score in _scores(recoveries).items()}
    for key, score in _scores({key: math.log(rsd) for key, rsd in rsds.items() if rsd > 0}).items():
        far[key] = max(far.get(key, 0), score)
    return {key: score for key, score in far.items() if score > FAR}
