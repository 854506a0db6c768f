"""Debian's chromium, driven by playwright, on loopback alone."""

from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.support.servers import program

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
