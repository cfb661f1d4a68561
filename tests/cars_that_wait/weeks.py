"""Seeded tiny weeks, and the least that each could cost to someone who knew all its cars from the start."""

import datetime
import itertools
import math
import random

from elv_core.model.cars import Car, Place, Size
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.planning import build_problem
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.running.workers import InProcess
from elv_core.studies.scenarios.scenario import BASE
from elv_core.studies.study import Brief
from tests.exhaustive import cheapest_days

MONDAY = datetime.date(2027, 3, 1)
DAYS = 4
ONE_TRUCK = Settings(
    yards=[Yard(latitude=45.6, longitude=-73.7)], trucks=[Truck(name="T1", shift_start="08:00", shift_end="13:00")]
)


def day(number):
    return MONDAY + datetime.timedelta(number)


def tiny_week(seed, known_on_monday):
    """Eight cars over four days, for one truck that works mornings."""
    rng, cars = random.Random(seed), []
    for number in range(8):
        first = 0 if known_on_monday or not number else rng.randrange(DAYS - 1)
        last = rng.randint(first, DAYS - 1) if number else DAYS - 1
        opens = rng.choice([480, 480, 600])
        cars.append(
            Car(
                f"D{number}",
                opens,
                opens + rng.choice([90, 240]),
                size=rng.choice(list(Size)),
                towable=rng.random() < 0.8,
                broker_price=rng.randrange(50, 130, 5),
                place=Place(45.6 + rng.uniform(-0.12, 0.12), -73.7 + rng.uniform(-0.17, 0.17)),
                date=day(first),
                last_date=day(last),
            )
        )
    return cars


def replayed(cars, settings=ONE_TRUCK, scenarios=(BASE,), kind="replay"):
    run = StudyRun(Brief(kind, "Week", scenarios, settings, time_limit=10), cars)
    study = run.run(InProcess())
    assert study.state == "finished", run.error
    return study


def total_of(study, scenario=0):
    return sum(each.results[scenario].figures.total for each in study.days)


def best_total(cars, *, may_wait=True):
    """Every way to share the cars among the truck's days and the brokers."""
    problem, truck = build_problem(cars, ONE_TRUCK), ONE_TRUCK.trucks[0]
    loads = {taken: cost for taken, (cost, _trips) in cheapest_days(problem, truck).items()}
    best = {frozenset(): 0.0}
    for date in map(day, range(DAYS)):
        here = {n for n, car in enumerate(cars) if car.date <= date <= (car.last_date if may_wait else car.date)}
        merged = {}
        for (before, cost), taken in itertools.product(best.items(), [taken for taken in loads if taken <= here]):
            if not before & taken:
                merged[before | taken] = min(merged.get(before | taken, math.inf), cost + loads[taken])
        best = merged
    idle = DAYS * truck.shift_minutes * ONE_TRUCK.rules.idle_penalty
    return idle + min(
        cost + sum(car.broker_price for n, car in enumerate(cars) if n not in taken) for taken, cost in best.items()
    )
