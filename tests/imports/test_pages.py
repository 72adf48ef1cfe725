import csv
import io

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests import build
from tests.conftest import signed_in
from tests.imports.files import imported, simulated, spike, table, values
from tests.pages import text
from uncertainty.models import AuditEvent, Import, Matrix, Measurand, Method, QCResult, QCSeries, StoredFile


class Preview:
    """The page, and its form as a browser would send it."""

    def __init__(self, client, content, name="export.csv", **fields):
        fields = fields or {"method": build.method().pk}
        self.client = client
        sent = {"file": SimpleUploadedFile(name, content), "kind": "qc"} | fields
        self.page = client.post(reverse("import_new"), sent, follow=True)
        self.address = self.page.request["PATH_INFO"]

    def send(self, button="", labelled=None, **answers):
        form = self.page.context["form"]
        fields = {field.name: field.value() for field in form if field.value() not in (None, False)}
        names = {str(field.label): field.name for field in form}
        names |= {str(line.heading): line.field.name for line in form.columns}
        answers |= {names[label]: value for label, value in (labelled or {}).items()}
        self.page = self.client.post(self.address, fields | answers | ({button: ""} if button else {}), follow=True)
        return self.text

    def confirm(self, labelled=None, **answers):
        return self.send("confirm", labelled, **{"spike_u_pct": "1"} | answers)

    @property
    def text(self):
        return text(self.page)


def test_nothing_is_imported_before_it_is_confirmed(as_analyst):
    preview = Preview(as_analyst, simulated(3, 4), code="PT-9", title="Residues")
    assert "The file has 12 new results. 3 measurands and their budgets will be created." in preview.text
    assert "New runs 4" in preview.text
    assert not Measurand.objects.exists()
    assert "The budgets need it" in preview.confirm(spike_u_pct="")
    assert "It added 12 results" in preview.confirm(spike_u_pct="1,5")
    assert set(QCSeries.objects.values_list("measurand__method__code", "spike_u_pct")) == {("PT-9", 1.5)}
    assert AuditEvent.objects.get(action="imported").user_name == "Analyst"


def test_confirming_twice_imports_once(as_analyst):
    preview = Preview(as_analyst, simulated(2, 2))
    first = preview.page
    preview.confirm()
    preview.page = first
    preview.confirm()
    assert len(values()) == 4


def test_the_spikes_uncertainty_is_asked_for_once(as_analyst):
    Preview(as_analyst, simulated(2, 2)).confirm(spike_u_pct="2")
    assert "spike_u_pct" not in Preview(as_analyst, simulated(2, 3)).page.context["form"].fields
    assert Preview(as_analyst, simulated(3, 3)).page.context["form"]["spike_u_pct"].value() == "2"


def test_problem_rows_are_left_out_only_knowingly(as_analyst):
    preview = Preview(as_analyst, table(spike(1, 0.04), spike(2, "O.05"), spike(3, 0.05, level=0), spike(44, 0.05)))
    for problem in ("3 Result O.05 “O.05” is not a number", "4 Spike level 0 A spike needs", "5 Date 2026-03-44"):
        assert problem in preview.text
    listed = as_analyst.get(reverse("import_problems", args=[Import.objects.get().pk])).content.decode("utf-8-sig")
    assert [row[:3] for row in csv.reader(io.StringIO(listed))][1] == ["3", "Result", "O.05"]
    assert "nothing was imported" in preview.confirm()
    assert not values()
    assert "Left out because of a problem 3" in preview.confirm(leave_out="on")
    assert values() == [0.04]


def test_a_changed_column_is_previewed_again_and_remembered(as_analyst):
    header = "Date,Analyte,Result,Checked,Unit"
    preview = Preview(as_analyst, table("2026-03-01,Pb,1.5,1.6,mg/L", header=header))
    assert "Check the preview again" in preview.confirm({"Result": "unused", "Checked": "result"})
    assert not values()
    preview.confirm()
    Preview(as_analyst, table("2026-03-02,Pb,2.5,2.6,mg/L", header=header)).confirm()
    assert values() == [1.6, 2.6]


def test_doubtful_dates_are_asked_about_and_the_answer_is_offered_next_time(as_analyst):
    header = "Date,Analyte,Result,Unit"
    preview = Preview(as_analyst, table("03/04/2026,Pb,1.5,mg/L", header=header))
    assert "Row 2, column “Date”: “03/04/2026” could have the day or the month first" in preview.text
    assert b'name="confirm"' not in preview.page.content
    preview.send(date_order="day-first")
    preview.confirm()
    again = Preview(as_analyst, table("05/04/2026,Pb,1.6,mg/L", header=header))
    assert "Last time's answer settled a doubt" in again.text
    again.confirm()
    Preview(as_analyst, table("04/25/2026,Pb,1.7,mg/L", header=header)).confirm()
    assert [str(each.run.date) for each in QCResult.objects.order_by("pk")] == [
        "2026-04-03",
        "2026-04-05",
        "2026-04-25",
    ]


@pytest.mark.parametrize(("answer", "analytes"), [("", 2), ("Chlorpyrifos", 1)])
def test_a_near_match_is_offered_and_not_merged(as_analyst, measurand, answer, analytes):
    preview = Preview(as_analyst, table(spike(1, 0.04, "Chlorpyriphos")))
    assert "The same as “Chlorpyrifos”" in preview.text
    preview.send(labelled={"“Chlorpyriphos” is like “Chlorpyrifos”": answer})
    preview.confirm()
    Preview(as_analyst, table(spike(2, 0.05, "Chlorpyriphos"))).confirm()
    assert (Measurand.objects.count(), len(values())) == (analytes, 2)


def test_matrices_are_mapped_to_a_group(as_analyst):
    preview = Preview(
        as_analyst, table(*(spike(n, 0.04, matrix=m) for n, m in enumerate(["Tomato", "Pear", "Rice"], 1)))
    )
    assert "3 measurands" in preview.text and "3 new budgets instead of 1" in preview.text
    assert "2 measurands" in preview.send(labelled={"Group of “Tomato”": "High water", "Group of “Pear”": "high water"})
    assert "instead of 1" not in preview.text
    preview.confirm()
    assert sorted(Measurand.objects.values_list("matrix__name", flat=True)) == ["High water", "Rice"]
    assert Matrix.objects.get(name="Pear").group.name == "High water"


def test_a_group_that_cannot_be_one_can_be_taken_back(as_analyst):
    preview = Preview(as_analyst, table(spike(1, 0.04), spike(2, 0.04, matrix="Pear")))
    assert "cannot be one" in preview.send(labelled={"Group of “Tomato”": "Pear", "Group of “Pear”": "Fruit"})
    assert "2 new results" in preview.send(labelled={"Group of “tomato”": ""})


def test_a_conflict_is_shown_and_has_to_be_answered(as_analyst):
    imported(table(spike(1, 0.04)))
    preview = Preview(as_analyst, table(spike(1, 0.045)))
    assert "2 Captan in Tomato · 2026-03-01 · B1 0.04 0.045" in preview.text
    assert "Say which are to count" in preview.confirm()
    assert "The file's values replaced the stored ones" in preview.confirm(conflicts="replace")
    assert values() == [0.045]


def test_a_preview_that_others_have_overtaken_is_not_confirmed(as_analyst):
    preview = Preview(as_analyst, table(spike(1, 0.04), spike(2, 0.05)))
    imported(table(spike(1, 0.041)), spike_u_pct=None)
    assert "changed since you opened the preview" in preview.confirm(conflicts="replace")
    assert values() == [0.041]
    preview.confirm(conflicts="keep")
    assert values() == [0.041, 0.05]


def test_another_sheet_can_be_chosen(as_analyst):
    with xlsxwriter.Workbook(output := io.BytesIO()) as workbook:
        for name, value in (("March", 1.5), ("April", 2.5)):
            sheet = workbook.add_worksheet(name)
            sheet.write_row(0, 0, ["Date", "Pb (mg/L)"])
            sheet.write_row(1, 0, ["2026-03-01", value])
    preview = Preview(as_analyst, output.getvalue(), "export.xlsx")
    preview.send(sheet="April")
    preview.confirm()
    assert values("Pb") == [2.5]


def test_a_wrong_encoding_can_be_taken_back(as_analyst):
    preview = Preview(as_analyst, table(spike(1, 0.04)))
    assert "is no encoding" in preview.send(encoding="klingon")
    assert "1 new result" in preview.send(encoding="")


def test_a_file_that_is_no_table_is_refused_and_not_kept(as_analyst):
    assert "PDF" in Preview(as_analyst, b"%PDF-1.7\n1 0 obj", code="PT-9").text
    assert not (Method.objects.exists() or StoredFile.objects.exists())


def test_discarding_keeps_only_a_file_that_something_else_has(as_analyst):
    imported(kept := table(spike(1, 0.04)))
    for content in (kept, table(spike(2, 0.04))):
        preview = Preview(as_analyst, content)
        assert ("This very file was imported" in preview.text) == (content == kept)
        preview.send("discard")
    assert (Import.objects.count(), StoredFile.objects.get().content) == (1, kept)


def test_an_auditor_follows_a_result_to_its_row_and_file(auditor):
    record = imported(content := b"QC export\n\n" + table(spike(1, 0.04), spike(2, "<0.01", "<b>Folpet</b>")))
    client, result = signed_in(auditor), QCResult.objects.get(censored=True)
    page = client.get(f"{record.get_absolute_url()}?row={result.source_row}")
    assert "Row 5 of the file" in text(page)
    assert "<td>&lt;b&gt;Folpet&lt;/b&gt;</td>" in page.content.decode()
    assert record.file_id in text(page)
    assert "no results in that row" in text(client.get(f"{record.get_absolute_url()}?row=99"))
    assert client.get(reverse("import_original", args=[record.pk])).content == content
    assert "export.csv M-1 QC results 2 Imported" in text(client.get(reverse("imports")))


def test_withdrawing_needs_a_reason(as_analyst):
    address = reverse("import_withdraw", args=[imported(simulated(2, 2)).pk])
    as_analyst.post(address, {"reason": ""})
    assert len(values()) == 4
    assert "It was withdrawn" in text(as_analyst.post(address, {"reason": "Wrong method"}, follow=True))
    assert not values()
    assert "only once" in text(as_analyst.post(address, {"reason": "Wrong method"}))
