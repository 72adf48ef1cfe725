"""Following every link, and filling forms, as a browser without scripts would."""

from collections import deque
from urllib.parse import parse_qs, urldefrag, urljoin, urlsplit

import lxml.html
from django.urls import resolve


def crawl(client, starts):
    """The address, route and response of each start, and of a link to each other route and set of parameters."""
    waiting, seen, kinds = deque(starts), set(starts), set()
    while waiting:
        address = waiting.popleft()
        parts = urlsplit(address)
        match = resolve(parts.path)
        kind = (match.view_name, *sorted(parse_qs(parts.query, keep_blank_values=True)))
        if kind in kinds and address not in starts:
            continue
        kinds.add(kind)
        response = client.get(address, follow=True)
        yield address, match.view_name, response
        if is_html(response):
            for link in lxml.html.fromstring(response.content).xpath("//a/@href"):
                target = urldefrag(urljoin(address, link)).url
                if target.startswith("/") and target not in seen:
                    seen.add(target)
                    waiting.append(target)


def is_html(response):
    return response["Content-Type"].startswith("text/html")


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def unchanged_form(response):
    """What the page's form posts when Save is pressed at once."""
    (form,) = lxml.html.fromstring(response.content).xpath("//main//form[@method='post' and not(@action)]")
    posted = {}
    for name, value in form.form_values():
        # A browser drops the line break that follows a textarea's opening tag.
        posted.setdefault(name, []).append((value or "").removeprefix("\n"))
    return posted
