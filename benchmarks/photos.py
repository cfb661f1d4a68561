"""Whether a year of photos slows a day's pages: python -m benchmarks.photos

Two offices have the same synthetic day, with three photos and a signature for each of its cars. The second has as many
for each earlier date of a year. Those are links to a few files, so that the benchmark needs no gigabytes.
"""

import io
import secrets
import shutil
import statistics
import tempfile
from contextlib import ExitStack
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from benchmarks.browsing import seconds_to_open
from benchmarks.phones import send_a_day
from elv_core.office import Office
from elv_core.office.days.links import Holder
from elv_core.office.photos import MOST_A_REPORT
from tests.browser import driving

DRIVERS, DATES, REPEATS, TARGET = 20, 365, 5, 1.2


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as running:
        one_day, year = Path(folder, "one day"), Path(folder, "year")
        one_day.mkdir()
        _photograph_today(office := Office(one_day))
        pages = {
            "Plan": ("/", ".board .paid"),
            "The day in History": (f"/History?day={office.today()}", "[class*=st-key-photos]"),
        }
        shutil.copytree(one_day, year)
        print(f"{_copy_to_earlier_dates(Office(year)):,} photos.\n")
        dashboards = [driving.Dashboard(home, driving.ELV_DASHBOARD) for home in (one_day, year)]
        for dashboard in dashboards:
            running.callback(dashboard.stop)
        browser = driving.launch(running.enter_context(sync_playwright()))
        print("| Page, in a new browser | A day of photos | A year | Ratio | Target |\n|---|---|---|---|---|")
        for name, (path, ready) in pages.items():
            # In turns, so that both meet the same load. The first turn waits for the servers to start, and is left out.
            urls = [dashboard.url + path for dashboard in dashboards]
            turns = [[seconds_to_open(browser, url, ready) for url in urls] for _ in range(REPEATS + 1)]
            short, long = map(statistics.median, zip(*turns[1:], strict=True))
            print(f"| {name} | {short:.2f} s | {long:.2f} s | {long / short:.2f} | {TARGET} |", flush=True)


def _photograph_today(office: Office) -> None:
    day, picture = send_a_day(office, DRIVERS), io.BytesIO()
    Image.effect_noise((320, 240), 20).save(picture, "JPEG")
    for report in office.collected(day.key, day.car_ids):
        for kind in (kind for kind, most in MOST_A_REPORT.items() for _each in range(most)):
            by = Holder("truck", report.truck or "")
            office.add_photo(day.key, by, report.id, secrets.token_hex(12), kind, picture.getvalue())


def _copy_to_earlier_dates(office: Office) -> int:
    files = {file.stem: file for file in office.store.database.path.parent.glob("elv-photos/*/*.jpg")}
    with office.store.database.writing() as connection:
        today = connection.execute("SELECT * FROM photos").fetchall()
        for back in range(1, DATES):
            for name, day, car, report, kind in today:
                copy = f"{name[:-3]}{back:03x}"
                row = (copy, day + back, car + 1000 * back, report, kind)
                if connection.execute("INSERT OR IGNORE INTO photos VALUES (?, ?, ?, ?, ?)", row).rowcount:
                    files[name].with_stem(copy).hardlink_to(files[name])
        return int(connection.execute("SELECT count(*) FROM photos").fetchone()[0])


if __name__ == "__main__":
    main()
