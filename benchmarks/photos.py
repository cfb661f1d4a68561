"""Whether a year of photos slows a day's pages: python -m benchmarks.photos

Two offices have the same synthetic day, with three photos and a signature for each of its cars. The second has as many
for each earlier date of a year. Those are links to a few files, so that the benchmark needs no gigabytes.
"""

import io
import secrets
import shutil
import tempfile
from pathlib import Path

from PIL import Image

from benchmarks.browsing import compare_offices
from benchmarks.phones import send_a_day
from elv_core.office import Office
from elv_core.office.days.links import Holder
from elv_core.office.photos import MOST_A_REPORT

DRIVERS, DATES = 20, 365


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        one_day, year = Path(folder, "one day"), Path(folder, "year")
        one_day.mkdir()
        _photograph_today(office := Office(one_day))
        pages = {
            "Plan": ("/", ".board .paid"),
            "The day in History": (f"/History?day={office.today()}", "[class*=st-key-photos]"),
        }
        shutil.copytree(one_day, year)
        print(f"{_copy_to_earlier_dates(Office(year)):,} photos.\n")
        compare_offices({"A day of photos": one_day, "A year": year}, pages)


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
