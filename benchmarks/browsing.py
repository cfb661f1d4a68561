"""A browser window whose times are the dashboard's own."""

import statistics
import time
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from tests.browser import driving

_WINDOW_OPENS_IN_SECONDS = 1.5  # Chromium spends a second of processor time on a new window's own parts
_REPEATS, _MOST_RATIO = 5, 1.2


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


def compare_offices(homes: Mapping[str, Path], pages: Mapping[str, tuple[str, str]]) -> None:
    """Print how long each page takes in a small office and in a large one. A page is its path and its `ready`."""
    with ExitStack() as running:
        dashboards = [driving.Dashboard(home, driving.ELV_DASHBOARD) for home in homes.values()]
        for dashboard in dashboards:
            running.callback(dashboard.stop)
        browser = driving.launch(running.enter_context(sync_playwright()))
        print(f"| Page, in a new browser | {' | '.join(homes)} | Ratio | Target |\n|---|---|---|---|---|")
        for name, (path, ready) in pages.items():
            # In turns, so that both meet the same load. The first turn waits for the servers to start, and is left out.
            urls = [dashboard.url + path for dashboard in dashboards]
            turns = [[seconds_to_open(browser, url, ready) for url in urls] for _ in range(_REPEATS + 1)]
            short, long = map(statistics.median, zip(*turns[1:], strict=True))
            print(f"| {name} | {short:.2f} s | {long:.2f} s | {long / short:.2f} | {_MOST_RATIO} |", flush=True)
