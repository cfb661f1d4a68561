"""Every place where a car could be put by hand, with what that would cost or the rule that it would break.

Nothing is solved: the other cars stay on their trips, which shift only if they must. A move may spend the margin.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from elv_core.dispatch.decisions import broker_offers, give_to_broker
from elv_core.dispatch.drafts import (
    draft,
    require_movable,
    trip_name,
    undecided,
    why_locked,
    why_out_of_service,
    without_margins,
)
from elv_core.errors import InputError
from elv_core.language import Text, _, joined, pgettext
from elv_core.model.brokers import Offer
from elv_core.model.checker import Violation, check_day, in_sentences
from elv_core.model.loading import loading_faults
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.timetable import Timetabler
from elv_core.model.trips import Load, Trip
from elv_core.model.warnings import margin_warnings, stops_in_margin

Day = Sequence[Load]


@dataclass(frozen=True)
class Placing:
    """Either `plan` or `rule` is given."""

    truck: str | None  # None: with the broker of `offer`
    trip: Trip | None = None  # the one joined. None: a new trip
    position: int = 0  # from 0: of the car in `trip`, or of the new trip among the truck's present ones
    offer: Offer | None = None
    plan: Plan | None = None  # finished and valid
    extra_cash: float = 0.0
    extra_total: float = 0.0
    warning: Text | None = None
    rule: Text | None = None  # in two or three words
    why: Text | None = None  # in whole sentences

    def made(self) -> Plan:
        if self.plan is None:
            raise InputError(self.why or "")
        return self.plan


def places_for(plan: Plan, car: int) -> list[Placing]:
    """Each other trip at its best position, each other position of the car's own, a new trip in each gap that is
    still ahead, and each broker. Raises InputError if the car may not be moved at all."""
    mover, placings = Mover(plan, car), []
    for truck in plan.problem.trucks:
        for trip in plan.trips_of(truck):
            if car in trip.load:
                placings += [mover.join(trip, at) for at, other in enumerate(trip.load) if other != car]
            else:
                placings.append(best_of(mover.join(trip, at) for at in range(len(trip.load) + 1)))
        placings += [placing for placing in mover.new_trips(truck) if not _is_where_it_is(plan, car, placing)]
    offers = [offer for offer in broker_offers(plan, car) if offer != plan.brokered.get(car)]
    return [*placings, *map(mover.to_broker, offers)]


def best_of(placings: Iterable[Placing]) -> Placing:
    """One that keeps the margin, else one that spends it, the cheapest. Of refusals, one that loading alone is not."""
    loading = _short_rule("loading").message
    return min(
        placings,
        key=lambda one: (
            one.plan is None,
            one.warning is not None,
            round(one.extra_total, 2),
            one.rule is not None and one.rule.message == loading,
        ),
    )


class Mover:
    """The moves of one car."""

    def __init__(self, plan: Plan, car: int) -> None:
        require_movable(plan, car)
        self._plan, self._car = plan, car
        self._source = plan.truck_of(car)
        self._pinned = cache(self._pinned_to)
        self._timetabler = cache(lambda problem, truck: Timetabler(problem, problem.trucks[truck]))

    def join(self, trip: Trip, position: int) -> Placing:
        problem, place = self._plan.problem, Placing(trip.truck, trip, position)
        others, capacity = self._without_car(trip.load), problem.trucks[trip.truck].capacity
        if why := why_locked(problem, trip):
            return replace(place, rule=_("Has left") if problem.choices.has_left(trip) else _("Locked"), why=why)
        if len(others) == capacity:
            why = _("{trip} is full. Move one of its cars first.", trip=trip_name(trip))
            return replace(place, rule=pgettext("trip", "Full"), why=why)
        longer = (*others[:position], self._car, *others[position:])
        if faults := loading_faults([problem.cars[car] for car in longer], capacity):
            return _refused(place, [Violation("loading", fault) for fault in faults])
        day = [longer if other == trip else self._without_car(other.load) for other in self._plan.trips_of(trip.truck)]
        return self._on_truck(place, trip.truck, day)

    def new_trips(self, truck: str) -> Iterator[Placing]:
        trips, day = self._plan.trips_of(truck), self._day_without_car(truck)
        for at in range(sum(map(self._plan.problem.choices.has_left, trips)), len(trips) + 1):
            yield self._on_truck(Placing(truck, position=at), truck, [*day[:at], (self._car,), *day[at:]])

    def to_broker(self, offer: Offer) -> Placing:
        problem, old = give_to_broker(self._plan, self._car, offer.broker).problem, self._plan.problem
        days = {self._source: self._day_without_car(self._source)} if self._source else {}
        place = self._timed(Placing(None, offer=offer), problem, days, narrows=old.offers[self._car] == offer)
        if self._car in old.choices.short_notice and place.plan:
            return replace(place, warning=_("This is short notice for a broker: phone first."))
        return place

    def _on_truck(self, place: Placing, truck: str, day: Day) -> Placing:
        if why := why_out_of_service(self._plan.problem, truck):
            return replace(place, rule=_("Out of service"), why=why)
        days = {truck: day}
        if self._source and self._source != truck:
            days[self._source] = self._day_without_car(self._source)
        return self._timed(place, self._pinned(truck), days, narrows=self._plan.problem.may_carry(truck, self._car))

    def _pinned_to(self, truck: str) -> Problem:
        """Pinned, or the next re-plan would quietly move it back."""
        on_truck = {**self._plan.problem.choices.on_truck, self._car: truck}
        return draft(undecided(self._plan, self._car), on_truck=on_truck).problem

    def _timed(self, place: Placing, problem: Problem, days: Mapping[str, Day], *, narrows: bool) -> Placing:
        old = self._plan
        days = {truck: [load for load in day if load] for truck, day in days.items()}
        timed, trips = old.problem, {}
        for truck, day in days.items():
            if not self._timetabler(timed, truck).fits(day):
                timed = self._spending_margin(timed, truck, day)
            trips[truck] = self._timetabler(timed, truck).trips(day, keep=old.trips)
            if violations := list(check_day(timed, problem.trucks[truck], trips[truck])):
                return _refused(place, violations)
        spends = timed is not old.problem
        if spends:
            problem = replace(problem, choices=replace(problem.choices, margin_waived=timed.choices.margin_waived))
        new = draft(replace(old, problem=problem))
        new = replace(new, trips=tuple(trip for name in problem.trucks for trip in trips.get(name, old.trips_of(name))))
        # A bound for all plans holds for fewer of them. A waiver lets in new ones, so the bound is then lost.
        bound = old.lower_bound if narrows and not spends and not old.uncollected else None
        new = replace(new, lower_bound=bound, fewest_uncollected=not new.uncollected)
        changed = [trip for day in trips.values() for trip in day if trip not in old.trips]
        warnings = [warning for trip in changed for warning in margin_warnings(problem, trip)]
        return replace(
            place,
            plan=new,
            extra_cash=new.cost.cash - old.cost.cash,
            extra_total=new.cost.total - old.cost.total,
            warning=joined(warnings, by="spaces") if warnings else None,
        )

    def _spending_margin(self, problem: Problem, truck: str, day: Day) -> Problem:
        """With the margin waived for as few cars as will do. If none will, for all, so that it is not blamed."""
        loose = without_margins(self._plan).problem
        if not self._timetabler(loose, truck).fits(day):
            return loose

        def waiving(cars: Iterable[int]) -> Problem:
            waived = problem.choices.margin_waived.union(cars)
            return replace(problem, choices=replace(problem.choices, margin_waived=waived))

        needed: set[int] = set()
        for trip in self._timetabler(loose, truck).trips(day):
            if trip not in problem.choices.locked:
                needed.update(stop.car for stop in stops_in_margin(loose, trip))
                if trip.done > loose.trucks[truck].shift_end - loose.settings.rules.margin_minutes:
                    needed.add(self._car if self._car in trip.load else trip.load[-1])
        for car in sorted(needed) if len(needed) > 1 else ():
            if Timetabler(waiving(needed - {car}), problem.trucks[truck]).fits(day):
                needed.remove(car)
        return waiving(needed)

    def _day_without_car(self, truck: str) -> list[Load]:
        return [self._without_car(trip.load) for trip in self._plan.trips_of(truck)]

    def _without_car(self, load: Load) -> Load:
        return tuple(car for car in load if car != self._car)


def _is_where_it_is(plan: Plan, car: int, placing: Placing) -> bool:
    trip = plan.carried.get(car)
    if trip is None or (trip.truck, trip.load) != (placing.truck, (car,)):
        return False
    return placing.position - plan.trips_of(trip.truck).index(trip) in (0, 1)


def _refused(place: Placing, violations: Sequence[Violation]) -> Placing:
    """The first fault alone: those after it mostly follow from it."""
    return replace(place, rule=_short_rule(violations[0].rule), why=in_sentences(violations[:1]))


def _short_rule(rule: str) -> Text:
    words = {
        "loading": _("Cannot load"),
        "road": _("No road"),
        "shift": _("Past the shift"),
        "break": _("No break"),
        "max_trips": _("Too many trips"),
        "overlap": _("No room"),
    }
    return words.get(rule) or _("Too late")
