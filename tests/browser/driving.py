"""How tests and benchmarks start the dashboard, and use it as a person would."""

import contextlib
import datetime
import os
import re
import shutil
import socket
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import requests
from playwright.sync_api import Browser, Page, Playwright, Route, expect
from playwright.sync_api import TimeoutError as PlaywrightTimeout

from elv_core.folders import APP_FOLDER
from elv_core.model.plan import Plan
from elv_core.workdays import DayKey, Workdays
from tests.waiting import wait_until

PATIENCE_MS = 120_000  # a first plan may wait for the solver to compile
TOMORROW = datetime.date.today() + datetime.timedelta(days=1)  # a day that the clock has no say in
ELV_DASHBOARD = ("elv_core.cli", "dashboard", "--no-browser", "--port")
_OUTSIDE = re.compile(r"^(https?|wss?)://(?!(127\.0\.0\.1|localhost)[:/])")

expect.set_options(timeout=PATIENCE_MS)


class Dashboard:
    """Plain `streamlit run app.py` from another folder, so that all of its safety comes from the project's files."""

    def __init__(self, home: Path | str, command: Sequence[object] = (), port: int = 0, **environment: str) -> None:
        Path(home).mkdir(parents=True, exist_ok=True)
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        command = command or ["streamlit", "run", APP_FOLDER / "app.py", "--server.headless=true", "--server.port"]
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(("ELV_", "STREAMLIT_"))}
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


def free_port() -> int:
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return int(listener.getsockname()[1])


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
    page = context.new_page()
    blocked: list[str] = []
    page.blocked = blocked  # type: ignore[attr-defined]

    def block(route: Route) -> None:
        blocked.append(route.request.url)
        route.abort()

    context.route(_OUTSIDE, block)
    return page


def settle(page: Page) -> None:
    """Wait until the page's script has run to its end."""
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.locator("[data-stale=true]")).to_have_count(0)


def open_inputs(page: Page) -> None:
    """Unfold the list and the trucks, which fold away once there is a plan."""
    inputs = page.locator(".st-key-inputs details").first

    def is_open() -> bool:
        # A run that is still to come, such as a change of day, may fold or unfold them under the click.
        settle(page)
        if inputs.get_attribute("open") is None:
            inputs.locator("summary").first.click()
        with contextlib.suppress(PlaywrightTimeout):
            inputs.get_by_test_id("stFileUploaderDropzone").wait_for(timeout=10_000)
            settle(page)
            return inputs.get_attribute("open") is not None
        return False

    wait_until(is_open)


def upload_list(page: Page, path: Path | str) -> None:
    open_inputs(page)
    page.locator(".st-key-inputs input[type=file]").first.set_input_files(path)
    expect(page.locator(".st-key-to_plan")).to_contain_text(Path(path).stem)
    settle(page)


def set_number(page: Page, label: str, value: float) -> None:
    field = page.get_by_role("spinbutton", name=label)
    field.fill(str(value))
    field.press("Enter")
    settle(page)


def choose(page: Page, label: str, answer: str) -> None:
    box, option = page.get_by_role("combobox", name=label), page.get_by_role("option", name=answer, exact=True)

    def picked() -> bool:
        # The list closes whenever the page scrolls, as it does while maps and tables find their size.
        if box.get_attribute("aria-expanded") != "true":
            box.press("ArrowDown")
        with contextlib.suppress(PlaywrightTimeout):
            option.click(timeout=3000)
            return True
        return False

    expect(box).to_be_visible()
    settle(page)
    wait_until(picked)
    settle(page)


def set_time_limit(page: Page, seconds: int) -> None:
    if not page.get_by_role("spinbutton", name="Time limit").is_visible():
        page.get_by_text("Advanced").click()
    set_number(page, "Time limit", seconds)


def press_plan(page: Page) -> None:
    page.get_by_role("button", name=re.compile(r"\bPlan$")).click()


def plan_list(page: Page, path: Path | str) -> None:
    """Upload a list, press Plan, and wait for the result."""
    upload_list(page, path)
    press_plan(page)
    wait_for_plan(page)


def wait_for_plan(page: Page) -> None:
    expect(page.locator(".st-key-result")).to_be_visible()
    expect(page.get_by_text("out of date")).to_have_count(0)
    expect(page.locator(".st-key-planner_panel")).to_have_count(0)
    settle(page)


def send(page: Page) -> None:
    page.locator(".st-key-day_bar").get_by_role("button", name="Send").click()
    expect(page.locator(".st-key-day_bar").get_by_role("button", name="Send")).to_have_count(0)
    settle(page)


def current_plan(page: Page) -> Plan:
    """The saved plan of the day in the page's address."""
    address = dict(parse_qsl(urlsplit(page.url).query))
    version = Workdays().day(DayKey(datetime.date.fromisoformat(address["date"]), address.get("yard", ""))).current
    assert version, "the day has no plan"
    return version.plan
