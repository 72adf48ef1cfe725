from tests.routes import ADMINISTRATORS, ANYONE, APPROVERS, NOBODY, READERS, Route, form, page


def routes(site):
    return [
        page("home"),
        page("integrity"),
        form("backup", by=ADMINISTRATORS),
        *(form(name, by=ANYONE) for name in ("setup", "sign_in", "healthz")),
        *(Route(name, (), NOBODY, ANYONE) for name in ("sign_out", "language")),
        form("password", by=READERS),
        page("accounts", by=ADMINISTRATORS),
        form("account_new", by=ADMINISTRATORS),
        form("account_edit", site.users["analyst"].pk, by=ADMINISTRATORS),
        page("history", "user", site.users["analyst"].pk),
        page("audit_trail"),
        page("validation"),
        *(form(name, by=APPROVERS) for name in ("laboratory", "examples_add", "examples_put_away")),
    ]
