"""Timetables for a plan that drivers have already seen: a trip keeps its time wherever it can."""

from collections.abc import Iterable, Sequence

from elv_core.model.plan import Routes
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timetable import Departures, departures, drive, timetable
from elv_core.model.trips import Trip


def leeway(problem: Problem, trip: Trip) -> Departures:
    """When the trip may still leave. A locked one has only its own time."""
    window = departures(problem, problem.trucks[trip.truck], trip.load)
    if window is None or trip in problem.choices.locked:
        return Departures(trip.depart, trip.depart, trip.done - trip.depart)
    return Departures(max(window.earliest, problem.choices.now), window.latest, window.minutes)


def latest_departures(truck: Truck, windows: Sequence[Departures]) -> list[int]:
    """How late each trip can leave with all later ones still on time, and then the end of the shift."""
    latest = [truck.shift_end]
    for window in reversed(windows):
        latest.insert(0, min(window.latest, latest[0] - window.minutes))
    return latest


def keeping_times(problem: Problem, routes: Routes, old: Iterable[Trip]) -> tuple[Trip, ...]:
    """The routes' trips, each of the `old` at its old time if the rest allow. Not yet checked."""
    old_times = {(trip.truck, trip.load): trip.depart for trip in old}
    trips = []
    for name, truck in problem.trucks.items():
        day, free = timetable(problem, truck, routes.get(name, ())), 0
        for trip, latest in zip(day, latest_departures(truck, [leeway(problem, trip) for trip in day]), strict=False):
            soonest = trip.depart if trip in problem.choices.locked else max(trip.depart, free)
            wanted = old_times.get((name, trip.load), soonest)
            trips.append(drive(problem, truck, trip.load, wanted if soonest <= wanted <= latest else soonest))
            free = trips[-1].done
    return tuple(trips)
