"""Chromium, driven against a live server. An error in the browser's console fails the test."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.needs import require

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 60_000


def chromium_path():
    """The headless shell is the same engine without the browser's own windows, and much quicker."""
    names = [os.environ.get("INCERTA_CHROMIUM", ""), "chromium-headless-shell", "chromium", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@pytest.fixture
def page(live_server, transactional_db, monkeypatch):
    # Playwright keeps an event loop in this thread, which Django would take for async code.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    path, errors = require(chromium_path(), "Chromium"), []
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        context = browser.new_context(base_url=live_server.url, viewport={"width": 1280, "height": 900})
        context.set_default_timeout(PATIENCE_MS)
        opened = context.new_page()
        opened.on("console", lambda message: message.type == "error" and errors.append(message.text))
        opened.on("pageerror", lambda error: errors.append(str(error)))
        yield opened
        browser.close()
    assert errors == []
