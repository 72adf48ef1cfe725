import math

import pytest
from django.urls import reverse

from tests import build
from tests.pages import text
from tests.runs.bench import DAY, Kind
from uncertainty.actions import qc
from uncertainty.budgeting.spreads import spreads_of
from uncertainty.control.entries import RunName

pytestmark = pytest.mark.django_db


def compare(client, measurand, first, second, basis=None, s=""):
    query = {"first": first, "second": second, "basis": basis or spreads_of(measurand)[0].key, "s": s}
    return text(client.get(reverse("agreement", args=[measurand.pk]), query))


def test_controls_duplicates_studies_and_the_published_method_are_all_offered():
    measurand = build.measurand(of=build.method(published_sr_pct=3, published_reproducibility_pct=9))
    build.enter(build.series(measurand), [9, 10, 11])
    build.enter(build.series(measurand, Kind.BLANK, "Blank"), [0.1, 0.2, 0.3])
    halves = [qc.Entry(RunName(DAY), "", v, pair=n) for n, pair in enumerate([(9.9, 10.1), (19.8, 20.2)]) for v in pair]
    qc.enter_results(build.ACTOR, build.series(measurand, Kind.DUPLICATES, "Pairs"), halves)
    # Within the groups the variance is 2. The means, 8, 10 and 12, have the variance 4, of which 2 / 2 is that.
    build.study(measurand, "precision", groups=[[7, 9], [9, 11], [11, 13]])
    assert {(each.conditions, str(each.source)): each.at(10) for each in spreads_of(measurand)} == pytest.approx(
        {
            ("run", "Pairs"): 0.2 / math.sqrt(2),
            ("run", "precision"): math.sqrt(2),
            ("run", "M-1"): 0.3,
            ("runs", "Control"): 1,
            ("runs", "precision"): math.sqrt(2 + 3),
            ("laboratories", "M-1"): 0.9,
        }
    )


def test_a_relative_spread_is_taken_at_the_mean_and_a_difference_on_the_limit_agrees(as_analyst, measurand):
    build.enter(build.series(measurand), [9, 10, 11])
    assert "s = 10.0 %, from “Control”" in text(as_analyst.get(reverse("agreement", args=[measurand.pk])))
    page = compare(as_analyst, measurand, "17,2", "22.8")
    assert "They agree: they differ by 5.6 mg/kg, and the limit is 5.600 mg/kg." in page
    assert "rests on very few results" in page
    assert "may not hold at this level" not in page
    assert "They do not agree" in compare(as_analyst, measurand, "17.1", "22.9")
    assert "may not hold at this level" in compare(as_analyst, measurand, "0.1", "0.11")


def test_without_data_the_standard_deviation_is_asked_for(as_analyst, measurand):
    assert "must be above zero" in compare(as_analyst, measurand, "1", "1.28", "own")
    assert "They agree" in compare(as_analyst, measurand, "1", "1.28", "own", "0.1")
    assert "is not a number" in compare(as_analyst, measurand, "one", "1.28", "own", "0.1")
