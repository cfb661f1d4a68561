"""The days that the solver is measured on, in named sets. All but J-1 to J-4 and D-10 are synthetic."""

import csv
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from elv_core import load_settings, read_list
from elv_core.folders import DATA_FOLDER
from elv_core.model.cars import Car, Size
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.planning import build_problem

LARGE = 150  # cars, from which a day has a minute and not ten seconds


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    best_known: float | None = None

    @property
    def time_limit(self) -> float:
        return 10 if len(self.problem.cars) < LARGE else 60


def _cars(day: str) -> Sequence[Car]:
    return read_list(DATA_FOLDER / "days" / f"{day}.csv").cars


def _settings(name: str) -> Settings:
    return load_settings(DATA_FOLDER / "settings" / f"{name}.toml")


def _listed(table: str, wanted: Callable[[int], bool] = lambda cars: True) -> Iterator[Case]:
    for row in csv.DictReader((DATA_FOLDER / "days" / f"{table}.csv").read_text("utf-8").splitlines()):
        day, settings = Path(row["day"]).stem, Path(row["settings"]).stem
        if wanted(int(row["cars"])):
            yield Case(f"{day}, {settings}", build_problem(_cars(day), _settings(settings)), float(row["best_known"]))


def _hard() -> Iterator[Case]:
    """Three each with five trucks, with windows that last all day, and with 80 to 100 cars."""
    yield from _listed("reference-hard")
    for day in ("day-53", "day-49"):
        yield Case(f"{day}, fleet-3-2", build_problem(_cars(day), _settings("fleet-3-2")))
    for day in ("day-40", "day-45"):
        cars = [replace(car, opens=8 * 60, closes=20 * 60) for car in _cars(day)]
        yield Case(f"{day} open all day, fleet-2-1", build_problem(cars, _settings("fleet-2-1")))
    for day, count in (("day-150", 80), ("day-300", 100)):
        yield Case(f"first {count} of {day}, fleet-3-2", build_problem(_cars(day)[:count], _settings("fleet-3-2")))


def _hard_with_road_rules() -> Iterator[Case]:
    for case in _hard():
        settings = case.problem.settings.with_usual_road_rules()
        settings = settings.changed(rules=settings.rules.changed(holds=0))
        yield Case(case.name.replace("fleet", "road"), build_problem(case.problem.cars, settings))


def without_loading_rules(problem: Problem) -> Problem:
    """A day whose every rule PyVRP can state: any car may stand anywhere, and its unloading is spent at the dealer."""
    rules = problem.settings.rules
    handling = (problem.loading_minutes(car) + rules.unloading_minutes_per_car for car in range(len(problem.cars)))
    cars = tuple(
        replace(car, size=Size.SMALL, four_wheel_drive=False, towable=True, loading_minutes=minutes)
        for car, minutes in zip(problem.cars, handling, strict=True)
    )
    return replace(
        problem, cars=cars, settings=problem.settings.changed(rules=rules.changed(unloading_minutes_per_car=0))
    )


def _plain() -> Iterator[Case]:
    """One hard day of each sort, with no loading rules."""
    for case in _listed("reference-hard"):
        yield Case(case.name, without_loading_rules(case.problem))


def _uncollected() -> Iterator[Case]:
    for day, settings in (
        ("day-45", "fleet-2-1"),
        ("day-53", "fleet-2-1"),
        ("day-59", "fleet-2-1"),
        ("day-49", "road-2-1"),
    ):
        cars = [replace(car, broker_price=None) for car in _cars(day)]
        yield Case(f"{day} with no broker, {settings}", build_problem(cars, _settings(settings)))


def _largest() -> Iterator[Case]:
    cars = [replace(car, date=None) for day in ("day-600", "day-300", "month") for car in _cars(day)][:2000]
    yield Case("2,000 cars, 100 trucks", build_problem(cars, Settings().with_fleet({3: 67, 2: 33})))


SETS: dict[str, Callable[[], Iterator[Case]]] = {
    "usual": lambda: _listed("reference", lambda cars: cars < LARGE),
    "road": lambda: _listed("reference-road"),
    "hard": _hard,
    "plain": _plain,
    "hard-road": _hard_with_road_rules,
    "uncollected": _uncollected,
    "large": lambda: _listed("reference", lambda cars: cars >= LARGE),
    "largest": _largest,
}
