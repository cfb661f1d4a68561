"""Whether three years of saved days slow the dashboard: python -m benchmarks.days

One date is really planned, for two yards with 20 versions each. Its rows are then copied to every earlier date, each
copy with parts of its own, as if no two days had anything in common. The lists are synthetic, and the roads estimated.
"""

import datetime
import shutil
import tempfile
import time
from pathlib import Path

from benchmarks.browsing import compare_offices
from elv_core.dispatch.decisions import broker_offers
from elv_core.dispatch.placings import Mover
from elv_core.folders import DATA_FOLDER
from elv_core.intake.car_list.reading import list_table
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.office import DayKey, Office
from elv_core.office.days.search import Search
from elv_core.solvers.contract import Options
from elv_core.storage import SavedList

DATES, VERSIONS = 3 * 365, 20
LISTS = {"Laval": "day-53.csv", "North": "day-45.csv"}
OFFICE = Settings(
    yards=tuple(Yard(name=name) for name in LISTS),
    trucks=tuple(Truck(name=f"{yard[0]}{number}", yard=yard) for yard in LISTS for number in (1, 2, 3)),
)
PAGES = {"Plan": ("/?yard=Laval", ".board .paid"), "History": ("/History", ".st-key-days button")}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        one_day, years = Path(folder, "one day"), Path(folder, "years")
        _work_today(one_day)
        shutil.copytree(one_day, years)
        _copy_to_earlier_dates(office := Office(years))
        megabytes = office.store.database.path.stat().st_size / 1e6
        print(f"{office.count():,} days of {VERSIONS} versions: {megabytes:.0f} MB.", end=" ")
        began = time.perf_counter()
        office.find(Search("no such dealer"))
        print(f"A search through all of them: {time.perf_counter() - began:.2f} s.\n")
        compare_offices({"One date": one_day, "Three years": years}, PAGES)


def _work_today(home: Path) -> None:
    home.mkdir()
    morning = datetime.datetime.combine(datetime.date.today(), datetime.time(6))
    office = Office(home, lambda: morning)
    office.store.save_settings(OFFICE, 1)
    for yard, name in LISTS.items():
        key, table = DayKey(morning.date(), yard), list_table(DATA_FOLDER / "days" / name)
        office.take_in(office.read_list(key, table), whole=True, source=SavedList(name, table))
        day = office.send(office.plan(office.day(key), Options(time_limit=1)).result())
        for _ in range(VERSIONS - 1):
            day = office.send(office.arrange(day, _with_one_more_brokered, "A car went to a broker").result())
        office.collected(key, day.car_ids)


def _with_one_more_brokered(plan: Plan) -> Plan:
    car = plan.trips[-1].load[-1]  # the others of its trip keep their places
    return Mover(plan, car).to_broker(broker_offers(plan, car)[0]).made()


def _copy_to_earlier_dates(office: Office) -> None:
    back = f"WITH RECURSIVE back(days) AS (SELECT 1 UNION ALL SELECT days + 1 FROM back WHERE days < {DATES - 1})"
    copies = {
        "days": """id + 2 * back.days, date(date, -back.days || ' days'), yard, link || back.days, name, version, sent,
            figures""",
        "entries": """NULL, day + 2 * back.days, kind, at, who, token,
            json_replace(body, '$.digest', json_extract(body, '$.digest') || back.days)""",
        "cars": "id + 1000 * back.days, revision, reference, vin, due, body",
        "stays": "day + 2 * back.days, car + 1000 * back.days",
        "search_words": "day + 2 * back.days, planned, words, label",
        "parts": "digest || back.days, body",
    }
    with office.store.database.writing() as connection:
        for table, columns in copies.items():
            connection.execute(f"{back} INSERT INTO {table} SELECT {columns} FROM back CROSS JOIN {table}")


if __name__ == "__main__":
    main()
