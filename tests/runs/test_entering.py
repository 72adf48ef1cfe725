import random
import re
from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests import build
from tests.pages import text
from tests.runs.bench import DAY, Kind, limits, material, said, send, spike, statuses
from uncertainty.actions import qc, records
from uncertainty.actions.run_entry import enter_run
from uncertainty.control.entries import RunName
from uncertainty.control.preview import preview
from uncertainty.models import AuditEvent, ControlLot, QCEvent, QCResult, Run
from uncertainty.phrases import Refusal

pytestmark = pytest.mark.django_db


def test_one_sheet_saves_every_kind_of_control_into_one_run(as_analyst):
    control = material()
    measurand = control.measurand
    spikes, blank = spike(measurand), build.series(measurand, Kind.BLANK, "Blank")
    pairs, unused = build.series(measurand, Kind.DUPLICATES, "Pairs"), build.series(measurand, name="Unused")
    cells = {control: ["10,1", "9.9"], spikes: "0.47", blank: "<0.01", pairs: ["2.0", "2.2"], unused: ""}
    extra = {"analyst": "Bench 2", "instrument": "ICP", f"sample-{pairs.pk}": "S-7", f"matrix-{spikes.pk}": "Apple"}
    response = send(as_analyst, cells, **extra)

    run = Run.objects.get()
    assert response.url == reverse("run", args=[run.pk])
    assert (run.date, run.batch, run.analyst, run.instrument) == (DAY, "B1", "Bench 2", "ICP")
    assert [(r.text, r.value) for r in control.results.order_by("pk")] == [("10,1", 10.1), ("9.9", 9.9)]
    assert (spikes.results.get().spike_level, spikes.results.get().matrix.name) == (0.5, "Apple")
    assert blank.results.get().censored
    assert list(pairs.results.values_list("pair", "sample")) == [(1, "S-7")] * 2
    assert not unused.results.exists()
    assert not QCEvent.objects.exists()
    assert "Recovery 94.00 % 70.00 to 130.0 % In control" in text(as_analyst.get(response.url))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("11", "In control"),
        ("11.2", "Warning: beyond a warning limit"),
        ("8.4", "Out of control: beyond an action limit"),
        ("<0.5", "Out of control: the control read below a limit"),
        ("10200 µg/kg", "In control"),
        ("1O.2", "To correct: “1O.2” is not a number."),
        ("10 mg/L", "To correct: “mg/L” does not convert to “mg/kg”."),
        ("10,200", "To correct: “10,200” could mean 10.2 or 10200."),
        ("NaN", "To correct: “NaN” is not a number."),
    ],
)
def test_each_cell_gets_its_verdict_in_words_and_nothing_is_saved(as_analyst, typed, expected):
    series = material()
    events = AuditEvent.objects.count()
    assert said(as_analyst, series, typed) == expected
    assert (QCResult.objects.count(), Run.objects.count(), AuditEvent.objects.count()) == (0, 0, events)


def test_the_verdict_looks_back_from_the_date_of_the_run(as_analyst):
    series = material()
    build.enter(series, [10, 10, 10, 11.2])
    assert said(as_analyst, series, "11.1") == "Out of control: two of three results beyond the same warning limit"
    assert said(as_analyst, series, "11.1", date="2025-01-21") == "Warning: beyond a warning limit"


@pytest.mark.parametrize("rules", ["nordtest", "westgard"])
def test_the_verdict_before_saving_is_the_one_that_is_stored(rules):
    series, chance, seen = build.series(build.measurand()), random.Random(5), set()
    limits(series, 10, 0.5, rules=rules)
    for number in range(45):
        name = RunName(DAY + timedelta(days=number - (chance.random() < 0.2) * 9), f"B{number}")
        values = [round(chance.gauss(10.4, 0.6), 2) for _ in range(chance.choice([1, 1, 2]))]
        entries = {series: [qc.Entry(name, str(value), value) for value in values]}
        foreseen = [each.standing for each in preview(build.method(), name, entries)[series]]
        stored = enter_run(build.ACTOR, build.method(), name, entries).results.order_by("pk")
        assert [(s.status, " ".join(s.broken)) for s in foreseen] == list(stored.values_list("status", "broken_rules"))
        seen |= {rule for each in foreseen for rule in each.broken}
    assert len(seen) >= 3


def test_provisional_limits_are_named_so_and_open_no_event(as_analyst, measurand):
    series = build.series(measurand)
    assert said(as_analyst, series, "10") == "Not judged: no limits yet"
    build.enter(series, [9.9, 10.1, 10, 9.8, 10.2])
    assert said(as_analyst, series, "13") == "Out of control (provisional): beyond an action limit"
    send(as_analyst, {series: "13"})
    assert statuses(series) == [""] * 6
    assert not QCEvent.objects.exists()


def test_a_duplicate_is_judged_on_its_range_and_needs_both_halves(as_analyst, measurand):
    pairs = build.series(measurand, Kind.DUPLICATES)
    limits(pairs, s=2, quantity="relative_range")  # the action limit is 3.686 × 2 = 7.37 %
    assert said(as_analyst, pairs, ["9.8", "10.2"]) == "In control"
    assert said(as_analyst, pairs, ["9.6", "10.4"]) == "Out of control: beyond an action limit"
    assert said(as_analyst, pairs, ["9.6", ""]) == "To correct: A duplicate needs both of its results."
    send(as_analyst, {pairs: ["9.8", "10.2"]})
    send(as_analyst, {pairs: ["9.6", "10.4"]}, batch="B2")
    assert list(pairs.results.order_by("pk").values_list("pair", "status")) == [(1, ""), (1, "ok"), (2, ""), (2, "out")]


def test_a_spike_may_be_typed_as_its_recovery_which_then_follows_a_corrected_level(as_analyst, measurand):
    series = spike(measurand)
    send(as_analyst, {series: "94 %"})
    result = series.results.get()
    assert (result.text, result.value) == ("94 %", 0.47)
    fields = {"edition": 1, "result": "94 %", "spike_level": "0.1", "date": DAY, "batch": "B1", "reason": "Wrong level"}
    as_analyst.post(reverse("result_correct", args=[result.pk]), fields)
    assert series.results.get().value == 0.094


def test_per_cent_is_a_content_where_the_unit_is_one(as_analyst):
    series = spike(build.measurand(unit="g/100 g"))
    send(as_analyst, {series: "1.9 %"}, level="2")
    assert series.results.get().value == 1.9


@pytest.mark.parametrize(
    ("typed", "hint"),
    [
        ("4.7", "Did you mean 0.47?"),
        ("0.047", "Did you mean 0.47?"),
        ("470", "Is it in µg/kg? That would be 0.47 mg/kg."),
        ("94", "If it is the recovery, type 94 %."),
        ("15", "Check the decimal point and the unit."),
    ],
)
def test_a_slip_is_queried_with_what_was_probably_meant(as_analyst, measurand, typed, hint):
    assert said(as_analyst, spike(measurand), typed).endswith(f"is far from the usual 0.500 mg/kg. {hint}")


def test_slips_are_found_without_limits_in_blanks_and_in_duplicates_but_not_in_plain_failures(as_analyst):
    measurand = build.measurand(loq=0.01)
    plain, blank, pairs, near_zero = (
        build.series(measurand, kind, str(n))
        for n, kind in enumerate([Kind.IN_HOUSE, Kind.BLANK, Kind.DUPLICATES, Kind.IN_HOUSE])
    )
    build.enter(plain, [10])
    build.enter(blank, [0.0001, 0.0002])
    build.enter(near_zero, [-0.1, 0.01, 0.12])
    queried = [(plain, "101"), (blank, "2"), (pairs, ["2.1", "21"])]
    accepted = [(plain, "25"), (blank, "0.009"), (pairs, ["2.1", "4"]), (near_zero, "0.1"), (spike(measurand), "0.2")]
    assert ["Possible slip" in said(as_analyst, *case) for case in queried + accepted] == [True] * 3 + [False] * 5


def test_a_queried_value_is_saved_only_once_that_very_value_is_confirmed(as_analyst):
    series = material()
    asked = send(as_analyst, {series: "101"})
    assert "Did you mean 10.1?" in text(asked)
    token = re.search(r'id="confirmed" value="(\w+)"', asked.content.decode())[1]
    assert send(as_analyst, {series: "1010"}, confirmed=token).status_code == 200
    assert not Run.objects.exists()
    send(as_analyst, {series: "101"}, confirmed=token)
    assert series.results.get().value == 101
    assert "confirmed as measured: Cadmium 101" in AuditEvent.objects.about(Run.objects.get()).get().reason


def test_a_double_submit_adds_nothing_twice(as_analyst):
    series = material()
    assert send(as_analyst, {series: "12"}).url == send(as_analyst, {series: "12"}).url
    assert (series.results.count(), QCEvent.objects.count()) == (1, 1)


def test_a_second_run_of_the_same_name_is_not_taken_for_replicates_unasked(as_analyst):
    series, other = material(), material("Lead")
    send(as_analyst, {series: "10"})
    assert "give it its own batch" in text(send(as_analyst, {series: "10.3"}, batch="b1"))
    assert "will join the run" in send(as_analyst, {series: "10.3"}, "run_verdicts").json()["note"]
    send(as_analyst, {other: "10"})
    send(as_analyst, {series: "10.3"}, allow_repeats="on")
    assert Run.objects.get().results.count() == 3


@pytest.mark.parametrize("fault", [{"date": "2999-01-01"}, {"date": ""}, {"level": "0"}, {"batch": "x" * 101}])
def test_an_error_saves_nothing_and_loses_no_typing(as_analyst, fault):
    series = material()
    response = send(as_analyst, {series: ["10.11", "", "10.33"], spike(series.measurand): "0.44"}, **fault)
    cells = re.findall(r'name="result-\d+" value="([^"]*)"', response.content.decode())
    assert cells == ["10.11", "", "10.33", "0.44"]
    assert 'aria-invalid="true"' in response.content.decode()
    assert not Run.objects.exists()


def test_a_result_for_a_control_that_was_retired_meanwhile_is_not_dropped_in_silence(as_analyst):
    series, gone = material(), material("Lead")
    records.retire(build.ACTOR, gone, "Used up")
    assert "retired meanwhile: 9.87" in text(send(as_analyst, {series: "10", gone: "9.87"}))
    assert not Run.objects.exists()


def test_the_action_takes_only_open_series_of_its_method():
    foreign, name = material(of=build.method("M-2")), RunName(DAY)
    with pytest.raises(Refusal, match="belongs to another method"):
        enter_run(build.ACTOR, build.method(), name, {foreign: [qc.Entry(name, "10", 10.0)]})


def test_the_sheet_opens_with_the_last_level_lot_replicates_and_instrument(as_analyst, measurand):
    spikes, reference = spike(measurand), build.series(measurand, Kind.REFERENCE, "CRM")
    for code, value in (("A", 10), ("B", 20), ("C", 30)):
        lot = ControlLot(series=reference, code=code, reference_value=value, expires=date(2025, 8, 1))
        qc.save_lot(build.ACTOR, lot)
    lot_b = {f"lot-{reference.pk}": "B"}
    assert said(as_analyst, reference, "20") == "To correct: Choose the lot."
    assert "Lot B expired on 2025-08-01" in said(as_analyst, reference, "20", **lot_b)
    send(as_analyst, {spikes: ["0.1", "0.11"], reference: "20"}, level="0.1", instrument="LC-2", **lot_b)
    build.enter(spikes, [0.5], spike_level=0.5)  # entered later, and measured earlier
    page = as_analyst.get(reverse("run_enter", args=[measurand.method_id])).content.decode()
    assert page.count(f'name="result-{spikes.pk}"') == 2
    assert f'name="level-{spikes.pk}" value="0.1"' in page
    assert '<option value="B" selected>' in page
    assert 'name="instrument" value="LC-2"' in page


def test_the_sheet_its_verdicts_and_the_run_take_no_more_queries_for_more_analytes(as_analyst):
    def counts(cells, batch):
        address = send(as_analyst, cells, batch=batch).url
        found = []
        for ask in (
            lambda: as_analyst.get(reverse("run_enter", args=[build.method().pk])),
            lambda: send(as_analyst, cells, "run_verdicts"),
            lambda: as_analyst.get(address),
        ):
            with CaptureQueriesContext(connection) as queries:
                assert ask().status_code == 200
            found.append(len(queries))
        return found

    cells = {material("First"): "10"}
    few = counts(cells, "B1")
    assert counts(cells | {material(f"Analyte {n}"): "10" for n in range(8)}, "B2") == few


def test_a_pair_from_another_sample_joins_the_run_without_being_taken_for_a_replicate(as_analyst, measurand):
    pairs = build.series(measurand, Kind.DUPLICATES)
    sent = [("S-1", "2.0", "2.2"), ("S-2", "5.0", "5.1"), ("S-2", "5.2", "5.3"), ("", "7.0", "7.1")]
    answers = [send(as_analyst, {pairs: halves}, **{f"sample-{pairs.pk}": sample}) for sample, *halves in sent]
    assert ["further replicates" in each.text for each in answers] == [False, False, True, True]
    assert set(pairs.results.values_list("run", "pair", "sample")) == {
        (Run.objects.get().pk, 1, "S-1"),
        (Run.objects.get().pk, 2, "S-2"),
    }


def test_a_runs_page_shows_the_halves_of_a_duplicate_on_one_line(as_analyst, measurand):
    pairs = build.series(measurand, Kind.DUPLICATES)
    limits(pairs, s=2, quantity="relative_range")
    run = send(as_analyst, {pairs: ["9.6", "10.4"]}).url
    for address in (run, QCEvent.objects.get().get_absolute_url()):
        page = text(as_analyst.get(address))
        assert "9.6 mg/kg 10.4 mg/kg Relative range 8.000 %" in page
        assert "Not judged" not in page


def test_adding_results_says_so_and_cancels_to_the_run(as_analyst):
    run = send(as_analyst, {material(): "10"}).url
    page = as_analyst.get(reverse("run_enter", args=[build.method().pk]), {"run": Run.objects.get().pk}).text
    assert "<h1>Add results</h1>" in page
    assert f'href="{run}">Cancel<' in page
