"""The time rules: when a trip may leave, and what then follows."""

from collections.abc import Iterable
from dataclasses import dataclass

from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.trips import Load, Stop, Trip


def drive(problem: Problem, truck: Truck, load: Load, depart: int) -> Trip:
    """The trip that leaves at `depart` and waits only for windows to open. It may break rules: see the checker."""
    legs = problem.legs(truck, load)
    stops, now = [], depart
    for leg, car in zip(legs, load, strict=False):
        arrive = now + int(problem.table.minutes[leg])
        start = max(arrive, problem.cars[car].opens)
        now = start + problem.loading_minutes(car)
        stops.append(Stop(car, arrive, start, now))
    back = now + int(problem.table.minutes[legs[-1]])
    done = back + problem.settings.rules.unloading_minutes_per_car * len(load)
    km = sum(float(problem.table.km[leg]) for leg in legs)
    return Trip(truck.name, depart, tuple(stops), back, done, km, truck.trip_cost + truck.km_cost * km)


@dataclass(frozen=True)
class Departures:
    """Leaving from `earliest` to `latest`, a trip takes `minutes`. Leaving sooner only adds waiting."""

    earliest: int
    latest: int
    minutes: int


def departures(problem: Problem, truck: Truck, load: Load) -> Departures | None:
    """When the trip may leave so as to meet its windows inside the shift, or None if it cannot."""
    soonest = drive(problem, truck, load, truck.shift_start)
    if soonest.done > truck.shift_end or any(stop.start > problem.cars[stop.car].closes for stop in soonest.stops):
        return None
    waited, delays = 0, []
    for stop in soonest.stops:
        waited += stop.start - stop.arrive
        delays.append(waited + problem.cars[stop.car].closes - stop.start)
    most_delay = min(*delays, waited + truck.shift_end - soonest.done)
    earliest = truck.shift_start + min(waited, most_delay)
    return Departures(earliest, truck.shift_start + most_delay, soonest.done - earliest)


def timetable(problem: Problem, truck: Truck, loads: Iterable[Load]) -> list[Trip]:
    """A truck's trips in this order: each done as soon as it can be, yet leaving late enough not to wait.

    Locked trips keep their times, and must be among `loads`. Where no timetable exists, the checker says why.
    """
    locked = {trip.load: trip for trip in problem.choices.locked if trip.truck == truck.name}
    trips: list[Trip] = []
    for load in loads:
        free = max(trips[-1].done if trips else truck.shift_start, problem.choices.now)
        window = departures(problem, truck, load)
        trips.append(locked.get(load) or drive(problem, truck, load, max(free, window.earliest if window else 0)))
    return trips
