"""A real dashboard on loopback, and a real Chromium that can reach nothing else."""

import datetime
from contextlib import suppress

import pytest
from playwright.sync_api import Error, sync_playwright

from elv_core.folders import home
from elv_core.office import Office
from tests.browser.driving import Dashboard, find_chromium, launch, new_page
from tests.office.working import MONDAY, new_office


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A failure may not come again, so keep what each page showed."""
    try:
        return (yield)
    except Exception as failure:
        contexts = item.funcargs["browser"].contexts if "browser" in item.funcargs else []
        for number, page in enumerate(page for context in contexts for page in context.pages):
            with suppress(Error):
                page.screenshot(path=(picture := item.funcargs["tmp_path"] / f"page-{number}.png"), timeout=10_000)
                failure.add_note(f"{page.url} showed {picture}")
        raise


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        pytest.skip("no Chromium or Chrome was found: install one, or name it in ELV_CHROMIUM")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def start_dashboard(browser, elv_home):
    """Starts a dashboard on this test's ELV_HOME, with any further environment variables."""
    started = []

    def start(**options):
        started.append(Dashboard(elv_home, **options))
        return started[-1]

    yield start
    for dashboard in started:
        dashboard.stop()


@pytest.fixture
def dashboard(start_dashboard):
    return start_dashboard()


@pytest.fixture
def visitor(browser):
    """Makes a page in a browser context of its own. Its `blocked` lists the requests that tried to leave."""
    pages = []

    def visit(**context_options):
        pages.append(new_page(browser, **context_options))
        return pages[-1]

    yield visit
    for page in pages:
        page.context.close()


@pytest.fixture
def page(visitor):
    return visitor()


@pytest.fixture(autouse=True)
def early_today(tmp_path, monkeypatch):
    """A day is planned from now, so no test may depend on the hour at which it is run."""
    (file := tmp_path / "clock").write_text(f"{datetime.date.today()}T06:00", encoding="utf-8")
    monkeypatch.setenv("ELV_CLOCK", str(file))
    return file


@pytest.fixture
def set_clock(early_today):
    """For this process and the dashboards that it then starts. It begins at 07:00 on Monday 8 March 2027."""

    def set_to(time, key=MONDAY):
        (new := early_today.with_suffix(".new")).write_text(f"{key.date}T{time}", encoding="utf-8")
        new.replace(early_today)

    set_to("07:00")
    return set_to


@pytest.fixture
def office(set_clock):
    """Two trucks and two brokers, on the clock above. Ask for it before `dashboard`."""
    new_office(home())
    return Office()
