"""The README's picture of the playground."""

from tests.support.browser import chromium, settled, work_exercise
from tests.support.servers import ROOT, running_server

EXERCISE = "A normal from a Cauchy, step by step"
PROPOSALS = 260


def take_picture() -> None:
    with running_server() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto(server.url)
        settled(page)
        work_exercise(page, EXERCISE)
        page.fill("#position", str(PROPOSALS))
        page.locator("#position").blur()
        page.screenshot(path=ROOT / "docs/playground.png")
