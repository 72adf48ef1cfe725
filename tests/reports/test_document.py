import io
from datetime import UTC, datetime

from django.template.loader import render_to_string
from PIL import Image
from pypdf import PdfReader

from tests.pages import pdf_pages
from uncertainty.reports.document import Document, Letterhead, Notes, PageBreak, Paragraph, Picture, Signatures, Table
from uncertainty.reports.pdf import pdf


def document(*blocks):
    return Document(
        "Title", "Subtitle", Letterhead("Laboratory"), "Footer", datetime(2026, 1, 1, tzinfo=UTC), blocks=[*blocks]
    )


def png(size):
    written = io.BytesIO()
    Image.new("RGBA", size, (0, 0, 0, 0)).save(written, "PNG")
    return written.getvalue()


def test_a_large_transparent_picture_is_printed_smaller_and_on_white():
    [image] = PdfReader(io.BytesIO(pdf(document(Picture.of(png((3200, 800)), "The site"))))).pages[0].images
    assert image.image.size == (1600, 400)
    assert image.image.getpixel((5, 5)) == (255, 255, 255)


def test_blank_rows_take_room_on_paper_and_on_the_page():
    sheet = document(Table(["Code", "Mass"], [], widths=[1, 3], blank_rows=40))
    assert [page.count("Code Mass") for page in pdf_pages(pdf(sheet))] == [1, 1]
    assert render_to_string("print/document.html", {"document": sheet}).count('<tr class="roomy">') == 40


def test_markup_in_notes_and_signatures_stays_text_after_a_page_break():
    sheet = document(Paragraph("First"), PageBreak(), Notes([("1", "#panic() <b>")]), Signatures(["*Sampler*"]))
    assert "1 #panic() <b> *Sampler*" in pdf_pages(pdf(sheet))[1]
    assert "#panic() &lt;b&gt;" in render_to_string("print/document.html", {"document": sheet})


def test_dropping_empty_columns_keeps_each_other_columns_settings():
    table = Table(["a", "b", "c"], [["1", "", "3"]], numeric=[2], widths=[1, 2, 3], strong=[2]).without_empty_columns()
    assert (table.headers, table.numeric, table.widths, table.strong) == (["a", "c"], [1], [1, 3], [1])


def test_a_long_document_is_set_apart_to_the_same_pages_and_falls_back_alike(monkeypatch):
    sheet = document(Paragraph("α-HCH \U0010fffd"), PageBreak(), Table(["Code"], [["A-1"]]))
    within = pdf_pages(pdf(sheet))
    monkeypatch.setattr("uncertainty.reports.pdf.LONGEST_IN_PROCESS", 0)
    assert pdf_pages(pdf(sheet)) == within
    monkeypatch.setattr("uncertainty.reports.pdf._can_draw", lambda pieces: True)  # so that the first attempts fail
    assert "[U+03B1]-HCH [U+10FFFD]" in pdf_pages(pdf(sheet))[0]
