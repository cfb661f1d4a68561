"""The thesis's three-phase heuristic: build a pool of trips, shorten them, then fill one truck after another."""

from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.trips import Load
from elv_core.solvers.contract import Outcome, Progress, Run
from elv_core.solvers.heuristic.assignment import Candidate, fill_day, rank_trips, shortlist
from elv_core.solvers.heuristic.construction import build_pool
from elv_core.solvers.heuristic.improvement import improve_pool
from elv_core.solvers.heuristic.trip_rules import TripRules

_POOL_TRIPS_A_CAR = 9
_POOL_SHARE_OF_TIME = 0.4


def solve(problem: Problem, run: Run) -> Outcome:
    working = [truck for truck in problem.trucks.values() if truck.max_trips != 0]
    trucks = sorted(working, key=lambda truck: -truck.trip_cost)
    kinds = dict.fromkeys(map(_kind, trucks))
    pool_seconds = _POOL_SHARE_OF_TIME * run.options.time_limit
    ranked = {kind: _ranked_pool(problem, kind, run, pool_seconds * n / len(kinds)) for n, kind in enumerate(kinds, 1)}
    routes: dict[str, list[Load]] = {}
    taken: set[int] = set()
    penalty = problem.settings.rules.idle_penalty
    for number, truck in enumerate(trucks):
        trips = shortlist((trip for trip in ranked[_kind(truck)] if taken.isdisjoint(trip.load)), penalty)
        # One share of the time is kept back for what follows the last truck.
        routes[truck.name] = fill_day(truck, trips, penalty, run, run.seconds_left / (len(trucks) - number + 1))
        taken.update(*routes[truck.name])
        if run.seconds_left:
            plan = Plan.of_routes(problem, routes)
            run.report(Progress(run.seconds, plan.cost.total, None, len(plan.uncollected)))
    return Outcome(routes)


def _kind(truck: Truck) -> Truck:
    """The same for trucks that can share a pool."""
    return truck.changed(name="any", max_trips=None)


def _ranked_pool(problem: Problem, truck: Truck, run: Run, deadline: float) -> list[Candidate]:
    def in_time() -> bool:
        return run.seconds < deadline and not run.stop_requested()

    if not problem.cars or not in_time():
        return []
    rules = TripRules(problem, truck)
    pool = build_pool(rules, _POOL_TRIPS_A_CAR * len(problem.cars), in_time)
    return rank_trips(problem, truck, improve_pool(rules, pool, in_time))
