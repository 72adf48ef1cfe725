from tests.routes import page


def routes(site):
    return [page("help", "README.md"), page("help", "equations.md")]
