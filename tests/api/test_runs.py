import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from tests import build
from tests.api.calling import Caller, draft, run, spike
from uncertainty.models import AuditEvent, ControlLot, QCResult, QCSeries, Report, Role, Run

pytestmark = pytest.mark.django_db
Kind = QCSeries.Kind


def pushed():
    return QCResult.objects.filter(run__batch="B1")


def test_a_run_is_converted_audited_and_reaches_the_budget(lims, spikes, analyst):
    before = build.budget(spikes.measurand).U_pct
    [result] = lims.post("/runs", run(spike(47.5, unit="µg/kg", spike_level=50, matrix="Apple")))["results"]
    expected = {"text": "47.5 µg/kg", "value": 0.0475, "unit": "mg/kg", "spike_level": 0.05, "matrix": "Apple"}
    assert result.items() >= expected.items()
    assert AuditEvent.objects.filter(action="entered").last().user == analyst
    assert build.budget(spikes.measurand).U_pct != before


@pytest.mark.parametrize(("below", "text", "value"), [(0.01, "<0.01", 0.01), ("loq", "<LOQ", None)])
def test_a_censored_spike_fails_and_opens_an_event(lims, spikes, below, text, value):
    saved = lims.post("/runs", run(spike(below=below)))
    assert saved["results"][0].items() >= {"text": text, "value": value, "censored": True, "status": "out"}.items()
    assert [(each["status"], each["measurand_ids"]) for each in saved["events"]] == [("open", [spikes.measurand_id])]


def test_what_looks_like_a_slip_is_saved_with_a_warning(lims, spikes):
    saved = lims.post("/runs", run(spike(0.45), spike(4.6)))
    [warning] = saved["warnings"]
    assert (warning["code"], warning["series_id"], len(saved["results"])) == ("possible_slip", spikes.pk, 2)
    assert "Did you mean 0.46?" in warning["message"]


@pytest.mark.parametrize("second_date", [None, "2025-09-02"])
def test_the_halves_of_a_duplicate_are_paired(lims, measurand, second_date):
    series = build.series(measurand, Kind.DUPLICATES, separate_runs=bool(second_date))
    pairs = [{"series_id": series.pk, "value": n, "second": {"value": n + 1, "date": second_date}} for n in (0, 5)]
    lims.post("/runs", run(*pairs))
    found = lims.get(f"/qc-results?series_id={series.pk}")["items"]
    assert [each["value"] for each in found] == [0, 1, 5, 6]
    assert found[0]["pair"] == found[1]["pair"] != found[2]["pair"] == found[3]["pair"]
    assert found[1]["date"] == (second_date or "2025-09-01")


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"value": "0.4"}, "results.1.value"),
        ({"value": True}, "results.1.value"),
        ({"value": float("nan")}, "results.1.value"),
        ({"value": float("inf")}, "results.1.value"),
        ({"value": 1e31}, "results.1.value"),
        ({"value": None}, "results.1"),
        ({"below": 0.01}, "results.1"),
        ({"value": None, "below": -1}, "results.1.below"),
        ({"unit": "mg/L"}, "results.1.unit"),
        ({"spike_level": None}, "results.1.spike_level"),
        ({"spike_level": 0}, "results.1.spike_level"),
        ({"series": "Spieks"}, "results.1.series"),
        ({"lot": "L1"}, "results.1.lot"),
        ({"matrix": "a\x00"}, "results.1.matrix"),
        ({"matrix": "\ud800"}, "results.1.matrix"),
        ({"valeu": 1}, "results.1.valeu"),
    ],
)
def test_one_bad_result_is_named_and_nothing_is_saved(lims, spikes, wrong, field):
    assert lims.fault("/runs", run(spike(0.45), spike(0.46) | wrong)) == (422, "refused", field)
    assert not Run.objects.filter(batch="B1").exists()


@pytest.mark.parametrize("date", ["2999-01-01", "1900-01-01", "01/09/2025", "2025-02-30", 86400, None])
def test_an_impossible_date_is_named(lims, spikes, date):
    assert lims.fault("/runs", run(spike(0.45), date=date)) == (422, "refused", "date")


def test_a_series_of_another_method_is_refused(lims, spikes):
    other = build.series(build.measurand(of=build.method("M-2")))
    assert lims.fault("/runs", run({"series_id": other.pk, "value": 1})) == (422, "refused", "results.0.series_id")


def test_a_result_names_its_lot_where_there_are_several(lims, measurand):
    series = build.series(measurand)
    for code in ("L1", "L2"):
        lims.post(f"/series/{series.pk}/lots", {"code": code, "reference_value": 1.234, "expires": "2030-01-31"})
    assert lims.fault("/runs", run({"series_id": series.pk, "value": 1})) == (422, "refused", "results.0.lot")
    lims.post("/runs", run({"series_id": series.pk, "value": 1, "lot": "l2"}))
    assert pushed().get().lot == ControlLot.objects.get(code="L2", reference_value=1.234)


def test_a_result_is_corrected_excluded_and_included_with_reasons(lims, spikes):
    address = f"/qc-results/{lims.post('/runs', run(spike(4.5)))['results'][0]['id']}"
    assert lims.post(f"{address}/correct", {"edition": 1, "reason": "A slip.", "value": 0.45})["value"] == 0.45
    assert lims.fault(f"{address}/exclude", {"edition": 1, "reason": "Spilt."}) == (409, "stale", "edition")
    assert lims.fault(f"{address}/exclude", {"edition": 2, "reason": " "}) == (422, "refused", "reason")
    assert lims.post(f"{address}/exclude", {"edition": 2, "reason": "Spilt."})["exclusion"] == "Spilt."
    assert lims.post(f"{address}/include", {"edition": 3, "reason": "Another vial."})["exclusion"] is None
    event = AuditEvent.objects.get(action="corrected")
    assert (event.before["value"], event.reason) == (4.5, "A slip.")


@pytest.mark.parametrize("key", [None, "run-1"])
@pytest.mark.parametrize("allow_repeats", [False, True])
def test_a_retry_gets_the_first_answer_and_adds_nothing(lims, spikes, key, allow_repeats):
    body = run(spike(0.45), spike(0.45), allow_repeats=allow_repeats)
    first, events = lims.send("POST", "/runs", body, key), AuditEvent.objects.count()
    again = lims.send("POST", "/runs", json.dumps(body, indent=2, sort_keys=True), key)
    assert (again.status_code, again.content, again["Idempotent-Replayed"]) == (201, first.content, "true")
    assert (pushed().count(), AuditEvent.objects.count()) == (2, events)


def test_a_retry_does_not_bring_back_a_value_that_was_corrected_since(lims, spikes):
    result = lims.post("/runs", run(spike(4.5)))["results"][0]
    lims.post(f"/qc-results/{result['id']}/correct", {"edition": 1, "reason": "A slip.", "value": 0.45})
    lims.post("/runs", run(spike(4.5)))
    assert [each.value for each in pushed()] == [0.45]


def test_the_same_results_in_another_request_are_refused_unless_they_are_new(lims, spikes, qa_manager):
    lims.post("/runs", run(spike(0.45)), "first")
    repeat = (409, "already_entered", "results")
    assert lims.fault("/runs", run(spike(0.45)), key="second") == repeat
    assert lims.fault("/runs", run(spike(0.47), spike(0.45))) == repeat
    assert Caller(qa_manager).fault("/runs", run(spike(0.45)), key="first") == repeat
    assert len(lims.post("/runs", run(spike(0.45), allow_repeats=True), "second")["results"]) == 2


def test_a_key_serves_one_request(lims, spikes):
    lims.post("/runs", run(spike(0.45)), "key")
    assert lims.fault("/runs", run(spike(0.46)), key="key") == (409, "key_reused", "Idempotency-Key")
    assert lims.fault("/runs", run(spike(0.46)), key="k" * 201) == (422, "refused", "Idempotency-Key")


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("path", "body", "key", "statuses"),
    [
        ("/runs", run(spike(0.45), allow_repeats=True), "key", [201] * 4),
        ("/runs", run(spike(0.45)), None, [201] * 4),
        ("/reports", draft({"values": [0.4]}), None, [201, 409, 409, 409]),
    ],
)
def test_requests_that_arrive_together_add_one_record(path, body, key, statuses):
    caller, start = Caller(build.account(Role.ANALYST)), Barrier(4)
    build.chlorpyrifos(build.measurand())

    def send(_):
        start.wait()
        try:
            return caller.send("POST", path, body, key).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(send, range(4))) == statuses
    assert pushed().count() + Report.objects.count() == 1
