"""Ruin and recreate, a whole trip at a time, under simulated annealing.

A trip pays only when it is full, so cars are never inserted one by one. Each step forces a promising load into the
plan or clears part of the day, then refills the trucks that it touched from the loads of the cars that it freed.
"""

import math
from typing import NamedTuple

import numpy as np

from elv_core.solvers.best.kernels import (
    NEVER,
    Flags,
    Floats,
    Ints,
    Record,
    Records,
    kernel,
    kernel_inline,
    kernel_part,
    random_below,
    widened,
)
from elv_core.solvers.best.search.candidates import Candidates
from elv_core.solvers.best.search.solution import (
    NO_TRUCK,
    Solution,
    are_free,
    copy_trucks,
    fits,
    insert,
    is_full,
    position_of,
    refit,
    remove,
)
from elv_core.solvers.best.search.swaps import try_swap
from elv_core.solvers.best.trips.instance import TOO_LATE, Instance
from elv_core.solvers.best.trips.trip import NO_CAR, TRIP, sum_over

MOST_REMOVED, MOST_OPTIONS, MOST_TOUCHED = 24, 400, 16
TOUCHED, REMOVED, OPTIONS = range(3)
TRUST_IN_WORTH, TRUST_IN_RENT, NOISE = range(3)

STEPS_A_RUIN = 20  # the other steps are swaps
TRADING_TAILS, FORCING_A_LOAD, ON_A_FREED_TRUCK = 0.2, 0.6, 0.6  # chances
FAVOURITISM = 4  # how strongly a forced load is drawn from the head of the candidates
LOADS_OFFERED, OUTSIDERS = 3, 3  # for each freed car; cars drawn at random that are offered too


class Step(NamedTuple):
    touched: Ints  # trucks
    removed: Records
    options: Records  # `reduced_cost` ranks them
    counts: Ints  # of the three above
    offered: Ints  # by car, the last step that listed its loads
    taste: Floats  # drawn anew for each step, so that no one ranking of the loads traps the search
    is_unsaved: Flags  # by truck, whether it may differ from the best plan
    unsaved: Ints  # room to list those


def anneal(
    day: Instance, candidates: Candidates, current: Solution, best: Solution, steps: int, heat: float, seed: int
) -> None:
    """Take `steps` steps from `current`, and keep the best plan met in `best`."""
    step = Step(
        touched=np.zeros(MOST_TOUCHED, np.int64),
        removed=np.zeros(MOST_REMOVED, TRIP),
        options=np.zeros(MOST_OPTIONS + 1, TRIP),
        counts=np.zeros(3, np.int64),
        offered=np.full(len(day.cars), -1, np.int64),
        taste=np.zeros(3),
        is_unsaved=np.ones(len(day.trucks), bool),
        unsaved=np.zeros(len(day.trucks), np.int64),
    )
    trial = Solution._make(array.copy() for array in current)
    _anneal(day, candidates, current, trial, best, step, steps, heat, seed)


@kernel
def _anneal(
    day: Instance,
    candidates: Candidates,
    current: Solution,
    trial: Solution,
    best: Solution,
    step: Step,
    steps: int,
    heat: float,
    seed: int,
) -> None:
    np.random.seed(seed)
    for number in range(steps):
        allowance = -heat * candidates.scale * math.log(1 - np.random.random())
        step.counts[TOUCHED] = step.counts[REMOVED] = 0
        if number % STEPS_A_RUIN:
            if not try_swap(day, candidates, trial, step.options, step.touched, allowance):
                continue
            step.counts[TOUCHED] = 1 + (step.touched[0] != step.touched[1])
        else:
            step.taste[TRUST_IN_WORTH] = 0.3 + 0.7 * np.random.random()
            step.taste[TRUST_IN_RENT] = 1.2 * np.random.random()
            step.taste[NOISE] = 0.15 * candidates.scale * np.random.random()
            _ruin(day, candidates, trial, step)
            _recreate(day, candidates, trial, step, number)
        touched = step.touched[: step.counts[TOUCHED]]
        if trial.score[0] < current.score[0] + allowance:
            copy_trucks(day, trial, current, touched)
            for truck in touched:
                step.is_unsaved[truck] = True
            if current.score[0] < best.score[0] - 1e-6:
                copy_trucks(day, current, best, step.unsaved[: _list_unsaved(step)])
        else:
            copy_trucks(day, current, trial, touched)


@kernel_inline
def _list_unsaved(step: Step) -> int:
    count = 0
    for truck in range(len(step.unsaved)):
        step.unsaved[count] = truck
        count += step.is_unsaved[truck]
        step.is_unsaved[truck] = False
    return count


@kernel_inline
def _touch(step: Step, truck: int) -> None:
    for index in range(step.counts[TOUCHED]):
        if step.touched[index] == truck:
            return
    step.touched[step.counts[TOUCHED]] = truck
    step.counts[TOUCHED] += 1


@kernel_part
def _take_out(day: Instance, plan: Solution, step: Step, truck: int, position: int) -> None:
    _touch(step, truck)
    if step.counts[REMOVED] < MOST_REMOVED:
        step.removed[step.counts[REMOVED]] = plan.trips[truck, position]
        step.counts[REMOVED] += 1
    remove(day, plan, truck, position)


@kernel_part
def _free_cars(day: Instance, plan: Solution, step: Step, cars: Records) -> None:
    for car in cars:
        if car != NO_CAR and plan.truck_of[car] != NO_TRUCK:
            _take_out(day, plan, step, plan.truck_of[car], position_of(plan, widened(car)))


@kernel_part
def _position_at(plan: Solution, truck: int, minute: int) -> int:
    """The position of the first trip that is less than half done at `minute`."""
    for position in range(plan.counts[truck]):
        done = TOO_LATE
        for gap in plan.gaps[truck, position + 1]:
            if gap.free <= gap.due:
                done = min(done, gap.free)
        if 2 * done - plan.trips[truck, position].minutes >= 2 * minute:
            return position
    return widened(plan.counts[truck])


@kernel_part
def _ruin(day: Instance, candidates: Candidates, plan: Solution, step: Step) -> None:
    truck = random_below(len(day.trucks))
    kind = day.kinds[day.trucks[truck].kind]
    minute = kind.start + random_below(kind.end - kind.start)
    _touch(step, truck)
    if np.random.random() < TRADING_TAILS:
        _trade_tails(day, plan, step, truck, random_below(len(day.trucks)), minute)
    if np.random.random() < FORCING_A_LOAD:
        load = candidates.loads[int(len(candidates.loads) * np.random.random() ** FAVOURITISM)]
        minute = _force_load(day, plan, step, load, minute)
    for _ in range(random_below(widened(2)) + (step.counts[REMOVED] == 0)):
        anywhere = np.random.random() < 0.5
        truck = random_below(len(day.trucks)) if anywhere else step.touched[random_below(step.counts[TOUCHED])]
        _touch(step, truck)
        position = max(0, _position_at(plan, truck, minute) - random_below(widened(2)))
        for _ in range(1 + random_below(widened(2))):
            if position < plan.counts[truck]:
                _take_out(day, plan, step, truck, position)


@kernel_part
def _trade_tails(day: Instance, plan: Solution, step: Step, truck: int, other: int, minute: int) -> None:
    """Let two trucks swap what they do after `minute`. A trip that then does not fit stays out."""
    _touch(step, other)
    for each in (truck, other):
        position = _position_at(plan, each, minute)
        while position < plan.counts[each] and step.counts[REMOVED] < MOST_REMOVED:
            _take_out(day, plan, step, each, position)
    for trip in step.removed[: step.counts[REMOVED]]:
        target = truck + other - trip.truck
        if refit(day, plan, target, trip) and fits(day, plan, target, plan.counts[target], plan.counts[target], trip):
            insert(day, plan, target, plan.counts[target], trip)


@kernel_part
def _force_load(day: Instance, plan: Solution, step: Step, load: Records, minute: int) -> int:
    """Put the load on some truck, in place of whatever is in its way, and say when it leaves."""
    trip, first_removed = step.options[0], step.counts[REMOVED]
    for place in range(3):
        trip.cars[place] = load[place]
    _free_cars(day, plan, step, load)
    truck = random_below(len(day.trucks))
    if step.counts[REMOVED] > first_removed and np.random.random() < ON_A_FREED_TRUCK:
        truck = step.removed[first_removed + random_below(step.counts[REMOVED] - first_removed)].truck
    _touch(step, truck)
    if is_full(day, plan, truck):
        _take_out(day, plan, step, truck, random_below(plan.counts[truck]))
    if not refit(day, plan, truck, trip):
        return minute
    minute = widened(trip.earliest + random_below(trip.latest - trip.earliest + 1))
    for position in range(plan.counts[truck] + 1):
        if fits(day, plan, truck, position, position, trip):
            insert(day, plan, truck, position, trip)
            return minute
    position = _position_at(plan, truck, minute + trip.minutes // 2)
    while not fits(day, plan, truck, position, position, trip):
        if not plan.counts[truck]:
            return minute
        too_late = position > _position_at(plan, truck, widened(trip.latest))
        if position == plan.counts[truck] or too_late or (position > 0 and np.random.random() < 0.5):
            position -= 1
        _take_out(day, plan, step, truck, position)
    insert(day, plan, truck, position, trip)
    return minute


@kernel_part
def _recreate(day: Instance, candidates: Candidates, plan: Solution, step: Step, number: int) -> None:
    for trip in step.removed[: step.counts[REMOVED]]:
        if are_free(plan, trip.cars):
            _consider(day, candidates, plan, step, trip.cars)
        for car in trip.cars:
            _offer_loads(day, candidates, plan, step, widened(car), number)
    for _ in range(OUTSIDERS):
        _offer_loads(day, candidates, plan, step, random_below(len(day.cars)), number)
    while step.counts[OPTIONS]:
        choice, index = 0, 0
        while index < step.counts[OPTIONS]:
            if not are_free(plan, step.options[index].cars):
                _drop(step, index)
                continue
            if step.options[index].reduced_cost < step.options[choice].reduced_cost:
                choice = index
            index += 1
        if step.counts[OPTIONS]:
            trip = step.options[choice]
            _, truck, position = _best_place(day, candidates, plan, step, trip)
            if truck != NO_TRUCK and refit(day, plan, truck, trip):
                insert(day, plan, truck, position, trip)
            _drop(step, choice)


@kernel_inline
def _drop(step: Step, index: int) -> None:
    step.counts[OPTIONS] -= 1
    step.options[index] = step.options[step.counts[OPTIONS]]


@kernel_part
def _offer_loads(day: Instance, candidates: Candidates, plan: Solution, step: Step, car: int, number: int) -> None:
    if car == NO_CAR or plan.truck_of[car] != NO_TRUCK or step.offered[car] == number:
        return
    step.offered[car] = number
    enough = step.counts[OPTIONS] + LOADS_OFFERED
    for load in candidates.by_car[car]:
        if load[0] == NO_CAR or step.counts[OPTIONS] == enough:
            return
        if are_free(plan, load):
            _consider(day, candidates, plan, step, load)


@kernel_part
def _consider(day: Instance, candidates: Candidates, plan: Solution, step: Step, load: Records) -> None:
    trip = step.options[step.counts[OPTIONS]]
    for place in range(3):
        trip.cars[place] = load[place]
    cost, truck, _ = _best_place(day, candidates, plan, step, trip)
    if truck != NO_TRUCK and step.counts[OPTIONS] < MOST_OPTIONS:
        trust = step.taste[TRUST_IN_WORTH]
        gain = trust * sum_over(candidates.worth, trip) + (1 - trust) * sum_over(day.prices, trip)
        trip.reduced_cost = cost - gain + step.taste[NOISE] * np.random.random()
        step.counts[OPTIONS] += 1


@kernel_part
def _best_place(
    day: Instance, candidates: Candidates, plan: Solution, step: Step, trip: Record
) -> tuple[float, int, int]:
    """Among the touched trucks, where the trip's cars cost least, rent included. Only where they save money."""
    best, kind, pays = (NEVER, widened(NO_TRUCK), widened(0)), -1, False
    for truck in step.touched[: step.counts[TOUCHED]]:
        if day.trucks[truck].kind != kind or not pays or is_full(day, plan, truck):
            kind = day.trucks[truck].kind
            pays = refit(day, plan, truck, trip) and trip.cost < sum_over(day.prices, trip)
        for position in range(plan.counts[truck] + 1 if pays else 0):
            if fits(day, plan, truck, position, position, trip):
                rent = candidates.rent[trip.stage, trip.done] - candidates.rent[trip.stage, trip.depart]
                cost = trip.cost + step.taste[TRUST_IN_RENT] * rent
                if cost < best[0]:
                    best = (cost, truck, position)
    return best
