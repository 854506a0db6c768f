import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import WIDTHS, chromium

_LOOPBACK = re.compile(r"(blob:)?http://127\.0\.0\.1:")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def refusals():
    """The statuses that a test means to cause. The browser itself logs each as an error."""
    return []


@pytest.fixture
def page(browser, server, refusals):
    """Fails the test on any console error or outside request."""
    context, faults = browser.new_context(base_url=server.url, viewport=WIDTHS["desktop"]), []
    page = context.new_page()
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error.stack))
    context.on("request", lambda request: _LOOPBACK.match(request.url) or faults.append(request.url))
    yield page
    context.close()
    assert [fault for fault in faults if not any(f"status of {code}" in fault for code in refusals)] == []


@pytest.fixture(params=["desktop", pytest.param("phone", marks=pytest.mark.slow)])
def screen(page, request):
    """The page at each width."""
    page.set_viewport_size(WIDTHS[request.param])
    return page
