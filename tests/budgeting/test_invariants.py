"""Random laboratories. The same data give the same relative U, in whichever order and unit they are entered."""

from datetime import timedelta
from random import Random

import pytest

from tests import build
from tests.budgeting import given

SOURCES = ["control", "spike", "days", "matrices", "reference", "rounds", "sampling"]


def add(measurand, source, seed, to_unit):
    random = Random(seed)
    rsd, recovery = random.uniform(0.02, 0.15), random.uniform(0.7, 1)
    level, day = 10 * to_unit, build.FIRST_DAY + timedelta(days=seed)

    def around(mean, count):
        return [mean * random.lognormvariate(0, rsd) for _ in range(count)]

    def pairs(mean, count):
        return [around(each, 2) for each in around(mean, count)]

    if source == "control":
        build.enter(build.series(measurand, name=str(seed)), around(level, 9))
    elif source == "spike":
        spikes = build.series(measurand, "spike", str(seed), spike_u_pct=1.0)
        build.enter(spikes, pairs(level * recovery, 9), spike_level=level)
    elif source == "reference":
        certificate = {"certified": level, "U_certified": level / 50}
        given.study(measurand, "bias_from_reference", date=day, values=around(level * recovery, 9), **certificate)
    elif source == "rounds":
        given.rounds(measurand, around(level, 6), assigned=level, date=day)
    elif source == "sampling":
        given.study(measurand, "sampling", date=day, targets=[pairs(each, 2) for each in around(level, 8)])
    else:
        given.groups(measurand, source, pairs(level, 9), date=day)


@pytest.mark.parametrize("seed", range(4))
def test_neither_the_order_nor_the_unit_of_entry_changes_U(db, seed):
    random = Random(seed)
    sources = ["spike", *random.sample(SOURCES, 2) * 2]
    steps = list(zip(sources, random.sample(range(300), len(sources)), strict=True))
    found = []
    for unit, to_unit, order in (("mg/kg", 1, steps), ("µg/kg", 1000, steps[::-1])):
        fields = {"range_low": 1.0 * to_unit, "range_high": 100.0 * to_unit, "replicates": 1 + seed // 2}
        measurand = build.measurand(unit, unit=unit, refers_to="lot", corrected=bool(seed % 2), **fields)
        for source, own_seed in order:
            add(measurand, source, own_seed, to_unit)
        found.append((given.U_pct(measurand), build.warning_codes(measurand)))
    (first, warnings), (second, others) = found
    assert first and (second, others) == (pytest.approx(first), warnings)
