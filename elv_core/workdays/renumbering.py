"""A plan numbers its cars by their place in the list. When the list changes, trips and choices follow their cars."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from elv_core.model.cars import Car
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.travel import TravelTable
from elv_core.model.trips import Trip
from elv_core.workdays.entries import Version

NewPlaces = Mapping[int, int]  # each car's new index, by its old one


def new_places(old_ids: Sequence[int], new_ids: Sequence[int]) -> NewPlaces:
    place_of = {car_id: place for place, car_id in enumerate(new_ids)}
    return {place: place_of[car_id] for place, car_id in enumerate(old_ids) if car_id in place_of}


def renumbered_trip(trip: Trip, places: NewPlaces) -> Trip:
    stops, wasted = (tuple(replace(stop, car=places[stop.car]) for stop in some) for some in (trip.stops, trip.wasted))
    return replace(trip, stops=stops, wasted=wasted)


def renumbered_choices(choices: Choices, places: NewPlaces) -> Choices:
    by_car = {name: getattr(choices, name) for name in ("on_truck", "on_broker", "sent")}
    cars = {name: getattr(choices, name) for name in ("off_brokers", "cancelled", "margin_waived", "short_notice")}
    return replace(
        choices,
        locked=tuple(renumbered_trip(trip, places) for trip in choices.locked),
        **{name: {places[car]: value for car, value in old.items() if car in places} for name, old in by_car.items()},  # type: ignore[arg-type]
        **{name: frozenset(places[car] for car in old if car in places) for name, old in cars.items()},  # type: ignore[arg-type]
    )


def renumbered_table(table: TravelTable, places: NewPlaces, cars: int, yards: int) -> TravelTable:
    """For so many cars. No road leads to one that the table did not have."""
    old = [*places, *range(len(table.km) - yards, len(table.km))]
    new = [*places.values(), *range(cars, cars + yards)]
    km, minutes = np.where(np.eye(cars + yards), 0.0, np.full((2, cars + yards, cars + yards), np.inf))
    km[np.ix_(new, new)], minutes[np.ix_(new, new)] = table.km[np.ix_(old, old)], table.exact_minutes[np.ix_(old, old)]
    return TravelTable(km, minutes, table.source)


def numbered_as(version: Version, car_ids: Sequence[int], cars: Sequence[Car]) -> Plan:
    """An earlier version's plan, to compare with one of these cars. Those that it did not have count as cancelled."""
    plan, problem = version.plan, version.plan.problem
    if tuple(car_ids[: len(version.car_ids)]) == version.car_ids:
        return plan
    places, known = new_places(version.car_ids, car_ids), version.cars
    choices = renumbered_choices(problem.choices, places)
    problem = replace(
        problem,
        cars=tuple(known.get(car_id, car) for car_id, car in zip(car_ids, cars, strict=True)),
        table=renumbered_table(problem.table, places, len(cars), len(problem.yard_places)),
        choices=replace(choices, cancelled=choices.cancelled | (set(range(len(cars))) - set(places.values()))),
    )
    return Plan(problem, tuple(renumbered_trip(trip, places) for trip in plan.trips))
