"""The whole audit trail."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from uncertainty.forms.audit import AuditFilter
from uncertainty.reports.history import trail_worksheet
from uncertainty.reports.spreadsheet import CSV, XLSX, local_csv, xlsx
from uncertainty.views.access import Request, for_readers
from uncertainty.views.downloads import download
from uncertainty.views.records import listed_events

MOST_EXPORTED = 200_000


@for_readers
def audit_trail(request: Request) -> HttpResponse:
    form = AuditFilter(request.GET)
    events, wanted = form.events(), request.GET.get("export")
    if wanted and events.count() > MOST_EXPORTED:
        form.add_error(
            None, _("An export takes at most %(count)s events. Choose a shorter period.") % {"count": MOST_EXPORTED}
        )
    elif wanted and form.is_valid():
        worksheet = trail_worksheet(events.reverse().iterator())
        if wanted == "xlsx":
            return download(xlsx(worksheet), XLSX, _("Audit trail"), "xlsx")
        return download(local_csv(worksheet), CSV, _("Audit trail"), "csv")
    context = {"title": _("Audit trail"), "form": form, "events": listed_events(request, events), "whole_trail": True}
    return render(request, "keeping/audit.html", context)


urlpatterns = [path("audit/", audit_trail, name="audit_trail")]
