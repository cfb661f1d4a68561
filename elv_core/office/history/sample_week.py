"""A synthetic week, sent and reported, in a temporary file that never meets the office's history."""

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
from elv_core.intake.car_list.reading import read_list
from elv_core.intake.rates import read_rates
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.office import DayKey, Office, Version
from elv_core.office.book.booking import Booking, Move
from elv_core.office.book.cells import cells_of, undated
from elv_core.office.days.planning import Planned
from elv_core.office.days.record import OwnSetup, Wishes
from elv_core.office.days.verbs import add_version
from elv_core.office.history.history_csv import with_price
from elv_core.office.history.sent_days import History
from elv_core.office.tracking.reports import Kind, Reason, Report
from elv_core.office.tracking.verbs import trip_seen
from elv_core.planning import build_problem
from elv_core.studies.study import split_days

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
def sample_week() -> History:
    folder = tempfile.mkdtemp(prefix="elv-sample-week-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    office, routes = Office(Path(folder)), json.loads(ROUTES_FILE.read_text(encoding="utf-8"))
    for date, problem in sample_problems().items():
        plan = Plan.of_routes(problem, {truck: list(map(tuple, loads)) for truck, loads in routes[str(date)].items()})
        sent = send_as_it_is(office, DayKey(date), plan, _("A synthetic day"))
        office.report(DayKey(date), _reports(sent, date))
    return History(office, synthetic=True)


def send_as_it_is(office: Office, key: DayKey, plan: Plan, why: str) -> Version:
    """Put a made-up day in an office: its cars in the book, unless they are, and its plan as the version sent."""
    with office.writing() as ledger:
        ledger.use_own_setup(key, OwnSetup(settings=plan.problem.settings, rates=plan.problem.rates))
        known, cancelled = ledger.day(key).bookings, plan.problem.choices.cancelled
        cars = known or [Booking(undated(car), (Move(key),), cells_of(car, vars(car))) for car in plan.problem.cars]
        cars = [replace(own, cancelled_by="office" if number in cancelled else "") for number, own in enumerate(cars)]
        ids = tuple(booking.id for booking in ledger.change_book(why, cars))
        add_version(ledger, ledger.day(key), Planned(plan, ids, Wishes()), why)
    day = office.send(office.day(key), out_of_date_too=True, already_left=True)
    assert day.sent
    return day.sent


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


def _reports(sent: Version, date: datetime.date) -> Iterator[Report]:
    plan, luck = sent.plan, random.Random(date.toordinal())
    for truck in plan.problem.trucks:
        if (date, truck) != _FLAT_PHONE:
            yield from _taps(sent, truck, _DRIVING_IN_SNOW if date == _SNOW_DAY else _DRIVING, luck)
    for car, offer in plan.brokered.items():
        if (draw := luck.random()) < _FAILING:
            yield Report(kind=Kind.FAILED, car=sent.car_ids[car], offer=offer, reason=Reason.NOT_THERE)
        elif draw > 0.5 or date != _BROKERS_SLOW_TO_REPORT:
            yield Report(kind=Kind.LOADED, car=sent.car_ids[car], offer=offer)


def _taps(sent: Version, truck: str, slowness: float, luck: random.Random) -> Iterator[Report]:
    """A driver who keeps the order of trips and breaks, on roads that are slower than planned."""
    plan = sent.plan
    problem, free, rests = plan.problem, 0, list(plan.breaks_of(truck))

    def about(minutes: float) -> int:
        return round(minutes * luck.lognormvariate(-(_SPREAD**2) / 2, _SPREAD))

    for number, trip in enumerate(plan.trips_of(truck)):
        while rests and rests[0].start < trip.depart:
            free = max(free, rests[0].start) + rests.pop(0).minutes
        tap = partial(Report, truck=truck, trip=trip_seen(sent, truck, number), by_phone=True)
        now, planned_leaving = max(free, trip.depart), trip.depart
        yield tap(kind=Kind.LEFT, minute=now)
        for stop in trip.stops:
            now += about(slowness * (stop.arrive - planned_leaving))
            yield tap(kind=Kind.ARRIVED, minute=now, car=sent.car_ids[stop.car])
            now, planned_leaving = max(now, problem.cars[stop.car].opens), stop.leave
            if luck.random() < _FAILING:
                now += about(5)
                yield tap(kind=Kind.FAILED, minute=now, car=sent.car_ids[stop.car], reason=luck.choice(list(Reason)))
            else:
                now += about(_LOADING * (stop.leave - stop.start))
                yield tap(kind=Kind.LOADED, minute=now, car=sent.car_ids[stop.car])
        now += about(slowness * (trip.back - planned_leaving))
        yield tap(kind=Kind.BACK, minute=now)
        free = now + trip.done - trip.back
