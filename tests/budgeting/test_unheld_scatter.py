import pytest

from tests import build
from tests.budgeting.test_sampling import sulfate
from tests.sampling import site

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("precision", "subsampling", "is_warned"), [(2, None, True), (4, None, False), (2, 3.5, False)]
)
def test_real_samples_that_scatter_more_than_the_budget_holds_are_warned_of(precision, subsampling, is_warned):
    """The study's analyses scatter by 4.11 %; on 16 or more degrees of freedom χ² allows 1.28 u."""
    measurand = site()
    build.stated(build.budget(measurand), precision, "precision")
    if subsampling:
        build.stated(build.budget(measurand), subsampling, "subsampling")
    sulfate(measurand)
    assert ("unheld_scatter" in build.warning_codes(measurand)) == is_warned
