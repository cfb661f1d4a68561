"""A plan numbers its cars by their place in its list. These put it on another list, following each car by its id."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.travel import TravelTable
from elv_core.model.trips import Trip

Places = Mapping[int, int]  # each car's new number, by its old one


def new_places(old_ids: Sequence[int], new_ids: Sequence[int]) -> Places:
    place_of = {car_id: place for place, car_id in enumerate(new_ids)}
    return {place: place_of[car_id] for place, car_id in enumerate(old_ids) if car_id in place_of}


def renumbered_trips(trips: Sequence[Trip], places: Places) -> tuple[Trip, ...]:
    """Without the stops for cars that the new list lacks."""
    kept = (
        replace(
            trip,
            stops=tuple(stop for stop in trip.stops if stop.car in places),
            wasted=tuple(stop for stop in trip.wasted if stop.car in places),
        )
        for trip in trips
    )
    return tuple(trip.renumbered(places) for trip in kept if trip.visits)


def renumbered_table(table: TravelTable, places: Places, cars: int, yards: int) -> TravelTable:
    """For so many cars. No road leads to one that the table did not have."""
    old = [*places, *range(len(table.km) - yards, len(table.km))]
    new = [*places.values(), *range(cars, cars + yards)]
    km, minutes = np.where(np.eye(cars + yards), 0.0, np.full((2, cars + yards, cars + yards), np.inf))
    km[np.ix_(new, new)], minutes[np.ix_(new, new)] = table.km[np.ix_(old, old)], table.exact_minutes[np.ix_(old, old)]
    return TravelTable(km, minutes, table.source)


def renumbered(plan: Plan, old_ids: Sequence[int], cars: Mapping[int, Car]) -> Plan:
    """The plan on the list of these cars, given by id. Those that it did not have count as cancelled."""
    if tuple(cars) == tuple(old_ids):
        return plan
    problem, places, yards = plan.problem, new_places(old_ids, list(cars)), len(plan.problem.yard_places)
    own = dict(zip(old_ids, problem.cars, strict=True))
    choices = replace(problem.choices, locked=()).renumbered(places)
    problem = replace(
        problem,
        cars=tuple(own.get(car_id, car) for car_id, car in cars.items()),
        table=renumbered_table(problem.table, places, len(cars), yards),
        choices=replace(
            choices,
            locked=renumbered_trips(problem.choices.locked, places),
            cancelled=choices.cancelled.union(set(range(len(cars))) - set(places.values())),
        ),
    )
    nodes = {**places, **{len(old_ids) + yard: len(cars) + yard for yard in range(yards)}}
    legs = {leg: (nodes[leg[0]], nodes[leg[1]]) for leg in plan.shapes if nodes.keys() >= set(leg)}
    return replace(
        plan,
        problem=problem,
        trips=renumbered_trips(plan.trips, places),
        shapes={new: plan.shapes[old] for old, new in legs.items()},
        toll_legs=frozenset(legs[leg] for leg in plan.toll_legs if leg in legs),
    )
