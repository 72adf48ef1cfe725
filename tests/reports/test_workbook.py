"""Each workbook is recalculated by IronCalc, which shares no code with Incerta."""

import io
import math

import ironcalc
import openpyxl
import pytest
from django.urls import reverse

from tests import build
from tests.budgeting.test_degrees_of_freedom import modified_with_a_mixed_base, with_sampling_alone
from tests.equations.building import equation, normal
from tests.sampling import LEAD_TARGETS, SULFATE_TARGETS, site
from uncertainty.actions.budgets import set_route
from uncertainty.actions.sampling_studies import choose_method
from uncertainty.budgeting.equations.definition import Input
from uncertainty.budgeting.totals import combined_at
from uncertainty.examples import add_examples
from uncertainty.models import Budget, Component

pytestmark = pytest.mark.django_db
U, U_PCT, K = "Expanded uncertainty, U", "Relative expanded uncertainty", "Coverage factor, k"
LEVEL, REPLICATES, SAMPLES = "Level of the result, x", "Replicates per sample, m", "Samples averaged, n"


class Workbook:
    def __init__(self, content, path):
        self.written = openpyxl.load_workbook(io.BytesIO(content))
        self.stored = openpyxl.load_workbook(io.BytesIO(content), data_only=True).worksheets[0]
        self.sheet = self.written.worksheets[0]
        self.written.save(path)  # openpyxl drops the formulas' stored values, so they cannot be what is read
        self.model = ironcalc.load_from_xlsx(str(path), "en", "UTC")
        self.model.evaluate()

    def rows(self, label):
        return [cell.row for cell in self.sheet["A"] if cell.value == label]

    def value(self, label, column=2, which=0):
        return self.model.get_cell_value(0, self.rows(label)[which], column)

    def type(self, label, value, column=2):
        self.model.set_user_input(0, self.rows(label)[0], column, str(value))
        self.model.evaluate()

    def check(self):
        """Every formula gives the value that is stored with it, and U is a formula that gives Incerta's."""
        for cell in (cell for row in self.sheet.rows for cell in row if cell.data_type == "f"):
            stored = self.stored[cell.coordinate].value
            found = self.model.get_cell_value(0, cell.row, cell.column)
            assert found == (
                pytest.approx(stored, rel=1e-7, abs=1e-15) if isinstance(stored, int | float) else stored or ""
            )
        for which, row in enumerate(self.rows(U)):
            assert self.sheet.cell(row, 2).data_type == "f"
            assert self.value(U, 2, which) == pytest.approx(self.value(U, 3, which), rel=1e-7)
        return self


@pytest.fixture
def exported(as_analyst, tmp_path):
    def export(record):
        route = "budget_xlsx" if isinstance(record, Budget) else "version_xlsx"
        return Workbook(as_analyst.get(reverse(route, args=[record.pk])).content, tmp_path / "budget.xlsx").check()

    return export


def test_a_version_gives_the_published_U_and_holds_its_raw_data(exported, measurand):
    series = build.chlorpyrifos(measurand)
    version = build.approve(measurand)
    build.enter(series, [0.1], first=20, spike_level=0.5)
    book = exported(version)
    assert round(book.value(U_PCT)) == 54  # Codex, draft annex to CXG 59, example 5
    assert [cell.value for cell in book.written["Spikes"]["J"][1:]] == [each / 200 for each in build.RECOVERIES]
    assert any(version.sha256 in str(cell.value) for cell in book.sheet["A"])


def test_a_changed_component_reaches_U_and_k(exported, measurand):
    build.stated(build.budget(measurand), 3.0, "precision", name="Precision", stated_dof=2)
    build.stated(build.budget(measurand), 4.0, "bias", name="Bias")
    book = exported(build.budget(measurand))
    assert book.value(U_PCT) == pytest.approx(10)
    book.type("Bias", 0, column=5)
    assert (book.value(K), book.value(U_PCT)) == pytest.approx((4.3027, 3 * 4.3027), rel=1e-4)  # Student's t, 2 dof


def test_a_function_of_the_level_follows_the_level(exported, measurand):
    build.stated(build.budget(measurand), 0.3, "precision", scale=Component.Scale.ABSOLUTE)
    build.stated(build.budget(measurand), 4.0, "bias")
    book = exported(build.budget(measurand))
    book.type(LEVEL, 10)
    assert book.value(U) == pytest.approx(1.0)


def test_replicates_change_the_parts_and_their_degrees_of_freedom_as_in_a_statement(exported, measurand):
    build.enter(build.series(measurand), [[10 + run % 3, 10.4 + run % 4] for run in range(7)])
    book = exported(build.budget(measurand))
    for replicates in (2, 3, 10):
        book.type(REPLICATES, replicates)
        combined = combined_at(build.budget(measurand).live, None, replicates)
        found = book.value(U_PCT), book.value("Effective degrees of freedom")
        assert found == pytest.approx((combined.U_pct, combined.dof))


def test_a_base_budget_of_mixed_scales_has_its_coverage_factor_at_each_level(exported):
    book = exported(build.budget(modified_with_a_mixed_base()))
    for level, k in ((0.1, 3.1824), (50, 2)):  # Student's t, 3 dof
        book.type(LEVEL, level)
        assert book.value(K) == pytest.approx(k, rel=1e-4)


def test_more_samples_leave_a_sampling_studys_degrees_of_freedom_as_they_are(exported):
    measurand = with_sampling_alone(1)
    book = exported(build.budget(measurand))
    book.type(SAMPLES, 4)
    expected = 1.94**2 / (1.44**2 / 6 + 0.5**2 / 12)  # MS_s = 1.44 on 6 degrees of freedom, MS_a = 0.5 on 12
    assert book.value("Effective degrees of freedom") == pytest.approx(expected)
    assert combined_at(build.budget(measurand).live, 10, 1, 4).dof == pytest.approx(expected)


def test_the_default_shows_the_laboratorys_own_U_too(exported, measurand):
    build.chlorpyrifos(measurand)
    set_route(build.ACTOR, build.budget(measurand), "default")
    book = exported(build.budget(measurand))
    assert [round(book.value(U_PCT, which=which)) for which in (0, 1)] == [50, 54]


@pytest.mark.parametrize(("function", "expected"), [("horwitz", [64, 32]), ("thompson", [44, 32])])
def test_a_prediction_is_taken_anew_at_each_level(exported, measurand, function, expected):
    set_route(build.ACTOR, build.budget(measurand), "horwitz", function=function)
    book = exported(build.budget(measurand))
    for level, U_pct in zip((0.01, 1), expected, strict=True):
        book.type(LEVEL, level)
        assert book.value(U_PCT) == pytest.approx(U_pct)


def test_more_samples_average_sampling_and_repeatability_alone(exported):
    measurand = site()
    for u, covers in ((4, "repeatability"), (3, "between_run")):
        build.stated(build.budget(measurand), u, covers)
    choose_method(build.ACTOR, build.study(measurand, "sampling", targets=SULFATE_TARGETS), "classical", "As the guide")
    book = exported(build.budget(measurand))
    book.type(SAMPLES, 4)
    assert book.value("Combined standard uncertainty, u") / book.value(LEVEL) * 100 == pytest.approx(
        math.hypot(100 * 2.03482416316 / 13.4796875 / 2, 4 / 2, 3)
    )


def test_a_logarithmic_budget_gives_its_factor(exported):
    measurand = site()
    choose_method(build.ACTOR, build.study(measurand, "sampling", targets=LEAD_TARGETS), "log", "Skewed")
    budget = build.budget(measurand)
    assert exported(budget).value("Expanded uncertainty factor") == pytest.approx(budget.live["result"]["factor"])


def test_an_equations_sensitivities_follow_its_inputs(exported, measurand):
    book = exported(equation(measurand, "a*b", normal("a", 2, 0.1), normal("b", 3, 0.2)))
    assert (book.value("Result"), book.value(U)) == pytest.approx((6, 1))
    book.type("b", 9.6)
    assert (book.value("Result"), book.value(U)) == pytest.approx((19.2, 2 * math.hypot(0.96, 0.4)))


@pytest.mark.parametrize(
    "text",
    [
        "-a^2 + b^a - 2^-c - (a - b)/(c*a)",
        "t = sqrt(a)*exp(b)/ln(c)\nlog10(t) + abs(-t)*pi + t",
        "sin(a) + cos(b)*tan(c) + asin(a/4) - acos(b/4)*atan(c)",
        "(-a)^n + b*c + sqrt(z)",
    ],
)
@pytest.mark.parametrize("correlations", [[], [["a", "b", -0.6], ["b", "c", 0.3]]])
def test_every_operation_and_correlation_gives_incertas_figures(exported, measurand, text, correlations):
    inputs = [normal("a", 2, 0.01, dof=3.0), normal("b", 3, 2, relative=True, dof=4.0), normal("c", 1.5, 0.01)]
    exact = [Input("n", "exact", 2.0), Input("z", "exact", 0.0)]
    budget = equation(measurand, text, *inputs, *exact, correlations=correlations)
    book, linear = exported(budget), budget.live["equation"]["linear"]
    found = [book.value(label) for label in ("Result", "Effective degrees of freedom", K, U)]
    assert found == pytest.approx([linear[key] for key in ("value", "dof", "k", "U")])


def test_every_example_recalculates_to_its_U(exported):
    add_examples(build.ACTOR)
    budgets = [each for each in Budget.objects.filter(retired=False) if each.live["result"]]
    assert len(budgets) > 15
    for budget in budgets:
        book, result = exported(budget), budget.live["result"]
        if result.get("interval"):
            assert book.value("U, its wider side") == pytest.approx(result["U"])
        else:
            label, key = (U, "U") if result["U_pct"] is None else (U_PCT, "U_pct")
            assert book.value(label) == pytest.approx(result[key]), budget.measurand


def test_a_name_never_becomes_a_formula(exported, measurand):
    build.stated(build.budget(measurand), 3.0, "precision", name="=1+1")
    book = exported(build.budget(measurand))
    assert book.sheet.cell(book.rows("=1+1")[0], 1).data_type == "s"


def test_a_budget_with_no_U_still_exports(exported, measurand):
    assert exported(build.budget(measurand)).rows("The budget has no U yet.")
