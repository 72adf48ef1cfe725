"""Making an audit pack, and fetching it. It changes no record, so an auditor may make one."""

import threading
from datetime import timedelta

from django.http import Http404, HttpResponseBase
from django.shortcuts import render
from django.urls import path, reverse
from django.utils import translation
from django.utils.translation import gettext as _

from uncertainty.forms.pack import PackForm
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress
from uncertainty.reports.pack import shelf
from uncertainty.reports.pack.archive import write_pack
from uncertainty.reports.pack.scope import Depth
from uncertainty.views.access import Request, for_every_role, for_readers
from uncertainty.views.downloads import zip_download
from uncertainty.views.progress import with_progress
from uncertainty.views.saving import posted

_ONE_AT_A_TIME = threading.Lock()
"""A large pack needs much memory. A second is refused, since waiting would take up one of the server's threads."""


def _make(request: Request, form: PackForm, progress: Progress) -> tuple[str, str]:
    scope, own_language = form.scope(), translation.get_language()

    def report(share: float, doing: Phrase) -> None:
        with translation.override(own_language):
            progress(share, doing)

    if not _ONE_AT_A_TIME.acquire(blocking=False):
        raise Refusal("another pack is being made; try again in a minute or two")
    try:
        with translation.override(form.cleaned_data["language"]):
            name = f"{_('Audit pack')} {scope.method or ''} {scope.first or ''} {scope.last}"
            with shelf.new_file(request.user.pk, name) as output:
                write_pack(output, scope, str(request.user), report)
    finally:
        _ONE_AT_A_TIME.release()
    address = reverse("audit_pack") + (f"?method={scope.method.pk}" if scope.method else "")
    return address, _("The pack is ready to download.")


@for_every_role
def audit_pack(request: Request) -> HttpResponseBase:
    today = request.laboratory.today()
    initial = {
        "method": request.GET.get("method"),
        "first": today - timedelta(days=365),
        "last": today,
        "depth": Depth.CONTROL.value,
        "language": translation.get_language(),
    }
    form = PackForm(posted(request), initial=initial)
    return with_progress(request, form, lambda progress: _make(request, form, progress)) or render(
        request, "keeping/pack.html", {"title": _("Audit pack"), "form": form, "packs": shelf.kept_for(request.user.pk)}
    )


@for_readers
def audit_pack_file(request: Request, key: str) -> HttpResponseBase:
    for kept in shelf.kept_for(request.user.pk):
        if kept.key == key:
            return zip_download(kept.path.open("rb"), kept.name)
    raise Http404


urlpatterns = [
    path("audit-pack/", audit_pack, name="audit_pack"),
    path("audit-pack/<slug:key>/", audit_pack_file, name="audit_pack_file"),
]
