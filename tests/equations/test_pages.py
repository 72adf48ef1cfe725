import json

import pytest

from tests import build
from tests.equations.building import equation, from_starter, linked
from tests.pages import pdf_pages, text
from uncertainty.actions import records
from uncertainty.models import AuditEvent
from uncertainty.views.progress import STREAM


def typed(budget, formula, correlations=(), **rows):
    """What the editor posts."""
    settings = {"interval": "linear", "scale": "relative", "trials": "20000", "seed": "1"}
    data = settings | {"edition": budget.edition, "equation": formula, "row": list(rows)}
    data |= {f"input-{name}-{key}": value for name, row in rows.items() for key, value in row.items()}
    for position, key in enumerate(("first", "second", "r")):
        data[f"correlation-{key}"] = [pair[position] for pair in correlations]
    return data


def certificate(value, U, **more):
    return {"kind": "certificate", "value": value, "amount": U, "k": "2", **more}


@pytest.fixture
def budget(measurand):
    return build.budget(measurand)


@pytest.fixture
def editor(budget):
    return f"/budgets/{budget.pk}/equation/"


def test_an_equation_typed_with_decimal_commas_gives_the_table_the_chart_and_the_verdict(as_analyst, budget, editor):
    rows = {
        "a": certificate("1,5", "6", label="<i>Mass", unit="g"),
        "ρ": {"kind": "standard", "value": "1", "amount": "4"},
    }
    page = as_analyst.post(editor, typed(budget, "a + ρ", [("a", "ρ", "0,5")], **rows), follow=True)
    shown = text(page)
    assert "a <i>Mass 1.5 3.00 g Normal 1.000 3.00 24.3 ∞ Certificate: u = U / k = 6 g / 2." in shown
    assert "Correlations 32.4" in shown
    assert "The linear result can be trusted" in shown
    assert "they are not converted inside an equation" in shown
    assert b"<math" in page.content
    assert page.content.count(b'<figure class="chart"') == 2


def test_fields_that_the_kind_does_not_use_are_ignored(as_analyst, measurand, budget, editor):
    row = {"kind": "readings", "readings": "9,9 10,1; 10", "value": "rubbish", "per_sample": "on", "link": "study:1:x"}
    as_analyst.post(editor, typed(budget, "x", x=row))
    live = build.budget(measurand).live
    assert (live["result"]["level"], live["per_sample"]) == (10, [])


def test_the_preview_gives_a_row_for_each_name_and_saves_nothing(as_analyst, measurand, budget, editor):
    events = AuditEvent.objects.count()
    page = as_analyst.post(f"{editor}preview/", typed(budget, "a*b", a=certificate("2", "0.2")))
    assert b'name="input-b-value"' in page.content
    assert "not fully described yet: b." in text(page)
    page = as_analyst.post(
        f"{editor}preview/", typed(budget, "a*b", a=certificate("2", "0.2"), b=certificate("3", "0.4"))
    )
    assert "6.00 mg/kg, U = 16.7 %" in text(page)
    assert (build.budget(measurand).equation, AuditEvent.objects.count()) == ({}, events)


@pytest.mark.parametrize(
    ("formula", "row", "correlations", "message"),
    [
        ("x + <script>", {}, [], "Line 1, character 5: “<” cannot be used"),
        ("1/(x - 12.5)", {}, [], "Line 1, character 2: this divides by zero"),
        ("x", {"amount": "abc"}, [], "U: “abc” is not a number"),
        ("x", {"amount": ""}, [], "U: This is needed"),
        ("x", {"kind": "readings", "readings": "1; 1"}, [], "Its readings are all equal"),
        ("x", {"kind": "readings", "readings": "12 345; 12 400"}, [], "no spaces inside a number"),
        ("x", {"kind": "standard", "distribution": "t"}, [], "needs its degrees of freedom"),
        ("x", {"kind": "link", "measurand": "99999999999999", "link": "study:1:result"}, [], "no longer there"),
        ("x", {}, [("x", "y", "0.5")], "There is no input named “y”"),
        ("x", {}, [("x", "y", "")], "x, y: This field is required"),
    ],
)
def test_a_mistake_is_shown_at_its_place_and_the_typing_stays(
    as_analyst, measurand, budget, editor, formula, row, correlations, message
):
    page = as_analyst.post(editor, typed(budget, formula, correlations, x=certificate("12.5", "1") | row))
    assert message in text(page)
    assert b'value="12.5"' in page.content
    assert b"+ <script>" not in page.content
    assert build.budget(measurand).equation == {}


def test_the_editor_shows_what_was_saved_and_offers_the_measurands_sources(as_analyst, measurand, budget, editor):
    spikes = build.chlorpyrifos(measurand)
    row = {"kind": "link", "measurand": measurand.pk, "link": f"series:{spikes.pk}:recovery", "months": "2"}
    as_analyst.post(editor, typed(budget, "1/R", R=row))
    assert build.budget(measurand).live["components"][0]["source"]["n"] == 9
    page = as_analyst.get(editor).content.decode()
    assert f'value="series:{spikes.pk}:recovery" data-fields="months" selected' in page


def test_a_stale_edit_is_refused_but_the_same_form_sent_twice_is_not(as_analyst, measurand, budget, editor):
    first, second = (typed(budget, "x", x=certificate(value, "1")) for value in "56")
    assert [as_analyst.post(editor, first).status_code for _ in range(2)] == [302, 302]
    assert "changed this while you were editing" in text(as_analyst.post(editor, second))
    assert (build.budget(measurand).edition, build.budget(measurand).live["result"]["level"]) == (2, 5)


@pytest.mark.django_db(transaction=True)
def test_a_run_streams_its_progress(as_analyst, measurand, budget, editor):
    data = typed(budget, "x", x=certificate("5", "1")) | {"trials": "2000000"}
    lines = [json.loads(line) for line in as_analyst.post(editor, data, headers={"accept": STREAM}).streaming_content]
    assert "of 2000000 trials" in lines[0]["doing"]
    assert "go" in lines[-1]
    assert build.budget(measurand).live["equation"]["monte_carlo"]["trials"] == 2_000_000


def test_the_page_offers_to_run_monte_carlo_again_once_linked_data_move(as_analyst, measurand, budget, editor):
    spikes = build.chlorpyrifos(measurand)
    equation(measurand, "f", linked("f", spikes, "relative", value=1.0))
    build.enter(spikes, [0.47], first=20, spike_level=0.5)
    assert "Run Monte Carlo" in text(as_analyst.get(budget.get_absolute_url()))
    assert "Monte Carlo, shortest 95 %" in text(as_analyst.post(f"{editor}simulate/", follow=True))


def test_a_budget_whose_input_has_failed_still_shows_and_prints(as_analyst, measurand, budget):
    spikes = build.chlorpyrifos(measurand)
    equation(measurand, "f", linked("f", spikes, "relative", value=1.0))
    records.retire(build.ACTOR, spikes, "Wrong solution")
    for page in ("", "print/"):
        assert "“Spikes” is retired" in text(as_analyst.get(budget.get_absolute_url() + page))


def test_a_version_is_printed_with_its_equation_run_and_linked_data(as_analyst, measurand):
    source = from_starter(build.measurand("Stock"), "standard-solution")
    inputs = linked("c", source, "result"), linked("R", build.chlorpyrifos(measurand), "recovery")
    equation(measurand, "w = c/(10*R)", *inputs, seed=4321, interval="shortest")
    printed = " ".join(pdf_pages(as_analyst.get(f"/versions/{build.approve(measurand).pk}/pdf/").content))
    for words in (
        "Seed 4321",
        "shortest 95 % interval of 20000",
        "QC series: Spikes",
        "Filling to the mark",
        "Approved by",
    ):
        assert words in printed


def test_the_statement_page_asks_for_the_samples_own_inputs(as_analyst):
    measurand = build.measurand(unit="g/100 g")
    from_starter(measurand, "gravimetric-content")
    build.approve(measurand)
    page = as_analyst.get(f"/measurands/{measurand.pk}/statement/", follow=True)
    assert "m_dish: Empty dish (g)" in text(page)
    address, weighed = page.request["PATH_INFO"], {"input-m_residue": "20,5", "input-m_dish": "20"}
    shown = text(as_analyst.get(address, weighed | {"input-m_sample": "25"}))
    assert "10.00 ± 0.20 g/100 g" in shown
    assert "PROVISIONAL" not in shown
    assert "divides by zero" in text(as_analyst.get(address, weighed | {"input-m_sample": "20"}))


def test_a_template_in_another_unit_than_the_measurands_says_so(as_analyst, editor):
    assert "gives mol/L, and the measurand is in mg/kg" in text(as_analyst.get(editor, {"start": "titration"}))
    assert "needs a factor" not in text(as_analyst.get(editor, {"start": "calibration-line"}))
