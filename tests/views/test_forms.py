"""What holds for every form."""

import lxml.html
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests import build, pages
from uncertainty.models import Attachment, QCSeries


@pytest.mark.parametrize("route", ["agreement", "series_enter", "result_correct"])
def test_a_unit_in_a_help_text_stays_text(as_analyst, route):
    measurand = build.measurand(unit="<q>&</q>")
    series = build.series(measurand, QCSeries.Kind.SPIKE)
    build.enter(series, [0.47], spike_level=0.5)
    record = {"agreement": measurand, "series_enter": series, "result_correct": series.results.get()}[route]
    page = lxml.html.fromstring(as_analyst.get(reverse(route, args=[record.pk])).content)
    assert not page.xpath("//q") and "In <q>&</q>." in page.text_content()


def test_a_mended_file_of_the_same_name_is_not_a_form_sent_twice(as_analyst, measurand):
    study = build.study(measurand, "precision", groups=[[1.0, 1.2], [1.4, 1.5]])

    def attach(content):
        sent = {"file": SimpleUploadedFile("notes.txt", content)}
        return pages.text(as_analyst.post(reverse("attachment_new", args=["study", study.pk]), sent, follow=True))

    assert "Attached." in attach(b"0.45") and "Attached." in attach(b"0.54")
    assert "saved once, not twice" in attach(b"0.54")
    assert [bytes(each.file.content) for each in Attachment.objects.order_by("pk")] == [b"0.45", b"0.54"]


def test_the_audit_trail_finds_accented_names_in_any_case(as_analyst):
    build.measurand("Ácido fólico")
    assert "Ácido fólico" in pages.text(as_analyst.get(reverse("audit_trail"), {"record": "ácido"}))
