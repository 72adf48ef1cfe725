from tests import build
from tests.routes import EDITORS, form, page
from uncertainty.actions.qc import save_lot
from uncertainty.models import ControlLot


def routes(site):
    method, measurand, series = site.measurand.method_id, site.measurand.pk, site.series.pk
    result = site.series.results.first().pk
    lot = save_lot(build.ACTOR, ControlLot(series=build.series(site.measurand), code="A"))
    return [
        *(page(name) for name in ("methods", "matrices")),
        *(form(name) for name in ("method_new", "matrix_new")),
        page("method", method),
        *(form(name, method) for name in ("method_edit", "measurand_new")),
        form("matrix_edit", site.measurand.matrix_id),
        page("measurand", measurand),
        *(form(name, measurand) for name in ("measurand_edit", "series_new")),
        page("series", series),
        *(form(name, series) for name in ("series_edit", "series_enter", "lot_new")),
        form("lot_edit", lot.pk),
        page("result", result),
        *(form(f"result_{name}", result) for name in ("correct", "exclude", "include", "count")),
        page("study_choose", measurand, by=EDITORS),
        form("study_new", measurand, "precision"),
        page("study", site.study.pk),
        form("study_edit", site.study.pk),
        page("history", "measurand", measurand),
        *(form(name, "qcseries", series) for name in ("retire", "restore")),
    ]
