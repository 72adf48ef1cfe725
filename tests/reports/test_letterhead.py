import io

import pytest
import typst
from django.core.files.uploadedfile import SimpleUploadedFile
from django.forms.models import model_to_dict
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from tests import build, pages
from tests.conftest import signed_in
from tests.routes.site import all_routes, small_laboratory
from uncertainty.models import AuditEvent, Laboratory
from uncertainty.reports import pdf as setting

pytestmark = pytest.mark.django_db
NAMES = [
    "α-HCH, Δ⁹-THC",
    "#panic() *a* <b> $x$ \\ ]] &amp;",
    "铅和镉",
    "الرصاص في الأرز",
    "Lead 😀 👩‍🔬 🇨🇴 1️⃣",
    "a\u0e49\u0301\u0f72 \U0010fffd \ue000 \U0001d4b3",
    "back\u202ewards \x01\x7f\ufeff\ufffe",
    "W" * 200,
]


def picture(colour="red", name="logo.png"):
    written = io.BytesIO()
    Image.new("RGB", (300, 100), colour).save(written, "PNG")
    return SimpleUploadedFile(name, written.getvalue())


def save_settings(client, **changed):
    laboratory = Laboratory.current()
    return client.post(reverse("laboratory"), model_to_dict(laboratory) | {"edition": laboratory.edition} | changed)


def logo_colours(response):
    images = PdfReader(io.BytesIO(response.content)).pages[0].images
    return [tuple(round(part / 255) for part in each.image.getpixel((5, 5))) for each in images]


def is_archival(content):
    metadata = PdfReader(io.BytesIO(content)).trailer["/Root"]["/Metadata"].get_data()
    return b"<pdfaid:part>2</pdfaid:part>" in metadata


@pytest.mark.parametrize(("paper", "width"), [("a4", 595), ("letter", 612)])
def test_every_printout_carries_the_laboratorys_identity_on_its_paper(paper, width):
    site = small_laboratory()
    client = signed_in(site.users["qa_manager"])
    save_settings(client, address="Calle 5\nBogotá", accreditation="17-LAB-042", paper=paper, new_logo=picture())
    build.enter(site.series, [0.45], first=21, spike_level=0.5)
    site.version = build.approve(site.measurand)
    printouts = [each for each in all_routes(site) if each.name.endswith("_pdf") and "qa_manager" in each.get]
    assert {"budget_pdf", "version_pdf", "study_pdf", "report_pdf"} <= {each.name for each in printouts}
    for route in printouts:
        args = [site.version.pk] if route.name == "version_pdf" else route.args
        response = client.get(reverse(route.name, args=args))
        assert "Test laboratory Calle 5 · Bogotá · Accreditation 17-LAB-042" in pages.pdf_pages(response.content)[0]
        assert logo_colours(response)[0] == (1, 0, 0), route.name
        assert round(PdfReader(io.BytesIO(response.content)).pages[0].mediabox.width) == width
        assert is_archival(response.content)


def test_a_version_keeps_the_logo_that_it_was_frozen_with(as_qa_manager, measurand):
    build.chlorpyrifos(measurand)
    save_settings(as_qa_manager, new_logo=picture("red"))
    version = build.approve(measurand)
    save_settings(as_qa_manager, new_logo=picture("blue", "new.png"))
    assert "logo" in AuditEvent.objects.last().after
    draft = reverse("budget_pdf", args=[version.budget_id])
    assert logo_colours(as_qa_manager.get(reverse("version_pdf", args=[version.pk]))) == [(1, 0, 0)]
    assert logo_colours(as_qa_manager.get(draft)) == [(0, 0, 1)]
    assert b"data:image/jpeg" in as_qa_manager.get(reverse("version_print", args=[version.pk])).content
    save_settings(as_qa_manager, remove_logo="on")
    assert logo_colours(as_qa_manager.get(draft)) == []


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("logo.svg", b"<svg/>", "A logo is a picture"),
        ("logo.png", b"not a picture", "not a sound png file"),
        ("logo.png", b"0" * (5 * 2**20 + 1), "larger than 5 MB"),
    ],
    ids=["drawing", "damaged", "large"],
)
def test_a_logo_that_is_no_sound_picture_is_refused_and_nothing_is_saved(as_qa_manager, name, content, said):
    response = save_settings(as_qa_manager, name="Renamed", new_logo=SimpleUploadedFile(name, content))
    assert said in response.context["form"].errors["new_logo"][0]
    assert (Laboratory.current().name, Laboratory.current().logo_id) == ("Test laboratory", None)


@pytest.fixture(params=[True, False], ids=["system fonts", "our fonts alone"])
def fonts(request, monkeypatch, settings):
    ours = str(settings.ASSETS / "static" / "vendor" / "source-sans")
    found = typst.Fonts(include_system_fonts=request.param, font_paths=[ours])
    monkeypatch.setattr(setting, "_fonts", lambda: found)
    return request.param


@pytest.mark.parametrize("name", NAMES, ids=range(len(NAMES)))
def test_no_name_breaks_a_pdf(as_analyst, fonts, name):
    Laboratory.objects.update(name=name, address=name)
    measurand = build.measurand(name, name[:100])
    build.enter(build.series(measurand, name=name[:100]), [10, 11, 12, 10])
    build.stated(build.budget(measurand), 5.0, "bias", name=name[:150])
    content = as_analyst.get(reverse("budget_pdf", args=[build.budget(measurand).pk])).content
    printed = " ".join(pages.pdf_pages(content))
    assert is_archival(content)
    assert "U = k × u" in printed  # only the name's own characters are ever spelled out
    if name in NAMES[:2]:
        assert name in printed
    if name == "铅和镉" and not fonts:
        assert "[U+94C5][U+548C][U+9549]" in printed
