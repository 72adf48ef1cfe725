from tests.routes import page


def routes(site):
    return [page("budget_xlsx", site.budget.pk), page("version_xlsx", site.approved.pk)]
