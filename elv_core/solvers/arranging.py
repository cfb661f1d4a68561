"""Choosing among plans of one cost. A solver does not care which of two like trucks makes a trip, or when. People do.

A local search moves whole trips within and between like trucks, and turns a trip round where that costs the same.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from elv_core.model.driving import drive
from elv_core.model.loading import loading_faults
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.timetable import Timetabler
from elv_core.model.trips import Load, Trip
from elv_core.solvers.holding import holds_where_it_can

Day = tuple[Load, ...]
Drawback = Callable[[Truck, Sequence[Trip]], float]  # of one truck's day

_SLACK_MINUTES = 15  # each so many more minutes in hand leave about a third of the risk
_EVENNESS = 4.0  # of two like trucks, one working two hours more weighs as a stop with 45 minutes in hand
_WAIT_MINUTES = 200  # weigh as a stop with nothing in hand
_LEAST_GAIN = 1e-3
_MOST_TIMETABLES = 1_500


def with_most_slack(plan: Plan, in_time: Callable[[], bool] = lambda: True) -> Plan:
    """The same cost, with more time in hand at windows and shifts' ends, less waiting, and work shared more evenly."""

    def drawback(truck: Truck, trips: Sequence[Trip]) -> float:
        slacks = [plan.problem.cars[stop.car].closes - stop.arrive for trip in trips for stop in trip.stops]
        slacks += [truck.shift_end - trip.done for trip in trips[-1:]]
        tightness = sum(math.exp(-max(0, slack) / _SLACK_MINUTES) for slack in slacks)
        work = sum(trip.busy_minutes for trip in trips) / truck.shift_minutes
        return tightness + _EVENNESS * work**2 + sum(trip.waiting_minutes for trip in trips) / _WAIT_MINUTES

    return _searched(plan, drawback, in_time, keep=())


def rearranged(plan: Plan, drawback: Drawback, in_time: Callable[[], bool], keep: Sequence[Trip] = ()) -> Plan:
    """A plan of no higher rank and a smaller drawback. The trips in `keep` hold their times where they can.

    A plan that keeps the rule `holds` still does, if need be with other times, or as it came.
    """
    found = _searched(plan, drawback, in_time, keep)
    if holds_where_it_can(found) or not holds_where_it_can(plan):
        return found
    retimed = replace(plan, trips=Plan.of_routes(plan.problem, found.routes).trips)
    return retimed if holds_where_it_can(retimed) else plan


def _searched(plan: Plan, drawback: Drawback, in_time: Callable[[], bool], keep: Sequence[Trip]) -> Plan:
    search = _Search(plan, drawback, keep)
    while search.improve(in_time):
        pass
    return replace(plan, trips=tuple(trip for name, day in search.days.items() for trip in search.trips(name, day)))


class _Search:
    def __init__(self, plan: Plan, drawback: Drawback, keep: Sequence[Trip]) -> None:
        self._problem, self._keep, self._drawback = plan.problem, keep, drawback
        choices = plan.problem.choices
        self._timetablers = {name: Timetabler(plan.problem, truck) for name, truck in plan.problem.trucks.items()}
        self.days = {name: tuple(self._timetablers[name].ahead(loads)) for name, loads in plan.routes.items()}
        self._made = {name: len(loads) - len(self.days[name]) for name, loads in plan.routes.items()}
        self._locked = {trip.load: trip.truck for trip in choices.locked}
        self._weights: dict[tuple[str, Day], float] = {}
        self._price = cache(self._price_of_load)
        self._orders = cache(self._orders_of_one_cost)

    def trips(self, name: str, day: Day) -> list[Trip]:
        return self._timetablers[name].trips(day, self._keep)

    def improve(self, in_time: Callable[[], bool]) -> bool:
        """One round of every truck and pair of like trucks. Says whether another is worth making."""
        improved = False
        for moves in self._neighbourhoods():
            for move in moves:
                if len(self._weights) > _MOST_TIMETABLES or not in_time():
                    return False
                if self._is_better(move):
                    self.days.update(move)
                    improved = True
                    break
        return improved

    def _neighbourhoods(self) -> Iterator[Iterator[dict[str, Day]]]:
        trucks = [truck for name, truck in self._problem.trucks.items() if name not in self._problem.choices.trucks_out]
        pairs = [
            (one.name, other.name)
            for one, other in itertools.combinations(trucks, 2)
            if _cost_alike(self._problem, one, other)
        ]
        for one, other in sorted(pairs, key=lambda pair: -abs(len(self.days[pair[0]]) - len(self.days[pair[1]]))):
            yield _between(one, self.days[one], other, self.days[other])
        for truck in trucks:
            yield self._within(truck.name, self.days[truck.name])

    def _within(self, name: str, day: Day) -> Iterator[dict[str, Day]]:
        for number, load in enumerate(day):
            rest = (*day[:number], *day[number + 1 :])
            for order, at in itertools.product(self._orders(name, load), range(len(day))):
                yield {name: (*rest[:at], order, *rest[at:])}

    def _orders_of_one_cost(self, name: str, load: Load) -> list[Load]:
        if load in self._locked:
            return [load]
        problem, truck = self._problem, self._problem.trucks[name]
        trip = drive(problem, truck, load, 0)
        return [
            order
            for order in itertools.permutations(load)
            if not loading_faults([problem.cars[car] for car in order], truck.capacity)
            and abs((other := drive(problem, truck, order, 0)).km - trip.km) < 1e-9
            and other.busy_minutes == trip.busy_minutes
        ]

    def _is_better(self, move: Mapping[str, Day]) -> bool:
        if not all(self._fits(name, day) for name, day in move.items()):
            return False
        before, after = (
            sum(self._price(name, load) for name in move for load in days[name]) for days in (self.days, move)
        )
        if after > before + _LEAST_GAIN:
            return False
        gain = sum(self._weight(name, self.days[name]) - self._weight(name, day) for name, day in move.items())
        return after < before - _LEAST_GAIN or gain > _LEAST_GAIN

    def _fits(self, name: str, day: Day) -> bool:
        most = self._problem.trucks[name].max_trips
        return (most is None or self._made[name] + len(day) <= most) and self._timetablers[name].fits(day)

    def _price_of_load(self, name: str, load: Load) -> float:
        if self._locked.get(load, name) != name or not all(self._problem.may_carry(name, car) for car in load):
            return math.inf
        return sum(self._problem.move_price(car, name) for car in load)

    def _weight(self, name: str, day: Day) -> float:
        if (name, day) not in self._weights:
            self._weights[name, day] = self._drawback(self._problem.trucks[name], self.trips(name, day))
        return self._weights[name, day]


def _between(one: str, mine: Day, other: str, theirs: Day) -> Iterator[dict[str, Day]]:
    """Exchange the ends of the two days, or their whole, or a run of at most one trip from each."""
    cuts = list(itertools.product(range(len(mine) + 1), range(len(theirs) + 1)))
    for here, there in cuts:
        yield {one: (*mine[:here], *theirs[there:]), other: (*theirs[:there], *mine[here:])}
    for (here, there), (given, taken) in itertools.product(cuts, ((1, 0), (0, 1), (1, 1))):
        yield {
            one: (*mine[:here], *theirs[there : there + taken], *mine[here + given :]),
            other: (*theirs[:there], *mine[here : here + given], *theirs[there + taken :]),
        }


def _cost_alike(problem: Problem, one: Truck, other: Truck) -> bool:
    traits = [(truck.capacity, truck.trip_cost, truck.km_cost, problem.yard_node(truck)) for truck in (one, other)]
    return traits[0] == traits[1]
