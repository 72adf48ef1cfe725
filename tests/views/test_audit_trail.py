import io

import openpyxl
import pytest
from django.urls import reverse

from tests import build, pages
from tests.sampling import plan, record
from uncertainty.actions import qc
from uncertainty.actions.change import Actor
from uncertainty.budgeting.routes import ROUTES
from uncertainty.models import AuditEvent, Study
from uncertainty.reports.history import differences
from uncertainty.reports.stored_codes import named_keys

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


def said(before, after, record="study:1"):
    found = differences(AuditEvent(record=record, action="changed", before=before, after=after))
    return [(each.label, each.before, each.after) for each in found]


def test_an_edit_deep_in_a_long_table_is_all_that_its_event_shows():
    table = [[f"T{row}", row + 0.5, None] for row in range(1, 901)]
    edited = [*table[:2], *table[3:799], ["T800", 80.05, None], *table[800:]]
    before, after = ({"table": rows, "inputs": {"targets": rows}} for rows in (table, edited))
    assert said(before, after) == [("Row 3", "T3; 3.5", ""), ("Row 799", "T800; 800.5", "T800; 80.05")]


def test_a_long_new_table_says_how_many_rows_are_not_shown():
    assert said({}, {"table": [[row] for row in range(53)]})[-1][2] == "3"


def test_a_changed_option_is_shown_alone_and_by_its_label():
    before, after = ({"inputs": {"targets": [[1]], "analytical_u_pct": u}} for u in (2.0, 3.5))
    study = Study.objects.create(measurand=build.measurand(), procedure="sampling", date=build.FIRST_DAY)
    assert said(before, after, f"study:{study.pk}") == [("Declared analytical u (%)", "2", "3.5")]


@pytest.mark.parametrize(
    ("kind", "values", "words"),
    [
        ("budget", {"route": "in_house"}, ("Route", "In-house method")),
        ("budget", {"options": {"bias": "uncorrected"}}, ("Significant bias", "results are reported uncorrected")),
        ("budget", {"options": {"covered": ["matrix"]}}, ("The trial also covered", "Variation between matrices")),
        ("budget", {"negligible": {"storage": "Frozen."}}, ("Negligible, Storage and transport", "Frozen.")),
        ("component", {"options": {"covers": "between_run"}}, ("What it covers", "Variation between runs only")),
        ("reportedresult", {"released": ["void:7", "no_budget"]}, ("Released holds", "Void run; No approved budget")),
        ("reportedresult", {"inputs": {"equation": {"m": [0.51]}}}, ("Equation's inputs", "m = 0.51")),
    ],
)
def test_stored_codes_are_shown_in_words(kind, values, words):
    assert said({}, values, f"{kind}:1") == [(words[0], "", words[1])]


def test_every_option_of_a_route_has_its_words():
    named = named_keys(AuditEvent(record="budget:1"), "options")
    assert {name for route in ROUTES.values() for name in route.options} - set(named) == set()


def test_an_event_names_the_kind_of_record_and_gives_times_as_the_site_does(as_analyst):
    record(plan())
    text = pages.text(as_analyst.get(reverse("audit_trail")))
    assert "Created · Sampling record R-1" in text
    assert "Started: 2025-03-04 09:00" in text


def test_the_history_of_an_account_links_to_it_only_for_an_administrator(as_qa_manager, analyst):
    page = as_qa_manager.get(reverse("history", args=["user", analyst.pk]))
    assert page.status_code == 200
    assert analyst.get_absolute_url() not in page.text


def test_a_long_list_is_cut_between_its_values():
    [(_, _, shown)] = said({}, {"results": [1234.5678] * 500}, "run:1")
    assert set(shown.split("; ")) == {"1234.5678", "…"}
