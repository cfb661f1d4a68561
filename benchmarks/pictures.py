"""Renews the manual's pictures: python -m benchmarks.pictures

The sample day is shown in both languages, as a draft and as a day under way, whose reports are synthetic.
To look at other days, give --out FOLDER, which leaves the manual alone, with any of --list, --trucks and --map.
"""

import argparse
import datetime
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, expect, sync_playwright

from elv_core.folders import APP_FOLDER
from elv_core.intake.car_list.reading import list_table
from elv_core.office import DayKey, Office
from elv_core.office.book.verbs import SAMPLE_DAY
from elv_core.office.tracking.reports import Reason
from elv_core.roads.local.setup import MONTREAL_TIME_FACTOR
from elv_core.solvers.contract import Options
from tests.browser import driving

DAY = DayKey(datetime.date(2027, 3, 8))
UNDER_WAY_AT = 11 * 60 + 20
_DOCS = APP_FOLDER / "docs"
_OVERFLOW = "part => part.scrollHeight - part.clientHeight"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=_DOCS)
    parser.add_argument("--list", type=Path, default=SAMPLE_DAY)
    parser.add_argument("--trucks", type=int, default=3)
    parser.add_argument("--map", type=Path, help="an OpenStreetMap extract on which the list lies")
    given = parser.parse_args()
    if given.out == _DOCS and (given.map or given.list != SAMPLE_DAY):
        parser.error("The manual shows only the project's own data. Give --out FOLDER.")
    (given.out / "fr").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        os.environ.update(ELV_HOME=home, ELV_CLOCK=str(Path(home, "clock")))
        _set_clock(DAY, 7 * 60)
        office, browser = _office_on_roads(given.map) if given.map else Office(), driving.launch(playwright)
        dashboard = driving.Dashboard(home, driving.ELV_DASHBOARD)
        try:
            _plan(office, DAY, given.list, given.trucks)
            _photograph(browser, dashboard.url, given.out, "plan.png")
            _drive(office, DAY)
            _photograph(browser, dashboard.url, given.out, "under-way.png")
        finally:
            dashboard.stop()


def _set_clock(key: DayKey, minute: int) -> None:
    moment = datetime.datetime.combine(key.date, datetime.time(*divmod(minute, 60)))
    (new := Path(os.environ["ELV_CLOCK"] + ".new")).write_text(moment.isoformat(), encoding="utf-8")
    new.replace(os.environ["ELV_CLOCK"])


def _office_on_roads(extract: Path) -> Office:
    office = Office()
    subprocess.run([sys.executable, "-m", "elv_core.cli", "roads", "setup", str(extract)], check=True)
    saved = office.store.load_settings()
    travel = saved.value.travel.changed(source="local", time_factor=MONTREAL_TIME_FACTOR)
    office.store.save_settings(saved.value.changed(travel=travel), saved.version)
    return office


def _plan(office: Office, key: DayKey, cars: Path, trucks: int) -> None:
    office.take_in(office.read_list(key, list_table(cars)), whole=True)
    office.set_count(key, 3, trucks - 1)
    office.plan(office.day(key), Options()).result()


def _drive(office: Office, key: DayKey) -> None:
    """The morning goes to plan, but for its last car, which is not there."""
    sent = office.send(office.day(key)).sent
    assert sent
    _set_clock(key, UNDER_WAY_AT)
    stops = (stop for trip in sent.plan.trips for stop in trip.stops if stop.leave <= UNDER_WAY_AT)
    *loaded, last = sorted(stops, key=lambda stop: stop.leave)
    for stop in loaded:
        office.collected(key, [sent.car_ids[stop.car]], when=stop.leave)
    office.failed(key, [sent.car_ids[last.car]], Reason.NOT_THERE, when=last.leave)


def _photograph(browser: Browser, url: str, folder: Path, name: str) -> None:
    for language, file in (("en", folder / name), ("fr", folder / "fr" / name)):
        page = driving.new_page(browser, locale=f"{language}-CA")
        page.goto(url)
        driving.wait_for_plan(page)
        expect(page.frame_locator(".board .map").locator("path.leg").first).to_be_attached()
        page.wait_for_timeout(1500)  # for the map's backdrop
        page.screenshot(path=file)
        hidden = [page.locator(part).evaluate(_OVERFLOW) for part in ("[data-testid=stMain]", ".board .timeline")]
        print(f"{file}: the page scrolls by {hidden[0]} pixels, and the timeline by {hidden[1]}", flush=True)
        page.context.close()


if __name__ == "__main__":
    main()
