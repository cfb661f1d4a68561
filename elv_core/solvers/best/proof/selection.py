"""The exact finish for days that the sweep cannot hold: CP-SAT picks and schedules trips from a shortlist.

It suits many trucks with time to spare, where the sweep would try every way to share the same trips among them.
"""

import math
from collections import defaultdict

import numpy as np
from ortools.sat.python import cp_model

from elv_core.solvers.best.bound.master import Duals
from elv_core.solvers.best.incumbent import Board
from elv_core.solvers.best.kernels import Floats, Records
from elv_core.solvers.best.trips.instance import Day
from elv_core.solvers.best.trips.trip import NO_CAR, sums_over

UNITS = 100_000  # to a dollar. Costs are rounded down, so that a bound on them is a bound.
ANY_SPAN = -1


def select(board: Board, duals: Duals, shortlist: Records, limit: float, seconds: float) -> None:
    """Post the best plan under `limit` and its bound. The shortlist must hold every trip that such a plan can use."""
    day = board.day
    trips = _with_spans(day, shortlist)
    # Leaving a car costs its toll above the bound, so no plan under the limit leaves these.
    required = day.prices - duals.worth > limit - duals.value(day)
    prices = np.where(required, 0.0, day.prices)
    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in trips]
    _collect_once(model, trips, taken, required)
    departs = _schedule(model, day, trips, taken)
    _pay_rent(model, day, duals, trips, taken)
    extra = _sum_of(taken, trips["cost"] - sums_over(prices, trips))
    model.add(extra <= math.ceil((limit - prices.sum()) * UNITS))
    model.minimize(extra)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.symmetry_level = 0
    solver.parameters.catch_sigint_signal = False
    solver.parameters.random_seed = board.run.options.seed % 2**31
    board.interrupt = solver.stop_search
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        board.post_bound(limit)
    elif status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        trips["depart"] = [solver.value(depart) for depart in departs]
        board.post_plan(_hand_out(day, trips[np.array([solver.boolean_value(each) for each in taken], bool)]))
        board.post_bound(min(limit, prices.sum() + solver.best_objective_bound / UNITS))


def _sum_of(taken: list[cp_model.IntVar], dollars: Floats) -> cp_model.LinearExpr:
    return cp_model.LinearExpr.weighted_sum(taken, [math.floor(amount * UNITS) for amount in dollars])


def _with_spans(day: Day, shortlist: Records) -> Records:
    """Spans of one kind share a pool of trips, unless their trips are counted: then each gets its own copy."""
    copies = [shortlist[:0]]
    for number, kind in enumerate(day.kinds):
        for span in np.flatnonzero(day.spans["kind"] == number) if kind["most_trips"] < len(day.cars) else [ANY_SPAN]:
            copies.append(shortlist[shortlist["kind"] == number])
            copies[-1]["span"] = span
    return np.concatenate(copies)


def _collect_once(model: cp_model.CpModel, trips: Records, taken: list[cp_model.IntVar], required: Records) -> None:
    by_car = defaultdict(list)
    for cars, chosen in zip(trips["cars"].tolist(), taken, strict=True):
        for car in set(cars) - {NO_CAR}:
            by_car[car].append(chosen)
    for car, must in enumerate(required):
        (model.add_exactly_one if must else model.add_at_most_one)(by_car[car])
    model.add(sum(taken) >= math.ceil(required.sum() / 3))


def _schedule(model: cp_model.CpModel, day: Day, trips: Records, taken: list[cp_model.IntVar]) -> list[cp_model.IntVar]:
    departs = [model.new_int_var(int(trip["earliest"]), int(trip["latest"]), "") for trip in trips]
    pools, by_truck = defaultdict(list), defaultdict(list)
    for trip, depart, chosen in zip(trips, departs, taken, strict=True):
        interval = model.new_optional_fixed_size_interval_var(depart, int(trip["minutes"]), chosen, "")
        pools[trip["kind"], trip["span"]].append(interval)
        if trip["span"] != ANY_SPAN:
            by_truck[day.spans[trip["span"]]["truck"]].append(chosen)
    for (kind, span), intervals in pools.items():
        model.add_cumulative(intervals, [1] * len(intervals), int(day.kinds[kind]["spans"]) if span == ANY_SPAN else 1)
    for truck, made in by_truck.items():
        model.add(sum(made) <= int(day.trips_left[truck]))
    return departs


def _pay_rent(model: cp_model.CpModel, day: Day, duals: Duals, trips: Records, taken: list[cp_model.IntVar]) -> None:
    """A kind's trips use no more rent than its spans hold: one row a kind gives CP-SAT the strength of our bound."""
    rents = trips["reduced_cost"] - trips["cost"] + sums_over(duals.worth, trips) - duals.trip_fee[trips["kind"]]
    for number, kind in enumerate(day.kinds):
        held = kind["spans"] * (duals.rent[number, kind["end"]] - duals.rent[number, kind["start"]])
        used = _sum_of(taken, np.maximum(0.0, rents - 1e-5) * (trips["kind"] == number))
        model.add(used <= math.ceil(held * UNITS))


def _hand_out(day: Day, trips: Records) -> Records:
    """Give each pooled trip, in order of departure, to the span of its kind that has been free the longest."""
    trips = trips[np.lexsort((trips["minutes"], trips["depart"]))]
    free = np.zeros(len(day.spans))
    for trip in trips:
        if trip["span"] == ANY_SPAN:
            trip["span"] = np.argmin(np.where(day.spans["kind"] == trip["kind"], free, np.inf))
        free[trip["span"]] = trip["depart"] + trip["minutes"]
    return trips
