import hashlib

import pytest

from tests import build, pages
from tests.api.calling import draft, run, sample, spike, succeeded
from tests.equations.building import equation, normal
from tests.results import samples
from uncertainty.budgeting.equations.definition import Input
from uncertainty.models import AuditEvent, QCSeries, Report

pytestmark = pytest.mark.django_db


@pytest.fixture
def limited(analyst):
    """U is 30 %, and the maximum 0.5 mg/kg."""
    measurand = samples.approved()
    samples.limit(measurand, upper_limit=0.5)
    return measurand


@pytest.mark.parametrize(
    ("given", "statement", "decision"),
    [
        ({"values": [0.2]}, "0.200 ± 0.060 mg/kg", "pass"),
        ({"values": [390, 410], "unit": "µg/kg"}, "0.40 ± 0.12 mg/kg", "conditional_pass"),
        ({"values": [0.6]}, "0.60 ± 0.18 mg/kg", "conditional_fail"),
        ({"values": [1]}, "1.00 ± 0.30 mg/kg", "fail"),
        ({"values": [0.005]}, "< 0.01 mg/kg", "pass"),
        ({"below": "loq"}, "< 0.01 mg/kg", "pass"),
    ],
)
def test_a_statement_has_its_decision_and_is_what_a_report_says(lims, limited, given, statement, decision):
    events = AuditEvent.objects.count()
    [result] = lims.post("/statements", sample(given))["results"]
    assert (result["statement"], result["decision"], result["held"]) == (statement, decision, False)
    assert result["version"]["sha256"] == build.budget(limited).approved.sha256
    assert AuditEvent.objects.count() == events
    assert lims.post("/reports", draft(given))["results"] == [result]


def test_a_budget_that_is_not_approved_gives_no_U(lims, spikes):
    [result] = lims.post("/statements", sample({"values": [0.4]}))["results"]
    assert (result["statement"], result["U"], result["held"]) == ("0.4 mg/kg", None, True)
    assert [hold["code"] for hold in result["holds"]] == ["no_budget"]


def test_a_result_outside_the_range_or_from_a_failed_run_is_held(lims, limited):
    build.series(limited, QCSeries.Kind.SPIKE, "Spikes")
    failed = lims.post("/runs", run(spike(below=0.01)))
    for given, code in [({"values": [20]}, "outside_range"), ({"values": [0.2], "run_id": failed["id"]}, "open_event")]:
        [result] = lims.post("/statements", sample(given))["results"]
        assert [hold["code"] for hold in result["holds"]] == [code]
    report = lims.post("/reports", draft(given))
    assert report["obstacles"] == ["Results are held: Chlorpyrifos."]
    assert lims.fault(f"/reports/{report['id']}/issue", {"fingerprint": report["fingerprint"]})[0] == 422


@pytest.mark.parametrize("path", ["/statements", "/reports"])
@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"values": [1], "analyte": "Chlorpyriphos"}, "results.0.analyte"),
        ({"values": [1], "analyte": None, "measurand_id": 10**12}, "results.0.measurand_id"),
        ({"values": [1], "unit": "mg/L"}, "results.0.unit"),
        ({"values": [1, float("nan")]}, "results.0.values.1"),
        ({"values": [1, 2], "mean_of": 2}, "results.0.mean_of"),
        ({"values": [1], "run_id": 10**12}, "results.0.run_id"),
        ({"values": [1], "below": 1}, "results.0"),
        ({"inputs": {"m": [1]}}, "results.0.inputs"),
    ],
)
def test_a_result_that_cannot_be_stated_is_named(lims, limited, path, given, field):
    assert lims.fault(path, (draft if path == "/reports" else sample)(given)) == (422, "refused", field)
    assert not Report.objects.exists()


def test_a_measurand_must_cover_the_matrix(lims, limited):
    build.measurand(matrix="Honey")
    given = sample({"analyte": None, "measurand_id": limited.pk, "values": [1]}, matrix="Honey")
    assert lims.fault("/statements", given) == (422, "refused", "results.0.measurand_id")
    assert lims.fault("/statements", given | {"matrix": "Moss"}) == (422, "refused", "matrix")


def test_a_report_is_drafted_issued_printed_and_amended(lims, limited):
    first = lims.post("/reports", draft({"values": [0.3]}))
    address = f"/reports/{first['id']}"
    assert lims.fault(f"{address}/content", method="GET")[0] == 404
    edited = succeeded(lims.send("PUT", address, draft({"values": [0.4]}, edition=first["edition"])))
    assert lims.fault(address, draft({"values": [0.5]}, edition=first["edition"]), "PUT") == (409, "stale", "edition")
    assert lims.fault(f"{address}/issue", {"fingerprint": first["fingerprint"]}) == (409, "stale", "fingerprint")

    issued = lims.post(f"{address}/issue", {"fingerprint": edited["fingerprint"]}, "issue")
    assert lims.post(f"{address}/issue", {"fingerprint": edited["fingerprint"]}, "issue") == issued
    assert (issued["status"], issued["authorised_by"]) == ("issued", "Analyst")
    assert hashlib.sha256(lims.send("GET", f"{address}/content").content).hexdigest() == issued["sha256"]
    assert "0.40 ± 0.12 mg/kg" in pages.pdf_pages(lims.send("GET", f"{address}/pdf").content)[0]
    assert lims.fault(address, draft({"values": [0.5]}, edition=issued["edition"]), "PUT")[0] == 422
    assert lims.get(f"/reports?issued_from={issued['issued_at'][:10]}")["count"] == 1

    amendment = lims.post(f"{address}/amendments", {"reason": "A wrong customer."})
    assert lims.fault(f"{address}/amendments", {"reason": "A wrong customer."})[0] == 422
    lims.post(f"/reports/{amendment['id']}/issue", {"fingerprint": amendment["fingerprint"]})
    assert [each["status"] for each in lims.get("/reports?sample_code=S-1")["items"]] == ["replaced", "issued"]


def test_a_second_report_on_a_sample_has_to_be_meant(lims, limited):
    body = draft({"values": [0.3]})
    lims.post("/reports", body)
    assert lims.fault("/reports", body) == (409, "already_entered", "sample_code")
    assert lims.fault("/reports", body | {"allow_repeats": True}) == (422, "refused", "Idempotency-Key")
    for _ in range(2):
        lims.post("/reports", body | {"allow_repeats": True}, "second")
    assert Report.objects.count() == 2


def test_an_equation_takes_the_samples_own_inputs(lims, measurand):
    reading = normal("c", 1.0, 3.0, relative=True, per_sample=True)
    equation(measurand, "c/m", reading, Input("m", "exact", 1.0, per_sample=True))
    assert lims.get(f"/versions/{build.approve(measurand).pk}")["figures"]["sample_inputs"] == ["c", "m"]
    [result] = lims.post("/statements", sample({"inputs": {"c": [6], "m": [0.5]}}))["results"]
    assert result["statement"] == "12.00 ± 0.72 mg/kg"  # 6 / 0.5, and twice 3 % of it
