from tests.routes import APPROVERS, form, page


def routes(site):
    method, series = site.measurand.method_id, site.series.pk
    return [
        *(page(name, series) for name in ("series_print", "series_pdf", "series_review")),
        form("series_note", series),
        form("series_limits", series, by=APPROVERS),
        form("method_limits", method, by=APPROVERS),
        page("heat_map", method),
    ]
