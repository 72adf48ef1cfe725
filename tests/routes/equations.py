from tests import build
from tests.equations import building
from tests.routes import EDITORS, NOBODY, Route, form, page


def routes(site):
    measurand = site.measurand.method.measurands.filter(analyte="Acidity").first()
    if measurand is None:
        measurand = build.measurand("Acidity", unit="mol/L")
        building.from_starter(measurand, "titration")
    budget = build.budget(measurand).pk
    return [
        form("equation_edit", budget),
        *(Route(name, (budget,), NOBODY, EDITORS) for name in ("equation_preview", "equation_simulate")),
        page("equation_statement", measurand.pk),
    ]
