"""Which changes of window the duals favour. It is a ranking: only a solve can say what a change saves."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from elv_core.model.cars import Car
from elv_core.model.problem import Problem
from elv_core.solvers.best.bound.column_generation import generate_columns
from elv_core.solvers.best.bound.grid import Grid
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.bound.pricing import improving_trips
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.incumbent import Incumbent
from elv_core.solvers.best.trips.encoding import encode, inverted, timed_cars
from elv_core.solvers.best.trips.routes import starting_trips
from elv_core.solvers.contract import Run

SPACING = 10


def window_leads(problem: Problem, changes: Sequence[tuple[int, Car]], run: Run) -> list[float]:
    """For each car's number and the car with other hours, the dollars by which its best trip would undercut the duals.

    It is 0 where none would, and for the changes that the run has no time left for.
    """
    encoding, leads = encode(problem), [0.0] * len(changes)
    if not len(encoding.day.trucks):
        return leads
    incumbent = Incumbent(encoding, run, starting_trips(encoding, run.start or {}))
    day, halt = incumbent.day, incumbent.halt
    master = Master(day, Grid.even(day, SPACING), incumbent.trips, Rows.none(len(day.cars)), encoding.forfeit, halt)
    for duals in generate_columns(master, partial(improving_trips, day, halt=halt), lambda low, high: high - low < 0.5):  # noqa: B007
        if not run.seconds_left:
            return leads
    cars, forward, steady = timed_cars(replace(problem, cars=(*problem.cars, *(car for _, car in changes))))
    day = day._replace(kinds=day.kinds.copy(), forward=forward, backward=inverted(forward))
    day.kinds["steady"] = steady
    for number, (car, _) in enumerate(changes):
        if not run.seconds_left:
            break
        changed = cars[: len(day.cars)].copy()
        changed[car] = cars[len(day.cars) + number]
        # No trip undercut the duals before, so any that does now carries this car.
        leads[number] = -float(improving_trips(day._replace(cars=changed), duals, halt)["reduced_cost"].min(initial=0))
    return leads
