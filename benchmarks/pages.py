"""How quickly the dashboard answers, as a browser sees it: python -m benchmarks.pages

Each time runs from the action until the browser has painted the result.
"""

import argparse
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
FIRST_PAGE_TARGET = 2.0
DAYS = (("day-59", 2, 1), ("day-600", 24, 12))  # the list, and its 3-car and 2-car trucks
TARGETS = {"select": 0.1, "buttons": 0.3, "price": 0.5, "open": 1.5, "tick": 0.3, "re-plan": 2.0}  # on 59 cars

# The sample day can be clicked or, where a plan is saved, its cost can be read.
_USABLE = ".st-key-inputs button[kind], .board .paid"
_CARD, _CARD_READY = ".board:has(.picked.forward) .card:not([hidden])", ".board .card[data-ready=true]:not([hidden])"

# Timed inside the page, so that the driver's own polling is not counted.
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--usual", action="store_true", help="Leave out the day of 600 cars.")
    days = DAYS[:1] if parser.parse_args().usual else DAYS
    print("| Action | Median | Slowest | Target |\n|---|---|---|---|")
    for number, day in enumerate(days):
        with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
            (clock := Path(home, "clock")).write_text("2027-03-08T07:00", encoding="utf-8")
            dashboard = driving.Dashboard(home, driving.ELV_DASHBOARD, ELV_CLOCK=str(clock))
            try:
                browser = driving.launch(playwright)
                for action, seconds, target in _measure(browser, dashboard, clock, day, is_usual=number == 0):
                    median, wanted = statistics.median(seconds), f"{target:g} s" if target else "none"
                    print(f"| {action} | {median:.2f} s | {max(seconds):.2f} s | {wanted} |", flush=True)
            finally:
                dashboard.stop()


def _measure(
    browser: Browser, dashboard: driving.Dashboard, clock: Path, day: tuple[str, int, int], *, is_usual: bool
) -> Iterator[Row]:
    visit = partial(seconds_to_open, browser, dashboard.url, _USABLE)
    quiet = partial(_wait_for_quiet, psutil.Process(dashboard.process.pid))
    (name, three_car, two_car), targets = day, TARGETS if is_usual else {}
    quiet()
    if is_usual:
        yield "First page, new browser", _repeated(visit), FIRST_PAGE_TARGET
    page = _planned(browser, dashboard.url, DATA_FOLDER / "days" / f"{name}.csv", three_car, two_car)
    cars, stops = f"{name.removeprefix('day-')} cars", page.locator(".board .loading.movable").all()
    driving.send(page)
    quiet()
    for action, target, shown in (("Select a car", "select", _CARD), ("Its buttons", "buttons", _CARD_READY)):
        yield f"{action}, {cars}", [_click(page, stop, shown) for stop in stops[:REPEATS]], targets.get(target)
    yield f"Price a drag, {cars}", [_price(page, stop) for stop in stops[-REPEATS:]], targets.get("price")
    clock.write_text("2027-03-08T10:00", encoding="utf-8")
    yield f"Open a sent day, new browser, {cars}", _repeated(visit), targets.get("open")
    yield f"Tick a car off, {cars}", _repeated(partial(_tick, page)), targets.get("tick")
    yield f"Cancel a car and re-plan, {cars}", _repeated(partial(_replan, page, quiet)), targets.get("re-plan")


def _repeated(measure: Callable[[], float]) -> list[float]:
    return [measure() for _ in range(REPEATS)]


def _planned(browser: Browser, url: str, day: Path, three_car: int, two_car: int) -> Page:
    page = new_window(browser)
    page.goto(url)
    driving.set_number(page, "3-car trucks", three_car)
    driving.set_number(page, "2-car trucks", two_car)
    driving.plan_list(page, day)
    page.locator(".board .loading.movable").first.wait_for()
    return page


def _click(page: Page, control: Locator, shown: str) -> float:
    """From the click until something matches the selector `shown`."""
    page.evaluate(_TIME_UNTIL_SHOWN, ["click", shown])
    control.click()
    return _answered(page)


def _card_of(page: Page, stops: Locator) -> tuple[str, Locator]:
    its_id = str(stops.get_attribute("data-id"))
    card = driving.open_card(page, its_id)
    time.sleep(0.5)  # a person's pause
    return its_id, card


def _tick(page: Page) -> float:
    """Until the car has its mark on the timeline. It is each truck's first car, then its second."""
    stops = page.locator(".board button.loading:not(.loaded)").all()
    its_id, card = _card_of(page, min(stops, key=lambda stop: int(stop.inner_text())))
    return _click(page, card.get_by_role("button", name="Loaded just now"), f".board .loaded[data-id={its_id}]")


def _replan(page: Page, quiet: Callable[[], None]) -> float:
    """From the click on Plan until the new plan is drawn."""
    its_id, card = _card_of(page, page.locator(".board .loading.movable").last)
    card.get_by_role("button", name="Cancel it").click()
    page.locator(".board .stale").wait_for()
    quiet()
    return _click(page, page.locator(".st-key-day_plan button"), f".board .chip.cancelled[data-id={its_id}]")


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
