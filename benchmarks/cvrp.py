"""Public CVRP instances with three stops a trip, as days whose cash is the instance's objective."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import vrplib

from elv_core.limits import MAX_TRUCKS
from elv_core.model.cars import Car
from elv_core.model.problem import Problem
from elv_core.model.settings import Rules, Settings, Truck
from elv_core.model.travel import TravelTable


def instances(folder: Path) -> Iterator[tuple[str, Problem, float]]:
    """Each instance that the folder's optima.csv lists, with its published optimum."""
    for row in csv.DictReader((folder / "optima.csv").read_text("utf-8").splitlines()):
        yield row["instance"], _as_day(folder / f"{row['instance']}.vrp"), float(row["optimum"])


def _as_day(path: Path) -> Problem:
    distances = np.floor(vrplib.read_instance(path)["edge_weight"] + 0.5)
    km = np.roll(distances, -1, axis=(0, 1))  # the depot comes first there, and the yard last here
    cars = tuple(Car(str(number), 8 * 60, 20 * 60) for number in range(2, len(km) + 1))
    count = min(MAX_TRUCKS, math.ceil(len(cars) / 3))
    trucks = tuple(Truck(name=f"T{number + 1}", trip_cost=0, km_cost=1) for number in range(count))
    settings = Settings(trucks=trucks, rules=Rules(idle_penalty=0))
    return Problem(cars, settings, TravelTable(km, np.zeros_like(km), "matrix"), (None,))
