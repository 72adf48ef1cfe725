import pytest
from django.urls import reverse

from tests import build, pages

pytestmark = pytest.mark.django_db
HOSTILE = '#panic("x") <b>*a*</b> $x$ {0} </style>'


def test_a_draft_is_marked_and_numbered_on_every_page(as_analyst, measurand):
    build.enter(build.series(measurand), [10 + week % 7 for week in range(90)])
    printed = pages.pdf_pages(as_analyst.get(reverse("budget_pdf", args=[build.budget(measurand).pk])).content)
    assert len(printed) > 2
    for number, page in enumerate(printed, 1):
        assert "DRAFT" in page
        assert f"Page {number} of {len(printed)}" in page


def test_an_approved_version_prints_who_what_and_its_hash_and_never_changes(as_analyst, measurand):
    series = build.chlorpyrifos(measurand)
    version = build.approve(measurand)
    before = as_analyst.get(reverse("version_pdf", args=[version.pk])).content
    printed = " ".join(pages.pdf_pages(before))
    for expected in (
        "Test laboratory",
        "M-1",
        "Chlorpyrifos in Tomato",
        "U = 53.7 %",
        "Test analyst",
        "Test QA manager",
        "0.575",
        version.sha256,
    ):
        assert expected in printed
    assert "DRAFT" not in printed
    build.enter(series, [0.1], first=20, spike_level=0.5)
    assert as_analyst.get(reverse("version_pdf", args=[version.pk])).content == before


def test_users_text_stays_text(as_analyst):
    measurand = build.measurand(HOSTILE)
    build.stated(build.budget(measurand), 5.0, "precision", name=HOSTILE)
    pk = build.budget(measurand).pk
    assert HOSTILE in pages.pdf_pages(as_analyst.get(reverse("budget_pdf", args=[pk])).content)[0]
    for route in ("budget", "budget_print"):
        response = as_analyst.get(reverse(route, args=[pk]))
        assert HOSTILE in pages.text(response)
        assert "<b>" not in response.content.decode()
