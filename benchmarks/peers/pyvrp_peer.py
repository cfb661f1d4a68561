"""PyVRP, with optional clients, reloads at the yard and one profile for each kind of truck.

PyVRP cannot say where in a trip a car may stand, so the loading rules are tightened to forbidden arcs:

- no arc leads from a car to a 4x4;
- one leads to a car that cannot be towed only on a 3-car truck and from a 4x4, which is surely first;
- on a 3-car truck, none joins two cars that cannot share the deck, even as second and third.

One client for each car and place would be exact, but PyVRP searches that far worse. On a day of small cars that can
all be towed, with no 4x4 and no unloading time, nothing is tightened.
"""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pyvrp
from numpy.typing import NDArray

from benchmarks.peers.encoding import NEVER, Encoding, Matrix
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.solvers.contract import Options, Outcome, Run

_CAR = 20  # units of load, so that a car too many is penalised like 20 minutes late


def solve(problem: Problem, run: Run) -> Outcome:
    """PyVRP searches on one core, so each core gets a process with a seed of its own, and the best plan counts."""
    cores, first_seed = run.options.threads, run.options.threads * run.options.seed
    searches = [replace(run.options, seed=first_seed + core) for core in range(cores)]
    if cores == 1:
        return _search(problem, run.options)
    with ProcessPoolExecutor(cores, multiprocessing.get_context("spawn")) as processes:
        outcomes = processes.map(_search, [problem] * cores, searches)
        return min(outcomes, key=lambda outcome: Plan.of_routes(problem, outcome.routes).rank)


def _search(problem: Problem, options: Options) -> Outcome:
    day, run = Encoding(problem), Run(options)  # its clock starts once the process has
    if not day.cars or not day.trucks:
        return Outcome({})
    result = pyvrp.solve(
        _data(day),
        stop=lambda best_cost: not run.seconds_left,
        seed=run.options.seed,
        collect_stats=False,
        params=pyvrp.SolveParams(penalty=pyvrp.PenaltyParams(max_penalty=_max_penalty(day))),
    )
    if not result.is_feasible():
        return Outcome({})
    idle = [
        [truck for truck, of in zip(day.trucks, day.kind_of, strict=True) if of == kind]
        for kind in range(len(day.kinds))
    ]
    return Outcome(
        {
            idle[route.vehicle_type()].pop(0).name: day.loads(
                stop.idx if stop.is_client() else day.cars for stop in route
            )
            for route in result.best.routes()
        }
    )


def _max_penalty(day: Encoding) -> float:
    """The search starts at half of this, and wastes its time if that is far above what a broken rule could gain."""
    prizes = zip(day.prizes(), day.problem.offers, strict=True)
    return max(100.0, *(prize / 8 if offer else prize for prize, offer in prizes))


def _data(day: Encoding) -> pyvrp.ProblemData:
    problem = day.problem
    clients = [
        pyvrp.Client(
            node,
            pickup=[_CAR],
            service_duration=loading,
            tw_early=car.opens,
            tw_late=car.closes,
            prize=prize,
            required=False,
        )
        for node, (car, loading, prize) in enumerate(zip(problem.cars, day.loading, day.prizes(), strict=True))
    ]
    costs, minutes = zip(*(_profile(day, kind) for kind in day.kinds), strict=True)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in problem.places],
        clients=clients,
        depots=[pyvrp.Depot(node) for node in range(day.cars, len(problem.places))],
        vehicle_types=[_vehicle_type(day, kind) for kind in range(len(day.kinds))],
        distance_matrices=list(costs),
        duration_matrices=list(minutes),
    )


def _vehicle_type(day: Encoding, kind: int) -> pyvrp.VehicleType:
    truck = day.kinds[kind]
    yard = day.problem.yard_node(truck) - day.cars
    return pyvrp.VehicleType(
        num_available=day.kind_of.count(kind),
        capacity=[_CAR * truck.capacity],
        start_depot=yard,
        end_depot=yard,
        tw_early=truck.shift_start,
        tw_late=truck.shift_end,
        profile=kind,
        reload_depots=[yard],
        max_reloads=(truck.max_trips or day.cars) - 1,
    )


def _profile(day: Encoding, truck: Truck) -> tuple[Matrix, Matrix]:
    costs, minutes = day.costs(truck), day.minutes(truck)
    minutes[: day.cars, : day.cars][_forbidden(day, truck)] = NEVER
    costs[minutes == NEVER] = 10 * costs.max()  # keeps them out of the search's neighbourhoods too
    return costs, minutes


def _forbidden(day: Encoding, truck: Truck) -> NDArray[np.bool_]:
    first_only = np.array([car.four_wheel_drive for car in day.problem.cars])
    untowable = np.array([not car.towable for car in day.problem.cars])
    forbidden = np.tile(first_only | untowable, (day.cars, 1))
    if truck.capacity == 3:
        forbidden[first_only] = first_only
        forbidden |= day.deck_clashes()
    np.fill_diagonal(forbidden, False)
    return forbidden
