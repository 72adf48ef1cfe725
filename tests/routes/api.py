from tests.routes import ADMINISTRATORS, ANYONE, READERS, form, page
from uncertainty.actions.tokens import make_token


def routes(site):
    administrator = site.users["administrator"]
    make_token(administrator, "LIMS")
    return [
        *(page(name, by=ANYONE) for name in ("api:docs", "api:openapi-json")),
        form("tokens", by=READERS),
        form("token_revoke", administrator.tokens.get().pk, by=ADMINISTRATORS),
    ]
