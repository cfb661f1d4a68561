"""What the table of lengths covers, and what it is worth: python -m benchmarks.sizes COUNTS.csv

COUNTS.csv has the columns make, model and cars. The days are the first ten of the synthetic month. Their sizes are
taken out, and each car gets a model drawn by its count, with a year from 2000 to 2018 in which the table has it.
"""

import argparse
import csv
import io
import itertools
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from elv_core import load_settings, plan_day, read_list
from elv_core.folders import DATA_FOLDER
from elv_core.model.cars import Car, Size
from elv_core.vehicles.recognition import recognise

_DAYS = 10
_YEARS = range(2000, 2019)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    counts = Counter[str]()
    for row in csv.DictReader(arguments.counts.read_text("utf-8").splitlines()):
        counts[f"{row['make']} {row['model']}"] += int(row["cars"])
    unknown = [vehicle for vehicle in counts if not recognise(vehicle).size]
    covered = counts.total() - sum(counts[vehicle] for vehicle in unknown)
    print(f"{covered:,} of {counts.total():,} cars have a size ({covered / counts.total():.2%}). Not: {unknown}\n")

    settings, days = load_settings(DATA_FOLDER / "settings" / "road-2-1.toml"), list(_days(counts))
    print(dict(Counter(f"{car.size} ({car.size_source})" for cars in days for car in cars)))
    print("\n| Sizes | Total | Cars on our trucks | Days proven |\n|---|---|---|---|")
    all_large = [tuple(replace(car, size=Size.LARGE) for car in cars) for cars in days]
    for name, lists in (("All taken for large", all_large), ("From the table", days)):
        plans = [plan_day(cars, settings, time_limit=arguments.seconds) for cars in lists]
        total, own = sum(plan.cost.total for plan in plans), sum(len(t.stops) for plan in plans for t in plan.trips)
        proven = sum(plan.status == "optimal" for plan in plans)
        print(f"| {name} | ${total:,.0f} | {own} of {sum(map(len, lists))} | {proven} |", flush=True)


def _days(counts: Counter[str]) -> Iterator[tuple[Car, ...]]:
    draw = random.Random(0)
    month = csv.DictReader((DATA_FOLDER / "days" / "month.csv").read_text("utf-8").splitlines())
    for _, rows in itertools.islice(itertools.groupby(month, key=lambda row: row["date"]), _DAYS):
        text = io.StringIO()
        writer = csv.DictWriter(
            text, [*(name for name in month.fieldnames or () if name != "size"), "vehicle"], extrasaction="ignore"
        )
        writer.writeheader()
        for row in rows:
            (vehicle,) = draw.choices(list(counts), list(counts.values()))
            years = [year for year in _YEARS if recognise(f"{year} {vehicle}").size]
            writer.writerow(row | {"vehicle": f"{draw.choice(years or _YEARS)} {vehicle}"})
        yield read_list(text.getvalue().encode()).cars


if __name__ == "__main__":
    main()
