"""Every route. Each module of views lists its own."""

from uncertainty.views import (
    accounts,
    budgets,
    home,
    measurands,
    methods,
    records,
    results,
    series,
    sign_in,
    statements,
    studies,
    versions,
)

AREAS = (
    home,
    sign_in,
    accounts,
    methods,
    measurands,
    series,
    results,
    studies,
    budgets,
    versions,
    statements,
    records,
)
urlpatterns = [route for area in AREAS for route in area.urlpatterns]
