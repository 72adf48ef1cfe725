"""The tests for a recent change keep their stated false-alarm rate."""

import numpy as np
import pytest

from uncertainty.attention.basis import series_basis
from uncertainty.attention.recent import compare_latest
from uncertainty.budgeting.qc_data import ROW, Results
from uncertainty.models import QCSeries

TRIALS = 1_000


@pytest.mark.parametrize("replicates", [1, 3])
def test_an_unchanged_control_is_flagged_no_more_often_than_stated(replicates):
    random, series = np.random.default_rng(20), QCSeries(pk=1, name="Spike")
    rows = np.zeros(60 * replicates, dtype=ROW)
    rows["id"], rows["level"] = np.arange(len(rows)) + 1, 1.0
    rows["run"] = rows["day"] = np.arange(len(rows)) // replicates + 1
    alarms = 0
    for _ in range(TRIALS):
        rows["value"] = np.repeat(random.normal(1, 0.05, 60), replicates) + random.normal(0, 0.02, len(rows))
        basis = series_basis(Results(series, {}, rows[: 40 * replicates]), True)
        tests = compare_latest(basis, Results(series, {}, rows), "mg/kg")
        alarms += min(each.p for each in tests) * len(tests) < 0.05
    # 50 are expected, with a standard deviation of 7. Replicates make the F test a little cautious.
    assert 20 < alarms < 71
