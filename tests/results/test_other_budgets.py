"""Reports on budgets that are equations, asymmetric, for a lot, or the default; and in another language."""

import math

import pytest
from django.urls import reverse

from tests import build
from tests.equations.building import equation, linked, normal
from tests.equations.test_budgets import CADMIUM_LINE
from tests.pages import cells
from tests.results.samples import approved, draft, holds, issued, limit, outcome, result, stored
from tests.sampling import LEAD_TARGETS, site
from uncertainty.actions.budgets import set_route
from uncertainty.budgeting.equations.definition import Input
from uncertainty.models import Report
from uncertainty.phrases import Refusal
from uncertainty.tables.samples import result_columns

pytestmark = pytest.mark.django_db


def test_an_equations_inputs_are_typed_for_the_sample(measurand, as_analyst):
    equation(
        measurand,
        "c/m",
        normal("c", 1.0, 3.0, relative=True, per_sample=True),
        Input("m", "exact", 1.0, per_sample=True),
    )
    build.approve(measurand)
    row = {column.key: [""] for column in result_columns()} | {"analyte": ["Chlorpyrifos"], "inputs": ["c=6; m=0,5"]}
    as_analyst.post(reverse("report_new"), {"sample_code": "S", "matrix_name": "Tomato"} | cells(**row))
    assert stored(Report.objects.get()).statement == "12.00 ± 0.72 mg/kg"
    for wrong in (result(measurand, 12), result(measurand, equation={"c": [6.0], "M": [0.5]})):
        with pytest.raises(Refusal, match="c=…; m=…"):
            draft(wrong)


def test_a_reading_beyond_the_standards_is_never_printed_as_the_result(measurand):
    line = build.study(measurand, "calibration", **CADMIUM_LINE)
    equation(measurand, "10*c", linked("c", line, "response", readings=[0.2], per_sample=True))
    build.approve(measurand)
    with pytest.raises(Refusal, match="outside the standards"):
        draft(result(measurand, equation={"c": [0.9]}))


def test_a_monte_carlo_interval_decides_with_the_end_that_faces_the_limit(measurand):
    equation(
        measurand, "x*exp(z)", Input("x", "exact", 1.0, per_sample=True), normal("z", 0.0, 0.3), interval="symmetric"
    )
    build.approve(measurand)
    limit(measurand, upper_limit=10)
    # The interval is x/1.80 to 1.80·x. A symmetric U of 59 % would pass 6 and fail no result under 24.
    judged = [outcome(result(measurand, equation={"x": [x]}))["decisions"][0] for x in (5.0, 6.0, 17.0, 19.0)]
    assert [each["decision"] for each in judged] == ["pass", "conditional_pass", "conditional_fail", "fail"]
    assert judged[0]["interval"] == pytest.approx([5 / math.exp(0.588), 5 * math.exp(0.588)], rel=0.02)


def test_the_mean_of_a_lots_samples_divides_only_the_sampling_variance():
    measurand = build.measurand(refers_to="lot")
    build.stated(build.budget(measurand), 3, "precision")
    build.stated(build.budget(measurand), 8, category="sampling")
    build.approve(measurand)
    found = outcome(result(measurand, 9, 10, 10, 11, samples=4))
    assert found["statement"] == "10.0 ± 1.0 mg/kg"  # 2·√(3² + 8²/4) = 10 %
    assert {"U includes sampling.", "The result is the mean of 4 samples."} <= set(found["notes"])


def test_a_budget_that_is_only_the_default_decides_nothing_without_a_reason(measurand):
    set_route(build.ACTOR, build.budget(measurand), "default")
    build.approve(measurand)
    assert holds(draft(result(measurand, 1))) == []
    limit(measurand, "residue", upper_limit=0.4)
    assert holds(draft(result(measurand, 1))) == ["default_unsupported"]


def test_a_report_keeps_its_own_language_whoever_reads_it(as_analyst):
    report = issued(result(approved(), 0.4), language="es")
    page = as_analyst.get(reverse("report_print", args=[report.pk]), headers={"accept-language": "en"})
    assert b'<html lang="es">' in page.content
    assert "0.40 ± 0.12 mg/kg" in page.content.decode()


def test_a_skewed_lot_is_reported_and_decided_with_its_factor():
    measurand = site("Lead")
    build.study(measurand, "sampling", targets=LEAD_TARGETS)
    build.stated(build.budget(measurand), 5, "precision")
    build.approve(measurand)
    limit(measurand, upper_limit=450)
    s = math.log(2.60320891233) / 2  # from the reference case's factor for sampling
    factor = math.exp(2 * math.hypot(s, 0.05))  # 2.617: results pass up to 172, and fail above 1178
    found = [outcome(result(measurand, value), matrix="Soil") for value in (170, 175, 1170, 1190)]
    expected = ["pass", "conditional_pass", "conditional_fail", "fail"]
    assert [each["decisions"][0]["decision"] for each in found] == expected
    assert found[0]["interval"] == pytest.approx([170 / factor, 170 * factor])
    assert "×/ 2.6" in found[0]["statement"] and "U includes sampling." in found[0]["notes"]
    of_four = outcome(result(measurand, 170, samples=4), matrix="Soil")
    assert of_four["spread"]["factor"] == pytest.approx(math.exp(2 * math.hypot(s / 2, 0.05)))
