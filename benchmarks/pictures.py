"""Renews the manual's pictures: python -m benchmarks.pictures MAP.osm.pbf LIST.csv FOLDER

The list must lie on the map. It is planned on those roads with three trucks and with eight, and shown in both languages
as a draft and as a day under way, whose reports are synthetic. The English draft with three trucks is docs/plan.png.
"""

import argparse
import datetime
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, expect, sync_playwright

from elv_core.folders import APP_FOLDER
from elv_core.intake.car_list.reading import list_table
from elv_core.office import DayKey, Office
from elv_core.office.tracking.reports import Reason
from elv_core.roads.local.setup import MONTREAL_TIME_FACTOR
from elv_core.solvers.contract import Options
from tests.browser import driving

DAYS = {3: DayKey(datetime.date(2027, 3, 8)), 8: DayKey(datetime.date(2027, 3, 9))}  # by their number of trucks
UNDER_WAY_AT = 11 * 60 + 20
_OVERFLOW = "part => part.scrollHeight - part.clientHeight"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("map", "list", "folder"):
        parser.add_argument(name, type=Path)
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        os.environ.update(ELV_HOME=home, ELV_CLOCK=str(Path(home, "clock")))
        _set_clock(DAYS[3], 7 * 60)
        office, browser = _office_on_roads(given.map), driving.launch(playwright)
        dashboard = driving.Dashboard(home, driving.ELV_DASHBOARD)
        try:
            for trucks, key in DAYS.items():
                _plan(office, key, given.list, trucks)
                _photograph(browser, f"{dashboard.url}/?date={key.date}", given.folder / f"draft-{trucks}-trucks")
                _drive(office, key)
                _photograph(browser, f"{dashboard.url}/?date={key.date}", given.folder / f"under-way-{trucks}-trucks")
                office.cancel(fate.id for fate in office.day(key).cars if fate.is_unsettled)  # or the next day has them
        finally:
            dashboard.stop()
    shutil.copy(given.folder / "draft-3-trucks-en.png", APP_FOLDER / "docs" / "plan.png")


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
    _set_clock(key, 7 * 60)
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


def _photograph(browser: Browser, url: str, stem: Path) -> None:
    for language in ("en", "fr"):
        page = driving.new_page(browser, locale=f"{language}-CA")
        page.goto(url)
        driving.wait_for_plan(page)
        expect(page.frame_locator(".board .map").locator("path.leg").first).to_be_attached()
        page.wait_for_timeout(1500)  # for the map's backdrop
        page.screenshot(path=(file := stem.with_name(f"{stem.name}-{language}.png")))
        hidden = [page.locator(part).evaluate(_OVERFLOW) for part in ("[data-testid=stMain]", ".board .timeline")]
        print(f"{file.name}: the page scrolls by {hidden[0]} pixels, and the timeline by {hidden[1]}", flush=True)
        page.context.close()


if __name__ == "__main__":
    main()
