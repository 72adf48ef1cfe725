from tests.routes import page


def routes(site):
    return [page("work_done")]
