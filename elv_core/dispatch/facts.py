"""The day as it has really gone: when the rest is now expected, and a draft to plan again from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from elv_core.dispatch.drafts import draft
from elv_core.dispatch.events import short_notice, without_a_broker
from elv_core.dispatch.reported import Facts, Run, Visit
from elv_core.dispatch.truck_so_far import TruckSoFar
from elv_core.dispatch.under_way import with_locks_that_hold
from elv_core.model.checker import check_day
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timetable import Timetabler
from elv_core.model.trips import Load, Trip

__all__ = ["Expected", "Facts", "Run", "Visit", "expected", "from_facts"]


@dataclass(frozen=True)
class Expected:
    trips: Mapping[Trip, Trip]  # each planned trip with its times as reported, then as expected. It may be missing
    unplanned: tuple[Trip, ...]
    late: frozenset[int]  # the cars still to be reached that will probably miss their windows


def expected(plan: Plan, facts: Facts) -> Expected:
    """If the drivers carry on with the plan as it is."""
    days = [TruckSoFar(plan, facts, truck) for truck in plan.problem.trucks.values()]
    timed = [pair for day in days for pair in (*day.begun, *day.ahead)]
    reached = {visit.car for run in facts.runs for visit in run.visits}
    stops = (stop for planned, trip in timed for stop in trip.stops if stop.leave >= facts.now)
    return Expected(
        trips={planned: trip for planned, trip in timed if planned},
        unplanned=tuple(trip for planned, trip in timed if not planned),
        late=frozenset(stop.car for stop in stops if stop.arrive > plan.problem.cars[stop.car].closes) - reached,
    )


def from_facts(plan: Plan, facts: Facts) -> Plan:
    """A valid draft. A truck keeps the stop that it is heading for; a later one that it would miss is free again."""
    problem, choices = plan.problem, plan.problem.choices
    facts = replace(facts, now=max(facts.now, choices.now))
    days = {name: TruckSoFar(plan, facts, truck) for name, truck in problem.trucks.items()}
    gone = [trip for day in days.values() for trip in day.gone()]
    aboard = {car for trip in gone for car in trip.load}
    # A car that failed, and that the dispatcher has put back since, is not cancelled again.
    known = {stop.car for trip in plan.trips for stop in trip.wasted}
    failed = ({stop.car for trip in gone for stop in trip.wasted} - known) | facts.failed
    settled = aboard | failed | set(facts.brokered)
    ahead = [trip for trip in choices.locked if not choices.has_left(trip) and settled.isdisjoint(trip.load)]
    on_broker = {**choices.on_broker, **facts.brokered}
    changed = draft(
        plan,
        now=facts.now,
        locked=(*gone, *(trip for trip in ahead if trip.depart >= facts.now)),
        on_truck={car: truck for car, truck in choices.on_truck.items() if car not in settled},
        on_broker={car: broker for car, broker in on_broker.items() if car not in aboard | failed},
        off_brokers=choices.off_brokers - settled,
        cancelled=frozenset((choices.cancelled - set(facts.brokered) | failed) - aboard),
        breaks_taken={name: starts for name, day in days.items() if (starts := day.breaks_taken())},
        short_notice=short_notice(problem, facts.now, without_a_broker(plan)),
    )
    changed = with_locks_that_hold(changed)
    rest = {
        name: [tuple(car for car in load if car not in settled) for load in loads]
        for name, loads in plan.routes.items()
    }
    trips = (_what_still_fits(changed.problem, truck, rest[name], plan.trips) for name, truck in problem.trucks.items())
    return replace(changed, trips=tuple(trip for day in trips for trip in day))


def _what_still_fits(problem: Problem, truck: Truck, loads: Sequence[Load], old: Sequence[Trip]) -> list[Trip]:
    timetabler = Timetabler(problem, truck)
    locked = {trip.load for trip in problem.choices.locked if trip.truck == truck.name}
    day = [load for load in loads if load in locked]
    for load in loads if truck.name not in problem.choices.trucks_out else ():
        longer = [other for other in loads if other in day or other == load]
        if load and load not in locked and not any(check_day(problem, truck, timetabler.trips(longer))):
            day = longer
    return timetabler.trips(day, keep=old)
