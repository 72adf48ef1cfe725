from tests.routes import APPROVERS, EDITORS, READERS, Route, form, page


def routes(site):
    budget, version, component = site.budget.pk, site.version.pk, site.budget.components.first().pk
    return [
        *(page(name, budget) for name in ("budget", "budget_print", "budget_pdf")),
        *(form(name, budget) for name in ("budget_edit", "budget_submit", "component_state")),
        *(form(name, budget) for name in ("budget_guide", "budget_route", "budget_sources", "budget_bias")),
        *(form(name, budget) for name in ("budget_retire", "component_link")),
        form("budget_new", site.measurand.pk),
        page("component_choose", budget, by=EDITORS),
        form("component_new", budget, "qc_precision", site.series.pk),
        form("component_edit", component),
        Route("version", (version,), READERS, APPROVERS),
        *(page(name, version) for name in ("version_print", "version_pdf", "version_json")),
        page("statement", site.measurand.pk),
    ]
