"""The manual, served by the app so that it needs no internet."""

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import path

from uncertainty import manual
from uncertainty.views.access import Request, for_readers


@for_readers
def help_page(request: Request, name: str) -> HttpResponse:
    if name not in manual.files():
        raise Http404
    if name.endswith(".png"):
        return HttpResponse(manual.files()[name].read_bytes(), content_type="image/png")
    page = manual.page(name)
    context = {"title": page.title, "html": page.html, "written_in": name.rpartition("/")[0] or "en"}
    return render(request, "help.html", context | {"is_contents": name == manual.CONTENTS})


# Addresses end in the file's name, so the manual's relative links work as they do in a checkout.
urlpatterns = [path("help/<path:name>", help_page, name="help")]
