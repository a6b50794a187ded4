import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.story.server import PATIENCE_SECONDS, Server


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))))
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def server(data):
    with Server(data) as started:
        yield started


@pytest.fixture
def new_page(browser, server):
    """Pages that fail the test on a script error, a broken security policy or a request to another host."""
    faults, contexts = [], []
    # The last two are the browser's own PDF viewer.
    own = (server.address, "data:", "chrome-extension:", "chrome:")

    def open_page(username=None, password=None, **options):
        contexts.append(browser.new_context(base_url=server.address, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        page.on("request", lambda sent: sent.url.startswith(own) or faults.append(sent.url))
        page.goto("/")
        if username:
            page.get_by_label("Username").fill(username)
            page.get_by_label("Password").fill(password or username)
            page.keyboard.press("Enter")
            page.wait_for_url(lambda address: "/login" not in address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
