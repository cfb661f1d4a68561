"""Planning a day that was sent out from its list and trucks as they are now, without losing what has happened."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from elv_core.dispatch.drafts import draft
from elv_core.dispatch.events import cancel_car, short_notice, take_truck_out
from elv_core.errors import InputError
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.checker import check_plan
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.model.trips import Trip
from elv_core.planning import build_problem
from elv_core.roads.contract import Progress
from elv_core.workdays.day import Day
from elv_core.workdays.facts.outcome import read_outcome
from elv_core.workdays.facts.recording import reports_of
from elv_core.workdays.renumbering import new_places, renumbered_choices, renumbered_table, renumbered_trip
from elv_core.workdays.under_way import as_things_stand, with_move_price
from elv_core.workdays.versions import Planned, ids_of


def relisted(
    day: Day,
    listed: Sequence[Car],
    settings: Settings,
    rates: RateCard,
    *,
    table: TravelTable | None = None,
    progress: Progress | None = None,
) -> Planned:
    """A draft of the current version for this list. The cars that the list lacks are numbered after it."""
    assert day.current
    current, listed_ids = day.current, ids_of(day, listed)
    others = {car_id: car for car_id, car in current.cars.items() if car_id not in listed_ids}
    ids, cars = (*listed_ids, *others), (*listed, *others.values())
    old, settings = _with_trucks_on_the_road(_following_the_list(day, listed_ids), settings)
    if table is not None:
        table = renumbered_table(table, {car: car for car in range(len(listed))}, len(cars), len(settings.yards))
    problem = build_problem(cars, settings, rates, table=table, progress=progress)
    places = new_places(current.car_ids, ids)
    choices = _still_possible(renumbered_choices(old.problem.choices, places), problem)
    locked = {trip.load for trip in choices.locked}
    trips = [renumbered_trip(trip, places) for trip in old.trips if trip.truck in problem.trucks]
    free = (trip for trip in trips if trip.load not in locked and not choices.has_left(trip))
    plan = with_move_price(day, Plan(replace(problem, choices=choices), (*choices.locked, *free)), ids)
    ordered = {car for car, truck in plan.problem.choices.sent.items() if truck is None}
    unordered = set(range(len(cars))) - ordered
    return Planned(draft(plan, short_notice=short_notice(problem, choices.now, unordered)), len(listed), ids)


def _following_the_list(day: Day, listed_ids: Sequence[int]) -> Plan:
    """A car whose row has gone is cancelled, unless it is already loaded. One whose row is back is wanted again."""
    assert day.current
    current = day.current
    back = {car for car, car_id in enumerate(current.car_ids) if car_id in listed_ids and car_id not in current.listed}
    plan = as_things_stand(day, draft(current.plan, cancelled=current.plan.problem.choices.cancelled - back))
    reported = read_outcome(current.plan, reports_of(day), day.versions, current.car_ids).cars
    settled = plan.problem.choices.cancelled | {car.number for car in reported if car.status == "collected"}
    for car, car_id in enumerate(current.car_ids):
        if car_id in current.listed and car_id not in listed_ids and car not in settled:
            choices = plan.problem.choices
            locked = tuple(trip for trip in choices.locked if car not in trip.load or choices.has_left(trip))
            with contextlib.suppress(InputError):
                plan = cancel_car(draft(plan, locked=locked), car)
    return plan


def _with_trucks_on_the_road(old: Plan, settings: Settings) -> tuple[Plan, Settings]:
    """A truck that has been out and is now off stays in the day, out of service, with the trips that it has made."""
    choices, working = old.problem.choices, {truck.name for truck in settings.working_trucks}
    gone = sorted({trip.truck for trip in choices.locked if choices.has_left(trip)} - working)
    for name in gone:
        old = old if name in choices.trucks_out else take_truck_out(old, name)
    yards = {yard.name for yard in settings.yards}
    kept = [truck if (truck := old.problem.trucks[name]).yard in yards else truck.changed(yard=None) for name in gone]
    return old, settings.changed(trucks=[*(truck for truck in settings.trucks if truck.name not in gone), *kept])


def _still_possible(choices: Choices, problem: Problem) -> Choices:
    """Trips that have left stand as driven. A lock or a pin goes if the new list or trucks cannot honour it."""

    def holds(trip: Trip) -> bool:
        alone = replace(problem, choices=Choices(locked=(trip,), margin_waived=choices.margin_waived))
        return trip.truck in problem.trucks and not check_plan(Plan(alone, (trip,)))

    locked = tuple(
        trip if holds(trip) else replace(trip, as_driven=True)
        for trip in choices.locked
        if choices.has_left(trip) or holds(trip)
    )
    return replace(
        choices,
        locked=locked,
        on_truck={car: truck for car, truck in choices.on_truck.items() if truck in problem.trucks},
        on_broker={
            car: name for car, name in choices.on_broker.items() if problem.rates.offer(problem.cars[car], name)
        },
        trucks_out=choices.trucks_out.intersection(problem.trucks),
        free_at={truck: minute for truck, minute in choices.free_at.items() if truck in problem.trucks},
        breaks_taken={truck: starts for truck, starts in choices.breaks_taken.items() if truck in problem.trucks},
    )
