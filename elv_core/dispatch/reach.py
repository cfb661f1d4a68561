"""Whether a truck with nothing else to do could collect a car.

On real roads the quickest way to a dealer, or back, may lead past another dealer, so a trip for the car alone
does not settle it.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from elv_core.language import Text, _, joined
from elv_core.model.driving import drive, profile
from elv_core.model.loading import loading_faults, place_fault
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.shifts import shift_left
from elv_core.model.timetable import Gap, Timetabler
from elv_core.model.timing import NEVER, later
from elv_core.model.travel import NO_ROAD_MINUTES
from elv_core.model.trips import Load
from elv_core.model.units import clock


def trucks_for(problem: Problem, car: int) -> list[Truck]:
    """The trucks that may still be sent for this car."""
    return [
        truck
        for truck in problem.trucks.values()
        if problem.may_carry(truck.name, car) and truck.name not in problem.choices.trucks_out and truck.max_trips != 0
    ]


def why_out_of_reach(problem: Problem, car: int) -> Text | None:
    """Why no plan at all can put this car on a truck; None if some trip could collect it."""
    trucks, pinned = trucks_for(problem, car), problem.choices.on_truck.get(car)
    if not trucks and pinned:
        return _("{truck} can make no more trips today.", truck=pinned)
    if not trucks:
        return _("No truck can make another trip today.")
    if any(can_make(problem, truck, (car,)) for truck in trucks) or companions(problem, trucks, car):
        return None
    own = problem.cars[car]
    if own.closes < problem.choices.now:
        return _("Its window closed at {closes}.", closes=clock(own.closes))
    direct = [drive(problem, truck, (car,), shift_left(problem, truck).free) for truck in trucks]
    arrival = min(trip.stops[0].arrive for trip in direct)
    facts = {"truck": pinned, "opens": clock(own.opens), "closes": clock(own.closes), "time": clock(arrival)}
    if all(trip.back - trip.depart >= NO_ROAD_MINUTES for trip in direct):
        if pinned:
            return _("{truck} cannot reach it: no road leads there from the yard and back.", truck=pinned)
        return _("No truck can reach it: no road leads there from the yard and back.")
    if own.closes < arrival < NO_ROAD_MINUTES:
        if pinned:
            return _(
                "{truck} cannot reach it in its window: it closes at {closes}, and the drive ends at {time}.", **facts
            )
        return _("No truck can reach it in its window: it closes at {closes}, and the drive ends at {time}.", **facts)
    if any(
        profile(problem, truck, (car,)).done[min(trip.depart, NEVER)] < NEVER
        for truck, trip in zip(trucks, direct, strict=True)
    ):
        return _(
            "A trip for it in its window, {opens} to {closes}, would leave the driver no time for a break.", **facts
        )
    if all(trip.done <= truck.shift_end for truck, trip in zip(trucks, direct, strict=True)):
        return _("A trip for it in its window, {opens} to {closes}, would not keep the margin.", **facts)
    if pinned:
        return _(
            "{truck} cannot collect it in its window, {opens} to {closes}, and be unloaded by the end of the shift.",
            **facts,
        )
    return _(
        "No truck can collect it in its window, {opens} to {closes}, and be unloaded by the end of the shift.", **facts
    )


def can_make(problem: Problem, truck: Truck, load: Load) -> bool:
    """Whether the trip meets every rule, leaving once the truck is free, and with time for its breaks."""
    if loading_faults([problem.cars[car] for car in load], truck.capacity):
        return False
    done = profile(problem, truck, load).done
    return any(done[free] <= due for free, due in _between_breaks(problem, truck))


def companions(problem: Problem, trucks: list[Truck], car: int) -> Text | None:
    """The other dealers of one trip that can collect the car."""
    pinned = set(problem.choices.on_truck.values())

    def traits(truck: Truck) -> object:
        gaps = tuple(_between_breaks(problem, truck))
        return truck.capacity, truck.yard, truck.shift_end, gaps, truck.name in pinned and truck.name

    for truck in {traits(truck): truck for truck in trucks}.values():
        if load := _shared_load(problem, truck, car):
            return joined(problem.cars[other].dealer_label for other in load if other != car)
    return None


@lru_cache(maxsize=64)
def _between_breaks(problem: Problem, truck: Truck) -> list[Gap]:
    return Timetabler(problem, truck).gaps([])(0, 0)


def _shared_load(problem: Problem, truck: Truck, car: int) -> Load | None:
    """A trip that collects the car along with others that are still free, if there is one."""
    locked = {taken for trip in problem.choices.locked for taken in trip.load}
    others = [k for k in range(len(problem.cars)) if k != car and k not in locked and problem.may_carry(truck.name, k)]
    for size in range(2, truck.capacity + 1):
        for position in range(size):
            if place_fault(problem.cars[car], truck.capacity, position):
                continue
            stops = [[car] if place == position else others for place in range(size)]
            for gap in _between_breaks(problem, truck):
                for load in _timely_loads(problem, truck, stops, gap):
                    if len(set(load)) == size and can_make(problem, truck, load):
                        return load
    return None


def _timely_loads(problem: Problem, truck: Truck, stops: list[list[int]], gap: Gap) -> Iterator[Load]:
    """The loads with one car from each of `stops` that are not too late. This only spares `can_make` the rest."""
    if not all(stops):
        return
    timing, yard, due = problem.timing, problem.yard_node(truck), min(gap[1], truck.shift_end)
    paths, leave = np.array([[yard]]), np.array([gap[0]])
    for place, cars in enumerate(stops):
        loading = np.array([problem.loading_minutes(car) for car in cars])
        deadline = min(due, *(problem.cars[only[0]].closes if len(only) == 1 else due for only in stops[place:]))
        start = timing.start[cars, timing.arrive[timing.legs[paths[:, -1:], cars], leave[:, None]]]
        path, pick = np.nonzero(start <= deadline)
        paths = np.column_stack([paths[path], np.array(cars)[pick]])
        leave = np.minimum(start[path, pick] + loading[pick], NEVER)
    done = later(timing.arrive[timing.legs[paths[:, -1], yard], leave], problem.unloading_minutes((0,) * len(stops)))
    margins = timing.margins[paths[:, 1:]].min(axis=1)
    for path in paths[done <= np.minimum(due, truck.shift_end - margins)]:
        yield tuple(path[1:].tolist())
