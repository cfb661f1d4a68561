"""Fifty drivers tapping at the same instant while a large day is solved: python -m benchmarks.phones"""

import os
import secrets
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import requests

from elv_core import read_list
from elv_core.folders import DATA_FOLDER
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck
from elv_core.office import Day, DayKey, Office
from elv_core.office.days.links import Holder
from elv_core.office.history.sample_week import send_as_it_is
from elv_core.planning import build_problem
from elv_core.solvers import load_method
from tests.browser.driving import ELV_DASHBOARD, Dashboard
from tests.ports import free_port

DRIVERS = 50
CARS_A_TRIP = 3
TAPS = [
    ("left", None),
    *((kind, stop) for stop in range(CARS_A_TRIP) for kind in ("arrived", "loaded")),
    ("back", None),
]
SOLVE = ("plan", DATA_FOLDER / "days/day-600.csv", "--settings", DATA_FOLDER / "settings/fleet-24-12.toml")


def main() -> None:
    load_method("best")  # compiled once at set-up, as on a user's machine
    with tempfile.TemporaryDirectory() as home:
        office = Office(Path(home))
        day = send_a_day(office)
        port = free_port()
        dashboard = Dashboard(home, (*ELV_DASHBOARD[:-1], f"--links-port={port}", "--port"))
        command = [sys.executable, "-m", "elv_core.cli", *map(str, SOLVE), "--time-limit", "120"]
        solve = subprocess.Popen(command, stdout=subprocess.DEVNULL, env={**os.environ, "ELV_HOME": home})
        try:
            links = {
                truck: f"http://127.0.0.1:{port}{office.lasting_path(Holder('truck', truck))}"
                for truck in day.versions[1].busy_trucks
            }
            page_bytes = max(len(_session().get(link, timeout=60).content) for link in links.values())
            time.sleep(5)  # for the solve to get past reading its list
            together = threading.Barrier(DRIVERS, timeout=60)
            with ThreadPoolExecutor(DRIVERS) as drivers:
                drives = drivers.map(lambda truck: _drive(day, truck, links[truck], together), links)
                waits = sorted(wait for drive in drives for wait in drive)
            if solve.poll() is not None:
                raise SystemExit("The solve ended before the taps did.")
        finally:
            # Killed, not stopped: what was acknowledged must be on the disk already.
            for process in (dashboard.process, solve):
                process.kill()
                process.wait()
        day = office.day(day.key)
        collected = sum(fate.status == "collected" for fate in day.cars)
    median, slow = statistics.median(waits), waits[len(waits) * 95 // 100]
    print("| Drivers | Taps acknowledged | Found after a kill | Cars collected | Median | 95% | Longest | Page |")
    print("|---|---|---|---|---|---|---|---|")
    print(
        f"| {DRIVERS} | {len(waits)} | {len(day.reports)} | {collected} of {DRIVERS * CARS_A_TRIP} "
        f"| {median:.2f} s | {slow:.2f} s | {waits[-1]:.2f} s | {page_bytes / 1000:.0f} KB |"
    )


def send_a_day(office: Office, drivers: int = DRIVERS) -> Day:
    """Each truck is given the next three cars of a synthetic list. Whether it is a good plan does not matter here."""
    cars = read_list(DATA_FOLDER / "days/day-150.csv").cars[: CARS_A_TRIP * drivers]
    settings = Settings(trucks=tuple(Truck(name=f"T{number + 1}") for number in range(drivers)))
    routes = {
        truck.name: [tuple(range(CARS_A_TRIP * number, CARS_A_TRIP * (number + 1)))]
        for number, truck in enumerate(settings.trucks)
    }
    plan = Plan.of_routes(build_problem(cars, settings), routes)
    send_as_it_is(office, key := DayKey(office.today()), plan, "Benchmark")
    return office.day(key)


def _drive(day: Day, truck: str, link: str, together: threading.Barrier) -> list[float]:
    """The seconds from each tap to its acknowledgement."""
    load, session, waits = day.versions[1].plan.routes[truck][0], _session(), []
    for kind, stop in TAPS:
        together.wait()
        began, now = time.perf_counter(), 1000 * time.time()
        car = None if stop is None else load[stop]
        tap = {"id": secrets.token_hex(8), "kind": kind, "version": 1, "trip": 0, "car": car, "at": now}
        if session.post(f"{link}/taps", json={"now": now, "taps": [tap]}, timeout=60).json()["saved"] == [tap["id"]]:
            waits.append(time.perf_counter() - began)
    return waits


def _session() -> requests.Session:
    session = requests.Session()
    session.trust_env = False  # no proxy
    return session


if __name__ == "__main__":
    main()
