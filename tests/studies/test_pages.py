import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests import build
from tests.conftest import signed_in
from tests.pages import pdf_pages, text
from tests.procedures.cases import check
from tests.studies.entry import ABOUT, CASES, STUDIES, grid, posted, rows_of
from uncertainty.models import AuditEvent, Study
from uncertainty.procedures import CATALOGUE

pytestmark = pytest.mark.django_db
DAYS = CASES["Intermediate precision from 20 days of duplicates"]
FIRST_CASES = {case["procedure"]: case for case in reversed(CASES.values()) if rows_of(case)}


def new(measurand, procedure, query=""):
    return reverse("study_new", args=[measurand.pk, procedure]) + query


def enter(client, measurand, case, query="", **more):
    response = client.post(new(measurand, case["procedure"], query), posted(case) | more)
    assert response.status_code == 302, text(response)
    return Study.objects.latest("pk")


def test_every_reference_case_can_be_entered_and_shows_and_prints(as_analyst):
    for number, case in enumerate(CASES.values()):
        study = enter(as_analyst, build.measurand(f"Analyte {number}", unit=case["input"].get("unit", "mg/kg")), case)
        check(case, {"result": study.result, "warnings": study.warnings})
        page, printed = (as_analyst.get(reverse(route, args=[study.pk])) for route in ("study", "study_print"))
        sentence = " ".join(page.content.decode().split('<p class="lead">')[1].split("</p>")[0].split())
        assert "–" not in sentence and sentence in text(printed), case["name"]
        assert page.context["shown"].charts, case["name"]


@pytest.mark.parametrize(
    ("name", "query", "expected"),
    [
        (DAYS["name"], "", ["intermediate precision is 2.86 mg/kg", "Between groups 282.99 19 14.89 9.95 < 0.001"]),
        ("Variation between matrices", "?groups=matrices", ["between matrices is 12.2 mg/kg, from 12 matrices"]),
        ("Variation between laboratories", "?groups=laboratories", ["reproducibility is 0.379", "laboratories 0.229"]),
        ("Confidence interval of a standard deviation", "", ["0.708 to 1.70 mg/kg"]),
        ("Ten separate preparations, against a published repeatability", "", ["by no more than chance explains"]),
        ("Fundamental variability", "", ["usual test portion is 3.97 mg/kg", "4.44", "2.17"]),
        ("No fundamental variability", "", ["no fundamental variability is shown"]),
        ("Screening for fundamental variability", "", ["is suspected", "expected 1.22 1.5 No"]),
        ("Too noisy to judge homogeneity", "", ["too noisy to show"]),
        ("Subsamples that differ", "", ["differ by more than is allowed", "limit of 4.50"]),
        ("Algorithm A, atrazine", "", ["0.0395 mg/kg, or 15.4 % of their robust mean of 0.2570"]),
        ("Precision that grows with the level", "", ["constant part of 0.0632 mg/kg", "proportional part of 4.28 %"]),
        ("Horwitz at 0.4 mg/kg", "", ["reproducibility of 18.4 %", "uncertainty of 37 %"]),
        ("Ammonium duplicates, high range", "", ["is 3.82 %", "repeatability only"]),
    ],
)
def test_the_page_and_the_pdf_say_the_answer(as_analyst, measurand, name, query, expected):
    study = enter(as_analyst, measurand, CASES[name], query)
    page = text(as_analyst.get(study.get_absolute_url()))
    printed = " ".join(pdf_pages(as_analyst.get(reverse("study_pdf", args=[study.pk])).content))
    for words in expected:
        assert words in page and words in printed


def test_the_chooser_offers_each_design_under_its_topic(as_analyst, measurand):
    response = as_analyst.get(reverse("study_choose", args=[measurand.pk]))
    addresses = [address for _topic, designs in response.context["topics"] for _design, address in designs]
    assert {new(measurand, "precision", "?groups=matrices"), new(measurand, "horwitz")} <= set(addresses)
    for address in addresses:
        assert "How to run it" in text(as_analyst.get(address)), address
    assert as_analyst.get(new(measurand, "precision", "?groups=moons")).status_code == 404


def test_an_auditor_can_try_a_study_and_nothing_is_saved(auditor):
    client, events = signed_in(auditor), AuditEvent.objects.count()
    address, data = reverse("study_try", args=["precision"]), posted(DAYS) | {"unit": "<b>g"}
    response = client.post(address, data)
    assert "intermediate precision is 2.86 <b>g" in text(response) and b"<b>g" not in response.content
    assert b'value="14.54"' in response.content
    assert "NOT SAVED" in pdf_pages(client.post(address, data | {"pdf": ""}).content)[0]
    assert not Study.objects.exists() and AuditEvent.objects.count() == events


def test_calculating_an_edit_without_saving_leaves_the_study_as_it_was(as_analyst, measurand):
    study = enter(as_analyst, measurand, DAYS)
    data = ABOUT | grid("precision", [["A", 1, 3], ["B", 5, 7]]) | {"preview": "", "edition": 1}
    assert "precision is 3.00 mg/kg" in text(as_analyst.post(reverse("study_edit", args=[study.pk]), data))
    assert Study.objects.get().result == study.result


def test_editing_recalculates_the_budget_and_keeps_choices_that_the_form_does_not_ask(as_analyst, measurand):
    study = enter(as_analyst, measurand, DAYS)
    Study.objects.update(choices=study.choices | {"method": "robust"})
    data = ABOUT | grid("precision", [["A", 1, 3], ["B", 5, 7]]) | {"edition": 1, "reason": "Wrong sheet"}
    assert study.level == 8.907
    as_analyst.post(reverse("study_edit", args=[study.pk]), data | {"level": "8.907"})
    study.refresh_from_db()
    assert study.choices == {"groups": "days", "method": "robust"} and study.level == 4
    assert build.budget(measurand).live["result"]["u_pct"] == pytest.approx(100 * 3 / 4)


@pytest.mark.parametrize(
    ("procedure", "rows", "options", "message"),
    [
        ("duplicates", [["A", 1, 2], ["B", 3, None]], {}, "Row 2, Sample: A pair has two results, not 1"),
        ("levels", [["A", 1, 2], ["B", 3]], {}, "Row 2, Level: Each level needs at least two results"),
        ("precision", [["A", 1, "x"], ["B", 3, 4]], {}, "“x” is not a number"),
        ("precision", [["A", 1, 2], ["B", 3, 4]], {"replicates": "1,5"}, "Enter a whole number"),
        ("homogeneity", [["A", 1, 2], ["B", 3, 4]], {}, "Give the target standard deviation in one way"),
        ("homogeneity", [["A", 1], ["B", 3]], {"sigma_pt": 1}, "Analyse the subsamples in duplicate"),
        ("replicates", [], {}, "Give the results, or else their summary"),
        ("replicates", [], {"s": 1}, "A summary of the results needs this too"),
        ("replicates", [[1], [2]], {"s": 1}, "not both"),
        ("consensus", [], {}, "The grid is empty"),
        ("horwitz", [], {"value": "2000000"}, "more than the whole sample"),
        ("fundamental_variability", [[1, 1], [2, None]], {"factor": 3}, "At least two results are needed with each"),
    ],
)
def test_bad_input_is_named_and_the_typing_stays(as_analyst, measurand, procedure, rows, options, message):
    response = as_analyst.post(new(measurand, procedure), ABOUT | options | grid(procedure, rows) | {"notes": "Kept"})
    assert message in text(response) and "Kept" in text(response)
    assert not Study.objects.exists()


@pytest.mark.parametrize("procedure", sorted(FIRST_CASES))
def test_a_filled_worksheet_uploads_as_it_is(as_analyst, measurand, procedure):
    blank = as_analyst.get(reverse("study_worksheet", args=[procedure]), {"measurand": measurand.pk})
    workbook, rows, filled = (
        openpyxl.load_workbook(io.BytesIO(blank.content)),
        rows_of(FIRST_CASES[procedure]),
        io.BytesIO(),
    )
    for number, row in enumerate(rows, 3):
        for place, cell in enumerate(row, 1):
            workbook.active.cell(number, place, cell)
    workbook.save(filled)
    response = as_analyst.post(new(measurand, procedure), {"file": SimpleUploadedFile("w.xlsx", filled.getvalue())})
    form = response.context["form"]
    assert [[cell for cell in row.values() if cell is not None] for row in form.grid.values] == [
        [cell for cell in row if cell is not None] for row in rows
    ]
    assert not form.errors and len(form.grid.notes) == 1


def test_every_study_has_a_worksheet_and_the_words_for_its_page(as_analyst):
    for name in STUDIES:
        procedure = CATALOGUE[name]
        assert all(design.experiment for design in procedure.designs.values() or [procedure.design({})])
        sheet = openpyxl.load_workbook(
            io.BytesIO(as_analyst.get(reverse("study_worksheet", args=[name])).content)
        ).active
        assert sheet["A2"].value


@pytest.mark.parametrize(
    "table",
    [
        "Enlarged;Original\n5;1,5\n6;2,5\n;3,5",
        "A\tB\n1.5\t5\n2.5\t6\n3.5\t",
        "Portion,Result\noriginal,1.5\nenlarged,5\noriginal,2.5\nOriginal,3.5\nenlarged,6",
    ],
)
def test_two_series_are_read_by_name_by_position_or_from_a_long_table(as_analyst, measurand, table):
    form = as_analyst.post(new(measurand, "fundamental_variability"), {"pasted": table}).context["form"]
    assert form.procedure.layout.inputs(form.grid.values) == {"original": [1.5, 2.5, 3.5], "enlarged": [5, 6]}


@pytest.mark.parametrize(
    ("procedure", "rows"),
    [
        ("duplicates", [["A", 1, 2], ["B", 1], ["C", 2, 3], ["D", 4], ["E", None, 5]]),
        ("precision", [["A", 1, 2], ["B"], ["C", 2, 3], ["D"], ["E"]]),
        ("calibration", [[1, 2], [2], [3, 6], [None, 8], [5]]),
        ("bias_from_comparisons", [["A", 9, 10, 8, 12], ["B", 9], ["C", 9, 10, 8, 12], ["D", 9, 10], ["E", 9, 10, 8]]),
    ],
)
def test_every_incomplete_row_is_flagged_at_once(as_analyst, measurand, procedure, rows):
    response = as_analyst.post(new(measurand, procedure), ABOUT | grid(procedure, rows))
    assert sorted(row for row, _key in response.context["form"].grid.problems) == [1, 3, 4]
    assert not response.context["form"].errors and not Study.objects.exists()


@pytest.mark.parametrize(("value", "is_said"), [("0.01", True), ("1", False)])
def test_a_horwitz_study_gives_thompsons_value_where_it_is_smaller(as_analyst, measurand, value, is_said):
    page = text(as_analyst.post(new(measurand, "horwitz"), ABOUT | {"value": value}, follow=True))
    assert ("modification predicts 22.0 %, and so 44 %" in page, "modification predicts" in page) == (is_said, is_said)


def test_a_third_result_in_a_pair_is_refused_and_not_dropped(as_analyst, measurand):
    table = "Sample,Result\nA,1.5\nA,1.6\nB,2.5\nB,2.6\nB,2.7"
    assert "Row 6: a pair has two results" in text(as_analyst.post(new(measurand, "duplicates"), {"pasted": table}))


def test_a_trial_can_be_kept_with_a_measurand_in_its_unit(as_analyst, measurand):
    other = build.measurand("Lead", unit="µg/kg")
    address = reverse("study_try", args=["precision"]) + "?groups=matrices"
    data = grid("precision", [["A", 1, 3], ["B", 5, 7]]) | {"unit": "mg/kg", "keep": ""}
    assert "in the unit of these data" in text(as_analyst.post(address, data | {"keep-measurand": other.pk}))
    response = as_analyst.post(address, data | {"keep-measurand": measurand.pk}, follow=True)
    assert response.redirect_chain == [(new(measurand, "precision", "?groups=matrices"), 307)]
    assert "Nothing is saved yet" in text(response) and "between matrices is 2.65" in text(response)
    assert not Study.objects.exists()


@pytest.mark.parametrize(
    ("labels", "is_suspect"),
    [(["10,2", "9,8", "10,1"], True), (["9", "10", "11"], False), (["101", "205", "117"], False), ("ABC", False)],
)
def test_results_that_were_pasted_into_the_column_of_labels_are_pointed_out(as_analyst, measurand, labels, is_suspect):
    rows = [[label, *pair] for label, pair in zip(labels, [[10.1, 10.4], [9.6, 9.9], [10.0, 10.3]], strict=True)]
    response = as_analyst.post(new(measurand, "precision"), ABOUT | grid("precision", rows), follow=True)
    assert ("holds numbers like the results" in text(response)) == is_suspect


def test_the_edit_page_still_says_how_to_run_the_study_and_can_change_what_the_groups_are(as_analyst, measurand):
    address = reverse("study_edit", args=[enter(as_analyst, measurand, DAYS).pk])
    assert "on at least 12 days" in text(as_analyst.get(address))
    data = posted(DAYS) | {"edition": 1, "reason": "They are laboratories", "design": "laboratories"}
    assert "The reproducibility is 2.86" in text(as_analyst.post(address, data, follow=True))


AWKWARD = {
    "all equal": [["A", 5, 5], ["B", 5, 5], ["C", 5, 5]],
    "zeros": [["A", 0, 0], ["B", 0, 0], ["C", 0, 0]],
    "about zero": [["<b>{x}", -1, 1], [None, -2, 2], ["50%s", 0.5, -0.5]],
    "negative": [["A", -10, -11], ["B", -100, -104]],
    "far apart": [["A", 1e-20, 2e-20], ["B", 1, 2], ["C", 1e20, 3e20]],
    "many digits": [["A", 1000000000000.4, 1000000000000.3], ["B", 1000000000000.5, 1000000000000.7]],
}


@pytest.mark.parametrize("rows", AWKWARD.values(), ids=AWKWARD)
def test_awkward_numbers_show_and_print(as_analyst, rows):
    pairs = [row[1:] for row in rows]
    column = [[value] for pair in pairs for value in pair]
    tables = dict.fromkeys(["precision", "homogeneity", "levels", "duplicates"], rows)
    tables |= {"replicates": column, "consensus": column, "fundamental_variability": pairs}
    for procedure, table in tables.items():
        data = grid(procedure, table) | {"sigma_pt": 1, "factor": 2, "own_result": 1}
        response = as_analyst.post(reverse("study_try", args=[procedure]), data)
        assert response.context["shown"] and b"<b>{x}" not in response.content, procedure
        assert not {"None", "nan", "inf"} & set(text(response).replace("None flagged", "").split()), procedure
        printed = as_analyst.post(reverse("study_try", args=[procedure]), data | {"pdf": ""})
        assert printed.content.startswith(b"%PDF")
