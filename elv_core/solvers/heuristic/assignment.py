"""Phase 3: fill one truck's day from the best-ranked trips. Numbers in comments are the thesis's equations."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import pulp
from pulp import lpSum

from elv_core.model.driving import drive
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.trips import Load
from elv_core.solvers.contract import Run
from elv_core.solvers.heuristic.trip_rules import Departures, departures
from elv_core.solvers.pulp_highs import minimise

_SHORTLIST = 60
_TRIPS_A_CAR = 4
# The slot model is small and starts from a good day, so plain branching is quickest.
_PLAIN_BRANCHING = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


@dataclass(frozen=True, eq=False)
class Candidate:
    load: Load
    window: Departures
    busy_minutes: int
    loss: float  # its cost, less what brokers ask for its cars
    unpriced: int  # its cars that no broker would take


def rank_trips(problem: Problem, truck: Truck, loads: Iterable[Load]) -> list[Candidate]:
    """By loss a minute, least first. Trips that save cars from staying uncollected come before all others."""
    candidates = []
    for load in loads:
        if window := departures(problem, truck, load):
            trip = drive(problem, truck, load, window.earliest)
            prices = [offer.price for car in load if (offer := problem.offers[car])]
            candidates.append(
                Candidate(load, window, trip.busy_minutes, trip.cost - sum(prices), len(load) - len(prices))
            )
    return sorted(candidates, key=lambda trip: (-trip.unpriced, trip.loss / max(1, trip.window.minutes)))


def shortlist(ranked: Iterable[Candidate], penalty: float) -> list[Candidate]:
    """The best-ranked trips that pay. The very best share a few cars and could not fill a day, so cars take turns."""
    listed: list[Candidate] = []
    seen: Counter[int] = Counter()
    for trip in ranked:
        pays = trip.unpriced or trip.loss < penalty * trip.busy_minutes
        if pays and min(seen[car] for car in trip.load) < _TRIPS_A_CAR:
            listed.append(trip)
            seen.update(trip.load)
        if len(listed) == _SHORTLIST:
            break
    return listed


def fill_day(truck: Truck, trips: list[Candidate], penalty: float, run: Run, seconds: float) -> list[Load]:
    """The truck's trips in order, from the time-slot model; by rank alone if there is no time to solve it."""
    day = _fill_by_rank(truck, trips)
    if len(trips) > len(day) and seconds > 0:
        model, assigned = _slot_model(truck, trips, penalty)
        start = {assigned[slot][trip].name for slot, trip in enumerate(day)}
        answer = minimise(model, run, seconds, start, options=_PLAIN_BRANCHING)
        if answer.chosen is not None:
            day = [trip for slot in assigned for trip, x in slot.items() if x.name in answer.chosen]
    return [trip.load for trip in day]


def _fill_by_rank(truck: Truck, trips: list[Candidate]) -> list[Candidate]:
    day: list[Candidate] = []
    for trip in trips:
        if len(day) != truck.max_trips and not any(set(trip.load) & set(other.load) for other in day):
            days = ([*day[:at], trip, *day[at:]] for at in range(len(day) + 1))
            day = next(filter(_is_on_time, days), day)
    return day


def _is_on_time(day: list[Candidate]) -> bool:
    free = 0
    for trip in day:
        if free > trip.window.latest:
            return False
        free = max(free, trip.window.earliest) + trip.window.minutes
    return True


def _slot_model(
    truck: Truck, trips: list[Candidate], penalty: float
) -> tuple[pulp.LpProblem, list[dict[Candidate, pulp.LpVariable]]]:
    model, slots = pulp.LpProblem("truck_day"), range(_most_slots(truck, trips))
    assigned = [{trip: model.add_variable(f"x_{i}_{j}", cat="Binary") for i, trip in enumerate(trips)} for j in slots]
    starts = [model.add_variable(f"s_{j}", truck.shift_start, truck.shift_end) for j in slots]  # 5.8
    spare = [model.add_variable(f"p_{j}", 0) for j in slots]
    # The slots tile the shift. As printed, 5.7 leaves gaps between them, where idle time escapes the penalty.
    ends = [*starts[1:], truck.shift_end]  # 5.7, 5.9
    covering = defaultdict(list)
    for slot, start, end, idle in zip(assigned, starts, ends, spare, strict=True):
        used = lpSum(slot.values())
        model += used <= 1  # 5.3
        model += start >= lpSum(trip.window.earliest * x for trip, x in slot.items())  # 5.5
        model += start <= lpSum(trip.window.latest * x for trip, x in slot.items()) + truck.shift_end * (1 - used)
        model += end == start + lpSum(trip.window.minutes * x for trip, x in slot.items()) + idle  # 5.6
        for trip, x in slot.items():
            for car in trip.load:
                covering[car].append(x)
    for visits in covering.values():
        model += lpSum(visits) <= 1  # 5.4, which implies 5.2
    for earlier, later in itertools.pairwise(assigned):
        model += lpSum(later.values()) <= lpSum(earlier.values())  # empty slots come last
    # Collecting a car with no price outweighs any difference in cost between two days.
    rescue = 1 + 2 * len(slots) * max(abs(trip.loss) for trip in trips) + penalty * truck.shift_minutes
    losses = lpSum(
        (trip.loss + penalty * (trip.window.minutes - trip.busy_minutes) - rescue * trip.unpriced) * x
        for slot in assigned
        for trip, x in slot.items()
    )
    model.setObjective(losses + penalty * (starts[0] - truck.shift_start + lpSum(spare)))  # 5.1
    return model, assigned


def _most_slots(truck: Truck, trips: list[Candidate]) -> int:
    """As many as the shortest trips with different first cars would fill."""
    shortest = {trip.load[0]: trip.window.minutes for trip in sorted(trips, key=lambda trip: -trip.window.minutes)}
    slots = sum(minutes <= truck.shift_minutes for minutes in itertools.accumulate(sorted(shortest.values())))
    return slots if truck.max_trips is None else min(slots, truck.max_trips)
