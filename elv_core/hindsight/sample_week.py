"""A synthetic week, sent and reported, in a temporary file that never meets the office's records."""

import atexit
import datetime
import json
import random
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from elv_core.folders import DATA_FOLDER
from elv_core.hindsight.history_csv import with_price
from elv_core.hindsight.sent_days import Records
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.rates import read_rates
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.planning import build_problem
from elv_core.studies.study import split_days
from elv_core.workdays import DayKey, Workdays
from elv_core.workdays.facts.recording import record
from elv_core.workdays.facts.reports import Kind, Reason, Report

ROUTES_FILE = DATA_FOLDER / "sample-week-routes.json"  # the solver's, kept so that the week opens at once

_MONDAY, _DAYS = datetime.date(2018, 11, 5), 5
_VEHICLES = ("Honda Civic", "Toyota Corolla", "Mazda 3", "Hyundai Elantra", "Ford Focus", "Dodge Caravan")
# How the week strays from its plans.
_DRIVING, _LOADING, _SPREAD = 1.12, 1.1, 0.19
_SNOW_DAY, _DRIVING_IN_SNOW = _MONDAY + datetime.timedelta(2), 1.6
_FAILING = 0.03
_FLAT_PHONE = (_MONDAY + datetime.timedelta(3), "T2")
_BROKERS_SLOW_TO_REPORT = _MONDAY + datetime.timedelta(4)


@cache
def sample_week() -> Records:
    folder = tempfile.mkdtemp(prefix="elv-sample-week-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    workdays, routes = Workdays(Path(folder)), json.loads(ROUTES_FILE.read_text(encoding="utf-8"))
    for date, problem in sample_problems().items():
        plan = Plan.of_routes(problem, {truck: list(map(tuple, loads)) for truck, loads in routes[str(date)].items()})
        day = workdays.save_version(workdays.day(DayKey(date)), plan, _("A synthetic day"))
        record(workdays, workdays.send(day), list(_reports(plan, date)))
    return Records(workdays, synthetic=True)


def sample_problems() -> dict[datetime.date, Problem]:
    """Five days of the sample month, on the example rate card."""
    month = split_days(read_list(DATA_FOLDER / "days" / "month.csv", many_days=True).cars)
    settings, rates = Settings().with_usual_road_rules(), read_rates(DATA_FOLDER / "example-rates.csv")
    settings = settings.changed(rules=settings.rules.changed(holds=0))  # its stored routes are the cheapest
    dates = (_MONDAY + datetime.timedelta(number) for number in range(_DAYS))
    return {
        date: build_problem([_described(car, date, n, rates) for n, car in enumerate(month[date], 1)], settings, rates)
        for date in dates
    }


def _described(car: Car, date: datetime.date, number: int, rates: RateCard) -> Car:
    """With its price on its row, so that a replay needs nothing of the office's rate card."""
    vehicle = f"{2002 + number % 9} {_VEHICLES[number % len(_VEHICLES)]}"
    return with_price(replace(car, broker_price=None, reference=f"SYN-{date.day}{number:02d}", vehicle=vehicle), rates)


def _reports(plan: Plan, date: datetime.date) -> Iterator[Report]:
    luck = random.Random(date.toordinal())
    for truck in plan.problem.trucks:
        if (date, truck) != _FLAT_PHONE:
            yield from _taps(plan, truck, _DRIVING_IN_SNOW if date == _SNOW_DAY else _DRIVING, luck)
    for car in plan.brokered:
        if (draw := luck.random()) < _FAILING:
            yield Report(Kind.FAILED, 1, car=car, reason=Reason.NOT_THERE)
        elif draw > 0.5 or date != _BROKERS_SLOW_TO_REPORT:
            yield Report(Kind.LOADED, 1, car=car)


def _taps(plan: Plan, truck: str, slowness: float, luck: random.Random) -> Iterator[Report]:
    """A driver who keeps the order of trips and breaks, on roads that are slower than planned."""
    problem, free, rests = plan.problem, 0, list(plan.breaks_of(truck))

    def about(minutes: float) -> int:
        return round(minutes * luck.lognormvariate(-(_SPREAD**2) / 2, _SPREAD))

    for number, trip in enumerate(plan.trips_of(truck)):
        while rests and rests[0].start < trip.depart:
            free = max(free, rests[0].start) + rests.pop(0).minutes
        tap = partial(Report, version=1, truck=truck, trip=number, by_phone=True)
        now, planned_leaving = max(free, trip.depart), trip.depart
        yield tap(Kind.LEFT, minute=now)
        for stop in trip.stops:
            now += about(slowness * (stop.arrive - planned_leaving))
            yield tap(Kind.ARRIVED, minute=now, car=stop.car)
            now, planned_leaving = max(now, problem.cars[stop.car].opens), stop.leave
            if luck.random() < _FAILING:
                now += about(5)
                yield tap(Kind.FAILED, minute=now, car=stop.car, reason=luck.choice(list(Reason)))
            else:
                now += about(_LOADING * (stop.leave - stop.start))
                yield tap(Kind.LOADED, minute=now, car=stop.car)
        now += about(slowness * (trip.back - planned_leaving))
        yield tap(Kind.BACK, minute=now)
        free = now + trip.done - trip.back
