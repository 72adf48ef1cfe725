"""Entering, uploading and issuing through the pages."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests import build
from tests.pages import cells, text
from tests.results import samples
from tests.results.samples import approved, control
from uncertainty.actions.reports import results_of
from uncertainty.models import Report, Specification
from uncertainty.tables.samples import SPECIFICATION_COLUMNS, result_columns

pytestmark = pytest.mark.django_db
SAMPLE = {"sample_code": "S-1", "matrix_name": "Tomato", "customer": "Growers", "analysed_from": "2025-09-01"}


def grid(columns, *rows):
    return cells(**{column.key: [row.get(column.key, "") for row in rows] for column in columns})


def enter(client, *rows, **fields):
    return client.post(reverse("report_new"), SAMPLE | fields | grid(result_columns(), *rows))


def shown_again(response):
    """What the browser would send from the grid on this page."""
    table = response.context["form"].grid
    return cells(**{column.key: [row[at] for row in table.rows] for at, column in enumerate(table.columns)})


def upload(client, content, **fields):
    file = SimpleUploadedFile("samples.csv", content.encode())
    return client.post(reverse("reports_upload"), {"file": file, "matrix_name": "Tomato"} | fields)


def statements():
    return {each.sample_code: [result.statement for result in results_of(each)] for each in Report.objects.all()}


def test_typed_rows_take_commas_units_replicates_and_censored_results(as_analyst):
    run = control(approved(), failed=False)
    for name in ("Diazinon", "Boscalid", "Captan"):
        approved(name)
    first = {"analyte": "chlorpyrifos", "result": "390", "result2": "410,0", "unit": "ug/kg"}
    rest = [{"analyte": "Diazinon", "result": "<LOQ"}, {"analyte": "Boscalid", "result": "n.d."}, {"analyte": "Captan"}]
    enter(as_analyst, first, *rest, run="b1")
    assert statements() == {"S-1": ["0.40 ± 0.12 mg/kg", "< 0.01 mg/kg", "not detected (< 0.003 mg/kg)"]}
    assert {result.run for result in results_of(Report.objects.get())} == {run}


def test_a_methods_empty_rows_can_be_reported_as_below_the_loq(as_analyst):
    method = approved().method
    approved("Diazinon")
    listed = shown_again(as_analyst.get(reverse("report_new"), {"method": method.pk}))
    listed["cell-result"][1] = "1"
    as_analyst.post(reverse("report_new"), SAMPLE | listed | {"empty_is_below": "on"})
    assert statements() == {"S-1": ["< 0.01 mg/kg", "1.00 ± 0.30 mg/kg"]}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"analyte": "Chlorpyriphos"}, "Did you mean Chlorpyrifos?"),
        ({"result": "1,234"}, "could mean"),
        ({"result2": "<0.01"}, "cannot be averaged"),
        ({"unit": "mg/L"}, "does not convert"),
        ({"run": "B9"}, "has no run “B9”"),
        ({"corrected": "yes"}, "is for uncorrected results"),
        ({"mean_of": "2.5"}, "whole number"),
        ({"result": "", "inputs": "m=1"}, "takes a result"),
    ],
)
def test_a_bad_row_is_named_and_the_typing_stays(as_analyst, row, message):
    approved()
    response = enter(as_analyst, {"analyte": "Chlorpyrifos", "result": "0.4"} | row)
    assert "Row 1, " in text(response) and message in text(response)
    assert b'value="Growers"' in response.content
    assert not Report.objects.exists()


def test_an_analyte_of_two_methods_needs_its_method(as_analyst):
    approved(), approved(of=build.method("M-2"), u_pct=5)
    row = {"analyte": "Chlorpyrifos", "result": "1"}
    assert "name one of M-1, M-2" in text(enter(as_analyst, row))
    enter(as_analyst, row | {"method": "m-2"})
    assert statements() == {"S-1": ["1.00 ± 0.10 mg/kg"]}


def test_a_pasted_table_is_shown_for_review_and_repeated_rows_are_replicates(as_analyst):
    approved()
    pasted = "Compound\tReplicate\tResult (µg/kg)\n" + "".join(f"Chlorpyrifos\t{n}\t{n}00\n" for n in range(1, 6))
    review = as_analyst.post(reverse("report_new"), {"pasted": pasted} | grid(result_columns()))
    assert not Report.objects.exists() and not review.context["form"].errors
    as_analyst.post(reverse("report_new"), SAMPLE | shown_again(review))
    assert statements() == {"S-1": ["0.300 ± 0.090 mg/kg"]}


def test_saving_a_draft_unchanged_changes_nothing(as_analyst):
    measurand = approved()
    entered = [
        samples.result(measurand, 1.234, 2, 3, 4, run=control(measurand, failed=False)),
        samples.result(approved("Diazinon"), below=0.05),
        samples.result(approved("Captan"), 0.5, mean_of=3),
    ]
    address = reverse("report_edit", args=[samples.draft(*entered).pk])
    saved = as_analyst.post(
        address, SAMPLE | shown_again(as_analyst.get(address)) | {"edition": 1, "states_conformity": 1}
    )
    assert saved.status_code == 302
    assert [Report.objects.get().edition, *(each.edition for each in results_of(Report.objects.get()))] == [1] * 4


@pytest.mark.parametrize(
    "content",
    [
        "Muestra;Analito;Resultado;Unidad\nA;Chlorpyrifos;0,4;mg/kg\nB;Chlorpyrifos;<10;µg/kg\nA;Diazinon;1000;µg/kg\n",
        "Sample,Chlorpyrifos,Diazinon (µg/kg)\nA,0.4,1000\nB,<0.01,\n",
    ],
)
def test_many_samples_upload_in_either_layout_and_not_twice(as_analyst, content):
    approved(), approved("Diazinon")
    upload(as_analyst, content)
    assert "have a report already: A, B" in text(upload(as_analyst, content, customer="Again"))
    assert statements() == {"A": ["0.40 ± 0.12 mg/kg", "1.00 ± 0.30 mg/kg"], "B": ["< 0.01 mg/kg"]}


@pytest.mark.parametrize(
    ("last_row", "message"),
    [
        ("B,Diazinon,abc,mg/kg,Growers", "Row 3, column “Result”: “abc” is not a number"),
        ("B,Diazinon,1,mol/L,Growers", "Row 3, column “Unit”"),
        ("A,Diazinon,1,mg/kg,Packers", "Row 3, column “Customer”: it differs"),
        (",Diazinon,1,mg/kg,Growers", "name the sample"),
    ],
)
def test_one_bad_row_of_an_upload_is_located_and_nothing_is_saved(as_analyst, last_row, message):
    approved(), approved("Diazinon")
    content = f"Sample,Analyte,Result,Unit,Customer\nA,Chlorpyrifos,1,mg/kg,Growers\n{last_row}\n"
    assert message in text(upload(as_analyst, content))
    assert not Report.objects.exists()


def test_several_drafts_are_issued_at_once_and_held_ones_are_not_offered(as_analyst):
    measurand = approved()
    for code, value in (("A", 1), ("HELD", 99), ("B", 2)):
        samples.draft(samples.result(measurand, value), sample_code=code)
    offered = as_analyst.get(reverse("reports_issue")).context["rows"]()
    as_analyst.post(reverse("reports_issue"), {"drafts": [f"{report.pk}:{seen}" for report, seen, *_ in offered]})
    assert dict(Report.objects.values_list("sample_code", "number")) == {"A": "R-00001", "HELD": "", "B": "R-00002"}


def test_the_pages_make_as_many_queries_for_many_results_as_for_one(as_analyst):
    def queries(report):
        with CaptureQueriesContext(connection) as made:
            for address in (reverse("reports"), report.get_absolute_url(), reverse("specifications")):
                as_analyst.get(address)
        return len(made)

    def report_on(names):
        measurands = [approved(name) for name in names]
        for measurand in measurands:
            samples.limit(measurand, upper_limit=1)
        return samples.draft(*(samples.result(measurand, 1) for measurand in measurands))

    assert queries(report_on("A")) == queries(report_on("BCDE"))


def test_a_table_of_limits_is_imported_and_a_second_one_changes_them(as_analyst):
    approved(), approved("Diazinon")
    address, fields = reverse("specifications_import"), {"source": "EU 396/2005", "choice": "residue_default"}
    pasted = "Compound\tMRL (µg/kg)\tRule\nChlorpyrifos\t10*\t\nDiazinon\t<500\tSimple acceptance\nDDT\t50\t\n"
    review = as_analyst.post(address, {"pasted": pasted} | grid(SPECIFICATION_COLUMNS))
    assert "No method measures “DDT”" in text(as_analyst.post(address, fields | shown_again(review)))
    as_analyst.post(address, fields | shown_again(review) | {"skip_unknown": "on"})
    stored = Specification.objects.order_by("pk").values_list("upper_limit", "strict", "rule", "uses_default")
    assert list(stored) == [(0.01, False, "guarded_rejection", True), (0.5, True, "simple", False)]
    as_analyst.post(address, fields | grid(SPECIFICATION_COLUMNS, {"analyte": "Chlorpyrifos", "upper_limit": "0.02"}))
    assert [each[0] for each in stored.all()] == [0.02, 0.5]


def test_a_specification_needs_a_limit_and_takes_its_guard_band_as_a_probability(as_analyst):
    address = reverse("specification_new", args=[approved().pk])
    fields = {"source": "Contract", "strict": "False", "choice": "guarded_acceptance", "guard_factor": "1"}
    fields |= {"guard_pct": "95", "uncertainty_at": "result"}
    page = text(as_analyst.post(address, fields))
    assert "Give a lower limit, an upper limit or both" in page and "This guards the consumer" in page
    as_analyst.post(address, fields | {"upper_limit": "0,5"})
    assert Specification.objects.values_list("upper_limit", "guard_probability").get() == (0.5, 0.95)
