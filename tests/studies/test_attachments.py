import hashlib
import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from tests import build
from tests.pages import text
from uncertainty.actions import files, records
from uncertainty.actions.qc import save_lot
from uncertainty.file_types import checked_type, plain_name
from uncertainty.models import Attachment, AuditEvent, ControlLot, StoredFile
from uncertainty.phrases import Refusal

PDF = b"%PDF-1.4\n1 0 obj<<>>endobj\n%%EOF\n"
WORKBOOK = (build.SAMPLES / "days.xlsx").read_bytes()


def picture(kind, size=(300, 200), mode="RGB"):
    written = io.BytesIO()
    (Image.effect_noise(size, 50).convert(mode) if mode == "RGB" else Image.new(mode, size)).save(written, kind)
    return written.getvalue()


def with_macros():
    written = io.BytesIO(WORKBOOK)
    with zipfile.ZipFile(written, "a") as package:
        package.writestr("xl/vbaProject.bin", b"")
    return written.getvalue()


@pytest.fixture
def study(measurand):
    return build.study(measurand, "precision", groups=[[1.0, 1.2], [1.4, 1.5]])


def upload(client, owner, name="Report.pdf", content=PDF, **more):
    address = reverse("attachment_new", args=[owner._meta.model_name, owner.pk])
    return client.post(address, {"file": SimpleUploadedFile(name, content, "text/html")} | more, follow=True)


def test_an_attachment_comes_back_unchanged_as_a_download_for_those_signed_in(as_analyst, client, study):
    page = upload(as_analyst, study, "Ronda nº 7 <i>.pdf", description="<b>Final</b>")
    assert "Ronda nº 7 <i>.pdf" in text(page) and b"<i>" not in page.content and b"<b>Final" not in page.content
    address = reverse("attachment", args=[Attachment.objects.get().pk])
    response = as_analyst.get(address)
    assert response.content == PDF and response["Content-Type"] == "application/pdf"
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''Ronda%20n%C2%BA%207%20_i_.pdf"
    assert response["X-Content-Type-Options"] == "nosniff" and "sandbox" in response["Content-Security-Policy"]
    assert client.get(address).url.startswith(reverse("sign_in"))
    assert AuditEvent.objects.about(study).filter(label="Ronda nº 7 <i>.pdf").exists()


def test_a_lot_takes_its_certificate_and_the_same_bytes_are_stored_once(as_analyst, measurand, study):
    lot = save_lot(build.ACTOR, ControlLot(series=build.series(measurand), code="A"))
    upload(as_analyst, study)
    assert "Certificate.pdf" in text(upload(as_analyst, lot, "Certificate.pdf"))
    assert "attached already, as “Certificate.pdf”" in text(upload(as_analyst, lot, "Again.pdf"))
    assert (Attachment.objects.count(), StoredFile.objects.count()) == (2, 1)


def test_a_version_names_its_evidence_which_stays_readable_once_removed(as_analyst, measurand, study):
    upload(as_analyst, study)
    version, pk = build.approve(measurand), Attachment.objects.get().pk
    page = as_analyst.post(reverse("attachment_remove", args=[pk]), {"edition": 1, "reason": "A draft"}, follow=True)
    assert "Removed: Report.pdf" in text(page)
    assert as_analyst.get(reverse("attachment", args=[pk])).content == PDF
    assert hashlib.sha256(PDF).hexdigest() in text(as_analyst.get(reverse("version_print", args=[version.pk])))


def test_a_refused_file_leaves_nothing_behind_and_the_typing_stays(as_analyst, study):
    response = upload(as_analyst, study, content=PDF + bytes(files.LARGEST_ATTACHMENT), description="Round 7")
    assert "larger than 20 MB" in text(response) and b"Round 7" in response.content
    records.retire(build.ACTOR, study, "Superseded")
    assert "is retired" in text(upload(as_analyst, study))
    assert not Attachment.objects.exists() and not StoredFile.objects.exists()


def test_only_records_that_take_attachments_have_the_page(as_analyst, measurand):
    assert upload(as_analyst, measurand).status_code == 404


@pytest.mark.parametrize(
    ("name", "content", "media_type"),
    [
        ("SCAN.JPG", picture("JPEG"), "image/jpeg"),
        ("a.png", picture("PNG"), "image/png"),
        ("a.tif", picture("TIFF"), "image/tiff"),
        ("a.xlsx", WORKBOOK, "spreadsheetml"),
        ("a.csv", "año;1,5".encode("utf-16"), "text/csv"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_ordinary_files_are_taken(name, content, media_type):
    assert media_type in checked_type(name, content)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("page.html", b"<p>", "cannot be attached"),
        ("drawing.svg", b"<svg/>", "cannot be attached"),
        ("pdf", PDF, "cannot be attached"),
        ("empty.pdf", b"", "empty"),
        ("page.pdf", b"<html>", "not a sound pdf"),
        ("cut.pdf", PDF[:15], "not a sound pdf"),
        ("cut.jpg", picture("JPEG")[:2_000], "not a sound jpg"),
        ("other.png", picture("JPEG"), "not a sound png"),
        ("vast.png", picture("PNG", (8_000, 7_000), "1"), "50 megapixels"),
        ("macros.xlsx", with_macros(), "macros"),
        ("sheet.docx", WORKBOOK, "not a sound docx"),
        ("program.txt", b"MZ\0\0", "not a sound txt"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_not_what_its_name_says_is_refused(name, content, cause):
    with pytest.raises(Refusal, match=cause):
        checked_type(name, content)


def test_a_name_loses_its_folder_and_invisible_characters_and_keeps_its_extension():
    assert plain_name("C:\\scans\\a\u202eb\r\n.pdf") == "ab .pdf"
    assert len(long := plain_name("x" * 300 + ".pdf")) == 200 and long.endswith(".pdf")
