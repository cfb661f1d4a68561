"""The draft that every change starts from: the dispatcher's wishes, with all that has happened made fast.

It is worked out afresh from the book, the reports, the version sent and the clock. So taking back a report takes
back all that followed from it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from elv_core.dispatch.drafts import draft, short_notice
from elv_core.model.brokers import Offer
from elv_core.model.checker import check_day, check_trip
from elv_core.model.choices import Choices
from elv_core.model.driving import drive
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timetable import Timetabler
from elv_core.model.trips import Load, Stop, Trip
from elv_core.office.days.day import Day
from elv_core.office.days.record import Wishes
from elv_core.office.days.renumbering import new_places, renumbered, renumbered_trips
from elv_core.office.days.waiting import with_those_gone_on
from elv_core.office.tracking.journey import retraced
from elv_core.office.tracking.outcome import Outcome
from elv_core.office.tracking.runs import Run

_CARRIERS, _MARKS = ("on_truck", "on_broker", "waiting"), ("off_brokers", "margin_waived", "kept_today")


def on_the_board(day: Day) -> Plan:
    """The current version as it stands now, with its own cars, prices and roads. Changes by hand are made on this."""
    assert day.current
    ids = day.current.car_ids
    plan = with_those_gone_on(day.current.plan, day, ids)
    now = day.reached if day.sent else plan.problem.choices.now
    stands = standing(day, plan.problem, ids, day.wishes, now)
    waiting = {
        car: wait for car, wait in plan.problem.choices.waiting.items() if wait.gone_to or day.book[ids[car]].is_open
    }
    stands = draft(stands, waiting=waiting, cancelled=stands.problem.choices.cancelled.difference(waiting))
    if (stands.problem.choices, set(stands.trips)) == (plan.problem.choices, set(plan.trips)):
        return plan  # with its bound
    return replace(stands, shapes=plan.shapes, toll_legs=plan.toll_legs)


def standing(day: Day, problem: Problem, car_ids: Sequence[int], wishes: Wishes, now: int) -> Plan:
    """A valid draft for `problem`, whose cars have these ids, with as much of the current version as still fits."""
    problem = replace(problem, choices=Choices())
    outcome = day.followed(_as_sent(day, problem, car_ids), car_ids, now)
    facts = _facts(day, outcome, problem, wishes)
    wished = _as_numbered(wishes.choices, car_ids)
    problem = _with_locks(_with_wishes(replace(problem, choices=facts), wished), wished.locked)
    current = day.current
    old = renumbered_trips(current.plan.trips, new_places(current.car_ids, car_ids)) if current else ()
    return Plan(problem, tuple(trip for truck in problem.trucks.values() for trip in _what_fits(problem, truck, old)))


def wishes_after(wishes: Wishes, car_ids: Sequence[int], before: Plan, after: Plan) -> Wishes:
    """With what the dispatcher changed between two drafts. A wish that is only set aside by events is kept."""
    ids = dict(enumerate(car_ids))
    old, new = (plan.problem.choices.reopened().renumbered(ids) for plan in (before, after))
    decided = {car for car in car_ids if _about(old, car) != _about(new, car)}
    kept = wishes.choices
    changes: dict[str, Any] = {
        name: {car: own for car, own in getattr(kept, name).items() if car not in decided}
        | {car: own for car, own in getattr(new, name).items() if car in decided}
        for name in _CARRIERS
    }
    changes |= {name: getattr(kept, name) - decided | getattr(new, name) & decided for name in _MARKS}
    unlocked = {trip.load for trip in old.locked} - {trip.load for trip in new.locked}
    locked = [trip for trip in new.locked if trip not in old.locked and not new.has_left(trip)]
    changes["locked"] = (*(trip for trip in kept.locked if trip.load not in unlocked), *locked)
    changes["refused"] = {**kept.refused} | {
        car: called_off.union(kept.refused.get(car, ()))
        for car, brokers in new.refused.items()
        if (called_off := brokers.difference(old.refused.get(car, ())))
    }
    return replace(wishes, choices=replace(kept, **changes))


def _about(choices: Choices, car: int) -> tuple[object, ...]:
    carriers = (getattr(choices, name).get(car, False) for name in _CARRIERS)
    return *carriers, *(car in getattr(choices, name) for name in _MARKS)


def _as_numbered(by_id: Choices, car_ids: Sequence[int]) -> Choices:
    numbers = {car_id: number for number, car_id in enumerate(car_ids)}
    whole = tuple(trip for trip in by_id.locked if numbers.keys() >= set(trip.path))
    return replace(by_id, locked=whole).renumbered(numbers)


def _as_sent(day: Day, problem: Problem, car_ids: Sequence[int]) -> Plan:
    """The trips and orders that were sent out, on the roads and windows of `problem`."""
    if day.sent is None:
        return Plan(replace(problem, choices=Choices(cancelled=frozenset(range(len(car_ids))))))
    sent = renumbered(day.sent.plan, day.sent.car_ids, dict(zip(car_ids, problem.cars, strict=True)))
    nobodys = frozenset(range(len(car_ids))).difference(sent.carried, sent.brokered)
    choices = replace(sent.problem.choices, ordered=sent.brokered, cancelled=nobodys)
    return Plan(replace(problem, choices=choices), tuple(trip for trip in sent.trips if trip.truck in problem.trucks))


def _facts(day: Day, outcome: Outcome, problem: Problem, wishes: Wishes) -> Choices:
    now, fates = outcome.now, dict(enumerate(outcome.cars))
    waived = replace(problem, choices=Choices(margin_waived=outcome.plan.problem.choices.margin_waived))
    gone = tuple(_as_it_stands(waived, outcome, run) for run in outcome.runs if run.has_left and run.trip)
    aboard = {car for trip in gone for car in trip.load}
    refused = {car: fate.refused_by.union(wishes.choices.refused.get(fate.id, ())) for car, fate in fates.items()}
    orders = {
        car: fate.offer
        for car, fate in fates.items()
        if fate.offer and car not in aboard
        if fate.status == "collected" or (fate.is_open and (fate.offer.broker or "") not in refused[car])
    }
    # Once its window has opened, the broker may be loading it.
    ordered = {car: offer for car, offer in orders.items() if not fates[car].is_open or fates[car].car.opens < now}
    too_soon = short_notice(problem, now, fates.keys() - orders.keys())
    working = {truck.name for truck in day.settings.working_trucks}
    last_left = {trip.truck: trip.depart for trip in gone}
    return Choices(
        now=now,
        locked=gone,
        ordered=ordered,
        on_broker={car: offer.broker for car, offer in ordered.items()},
        cancelled=frozenset(car for car, fate in fates.items() if not fate.is_open).difference(aboard, ordered),
        trucks_out=frozenset(name for name in problem.trucks if name in outcome.trucks_out or name not in working),
        sent={car: fate.truck for car, fate in fates.items() if fate.is_open and (fate.truck or car in orders)},
        short_notice=too_soon,
        refused={car: brokers for car, brokers in refused.items() if brokers},
        placed_with=dict(_brokers_kept(problem, {car: orders[car] for car in orders.keys() - ordered}, refused, now)),
        margin_waived=(waived.choices.margin_waived & aboard) | (_need_their_margin(problem, outcome) - aboard),
        breaks_taken={
            truck: starts
            for truck, rests in outcome.rests.items()
            if (starts := tuple(rest.start for rest in rests if rest.start < max(now, last_left.get(truck, 0))))
        },
    )


def _as_it_stands(problem: Problem, outcome: Outcome, run: Run) -> Trip:
    """A trip that has left, without the late cars that can be rescued."""
    trip, now = run.trip, outcome.now
    assert trip
    if not trip.as_driven and trip.depart < now and not any(check_trip(problem, problem.trucks[trip.truck], trip)):
        return trip  # it stays under the checker's eye
    rescued = [stop for stop in trip.stops if outcome.can_be_rescued(stop.car)]
    if not rescued:
        return replace(trip, as_driven=True)
    first = trip.visits.index(rescued[0])
    journey = retraced(problem, trip, trip.visits[:first])
    if journey.time <= now or journey.is_empty:  # it is on its way there, and where it can turn round is not known
        journey.add(Stop(rescued[0].car, *[rescued[0].arrive] * 3), collected=False)
    journey.go_on_to(stop.car for stop in trip.visits[first:] if stop in trip.stops and stop not in rescued)
    return journey.home()


def _need_their_margin(problem: Problem, outcome: Outcome) -> frozenset[int]:
    """The cars that a delay has pushed into their margins, and that no broker could take. A margin is for that."""
    margin, too_soon = problem.settings.rules.margin_minutes, short_notice(problem, outcome.now, outcome.expected)
    return frozenset(
        car
        for car, stop in outcome.expected.items()
        if stop.arrive > max(problem.cars[car].opens, problem.cars[car].closes - margin)
        if margin
        and (car in too_soon or not problem.rates.offer(problem.cars[car], None, outcome.cars[car].refused_by))
    )


def _brokers_kept(
    problem: Problem, orders: Mapping[int, Offer], refused: Mapping[int, frozenset[str]], now: int
) -> Iterator[tuple[int, str]]:
    """An order goes to a cheaper broker only if that saves the price of a move, and he would have his notice."""
    too_soon = short_notice(problem, now, orders)
    for car, order in orders.items():
        his, usual = (problem.rates.offer(problem.cars[car], broker, refused[car]) for broker in (order.broker, None))
        pays = his and usual and his.price - usual.price > problem.settings.rules.move_price
        if order.broker and his and (car in too_soon or not pays):
            yield car, order.broker


def _with_wishes(problem: Problem, wished: Choices) -> Problem:
    """Those that can still be granted."""
    facts, cars = problem.choices, problem.cars
    free = set(range(len(cars))).difference(facts.cancelled, facts.ordered, *(trip.load for trip in facts.locked))
    in_service = problem.trucks.keys() - facts.trucks_out
    on_broker = {
        car: broker
        for car, broker in wished.on_broker.items()
        if car in free and problem.rates.offer(cars[car], broker, facts.refused.get(car, ()))
    }
    choices = replace(
        facts,
        on_truck={car: truck for car, truck in wished.on_truck.items() if car in free and truck in in_service},
        on_broker={**on_broker, **facts.on_broker},
        off_brokers=wished.off_brokers & free,
        margin_waived=facts.margin_waived | (wished.margin_waived & free),
        waiting={car: wait for car, wait in wished.waiting.items() if car in free},
        kept_today=wished.kept_today & free,
    )
    return replace(problem, choices=choices)


def _with_locks(problem: Problem, wished: Sequence[Trip]) -> Problem:
    """Those of the trips locked that their truck can still make, at their times."""
    choices, locked = problem.choices, list(problem.choices.locked)
    for old in sorted(wished, key=lambda trip: trip.depart):
        truck, taken = problem.trucks.get(old.truck), {car for trip in locked for car in trip.load}
        if truck is None or truck.name in choices.trucks_out or old.depart < choices.now:
            continue
        if all(car not in taken and problem.may_carry(truck.name, car) for car in old.load):
            trip = drive(problem, truck, old.load, old.depart)
            if not any(check_day(problem, truck, [*(own for own in locked if own.truck == truck.name), trip])):
                locked.append(trip)
    return replace(problem, choices=replace(choices, locked=tuple(locked)))


def _what_fits(problem: Problem, truck: Truck, old: Sequence[Trip]) -> list[Trip]:
    """The truck's locked trips, and each other of its old ones that still has room, less the cars that it has lost."""
    locked = {trip.load: trip for trip in problem.choices.locked if trip.truck == truck.name}
    ahead = [trip for trip in locked.values() if not problem.choices.has_left(trip)]
    free = [] if truck.name in problem.choices.trucks_out else list(_free_loads(problem, truck, old))
    loads = [load for _depart, load in sorted([*((trip.depart, trip.load) for trip in ahead), *free])]
    timetabler, day = Timetabler(problem, truck), [trip.load for trip in sorted(ahead, key=lambda trip: trip.depart)]
    for tried in (loads, *([load] for load in loads)):  # all at once will mostly do
        longer = [load for load in loads if load in day or load in tried]
        if longer != day and not any(check_day(problem, truck, timetabler.trips(longer))):
            day = longer
    return timetabler.trips(day, keep=old)


def _free_loads(problem: Problem, truck: Truck, old: Sequence[Trip]) -> Iterator[tuple[int, Load]]:
    taken = {car for trip in problem.choices.locked for car in trip.load}
    for trip in old:
        load = tuple(car for car in trip.load if car not in taken and problem.may_carry(truck.name, car))
        if load and trip.truck == truck.name:
            yield trip.depart, load
