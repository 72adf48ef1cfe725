import pytest

from tests import build
from tests.budgeting import given

pytestmark = pytest.mark.django_db


def test_a_budget_whose_u_depends_on_the_level_says_where_it_was_taken(measurand):
    source = build.measurand("Captan", range_low=1.0, range_high=100.0)
    build.stated(build.budget(source), 3, "precision")
    given.add(measurand, "other_budget", build.budget(source))
    assert "source_by_level" not in build.warning_codes(measurand)
    build.stated(build.budget(source), 0.4, scale="absolute")  # 4 % in the middle of its range
    assert build.component(measurand, "other_budget")["u_pct"] == pytest.approx(5)
    assert "source_by_level" in build.warning_codes(measurand)
