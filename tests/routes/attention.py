from tests.routes import page


def routes(site):
    return [
        page("attention"),
        page("attention_topic", "awaiting"),
        page("attention_method", "quiet", site.measurand.method_id),
        page("uncertainties"),
        page("search"),
    ]
