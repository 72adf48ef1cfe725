"""The plots of studies. Each module here has `PLOTS`: by procedure, a function of the described study and its unit."""

from collections.abc import Callable
from functools import cache
from typing import Any

from uncertainty.charts.chart import Chart
from uncertainty.discovery import declared

Study = dict[str, Any]
"""What `describe_study` gives."""


@cache
def _plots() -> dict[str, Callable[[Study, str], list[Chart]]]:
    return {procedure: plot for plots in declared(__name__, "PLOTS") for procedure, plot in plots.items()}


def study_charts(study: Study, unit: str) -> list[Chart]:
    plot = _plots().get(study["procedure"])
    return plot(study, unit) if plot else []
