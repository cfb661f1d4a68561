"""How tests and benchmarks start the dashboard, and use it as a person would."""

import datetime
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import requests
from playwright.sync_api import Browser, FilePayload, Locator, Page, Playwright, Route, expect

from elv_core.folders import APP_FOLDER
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings
from elv_core.office import Day, DayKey, Office
from tests.ports import free_port
from tests.waiting import wait_until

PATIENCE_MS = 120_000  # a first plan may wait for the solver to compile
ELV_DASHBOARD = ("elv_core.cli", "dashboard", "--no-browser", "--port")
_OUTSIDE = re.compile(r"^(https?|wss?)://(?!(127\.0\.0\.1|localhost)[:/])")
_WATCH_TRAFFIC = Path(__file__).with_name("traffic.js")
# Streamlit says "notRunning" until the server's answer comes. A benchmark's page has no watch on its traffic.
_IS_SETTLED = """() => (window.traffic?.isQuiet() ?? true)
  && document.querySelector("[data-test-script-state=notRunning]")
  && !document.querySelector("[data-stale=true], .board[aria-busy=true]:not(.changing)")"""

expect.set_options(timeout=PATIENCE_MS)


class Dashboard:
    """Plain `streamlit run app.py` from another folder, so that all of its safety comes from the project's files."""

    def __init__(self, home: Path | str, command: Sequence[object] = (), port: int = 0, **environment: str) -> None:
        Path(home).mkdir(parents=True, exist_ok=True)
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        command = command or ["streamlit", "run", APP_FOLDER / "app.py", "--server.headless=true", "--server.port"]
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("ELV_", "STREAMLIT_"))}
        inherited |= {"ELV_CLOCK": os.environ["ELV_CLOCK"]} if "ELV_CLOCK" in os.environ else {}
        self.process = subprocess.Popen(
            [sys.executable, "-m", *map(str, command), str(self.port)],
            cwd=home,
            env={**inherited, "ELV_HOME": str(home), "PYTHONPATH": str(APP_FOLDER), **environment},
        )
        wait_until(self._answers)

    def _answers(self) -> bool:
        assert self.process.poll() is None, "the dashboard ended as it started"
        with requests.Session() as session:
            session.trust_env = False
            try:
                return session.get(f"{self.url}/_stcore/health", timeout=5).ok
            except requests.RequestException:
                return False

    def stop(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(30)
        finally:
            self.process.kill()


def find_chromium() -> str | None:
    names = [os.environ.get("ELV_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome", "chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Playwright) -> Browser:
    no_lookups = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
    # With no graphics card, pretending to have one takes much of the processor.
    flags = [no_lookups, "--no-proxy-server", "--disable-gpu", "--disable-software-rasterizer"]
    return playwright.chromium.launch(executable_path=find_chromium(), args=flags)


def new_page(browser: Browser, **context_options: Any) -> Page:
    context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}, **context_options})
    context.set_default_timeout(PATIENCE_MS)
    context.add_init_script(path=_WATCH_TRAFFIC)
    page = context.new_page()
    blocked: list[str] = []
    page.blocked = blocked  # type: ignore[attr-defined]

    def block(route: Route) -> None:
        blocked.append(route.request.url)
        route.abort()

    context.route(_OUTSIDE, block)
    return page


def settle(page: Page) -> None:
    """Wait until the server has answered what the page last sent, and the page has drawn it and stopped moving."""
    page.evaluate("window.traffic?.stir()")  # a click is sent a moment after it is made
    page.wait_for_function(_IS_SETTLED, polling=50)


def open_dialog(page: Page, name: str) -> None:
    """ "cars", "trucks" or "hand_out". Until the day has a plan, the first two are on the page itself."""
    expect(page.locator(".st-key-day_bar")).to_be_visible()
    settle(page)
    if not page.locator(".st-key-inputs").count():
        close_dialog(page)
        page.locator(f".st-key-open_{name} button").click()
        expect(page.get_by_test_id("stDialog").get_by_role("dialog")).to_be_visible()
        settle(page)


def close_dialog(page: Page) -> None:
    if (dialog := page.get_by_test_id("stDialog")).count():
        dialog.get_by_label("Close").first.click()
        expect(dialog).to_have_count(0)
        settle(page)


def upload(page: Page, path: Path | str | FilePayload) -> None:
    """Choose a file, and leave any question about it open."""
    open_dialog(page, "cars")
    chooser = page.locator("[class*=st-key-list-upload] input[type=file]")
    old = chooser.element_handle()
    chooser.set_input_files(path)
    page.wait_for_function("old => !old.isConnected", arg=old)
    settle(page)


def upload_list(page: Page, path: Path | str) -> None:
    """As the day's whole list."""
    upload(page, path)
    if (whole := page.locator(".st-key-merge_whole").get_by_role("button")).count():
        whole.first.click()
        settle(page)


def open_card(page: Page, its_id: str) -> Locator:
    """As "car-0", "trip-0", "truck-T1", "broker-" or "money"."""
    page.locator(f'.board [data-id="{its_id}"]').click()
    expect(card := page.locator(".board .card[data-ready=true]")).to_be_visible()
    return card


def press(within: Page | Locator, label: str) -> None:
    page = within if isinstance(within, Page) else within.page
    (button := within.get_by_role("button", name=label, exact=True).first).wait_for()
    settle(page)  # a page that is still being drawn moves the button from under the pointer
    button.click()
    settle(page)


def number_field(page: Page, label: str) -> Locator:
    return page.get_by_role("textbox", name=label)


def set_number(page: Page, label: str, value: float | str) -> None:
    field = number_field(page, label)
    field.fill(str(value))
    field.press("Enter")
    settle(page)


def choose(page: Page, label: str, answer: str) -> None:
    box = page.get_by_role("combobox", name=label)
    # A scroll closes the list, so bring the box to where its list fits before opening it.
    box.evaluate("box => box.scrollIntoView({block: 'center'})")
    settle(page)
    box.press("ArrowDown")
    page.get_by_role("option", name=answer, exact=True).click()
    settle(page)


def set_time_limit(page: Page, seconds: int) -> None:
    if not number_field(page, "Time limit").is_visible():
        page.get_by_text("Advanced").click()
    set_number(page, "Time limit", seconds)


def press_plan(page: Page) -> None:
    close_dialog(page)
    page.locator(".st-key-day_plan button").click()
    settle(page)


def plan_list(page: Page, path: Path | str) -> None:
    """Upload a list, press Plan, and wait for the result."""
    upload_list(page, path)
    press_plan(page)
    wait_for_plan(page)


def wait_for_plan(page: Page) -> None:
    expect(page.locator(".st-key-result .board .paid")).to_be_visible()
    expect(page.locator(".board .quality.stale, .board.changing, .st-key-planner_panel")).to_have_count(0)
    settle(page)


def send(page: Page) -> None:
    page.locator(".st-key-day_send button").click()
    expect(page.locator(".st-key-day_send")).to_have_count(0)
    settle(page)


def shown_day(page: Page) -> Day:
    """The day in the page's address, as it is saved."""
    address = dict(parse_qsl(urlsplit(page.url).query))
    return Office().day(DayKey(datetime.date.fromisoformat(address["date"]), address.get("yard", "")))


def current_plan(page: Page) -> Plan:
    version = shown_day(page).current
    assert version, "the day has no plan"
    return version.plan


def save_settings(settings: Settings) -> None:
    """Over those of a new office, which a dashboard that is starting may or may not have saved yet."""
    store = Office().store
    store.save_settings(settings, store.load_settings().version)
