"""Ruin and recreate, a whole trip at a time, under simulated annealing.

A trip pays only when it is full, so cars are never inserted one by one. Each step forces a promising load into the
plan or clears part of the day, then refills the trucks that it touched from the loads of the cars that it freed.
"""

import math
from typing import NamedTuple

import numpy as np

from elv_core.solvers.best.kernels import (
    NEVER,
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
from elv_core.solvers.best.search.candidates import Guide
from elv_core.solvers.best.search.solution import (
    NO_SPAN,
    Fleet,
    are_free,
    copy_spans,
    fits,
    free_before,
    insert,
    position_of,
    refit,
    remove,
)
from elv_core.solvers.best.search.swaps import try_swap
from elv_core.solvers.best.trips.instance import Day
from elv_core.solvers.best.trips.trip import NO_CAR, TRIP, sum_over

MOST_REMOVED, MOST_CANDIDATES, MOST_TOUCHED = 24, 400, 16
TOUCHED, REMOVED, CANDIDATES = range(3)
TRUST_IN_WORTH, TRUST_IN_RENT, NOISE = range(3)

STEPS_A_RUIN = 20  # the other steps are swaps
TRADING_TAILS, FORCING_A_LOAD, ON_A_FREED_SPAN = 0.2, 0.6, 0.6  # chances
FAVOURITISM = 4  # how strongly a forced load is drawn from the head of the guide
LOADS_OFFERED, OUTSIDERS = 3, 3  # for each freed car; cars drawn at random that are offered too


class Step(NamedTuple):
    touched: Ints  # spans
    removed: Records
    candidates: Records  # `reduced_cost` ranks them
    counts: Ints  # of the three above
    offered: Ints  # by car, the last step that listed its loads
    taste: Floats  # drawn anew for each step, so that no one ranking of the loads traps the search
    every_span: Ints


def anneal(day: Day, guide: Guide, current: Fleet, best: Fleet, steps: int, heat: float, seed: int) -> None:
    """Take `steps` steps from `current`, and keep the best plan met in `best`."""
    step = Step(
        touched=np.zeros(MOST_TOUCHED, np.int64),
        removed=np.zeros(MOST_REMOVED, TRIP),
        candidates=np.zeros(MOST_CANDIDATES + 1, TRIP),
        counts=np.zeros(3, np.int64),
        offered=np.full(len(day.cars), -1, np.int64),
        taste=np.zeros(3),
        every_span=np.arange(len(day.spans)),
    )
    trial = Fleet._make(array.copy() for array in current)
    _anneal(day, guide, current, trial, best, step, steps, heat, seed)


@kernel
def _anneal(
    day: Day, guide: Guide, current: Fleet, trial: Fleet, best: Fleet, step: Step, steps: int, heat: float, seed: int
) -> None:
    np.random.seed(seed)
    for number in range(steps):
        allowance = -heat * guide.scale * math.log(1 - np.random.random())
        step.counts[TOUCHED] = step.counts[REMOVED] = 0
        if number % STEPS_A_RUIN:
            if not try_swap(day, guide, trial, step.candidates, step.touched, allowance):
                continue
            step.counts[TOUCHED] = 1 + (step.touched[0] != step.touched[1])
        else:
            step.taste[TRUST_IN_WORTH] = 0.3 + 0.7 * np.random.random()
            step.taste[TRUST_IN_RENT] = 1.2 * np.random.random()
            step.taste[NOISE] = 0.15 * guide.scale * np.random.random()
            _ruin(day, guide, trial, step)
            _recreate(day, guide, trial, step, number)
        touched = step.touched[: step.counts[TOUCHED]]
        if trial.score[0] < current.score[0] + allowance:
            copy_spans(day, trial, current, touched)
            if current.score[0] < best.score[0] - 1e-6:
                copy_spans(day, current, best, step.every_span)
        else:
            copy_spans(day, current, trial, touched)


@kernel_inline
def _touch(step: Step, span: int) -> None:
    for index in range(step.counts[TOUCHED]):
        if step.touched[index] == span:
            return
    step.touched[step.counts[TOUCHED]] = span
    step.counts[TOUCHED] += 1


@kernel_part
def _take_out(day: Day, fleet: Fleet, step: Step, span: int, position: int) -> None:
    _touch(step, span)
    if step.counts[REMOVED] < MOST_REMOVED:
        step.removed[step.counts[REMOVED]] = fleet.trips[span, position]
        step.counts[REMOVED] += 1
    remove(day, fleet, span, position)


@kernel_part
def _free_cars(day: Day, fleet: Fleet, step: Step, cars: Records) -> None:
    for car in cars:
        if car != NO_CAR and fleet.span_of[car] != NO_SPAN:
            _take_out(day, fleet, step, fleet.span_of[car], position_of(fleet, widened(car)))


@kernel_inline
def _position_at(fleet: Fleet, span: int, minute: int) -> int:
    """The position of the first trip that is less than half done at `minute`."""
    trips, position = fleet.trips[span], 0
    while position < fleet.counts[span] and 2 * trips[position].depart + trips[position].minutes < 2 * minute:
        position += 1
    return position


@kernel_part
def _ruin(day: Day, guide: Guide, fleet: Fleet, step: Step) -> None:
    span = random_below(len(day.spans))
    kind = day.kinds[day.spans[span].kind]
    minute = kind.start + random_below(kind.end - kind.start)
    _touch(step, span)
    if np.random.random() < TRADING_TAILS:
        _trade_tails(day, fleet, step, span, random_below(len(day.spans)), minute)
    if np.random.random() < FORCING_A_LOAD:
        load = guide.loads[int(len(guide.loads) * np.random.random() ** FAVOURITISM)]
        minute = _force_load(day, fleet, step, load, minute)
    for _ in range(random_below(widened(2)) + (step.counts[REMOVED] == 0)):
        anywhere = np.random.random() < 0.5
        span = random_below(len(day.spans)) if anywhere else step.touched[random_below(step.counts[TOUCHED])]
        _touch(step, span)
        position = max(0, _position_at(fleet, span, minute) - random_below(widened(2)))
        for _ in range(1 + random_below(widened(2))):
            if position < fleet.counts[span]:
                _take_out(day, fleet, step, span, position)


@kernel_part
def _trade_tails(day: Day, fleet: Fleet, step: Step, span: int, other: int, minute: int) -> None:
    """Let two spans swap what they do after `minute`. A trip that then does not fit stays out."""
    _touch(step, other)
    for each in (span, other):
        position = _position_at(fleet, each, minute)
        while position < fleet.counts[each] and step.counts[REMOVED] < MOST_REMOVED:
            _take_out(day, fleet, step, each, position)
    for trip in step.removed[: step.counts[REMOVED]]:
        target = span + other - trip.span
        if refit(day, fleet, target, trip) and fits(day, fleet, target, fleet.counts[target], trip):
            insert(day, fleet, target, fleet.counts[target], trip)


@kernel_part
def _force_load(day: Day, fleet: Fleet, step: Step, load: Records, minute: int) -> int:
    """Put the load on some truck, in place of whatever is in its way, and say when it leaves."""
    trip, first_removed = step.candidates[0], step.counts[REMOVED]
    for place in range(3):
        trip.cars[place] = load[place]
    _free_cars(day, fleet, step, load)
    span = random_below(len(day.spans))
    if step.counts[REMOVED] > first_removed and np.random.random() < ON_A_FREED_SPAN:
        span = step.removed[first_removed + random_below(step.counts[REMOVED] - first_removed)].span
    _touch(step, span)
    if fleet.counts[span] and not fleet.trips_left[day.spans[span].truck]:
        _take_out(day, fleet, step, span, random_below(fleet.counts[span]))
    if not refit(day, fleet, span, trip):
        return minute
    minute = widened(trip.earliest + random_below(trip.latest - trip.earliest + 1))
    for position in range(fleet.counts[span] + 1):
        if fits(day, fleet, span, position, trip):
            insert(day, fleet, span, position, trip)
            return minute
    position = _position_at(fleet, span, minute + trip.minutes // 2)
    while not fits(day, fleet, span, position, trip):
        too_late = free_before(day, fleet, span, position) > trip.latest
        if position == fleet.counts[span] or too_late or (position > 0 and np.random.random() < 0.5):
            position -= 1
        _take_out(day, fleet, step, span, position)
    insert(day, fleet, span, position, trip)
    return minute


@kernel_part
def _recreate(day: Day, guide: Guide, fleet: Fleet, step: Step, number: int) -> None:
    for trip in step.removed[: step.counts[REMOVED]]:
        if are_free(fleet, trip.cars):
            _consider(day, guide, fleet, step, trip.cars)
        for car in trip.cars:
            _offer_loads(day, guide, fleet, step, widened(car), number)
    for _ in range(OUTSIDERS):
        _offer_loads(day, guide, fleet, step, random_below(len(day.cars)), number)
    while step.counts[CANDIDATES]:
        choice, index = 0, 0
        while index < step.counts[CANDIDATES]:
            if not are_free(fleet, step.candidates[index].cars):
                _drop(step, index)
                continue
            if step.candidates[index].reduced_cost < step.candidates[choice].reduced_cost:
                choice = index
            index += 1
        if step.counts[CANDIDATES]:
            trip = step.candidates[choice]
            _, span, position = _best_place(day, guide, fleet, step, trip)
            if span != NO_SPAN and refit(day, fleet, span, trip):
                insert(day, fleet, span, position, trip)
            _drop(step, choice)


@kernel_inline
def _drop(step: Step, index: int) -> None:
    step.counts[CANDIDATES] -= 1
    step.candidates[index] = step.candidates[step.counts[CANDIDATES]]


@kernel_part
def _offer_loads(day: Day, guide: Guide, fleet: Fleet, step: Step, car: int, number: int) -> None:
    if car == NO_CAR or fleet.span_of[car] != NO_SPAN or step.offered[car] == number:
        return
    step.offered[car] = number
    enough = step.counts[CANDIDATES] + LOADS_OFFERED
    for load in guide.by_car[car]:
        if load[0] == NO_CAR or step.counts[CANDIDATES] == enough:
            return
        if are_free(fleet, load):
            _consider(day, guide, fleet, step, load)


@kernel_part
def _consider(day: Day, guide: Guide, fleet: Fleet, step: Step, load: Records) -> None:
    trip = step.candidates[step.counts[CANDIDATES]]
    for place in range(3):
        trip.cars[place] = load[place]
    cost, span, _ = _best_place(day, guide, fleet, step, trip)
    if span != NO_SPAN and step.counts[CANDIDATES] < MOST_CANDIDATES:
        trust = step.taste[TRUST_IN_WORTH]
        gain = trust * sum_over(guide.worth, trip) + (1 - trust) * sum_over(day.prices, trip)
        trip.reduced_cost = cost - gain + step.taste[NOISE] * np.random.random()
        step.counts[CANDIDATES] += 1


@kernel_inline
def _best_place(day: Day, guide: Guide, fleet: Fleet, step: Step, trip: Record) -> tuple[float, int, int]:
    """Among the touched spans, where the trip's cars cost least, rent included. Only where they save money."""
    best, kind, pays = (NEVER, widened(NO_SPAN), widened(0)), -1, False
    for span in step.touched[: step.counts[TOUCHED]]:
        if day.spans[span].kind != kind or not pays or not fleet.trips_left[day.spans[span].truck]:
            kind = day.spans[span].kind
            pays = refit(day, fleet, span, trip) and trip.cost < sum_over(day.prices, trip)
        for position in range(fleet.counts[span] + 1 if pays else 0):
            if fits(day, fleet, span, position, trip):
                depart = max(free_before(day, fleet, span, position), trip.earliest)
                rent = guide.rent[kind, depart + trip.minutes] - guide.rent[kind, depart]
                cost = trip.cost + step.taste[TRUST_IN_RENT] * rent
                if cost < best[0]:
                    best = (cost, span, position)
    return best
