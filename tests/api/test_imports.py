import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from tests import build
from tests.api.calling import succeeded
from uncertainty.models import AuditEvent, QCResult

pytestmark = pytest.mark.django_db
TABLE = (build.SAMPLES / "chlorpyrifos-recoveries.csv").read_bytes()


@pytest.fixture
def upload(lims):
    def send(content, key="", **options):
        data = options | ({} if content is None else {"file": SimpleUploadedFile("export.csv", content)})
        headers = {"Authorization": f"Bearer {lims.secret}", "Idempotency-Key": key}
        return Client().post(f"/api/v1/methods/{build.method().pk}/imports", data, headers=headers)

    return send


def test_a_file_is_imported_once(upload, analyst):
    assert succeeded(upload(TABLE, spike_u_pct=1)).items() >= {"added": 14, "new_measurands": 1}.items()
    assert succeeded(upload(TABLE, spike_u_pct=1)).items() >= {"id": None, "added": 0, "already_stored": 14}.items()
    assert [round(200 * each.value) for each in QCResult.objects.order_by("run__date")] == build.RECOVERIES
    assert AuditEvent.objects.get(action="imported").user == analyst


def test_a_key_belongs_to_the_content_of_its_file(upload):
    assert upload(TABLE, "key").json() == upload(TABLE, "key").json()
    assert upload(TABLE.replace(b"0.450", b"0.451"), "key").json()["error"]["code"] == "key_reused"


def test_a_problem_is_placed_and_refuses_the_file_unless_it_is_left_out(upload):
    faulty = TABLE.replace(b"0.450", b"O.45x")
    error = upload(faulty).json()["error"]
    assert (error["field"], QCResult.objects.count()) == ("leave_out_problems", 0)
    assert "row 2, column “Result”" in error["message"]
    imported = succeeded(upload(faulty, leave_out_problems="true"))
    assert (imported["added"], [(each["row"], each["value"]) for each in imported["problems"]]) == (13, [(2, "O.45x")])


def test_a_doubt_about_the_results_or_the_control_names_the_field_that_settles_it(upload):
    fractions = b"Date,Analyte,Spike level (mg/kg),Recovery\n2026-03-02,Captan,0.05,0.9"
    assert upload(fractions).json()["error"]["field"] == "results"
    succeeded(upload(fractions, results="fractions"))
    no_level = b"Date,Analyte,Result\n2026-03-03,Captan,0.002"
    assert upload(no_level).json()["error"]["field"] == "control"
    succeeded(upload(no_level, control="blank"))
    assert dict(QCResult.objects.values_list("series__kind", "value")) == {"spike": 0.045, "blank": 0.002}


def test_a_conflict_has_to_be_settled_and_a_retry_adds_it_once(upload):
    upload(TABLE)
    changed = TABLE.replace(b"0.450", b"0.451")
    assert upload(changed).json()["error"]["field"] == "conflicts"
    assert [succeeded(upload(changed, conflicts="add"))["added"] for _ in range(2)] == [1, 0]


@pytest.mark.parametrize(
    ("content", "options", "field"),
    [
        (None, {}, "file"),
        (b"", {}, "file"),
        (b"PK\x03\x04 cut short", {}, "file"),
        (TABLE, {"spike_u_pct": "nan"}, "spike_u_pct"),
        (TABLE, {"spike_uncertainty": 1}, "spike_uncertainty"),
        (TABLE, {"date_order": "sideways"}, "date_order"),
    ],
    ids=range(6),
)
def test_what_cannot_be_read_is_named(upload, content, options, field):
    response = upload(content, **options)
    assert (response.status_code, response.json()["error"]["field"]) == (422, field)
