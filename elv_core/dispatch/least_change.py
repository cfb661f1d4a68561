"""Among plans that cost no more, the one that disturbs the drivers least.

The search is over the trips of the old and the new plan, each on any truck and at any time that it allows.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ortools.sat.python import cp_model

from elv_core.dispatch.openings import net_cost
from elv_core.dispatch.reach import can_make
from elv_core.dispatch.relabel import familiar_routes
from elv_core.dispatch.schedule import keeping_times, leeway
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.timetable import timetable
from elv_core.model.trips import Trip

_STEPS_A_DOLLAR = 1_000_000
_MOST_CANDIDATES = 2_000  # past this, a trip is tried only on the trucks that its cars have been on


@dataclass(frozen=True)
class _Candidate:
    trip: Trip
    made: cp_model.IntVar
    depart: cp_model.IntVar


def least_change(old: Plan, new: Plan, seconds: float) -> Plan:
    """A plan as good as `new` that keeps the most cars with their old carrier, then the most trips as they were."""
    new = replace(new, trips=keeping_times(new.problem, familiar_routes(old, new), old.trips))
    if set(new.trips) == set(old.trips) or seconds <= 0:
        return new
    model = _Model(old, new)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    if solver.solve(model.cp) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return new
    found = model.plan(solver)
    return found if _kept(old, found) > _kept(old, new) and not check_plan(found) else new


def _kept(old: Plan, new: Plan) -> tuple[int, int]:
    cars = range(len(new.problem.cars))
    return sum(_carrier(old, car) == _carrier(new, car) for car in cars), len(set(old.trips) & set(new.trips))


def _carrier(plan: Plan, car: int) -> str | None:
    return plan.carried[car].truck if car in plan.carried else None


class _Model:
    def __init__(self, old: Plan, new: Plan) -> None:
        self._old, self._new, self._problem = old, new, new.problem
        self.cp = cp_model.CpModel()
        self._candidates = [self._candidate(trip) for trip in (*new.problem.choices.locked, *self._free_trips())]
        self._keep_the_rules()
        self._cost_no_more()
        trips_kept = [self._as_it_was(candidate) for candidate in self._candidates]
        cars_kept = sum(self._cars_kept(candidate.trip) * candidate.made for candidate in self._candidates)
        self.cp.maximize((len(old.trips) + 1) * cars_kept + sum(trips_kept))

    def plan(self, solver: cp_model.CpSolver) -> Plan:
        made = [(solver.value(one.depart), one.trip) for one in self._candidates if solver.value(one.made)]
        made.sort(key=lambda timed: (timed[0], timed[1].busy_minutes))
        routes = {name: [trip.load for _, trip in made if trip.truck == name] for name in self._problem.trucks}
        on_time = {(trip.truck, trip.load, depart) for depart, trip in made}
        kept = [trip for trip in self._old.trips if (trip.truck, trip.load, trip.depart) in on_time]
        return replace(self._new, trips=keeping_times(self._problem, routes, kept))

    def _free_trips(self) -> Iterator[Trip]:
        problem, plans = self._problem, (self._old, self._new)
        locked = {car for trip in problem.choices.locked for car in trip.load}
        loads = dict.fromkeys(trip.load for plan in plans for trip in plan.trips if locked.isdisjoint(trip.load))
        anywhere = len(loads) * len(problem.trucks) <= _MOST_CANDIDATES
        for load in loads:
            familiar = {_carrier(plan, car) for plan in plans for car in load}
            for name, truck in problem.trucks.items():
                allowed = name not in problem.choices.trucks_out and all(problem.may_carry(name, car) for car in load)
                if allowed and (anywhere or name in familiar) and can_make(problem, truck, load):
                    yield timetable(problem, truck, [load])[0]

    def _candidate(self, trip: Trip) -> _Candidate:
        window = leeway(self._problem, trip)
        made, depart = self.cp.new_bool_var(""), self.cp.new_int_var(window.earliest, window.latest, "")
        planned = _same_trip(self._new, trip)
        self.cp.add_hint(made, planned is not None)
        self.cp.add_hint(depart, (planned or trip).depart)
        if trip in self._problem.choices.locked:
            self.cp.add(made == 1)
        return _Candidate(trip, made, depart)

    def _keep_the_rules(self) -> None:
        by_car, by_truck = defaultdict(list), defaultdict(list)
        for one in self._candidates:
            by_truck[one.trip.truck].append(one)
            for car in one.trip.load:
                by_car[car].append(one.made)
        for visits in by_car.values():
            self.cp.add_at_most_one(visits)
        for name, day in by_truck.items():
            self.cp.add_no_overlap(
                self.cp.new_optional_fixed_size_interval_var(one.depart, one.trip.done - one.trip.depart, one.made, "")
                for one in day
            )
            if (most := self._problem.trucks[name].max_trips) is not None:
                self.cp.add(sum(one.made for one in day) <= most)

    def _cost_no_more(self) -> None:
        rounding = len(self._new.trips)
        for measure, slack in ((self._added_cost, rounding), (self._added_uncollected, 0)):
            limit = sum(map(measure, self._new.trips))
            self.cp.add(sum(measure(one.trip) * one.made for one in self._candidates) <= limit + slack)

    def _added_cost(self, trip: Trip) -> int:
        prices = sum(offer.price for car in trip.load if (offer := self._problem.offers[car]))
        return round(_STEPS_A_DOLLAR * (net_cost(self._problem, trip) - prices))

    def _added_uncollected(self, trip: Trip) -> int:
        return -sum(self._problem.offers[car] is None for car in trip.load)

    def _cars_kept(self, trip: Trip) -> int:
        """How many more cars keep their carrier if this trip is made than if its cars went to brokers."""
        carriers = [_carrier(self._old, car) for car in trip.load]
        return carriers.count(trip.truck) - carriers.count(None)

    def _as_it_was(self, candidate: _Candidate) -> cp_model.IntVar | int:
        before = _same_trip(self._old, candidate.trip)
        if before is None:
            return 0
        kept = self.cp.new_bool_var("")
        self.cp.add_implication(kept, candidate.made)
        self.cp.add(candidate.depart == before.depart).only_enforce_if(kept)
        self.cp.add_hint(kept, before in self._new.trips)
        return kept


def _same_trip(plan: Plan, trip: Trip) -> Trip | None:
    """The plan's trip with this truck and load, at whatever time."""
    found = plan.carried.get(trip.load[0])
    return found if found and (found.truck, found.load) == (trip.truck, trip.load) else None
