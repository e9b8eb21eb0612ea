"""A real Chromium with no network."""

import os
import shutil
from contextlib import contextmanager

import pytest

from tests.support.needs import unavailable

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    with running_chromium() as chromium:
        yield chromium


@contextmanager
def running_chromium():
    from playwright.sync_api import sync_playwright

    names = [
        os.environ.get("PROPWATCH_TEST_BROWSER"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    ]
    path = next(filter(None, (shutil.which(name) for name in names if name)), None)
    if path is None:
        unavailable("no Chromium: install it, or set PROPWATCH_TEST_BROWSER")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=_QUIET)
        yield chromium
        chromium.close()


@pytest.fixture
def open_offline(browser):
    """Opens a file. The test fails if the page logs an error or reaches for the network."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
    faults = []

    def open_page(path):
        page = context.new_page()
        page.on("console", lambda said: said.type == "error" and faults.append(said.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith("http") and faults.append(sent.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert faults == []
