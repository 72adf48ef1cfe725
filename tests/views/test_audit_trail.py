import io

import openpyxl
import pytest
from django.urls import reverse

from tests import build
from uncertainty.actions import qc
from uncertainty.actions.change import Actor

pytestmark = pytest.mark.django_db


@pytest.fixture
def trail(as_analyst, analyst, measurand):
    qc.exclude_result(Actor.of(analyst), build.chlorpyrifos(measurand).results.first(), "=1+1")
    return lambda **filters: as_analyst.get(reverse("audit_trail"), filters)


@pytest.mark.parametrize(
    ("filters", "actions"),
    [
        ({"action": "excluded"}, ["excluded"]),
        ({"kind": "qcseries"}, ["entered", "created"]),
        ({"record": "spikes", "action": "created"}, ["created"]),
        ({"person": "Test analyst", "kind": "qcresult"}, []),
        ({"first": "2000-01-01", "kind": "qcresult"}, ["excluded"]),
        ({"last": "2000-01-01"}, []),
        ({"first": "0001-01-01"}, []),
    ],
)
def test_it_filters(trail, filters, actions):
    assert [event.action for event in trail(**filters).context["events"]["page"]] == actions


def test_the_export_follows_the_filters_and_keeps_text_as_text(trail):
    _, row = openpyxl.load_workbook(io.BytesIO(trail(action="excluded", export="xlsx").content)).active.rows
    assert (row[2].value, row[8].value, row[8].data_type) == ("Analyst", "=1+1", "s")
