"""Debian's chromium, driven by playwright, on loopback alone."""

from contextlib import contextmanager
from urllib.parse import urlencode
from xml.etree import ElementTree

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from tests.support.servers import program

WIDTHS = {"desktop": {"width": 1280, "height": 800}, "phone": {"width": 360, "height": 740}}
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=_FLAGS)
        yield browser
        browser.close()


def settled(page):
    page.wait_for_selector('#results[aria-busy="false"]', state="attached")


def visit(page, link=""):
    """`link` is a state, or the text after the #. Only the first visit loads the page."""
    fragment = link if isinstance(link, str) else urlencode(link)
    if page.url == "about:blank":
        page.goto(f"/#{fragment}")
    else:
        page.evaluate(
            "to => new Promise((done) => ((onhashchange = done), (location.hash = to))).then(() => 0)",
            fragment,
        )
    settled(page)


def type_into(page, name, text):
    page.fill(f'[name="{name}"]', text)
    page.press(f'[name="{name}"]', "Enter")
    settled(page)


def choose(page, name, value):
    """From a list, or from a row of tabs."""
    field = page.locator(f'[name="{name}"]')
    field.select_option(value) if field.count() == 1 else page.check(f'[name="{name}"][value="{value}"]')
    settled(page)


def work_exercise(page, title):
    page.click("#exercises summary")
    page.get_by_role("button", name=title, exact=True).click()
    settled(page)


def words_in(svg):
    return " | ".join(node.text for node in ElementTree.fromstring(svg).iter() if node.tag.endswith("text"))


def figure_words(page):
    """Of the figure on show. The page's policy lets it show a blob, and not read one, so it is saved."""
    with page.expect_download() as download:
        page.locator("#figure img").evaluate(
            "img => Object.assign(document.createElement('a'), {href: img.src, download: 'shown'}).click()"
        )
    return words_in(download.value.path().read_bytes())


def check_access(page):
    """No serious finding by axe-core, and nothing to scroll sideways."""
    violations = Axe().run(page).response["violations"]
    grave = [each for each in violations if each["impact"] in ("serious", "critical")]
    assert [(each["id"], [node["html"][:200] for node in each["nodes"]]) for each in grave] == []
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
