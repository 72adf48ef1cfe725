"""Long work with a progress bar.

The progress is streamed in the answer to the very request that does the work. So nothing about it is kept in a
process or in the database, where an open transaction would hide it.
"""

import json
import logging
import queue
import threading
from collections.abc import Callable, Iterator
from typing import Any

from django.contrib import messages
from django.core import signing
from django.db import connections
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect, resolve_url
from django.urls import path, reverse
from django.utils import timezone, translation
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from uncertainty.actions.once import once
from uncertainty.forms.base import Form
from uncertainty.models import Record
from uncertainty.phrases import Phrase, Refusal
from uncertainty.progress import Progress, unwatched
from uncertainty.reports.wording import sentence
from uncertainty.views.access import Request, for_readers
from uncertainty.views.saving import SENT_ALREADY, form_digest

STREAM = "application/x-ndjson"
HEARTBEAT_SECONDS = 10
"""Proxies close a connection that stays silent."""
Work = Callable[[Progress], tuple[Record | str, str]]
"""Gives the record or address to go on to, and the message to show there."""

logger = logging.getLogger(__name__)


def only_once(request: Request, act: Callable[[Progress], Record | str], done: str) -> Work:
    """For an action that would be done again if its form were sent twice."""
    digest = form_digest(request)

    def work(progress: Progress) -> tuple[str, str]:
        destination, is_new = once(digest, lambda: resolve_url(act(progress)))
        return destination, done if is_new else str(SENT_ALREADY)

    return work


def with_progress(request: Request, form: Form, work: Work, page_explains: bool = False) -> HttpResponseBase | None:
    """The answer to a valid form, or None if the form has to be shown. The form includes `parts/progress.html`.

    The work opens its own transaction, and must be harmless if the form is sent twice. Where the page has more
    to say about a refusal than its sentence (`page_explains`), the browser sends a refused form again, plainly.
    """
    if request.method != "POST" or not form.is_valid():
        return None
    if request.headers.get("Accept") == STREAM:
        lines = _started(work, page_explains)
        return StreamingHttpResponse(lines, content_type=STREAM, headers={"X-Accel-Buffering": "no"})
    try:
        destination, message = work(unwatched)
    except Refusal as refusal:
        form.refuse(refusal)
        return None
    messages.success(request, message)
    return redirect(destination)


def _started(work: Work, page_explains: bool) -> Iterator[str]:
    """The work has a thread of its own, so that a slow or closed browser neither holds its lock nor undoes it."""
    lines: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()
    language, zone = translation.get_language(), timezone.get_current_timezone()

    def report(share: float, doing: Phrase) -> None:
        lines.put({"share": round(share, 3), "doing": str(doing)})

    def run() -> None:
        with translation.override(language), timezone.override(zone):
            try:
                destination, message = work(report)
                note = signing.dumps([resolve_url(destination), str(message)], salt=__name__, compress=True)
                last = {"go": f"{reverse('work_done')}?{urlencode({'note': note})}"}
            except Refusal as refusal:
                last = {"again" if page_explains else "error": sentence(refusal)}
            except Exception:
                logger.exception("Long work failed")
                last = {"error": _("Something went wrong, and nothing was saved. The server's log has the details.")}
            try:
                connections.close_all()
            finally:
                lines.put(last)

    def stream() -> Iterator[str]:
        line: dict[str, Any] = {}
        while line.keys().isdisjoint({"go", "error", "again"}):
            try:
                line = lines.get(timeout=HEARTBEAT_SECONDS)
            except queue.Empty:
                line = {}
            yield json.dumps(line) + "\n"

    threading.Thread(target=run, name="long work").start()
    return stream()


@for_readers
def work_done(request: Request) -> HttpResponse:
    """A stream's headers have gone before its work ends, so the closing message is set here."""
    try:
        destination, message = signing.loads(request.GET.get("note", ""), salt=__name__, max_age=600)
    except signing.BadSignature:
        return redirect("home")
    messages.success(request, message)
    return redirect(destination)


urlpatterns = [path("done/", work_done, name="work_done")]
