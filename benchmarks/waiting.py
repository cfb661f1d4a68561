"""Cars that may wait: python -m benchmarks.waiting [replays] [backlog] [tiny] [--time-limit SECONDS]"""

import argparse
import datetime
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any

import psutil

from elv_core import read_list
from elv_core.folders import DATA_FOLDER
from elv_core.intake.writing import write_list
from elv_core.model.cars import Car
from elv_core.solvers import load_method

SETTINGS = DATA_FOLDER / "settings" / "road-2-1.toml"
# Each list, what its cars cost on fixed days, and the target.
REPLAYS = (("fortnight-may-wait.csv", 48_479, 47_458), ("week-any-day.csv", 16_428, 15_374))
TINY_WEEKS = 100


def main() -> None:
    parts = {"replays": _replays, "backlog": _backlog, "tiny": _tiny_weeks}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--time-limit", type=float, default=10)
    arguments = parser.parse_args()
    load_method("best")  # compiled once at set-up, as on a user's machine
    for part in arguments.parts:
        parts[part](arguments.time_limit)


def _replays(time_limit: float) -> None:
    print("| List | Fixed days | Target | Total | Saved | Days proven | Time |\n|---|---|---|---|---|---|---|")
    for name, fixed, target in REPLAYS:
        path = DATA_FOLDER / "days" / name
        printed, seconds, _megabytes = _elv("replay", path, time_limit)
        _require_each_car_once(read_list(path, many_days=True).cars, printed["days"])
        total, days = printed["totals"]["total"], printed["days"]
        proven = sum(day["plan"]["status"] == "optimal" for day in days)
        figures = f"${total:,.0f} | {1 - total / fixed:.1%} | {proven} of {len(days)} | {seconds:.0f} s"
        print(f"| `{name}` | ${fixed:,} | ${target:,} | {figures} |", flush=True)


def _require_each_car_once(cars: Sequence[Car], days: Sequence[Any]) -> None:
    by_reference, collected = {car.reference: car for car in cars}, Counter[str]()
    for day in days:
        stops = [stop for truck in day["plan"]["trucks"] for trip in truck["trips"] for stop in trip["stops"]]
        for car in (by_reference[entry["reference"]] for entry in stops + day["plan"]["brokered"]):
            assert str(car.date) <= day["date"] <= str(car.last_date), car
            collected[car.reference] += 1
    assert collected == Counter(by_reference.keys())


def _backlog(time_limit: float) -> None:
    """The month's first 260 cars: 60 are due, and the others have one to five more days."""
    month, date = read_list(DATA_FOLDER / "days" / "month.csv", many_days=True).cars, datetime.date(2018, 11, 1)
    leeways = [0] * 60 + [1, 2, 3, 4, 5] * 40
    cars = [
        replace(car, date=date, last_date=date + datetime.timedelta(n)) for car, n in zip(month, leeways, strict=False)
    ]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "backlog.csv").write_text(write_list(cars), "utf-8")
        plan, seconds, megabytes = _elv("plan", path, time_limit)
    print(
        f"\n60 cars and 200 that may wait: planned in {plan['solve_seconds']:.1f} s ({seconds:.1f} s with start-up) "
        f"and {megabytes:.0f} MB. {len(plan['waiting'])} wait, and the plan is {plan['status']}.",
        flush=True,
    )


def _tiny_weeks(time_limit: float) -> None:
    from tests.cars_that_wait import weeks

    tiny: Any = weeks
    print("\n| Cars known | Weeks at the optimum | Mean excess | Worst | On fixed days |\n|---|---|---|---|---|")
    for known, on_monday in (("All on the first day", True), ("Each from its date", False)):
        lists = [tiny.tiny_week(seed, on_monday) for seed in range(TINY_WEEKS)]
        best = [tiny.best_total(cars) for cars in lists]
        ours = [tiny.total_of(tiny.replayed(cars)) / least - 1 for cars, least in zip(lists, best, strict=True)]
        fixed = [tiny.best_total(cars, may_wait=False) / least - 1 for cars, least in zip(lists, best, strict=True)]
        exact = sum(excess < 1e-5 for excess in ours)
        print(f"| {known} | {exact} of {TINY_WEEKS} | {fmean(ours):.2%} | {max(ours):.1%} | {fmean(fixed):.1%} |")


def _elv(command: str, cars: Path, time_limit: float) -> tuple[Any, float, float]:
    """What it prints, its seconds, and the most megabytes that its main process holds."""
    options = ["--settings", str(SETTINGS), "--time-limit", str(time_limit), "--json"]
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile() as printed:
        began, most = time.perf_counter(), 0
        arguments = [sys.executable, "-m", "elv_core.cli", command, str(cars), *options]
        process = psutil.Popen(arguments, stdout=printed, env={**os.environ, "ELV_HOME": home})
        while process.poll() is None:
            most = max(most, process.memory_info().rss)
            time.sleep(0.05)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, arguments)
        printed.seek(0)
        return json.load(printed), time.perf_counter() - began, most / 1e6


if __name__ == "__main__":
    main()
