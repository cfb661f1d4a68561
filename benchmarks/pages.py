"""How quickly the dashboard answers, as a browser sees it: python -m benchmarks.pages

Each time runs from the action until the browser has painted the result.
"""

import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Locator, Page, sync_playwright

from benchmarks.browsing import new_window, seconds_to_open
from elv_core.folders import DATA_FOLDER
from tests.browser import driving

REPEATS = 5
FIRST_PAGE_TARGET, SELECTION_TARGET, PRICING_TARGET = 2.0, 0.1, 0.5  # the last two on 59 cars
DAYS = (("day-59", 2, 1, 0.5), ("day-600", 24, 12, 2.0))  # the list, its 3-car and 2-car trucks, the target for a click

# The sample day can be clicked or, where a plan is saved, its figures can be read.
_USABLE = ".st-key-inputs details[open] button[kind], .board .figures"

# Timed inside the page, so that the driver's own polling is not counted.
_TIME_THE_NEXT_CLICK = """() => {
    const app = document.querySelector("[data-testid=stApp]");
    window.answered = new Promise(resolve => addEventListener("click", ({timeStamp}) => {
        let ran = false;
        new MutationObserver((_, observer) => {
            if (app.dataset.testScriptState !== "notRunning") ran = true;
            else if (ran) {
                observer.disconnect();
                requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - timeStamp) / 1000)));
            }
        }).observe(app, {attributeFilter: ["data-test-script-state"]});
    }, {once: true, capture: true}));
}"""

_TIME_UNTIL_SHOWN = """([event, selector]) => {
    window.answered = new Promise(resolve => addEventListener(event, ({timeStamp}) => {
        const look = () => document.querySelector(selector)
            ? setTimeout(() => resolve((performance.now() - timeStamp) / 1000))
            : requestAnimationFrame(look);
        requestAnimationFrame(look);
    }, {once: true, capture: true}));
}"""

Row = tuple[str, list[float], float | None]


def main() -> None:
    print("| Action | Median | Slowest | Target |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        dashboard = driving.Dashboard(home, driving.ELV_DASHBOARD)
        try:
            for action, seconds, target in _measure(driving.launch(playwright), dashboard):
                median, wanted = statistics.median(seconds), f"{target:g} s" if target else "none"
                print(f"| {action} | {median:.2f} s | {max(seconds):.2f} s | {wanted} |", flush=True)
        finally:
            dashboard.stop()


def _measure(browser: Browser, dashboard: driving.Dashboard) -> Iterator[Row]:
    visit = partial(seconds_to_open, browser, dashboard.url, _USABLE)
    _wait_for_quiet(psutil.Process(dashboard.process.pid))
    yield "First page, new browser", _repeated(visit), FIRST_PAGE_TARGET
    for day, three_car, two_car, target in DAYS:
        page = _planned(browser, dashboard.url, DATA_FOLDER / "days" / f"{day}.csv", three_car, two_car)
        cars = f"{day.removeprefix('day-')}-car plan"
        is_usual, stops = day == "day-59", page.locator(".board .loading.movable").all()
        picked, dragged = stops[:REPEATS], stops[-REPEATS:]  # each car once, as the board remembers its prices
        yield f"Select a car, {cars}", [_select(page, stop) for stop in picked], SELECTION_TARGET if is_usual else None
        yield f"Price a drag, {cars}", [_price(page, stop) for stop in dragged], PRICING_TARGET if is_usual else None
        yield f"Fold or unfold the list, {cars}", _clicks(page, ".st-key-inputs summary >> nth=0"), target
        driving.open_inputs(page)
        step_up = "[data-testid=stNumberInput]:has-text('Broker surcharge') [data-testid=stNumberInputStepUp]"
        yield f"Change the surcharge, {cars}", _clicks(page, step_up), target
        page.context.close()
        yield f"First page, new browser, {cars}", _repeated(visit), FIRST_PAGE_TARGET


def _repeated(measure: Callable[[], float]) -> list[float]:
    return [measure() for _ in range(REPEATS)]


def _planned(browser: Browser, url: str, day: Path, three_car: int, two_car: int) -> Page:
    page = new_window(browser)
    page.goto(url)
    driving.open_inputs(page)
    driving.set_number(page, "3-car trucks", three_car)
    driving.set_number(page, "2-car trucks", two_car)
    driving.plan_list(page, day)
    page.locator(".board .loading.movable").first.wait_for()
    return page


def _clicks(page: Page, selector: str) -> list[float]:
    def click() -> float:
        time.sleep(1)  # a person's pause, in which the last click's animation ends
        page.evaluate(_TIME_THE_NEXT_CLICK)
        page.locator(selector).click()
        return float(page.evaluate("window.answered"))

    return _repeated(click)


def _select(page: Page, stop: Locator) -> float:
    """From the click until the car's card shows, with its trip brought forward."""
    page.evaluate(_TIME_UNTIL_SHOWN, ["click", ".board:has(.picked.forward) .card:not([hidden])"])
    stop.click()
    return _answered(page)


def _price(page: Page, stop: Locator) -> float:
    """From the first move of a drag until every place shows its price or its rule."""
    stop.hover()
    page.mouse.down()
    page.evaluate(_TIME_UNTIL_SHOWN, ["pointermove", ".board .target"])
    page.mouse.move(100, 400)
    seconds = _answered(page)
    page.mouse.up()
    return seconds


def _answered(page: Page) -> float:
    seconds = float(page.evaluate("window.answered"))
    page.keyboard.press("Escape")
    time.sleep(0.3)
    driving.settle(page)
    return seconds


def _wait_for_quiet(server: psutil.Process) -> None:
    """Until the workers have loaded the solver."""
    while len(workers := server.children()) < 2 or any(worker.cpu_percent(0.5) > 5 for worker in workers):
        time.sleep(0.5)


if __name__ == "__main__":
    main()
