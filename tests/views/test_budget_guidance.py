"""What a budget's pages offer a newcomer next."""

import re

import pytest

from tests import build
from tests.budgeting import given
from tests.equations.building import equation, from_starter, linked, normal
from tests.pages import text
from uncertainty.budgeting.equations.definition import READINGS, Input
from uncertainty.charts.chart import Axis, Chart, Rule, Trace
from uncertainty.charts.plotly import plotly_figure
from uncertainty.charts.scale import LABEL_HEIGHT, Scale, label_shifts
from uncertainty.examples import add_examples
from uncertainty.models import Laboratory, QCSeries, Report
from uncertainty.reports.typesetting import typeset


@pytest.fixture
def stock(db):
    of = build.measurand("Ammonium", "Stock", unit="mg/L", range_low=None, range_high=None)
    return from_starter(of, "standard-solution")


def test_an_equation_is_advised_on_its_largest_input(as_analyst, stock):
    # The purity's 0.1 % / √3 is above the mass's 0.05 %, and the volume's three parts.
    assert "P adds most to U, and is known only from a tolerance." in text(as_analyst.get(stock.get_absolute_url()))


def test_few_readings_come_before_a_larger_input(measurand):
    equation(measurand, "a + b", normal("a", 5, 0.6), Input("b", READINGS, readings=[4, 5, 6]))
    assert str(given.advice(measurand).text).startswith("Measure b more often.")  # 8.65 degrees of freedom


def test_an_equation_for_samples_is_advised_to_take_a_control_until_it_has_one(measurand):
    equation(measurand, "a * f", normal("a", 5, 0.1, per_sample=True), normal("f", 1, 0.01))
    assert str(given.advice(measurand).text).startswith("Put a control in every run")
    build.enter(control := build.series(measurand), given.TWELVE)
    equation(measurand, "a * f", normal("a", 5, 0.1, per_sample=True), linked("f", control, "relative", value=1))
    assert given.advice(measurand).source == ("series", control.pk)


def test_bias_from_another_level_asks_for_bias_and_not_for_a_control(db):
    low = build.measurand(range_low=0.1, range_high=2)
    build.enter(build.series(low), given.spread(5, 1))
    given.rounds(low, [10.1, 9.9, 10.2, 9.8, 10.3, 9.7])
    assert "other_level" in build.warning_codes(low)
    assert given.advice(low).procedure == "bias_from_reference"


def test_a_standard_solution_is_offered_a_range_around_its_value(as_analyst, stock):
    form = as_analyst.get(f"/budgets/{stock.pk}/submit/").context["form"]
    assert (form.initial["range_low"], form.initial["range_high"]) == (900, 1100)


def test_a_linked_component_is_named_after_its_source_which_lists_it(as_analyst, stock, measurand):
    assert "None yet." in text(as_analyst.get(stock.get_absolute_url()))
    data = {"source_budget": stock.pk, "category": "procedure", "scale": "relative"}
    page = as_analyst.post(f"/budgets/{build.budget(measurand).pk}/components/new/linked/", data, follow=True)
    assert "Ammonium in Stock Measurement procedure" in text(page)
    assert "Used in other budgets M-1 · Chlorpyrifos in Tomato" in text(as_analyst.get(stock.get_absolute_url()))


def test_unused_duplicates_are_offered_on_the_scale_of_their_budget(as_analyst, measurand):
    build.enter(build.series(measurand), given.TWELVE)
    pairs = build.series(measurand, QCSeries.Kind.DUPLICATES, "Pairs")
    for week, pair in enumerate(given.PAIRS):
        build.enter(pairs, [pair], first=week, pair=0)
    low = given.another_range(measurand, 0.01, 30, scale="absolute")
    page = as_analyst.get(low.get_absolute_url())
    assert "Uncertainty budget · 0.01 to 30 mg/kg" in text(page)
    offer = re.search(r'href="([^"]+)">Add as a component', page.content.decode())[1]
    component = as_analyst.get(offer).context["form"].instance
    assert (component.series, component.scale) == (pairs, "absolute")
    assert as_analyst.get(measurand.get_absolute_url()).context["budgets"][0] == low


def test_labels_of_rules_that_coincide_are_set_apart_and_others_stay():
    rules = [Rule(10, "Certified"), Rule(10, "Mean"), Rule(9, "Far")]
    chart = Chart("", Axis(), Axis(limits=(8, 12)), [Trace("markers", [1], [10])], rules)
    assert label_shifts(chart, Scale(chart.y, []), 200) == [-LABEL_HEIGHT / 2, LABEL_HEIGHT / 2, 0]
    assert [each.get("yshift") for each in plotly_figure(chart)["layout"]["annotations"]] == [-6, 6, None]


def test_the_examples_can_be_added_to_a_laboratory_with_no_name(db):
    assert Laboratory.current().name == ""
    add_examples(build.ACTOR)
    assert Report.objects.filter(status=Report.Status.ISSUED).exists()


@pytest.mark.parametrize(
    ("typed", "same"), [("a / b / c / d", "a / (b * c * d)"), ("a / (b + c) / d", "a / ((b + c) * d)")]
)
def test_repeated_division_is_set_as_one_fraction(typed, same):
    assert typeset(typed) == typeset(same)


def test_a_rule_is_drawn_over_the_grid():
    [line] = plotly_figure(Chart("", Axis(), Axis(), [], [Rule(10)]))["layout"]["shapes"]
    assert line["layer"] == "above"
