from xml.etree import ElementTree

import plotly.graph_objects

from uncertainty.charts.chart import Axis, Band, Chart, Rule, Trace
from uncertainty.charts.plotly import plotly_figure
from uncertainty.charts.svg import svg

NAME = "<a href='x'>&</a>"
KINDS = ("markers", "line", "line+markers", "bars", "row_bars")
CHART = Chart(
    NAME,
    Axis(NAME, [(1, NAME)]),
    Axis(NAME),
    [Trace(kind, [1, 2], [3, None], NAME, hover=[NAME] * 2, labels=[NAME] * 2, error=[1, 1]) for kind in KINDS],
    [Rule(2, NAME), Rule(1, NAME, axis="x")],
    [Band(1, 2)],
)


def test_plotly_accepts_the_figure_and_finds_no_markup_in_it():
    figure = plotly_figure(CHART)
    assert len(plotly.graph_objects.Figure(figure).data) == len(KINDS)
    assert "<a" not in repr(figure)


def test_the_svg_is_well_formed_and_holds_the_text_as_text():
    assert NAME in [element.text for element in ElementTree.fromstring(svg(CHART)).iter()]
