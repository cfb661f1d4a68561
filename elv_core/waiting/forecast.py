"""What the coming days will probably look like: the cars that are booked, filled up with those of typical days."""

import datetime
import itertools
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from elv_core.model.cars import Car
from elv_core.model.choices import Choices
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.roads.contract import Floats
from elv_core.roads.estimate import estimate
from elv_core.waiting.leeway import days_after, may_come_on

DAYS_AHEAD = 5  # working days
CAR_DAYS = 1300  # a larger day looks fewer days ahead, to keep to its time
TYPICAL_DAYS = 10  # of history that are worth handing in


@dataclass(frozen=True)
class Ahead:
    """What is known beyond today's list."""

    booked: tuple[Car, ...] = ()  # each with a later `date`
    typical: tuple[tuple[Car, ...], ...] = ()  # the cars that came in on recent working days, the latest last
    settings: Settings | None = None  # for the later days, where today's are special: a truck off, slow roads


@dataclass(frozen=True, eq=False)
class Forecast:
    """Today and the coming days, over one list: today's cars, then the booked ones, then stand-ins for new ones."""

    later: Problem  # with every car, and the later days' trucks
    days: Mapping[datetime.date, Sequence[int]]  # the cars that each coming day may take
    booked: range
    stand_ins: range


def typical_days(arrivals: Sequence[Sequence[Car]]) -> tuple[tuple[Car, ...], ...]:
    """From the cars that came in on each working day so far. The first day's may be weeks of backlog."""
    return tuple(map(tuple, arrivals[1:][-TYPICAL_DAYS:]))


def forecast(
    problem: Problem, today: datetime.date, waiting: Mapping[int, datetime.date], ahead: Ahead, seed: int
) -> Forecast:
    """`waiting` has the last day of each of today's cars that may wait, or must."""
    settings, rng = ahead.settings or problem.settings, random.Random(seed)
    largest = max(map(len, (problem.cars, *ahead.typical)))
    soon = list(itertools.islice(days_after(today, settings), min(DAYS_AHEAD, max(1, CAR_DAYS // max(1, largest)))))
    dates = [day for day in soon if day <= max(waiting.values())] or soon[:1]
    booked = [car for car in ahead.booked if car.date and today < car.date <= dates[-1]]
    history = list(ahead.typical)
    rng.shuffle(history)
    stand_ins: list[Car] = []
    for date, typical in zip(dates, itertools.cycle(history)):
        unknown = max(0, len(typical) - sum(car.date == date for car in booked))
        stand_ins += [_moved(car, date) for car in rng.sample(typical, unknown)]
    cars, listed = (*problem.cars, *booked, *stand_ins), len(problem.cars)
    known = listed + len(booked)
    days = {
        date: [
            *(car for car in waiting if may_come_on(cars[car], date, settings)),
            *(n for n, car in enumerate(cars[listed:], listed) if car.date == date or may_come_on(car, date, settings)),
        ]
        for date in dates
    }
    choices = Choices(off_brokers=problem.choices.off_brokers, refused=problem.choices.refused)
    later = Problem(cars, settings, _roads(problem, cars, known, rng), problem.yard_places, problem.rates, choices)
    return Forecast(later, days, range(listed, known), range(known, len(cars)))


def _leeway(car: Car) -> datetime.timedelta:
    return car.last_date - car.date if car.date and car.last_date and not car.urgent else datetime.timedelta()


def _moved(car: Car, date: datetime.date) -> Car:
    return replace(car, date=date, last_date=date + min(_leeway(car), datetime.date.max - date))


def _roads(problem: Problem, cars: Sequence[Car], known: int, rng: random.Random) -> TravelTable:
    """Today's table, with estimated legs for the other cars. They only steer a price, so no road server is asked."""
    table, listed = problem.table, len(problem.cars)
    measured = [*range(listed), *range(len(cars), len(cars) + len(problem.yard_places))]
    places = [*(car.place for car in cars), *problem.yard_places]
    points = [(place.latitude, place.longitude) for place in places if place]
    if len(points) == len(places):
        straight, legs = estimate(points, problem.settings.travel).km, np.ix_(measured, measured)
        km, minutes = (straight * _ratio(real, straight[legs]) for real in (table.km, table.exact_minutes))
        km[legs], minutes[legs] = table.km, table.exact_minutes
    else:  # a list with its own travel table: each other car stands at its dealer, or else at any of today's
        dealers = {car.dealer: node for node, car in enumerate(problem.cars)}
        borrowed = [dealers.get(car.dealer, rng.randrange(listed)) for car in cars[listed:]]
        nodes = [*range(listed), *borrowed, *range(listed, len(table.km))]
        km, minutes = table.km[np.ix_(nodes, nodes)], table.exact_minutes[np.ix_(nodes, nodes)]
    # A car that waits is itself in the history, and must not count on sharing a trip with its own stand-in.
    twins = np.zeros(km.shape, bool)
    twins[known : len(cars), : len(cars)] = km[known : len(cars), : len(cars)] == 0
    twins = (twins | twins.T) & ~np.eye(len(km), dtype=bool)
    for figures in (km, minutes):
        figures[twins] = np.median(figures[np.isfinite(figures)])
    return TravelTable(km, minutes, table.source)


def _ratio(real: Floats, straight: Floats) -> float:
    driven = np.isfinite(real)
    return float(real[driven].sum() / straight[driven].sum()) if straight[driven].any() else 1.0
