from tests.results import samples
from tests.routes import APPROVERS, form, page


def routes(site):
    specification = samples.limit(site.measurand, upper_limit=0.5)
    issued = samples.issued(samples.result(site.measurand, 0.4))
    held = samples.draft(samples.result(site.measurand, 900), sample_code="S-2")
    samples.draft(samples.result(site.measurand, 0.6), sample_code="S-3")
    return [
        *map(page, ("reports", "specifications")),
        *(page(name, issued.pk) for name in ("report", "report_print", "report_pdf", "report_xlsx", "report_json")),
        page("reported_result", samples.stored(issued).pk),
        *map(form, ("report_new", "reports_upload", "reports_issue", "specifications_import")),
        *(form(name, held.pk) for name in ("report_edit", "report_issue", "report_discard")),
        form("report_release", held.pk, by=APPROVERS),
        form("report_amend", issued.pk),
        form("specification_new", site.measurand.pk),
        form("specification_edit", specification.pk),
    ]
