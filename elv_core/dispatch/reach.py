"""Whether a truck with nothing else to do could collect a car.

On real roads the quickest way to a dealer, or back, may lead past another dealer, so a trip for the car alone
does not settle it.
"""

from collections.abc import Iterator

import numpy as np

from elv_core.model.loading import loading_faults, place_fault
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timetable import departures
from elv_core.model.trips import Load


def can_make(problem: Problem, truck: Truck, load: Load) -> bool:
    """Whether the trip meets every rule, leaving no sooner than the present time."""
    if loading_faults([problem.cars[car] for car in load], truck.capacity):
        return False
    window = departures(problem, truck, load)
    return window is not None and window.latest >= problem.choices.now


def shared_load(problem: Problem, truck: Truck, car: int) -> Load | None:
    """A trip that collects the car along with others that are still free, if there is one."""
    locked = {taken for trip in problem.choices.locked for taken in trip.load}
    others = [k for k in range(len(problem.cars)) if k != car and k not in locked and problem.may_carry(truck.name, k)]
    for size in range(2, truck.capacity + 1):
        for position in range(size):
            if place_fault(problem.cars[car], truck.capacity, position):
                continue
            stops = [[car] if place == position else others for place in range(size)]
            for load in _timely_loads(problem, truck, stops):
                if len(set(load)) == size and can_make(problem, truck, load):
                    return load
    return None


def _timely_loads(problem: Problem, truck: Truck, stops: list[list[int]]) -> Iterator[Load]:
    """The loads with one car from each of `stops` that are not too late. This only spares `can_make` the rest."""
    if not all(stops):
        return
    yard, minutes = problem.yard_node(truck), problem.table.minutes
    paths, leave = np.array([[yard]]), np.array([max(truck.shift_start, problem.choices.now)])
    for place, cars in enumerate(stops):
        opens, closes, loading = np.array(
            [(problem.cars[car].opens, problem.cars[car].closes, problem.loading_minutes(car)) for car in cars]
        ).T
        deadline = min(problem.cars[later[0]].closes if len(later) == 1 else truck.shift_end for later in stops[place:])
        start = np.maximum(leave[:, None] + minutes[paths[:, -1:], cars], opens)
        path, pick = np.nonzero(start <= np.minimum(closes, deadline))
        if not len(path):
            return
        paths, leave = np.column_stack([paths[path], np.array(cars)[pick]]), start[path, pick] + loading[pick]
    unloading = problem.settings.rules.unloading_minutes_per_car * len(stops)
    for path in paths[leave + minutes[paths[:, -1], yard] + unloading <= truck.shift_end]:
        yield tuple(path[1:].tolist())
