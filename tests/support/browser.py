"""Fixtures and checks for tests that drive Chromium."""

import os
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.test import Client
from playwright.sync_api import expect, sync_playwright

from tests.support import PASSWORD

WIDE = {"width": 1360, "height": 900}
PHONE = {"width": 375, "height": 740}
CONTEXTS = pytest.StashKey()


def find_chromium(playwright):
    """The headless shell goes first, since it opens pages with much less work."""
    installed = map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"))
    candidates = (*installed, playwright.chromium.executable_path)
    return next((path for path in candidates if path and Path(path).exists()), None)


@pytest.fixture(scope="session")
def browser():
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop on this thread, which Django mistakes for asynchronous code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        path = find_chromium(playwright)
        if not path:
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium was not found")
        expect.set_options(timeout=15_000)
        # An imitated graphics card takes a sixth of the time.
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-software-rasterizer"])


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_teardown(item):
    """Pages close before any server stops, or one that is still loading would report its lost scripts."""
    for context in item.stash.get(CONTEXTS, ()):
        context.close()


@pytest.fixture
def open_page(browser, request):
    """Opens pages with cookies of their own. A console error or a request to another host fails the test."""
    contexts, faults = request.node.stash.setdefault(CONTEXTS, []), []

    def open_page(base_url, *, viewport=WIDE, refusals=(), **options):
        """`refusals` are the error statuses that the test provokes; Chromium logs each as a console error."""

        def on_console(message):
            if message.type == "error" and not any(f"status of {status}" in message.text for status in refusals):
                faults.append(f"{message.text} ({message.location['url']})")

        def on_request(sent):
            if urlsplit(sent.url).netloc not in ("", urlsplit(base_url).netloc):
                faults.append(f"request to {sent.url}")

        context = browser.new_context(
            base_url=base_url, viewport=viewport, locale="en-GB", reduced_motion="reduce", **options
        )
        context.set_default_timeout(15_000)
        contexts.append(context)
        context.on("console", on_console)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("request", on_request)
        return context.new_page()

    yield open_page
    assert not faults


@pytest.fixture
def page(live_server, open_page):
    return open_page(live_server.url)


def sign_in(page, user):
    """Gives the page a session in the test database, skipping the form."""
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    name = settings.SESSION_COOKIE_NAME
    page.context.add_cookies([{"name": name, "value": client.cookies[name].value, "domain": "localhost", "path": "/"}])


def sign_in_by_form(page, username, password=PASSWORD):
    page.goto("/")
    page.locator("[name=username]").fill(username)
    page.locator("[name=password]").fill(password)
    page.get_by_role("button", name="Sign in").click()
    expect(page.locator("#navigation")).to_be_attached()


def assert_accessible(page):
    """No serious or critical axe finding. Only contrast can differ in the dark, so only that is run twice."""
    page.evaluate(Axe().axe_script)
    findings = []
    for scheme, options in (("dark", {"runOnly": ["color-contrast", "link-in-text-block"]}), ("light", {})):
        page.emulate_media(color_scheme=scheme)
        violations = page.evaluate(
            "async options => (await axe.run({...options, resultTypes: ['violations']})).violations", options
        )
        findings += [
            f"{scheme}: {violation['id']}: {node['html']}: {node['failureSummary']}"
            for violation in violations
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"][:3]
        ]
    assert not findings, "\n".join(findings)


def assert_fits_a_phone(page):
    before = page.viewport_size
    page.set_viewport_size(PHONE)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.set_viewport_size(before)


def assert_usable(page):
    assert_fits_a_phone(page)
    assert_accessible(page)
