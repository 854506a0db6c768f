"""The README's picture of the playground."""

from tests.support.browser import chromium, settled
from tests.support.servers import ROOT, running_server

EXERCISE = "Beta(3, 9) by rejection"


def take_picture() -> None:
    with running_server() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(server.url)
        settled(page)
        page.click("#exercises summary")
        page.get_by_role("button", name=EXERCISE, exact=True).click()
        settled(page)
        page.screenshot(path=ROOT / "docs/playground.png")
