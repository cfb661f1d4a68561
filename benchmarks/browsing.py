"""A browser window whose times are the dashboard's own."""

import time

from playwright.sync_api import Browser, Page

from tests.browser import driving

_WINDOW_OPENS_IN_SECONDS = 1.5  # Chromium spends a second of processor time on a new window's own parts


def new_window(browser: Browser) -> Page:
    """With nothing cached. Unlike the tests' pages it watches no requests, which would slow each of them."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.set_default_timeout(driving.PATIENCE_MS)
    time.sleep(_WINDOW_OPENS_IN_SECONDS)
    return page


def seconds_to_open(browser: Browser, url: str, ready: str) -> float:
    """Until the page has something that the selector `ready` matches."""
    page = new_window(browser)
    page.goto(url, wait_until="commit")
    seconds = page.wait_for_function("ready => document.querySelector(ready) && performance.now() / 1000", arg=ready)
    taken = float(seconds.json_value())
    driving.settle(page)
    page.context.close()
    return taken
