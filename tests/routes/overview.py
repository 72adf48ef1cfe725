from tests.routes import APPROVERS, form, page


def routes(site):
    method = site.measurand.method_id
    return [
        *(page(name, method) for name in ("method_xlsx", "method_csv")),
        *(form(name, method) for name in ("selection_settings", "selection_submit")),
        form("selection_approve", method, by=APPROVERS),
    ]
