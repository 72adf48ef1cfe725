import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from tests import pages, sampling
from uncertainty.models import Attachment, SamplingPlan, SamplingRecord
from uncertainty.procedures import CATALOGUE
from uncertainty.tables import grid, sheets

pytestmark = pytest.mark.django_db
PLAN = {"code": "SP-9", "title": "Orchard", "code_prefix": "P", "target_count": "120"}
RECORD = {"code": "R-7", "method": "Zigzag", "samples": "P001-A", "people": "Sampler", "location": "East slope"}


@pytest.fixture
def record():
    return sampling.record(sampling.plan())


def post(client, route, pk, **fields):
    return client.post(reverse(route, args=[pk]), fields, follow=True)


def printed(client, route, pk):
    return " ".join(pages.pdf_pages(client.get(reverse(route, args=[pk])).content))


def add_picture(client, record, name, content):
    return post(client, "record_picture_new", record.pk, file=SimpleUploadedFile(name, content), description="The site")


def test_everything_typed_in_a_plan_is_shown_and_printed(as_analyst):
    texts = [each.name for each in SamplingPlan._meta.fields if each.max_length in (200, 2_000)]
    typed = {name: f"<{name.replace('_', ' ')}> #1" for name in texts}
    page = pages.text(as_analyst.post(reverse("sampling_plan_new"), PLAN | typed, follow=True))
    paper = printed(as_analyst, "sampling_plan_pdf", SamplingPlan.objects.get().pk)
    assert len(typed) == 30
    assert [text for text in typed.values() if text not in page or text not in paper] == []
    assert "Of 120 targets, 12 are sampled twice" in page


def test_the_field_sheet_lists_every_sample(as_analyst):
    plan = sampling.plan()
    paper = printed(as_analyst, "field_sheet", plan.pk)
    assert [number for number in range(1, 96) if f"S{number:02}-A" in paper] == list(range(1, 96))
    assert [number for number in range(1, 96) if f"S{number:02}-B" in paper] == plan.duplicated


@pytest.mark.parametrize(("query", "procedure", "rows"), [("", "sampling", 10), ("?all", "probability_map", 95)])
def test_a_filled_in_results_table_loads_as_a_study(as_analyst, query, procedure, rows):
    plan = sampling.plan(code_prefix="=S")
    book = openpyxl.load_workbook(
        io.BytesIO(as_analyst.get(reverse("sampling_plan_table", args=[plan.pk]) + query).content)
    )
    for row in book.active.iter_rows(min_row=2):
        assert row[0].data_type == "s"
        for cell in row[1:]:
            cell.value = cell.row + cell.column**2 / 10
    book.save(filled := io.BytesIO())
    layout = CATALOGUE[procedure].layout
    inputs = layout.inputs(grid.read(layout.arrange(sheets.read_file(filled.getvalue())), grid.Conventions()).rows)
    assert len(inputs[layout.key]) == rows
    assert all(set(site) >= {"name", "x", "y"} for site in inputs.get("sites") or inputs["points"])


def test_codes_stay_through_edits_and_are_fixed_once_used(as_analyst, record):
    plan = record.plan
    same = {"code": "SP-2", "title": "Renamed", "code_prefix": "S", "target_count": 95, "reason": "Tidy"}
    post(as_analyst, "sampling_plan_edit", plan.pk, edition=1, **same)
    assert SamplingPlan.objects.get(code="SP-2").duplicated == plan.duplicated
    refused = post(as_analyst, "sampling_plan_edit", plan.pk, edition=2, **same | {"target_count": 96})
    assert "already use this plan's codes" in pages.text(refused)
    assert "plan has been changed since" in pages.text(as_analyst.get(record.get_absolute_url()))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"ended_at": "2025-03-04T08:00"}, "cannot end before it starts"),
        ({"started_at": "2925-03-04T09:00"}, "lies in the future"),
        ({"started_at": "0001-01-01T00:00"}, "Check the year"),
        ({"code": "r-1"}, "has this code"),
    ],
)
def test_an_impossible_record_is_refused_and_the_typing_stays(as_analyst, record, fields, cause):
    response = post(
        as_analyst, "sampling_record_new", record.plan_id, **RECORD | {"started_at": "2025-03-04T09:00"} | fields
    )
    assert cause in pages.text(response)
    assert "East slope" in response.content.decode()
    assert SamplingRecord.objects.count() == 1


def test_a_gap_in_the_chain_of_custody_shows_until_it_is_filled(as_analyst, record):
    sampling.transfer(record, "Sampler", "Driver", 12)
    sampling.transfer(record, "Reception", "Analyst", 16)
    gap = "Driver received the samples, but Reception handed them on at 2025-03-04 16:00"
    assert gap in pages.text(as_analyst.get(record.get_absolute_url()))
    assert gap in printed(as_analyst, "sampling_record_pdf", record.pk)
    link = {"released_by": "driver", "received_by": "Reception"}
    assert "before sampling starts" in pages.text(
        post(as_analyst, "transfer_new", record.pk, at="2025-03-03T14:00", **link)
    )
    assert "has a gap" not in pages.text(post(as_analyst, "transfer_new", record.pk, at="2025-03-04T14:00", **link))


@pytest.mark.parametrize(
    ("name", "content"),
    [("a.png", sampling.picture(mode=mode)) for mode in ("RGBA", "P", "1", "I;16")]
    + [
        ("A.JPG", sampling.picture("JPEG", (2000, 300), "CMYK")),
        ("b.png", sampling.picture(size=(1700, 9), mode="I;16")),
    ],
    ids=range(6),
)
def test_a_picture_is_shown_to_those_signed_in_and_printed(as_analyst, record, name, content):
    address = "/sampling/pictures/"
    assert address in add_picture(as_analyst, record, name, content).content.decode()
    address = reverse("picture", args=[Attachment.objects.get().pk])
    assert Image.open(io.BytesIO(as_analyst.get(address).content)).format == "JPEG"
    assert Client().get(address).url.startswith(reverse("sign_in"))
    document = PdfReader(io.BytesIO(as_analyst.get(reverse("sampling_record_pdf", args=[record.pk])).content))
    assert sum(len(page.images) for page in document.pages) == 1


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("site.svg", lambda: b"<svg/>", "Only JPEG and PNG"),
        ("site.png", lambda: b"<html>not a picture</html>", "not a sound png"),
        ("site.jpg", lambda: sampling.picture("JPEG", (600, 600))[:-900], "not a sound jpg"),
        ("site.png", lambda: sampling.picture() + bytes(10 * 2**20), "larger than 10 MB"),
        ("site.png", lambda: sampling.picture(size=(8000, 7000), mode="1"), "megapixels"),
    ],
)
def test_an_unsound_or_oversized_picture_is_refused(as_analyst, record, name, content, cause):
    assert cause in pages.text(add_picture(as_analyst, record, name, content()))
    assert not Attachment.objects.exists()
