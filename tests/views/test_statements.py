import pytest
from django.urls import reverse

from tests import build, pages

pytestmark = pytest.mark.django_db


def stated(client, measurand, values, **more):
    return pages.text(client.get(reverse("statement", args=[measurand.pk]), {"values": values, **more}))


@pytest.fixture
def corrected(db):
    measurand = build.measurand(corrected=True, loq=0.1)
    build.chlorpyrifos(measurand)
    build.approve(measurand)
    return measurand


def test_it_is_provisional_until_a_version_is_approved(as_analyst, measurand):
    build.chlorpyrifos(measurand)
    assert "0.40 ± 0.21 mg/kg PROVISIONAL" in stated(as_analyst, measurand, "0,40")
    build.approve(measurand)
    assert "0.40 ± 0.21 mg/kg U is the expanded uncertainty with k = 2" in stated(as_analyst, measurand, "0.40")


def test_later_data_do_not_move_it(as_analyst, measurand):
    series = build.chlorpyrifos(measurand)
    build.approve(measurand)
    build.enter(series, [0.05, 0.9], first=20, spike_level=0.5)
    assert "0.40 ± 0.21 mg/kg" in stated(as_analyst, measurand, "0.40")


def test_the_approved_factor_is_applied_and_named(as_analyst, corrected):
    page = stated(as_analyst, corrected, "0.39; 0.41")
    assert "0.47 ± 0.17 mg/kg" in page
    assert "corrected for a recovery of 85.8 %" in page


def test_a_corrected_value_is_not_corrected_again(as_analyst, corrected):
    assert "0.40 ± 0.15 mg/kg" in stated(as_analyst, corrected, "0.40", already_corrected="on")  # U is 36.3 %


def test_the_loq_applies_to_the_corrected_value(as_analyst, corrected):
    assert "0.105 ± 0.038 mg/kg" in stated(as_analyst, corrected, "0.09")
    assert "< 0.1 mg/kg" in stated(as_analyst, corrected, "0.08")


@pytest.mark.parametrize(
    ("values", "unit", "expected"),
    [
        ("400", "µg/kg", "0.47 ± 0.17 mg/kg"),
        ("0.4", "mg/L", "does not convert"),
        ("abc", "", "“abc” is not a number"),
        ("1,234", "", "could mean 1.234 or 1234"),
        ("900", "", "outside the range"),
    ],
)
def test_units_convert_and_bad_input_is_named(as_analyst, corrected, values, unit, expected):
    assert expected in stated(as_analyst, corrected, values, unit=unit)
