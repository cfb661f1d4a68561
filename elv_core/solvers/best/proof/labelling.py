"""The exact finish for a small fleet: build every plan in order of time, and drop those that cannot win.

A state is a plan up to some minute: the cars taken, and when each span is free again. The span that is free first
takes one more trip, or closes. The duals say how little the rest of the day can cost, so only states within a budget
of the bound survive. If none of them ends under the limit, no plan does.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from elv_core.model.units import MINUTES_A_DAY
from elv_core.solvers.best.kernels import (
    NEVER,
    Flags,
    Floats,
    Ints,
    Records,
    kernel,
    kernel_inline,
    kernel_part,
    widened,
)
from elv_core.solvers.best.proof.completion_bounds import PERIOD, Outlook
from elv_core.solvers.best.trips.trip import NO_CAR, sum_over

CLOSED = MINUTES_A_DAY + 1  # the minute at which a closed span is free
NONE = -1
LEVELS = 16  # states with more budget left go first, so that they are there to dominate the others
TOLERANCE = 1e-6
MOST_BYTES = 400_000_000

STATE = np.dtype([("score", "f8"), ("parent", "i4"), ("trip", "i4"), ("next", "i4"), ("closed", "i4")], align=True)
CLOCK = np.dtype([("free", "i2"), ("trips_left", "i2")])


class States(NamedTuple):
    rows: Records
    taken: NDArray[np.uint64]  # a bit for each car
    clocks: Records  # by state and span; spans of one kind are sorted, since they can trade days
    waiting: NDArray[np.int32]  # by minute and level, the first of a list of states linked by `next`
    seen: NDArray[np.int32]  # by hash, likewise, of the states that were extended
    tally: Ints  # how many states there are, and which is the best plan
    limit: float
    level_width: float


class Scratch(NamedTuple):
    menu: Records  # the trips that may yet leave, least slack first
    menu_bits: NDArray[np.uint64]
    in_reach: NDArray[np.uint64]  # the cars on the menu
    open_trips: Ints
    charges: Floats  # by car, the least slack that it will cause, taken or left


def new_states(outlook: Outlook, limit: float, budget: float) -> States:
    """Room for the states, with the empty plan as the first. Memory is spent only as states are made."""
    most = MOST_BYTES // (STATE.itemsize + 8 * outlook.bits.shape[1] + CLOCK.itemsize * len(outlook.kinds))
    states = States(
        rows=np.empty(most, STATE),
        taken=np.empty((most, outlook.bits.shape[1]), np.uint64),
        clocks=np.empty((most, len(outlook.kinds)), CLOCK),
        waiting=np.full((CLOSED + 1, LEVELS), NONE, np.int32),
        seen=np.full(1 << (most.bit_length() - 3), NONE, np.int32),
        tally=np.array([1, 0]),
        limit=limit,
        level_width=budget / LEVELS,
    )
    states.rows[0], states.taken[0] = (outlook.empty_score, NONE, NONE, NONE, 0), 0
    states.clocks[0]["free"], states.clocks[0]["trips_left"] = outlook.starts, outlook.most_trips
    states.waiting[outlook.starts.min(), 0] = 0
    return states


def sweep(outlook: Outlook, states: States, halt: Flags) -> bool:
    """Find the best plan that scores under the states' limit. False if it was halted or ran out of room first."""
    in_reach, charges = np.zeros(outlook.bits.shape[1], np.uint64), np.zeros(len(outlook.tolls))
    for period, slack in enumerate(outlook.slack):
        begin, end = period * PERIOD, min(CLOSED, (period + 1) * PERIOD)
        if np.all(states.waiting[begin:end] == NONE):
            continue
        order = np.argsort(slack)[: np.count_nonzero(slack < NEVER)]
        menu = np.take(outlook.trips, order)
        menu["reduced_cost"] = slack[order]
        scratch = Scratch(menu, outlook.bits[order], in_reach, np.empty(len(menu), np.int64), charges)
        if not _sweep_period(outlook, states, scratch, begin, end, halt):
            return False
    return True


@kernel
def _sweep_period(outlook: Outlook, states: States, scratch: Scratch, begin: int, end: int, halt: Flags) -> bool:
    for minute in range(begin, end):
        _mark_in_reach(scratch, minute)
        level = 0
        while level < LEVELS:
            state = widened(states.waiting[minute, level])
            if state == NONE:
                level += 1
                continue
            if halt[0] or states.tally[0] + len(scratch.menu) + 1 > len(states.rows):
                return False
            states.waiting[minute, level] = states.rows[state].next
            budget = min(states.limit, states.rows[states.tally[1]].score) - _floor(outlook, states, scratch, state)
            if budget > TOLERANCE and not _is_dominated(states, scratch, state):
                _extend(outlook, states, scratch, state, minute, budget)
                level = 0  # a child may wait for this same minute
    return True


@kernel_part
def _mark_in_reach(scratch: Scratch, minute: int) -> None:
    for word in range(len(scratch.in_reach)):
        scratch.in_reach[word] = 0
        for index in range(len(scratch.menu)):
            if scratch.menu[index].latest >= minute:
                scratch.in_reach[word] |= scratch.menu_bits[index, word]


@kernel_inline
def _sum_over_cars_left(values: Floats, states: States, scratch: Scratch, state: int) -> float:
    total = 0.0
    for word in range(len(scratch.in_reach)):
        bits = scratch.in_reach[word] & ~states.taken[state, word]
        while bits:
            total += values[64 * word + widened(trailing_zeros(bits))]  # type: ignore[call-arg]
            bits &= bits - np.uint64(1)
    return total


@kernel_inline
def _floor(outlook: Outlook, states: States, scratch: Scratch, state: int) -> float:
    """The least that the state can score in the end."""
    floor: float = states.rows[state].score - _sum_over_cars_left(outlook.tolls, states, scratch, state)
    for span in range(len(outlook.kinds)):
        kind, clock = outlook.kinds[span], states.clocks[state, span]
        floor += outlook.to_go[kind, clock.free] - outlook.trip_fee[kind] * clock.trips_left
    return floor


@kernel_part
def _is_dominated(states: States, scratch: Scratch, state: int) -> bool:
    """Whether a state already extended can do all that this one can, for no more. If not, this one is noted."""
    key = np.uint64(states.rows[state].closed)
    for word in range(len(scratch.in_reach)):
        key = (key ^ (scratch.in_reach[word] & states.taken[state, word])) * np.uint64(0x9E3779B97F4A7C15)
        key ^= key >> np.uint64(32)
    bucket = widened(key & np.uint64(len(states.seen) - 1))
    other = states.seen[bucket]
    while other != NONE:
        # Closing a span is a step forward: were it compared, a state would dominate its own child.
        if (
            states.rows[other].score <= states.rows[state].score
            and states.rows[other].closed == states.rows[state].closed
        ):
            worse = False
            for span in range(states.clocks.shape[1]):
                theirs, own = states.clocks[other, span], states.clocks[state, span]
                worse |= (theirs.free > own.free) | (theirs.trips_left < own.trips_left)
            for word in range(len(scratch.in_reach)):
                worse |= (scratch.in_reach[word] & states.taken[other, word] & ~states.taken[state, word]) != 0
            if not worse:
                return True
        other = states.rows[other].next
    states.rows[state].next, states.seen[bucket] = states.seen[bucket], state
    return False


@kernel_inline
def _find_open_trips(outlook: Outlook, states: States, scratch: Scratch, state: int, minute: int, budget: float) -> int:
    """List the trips that the state can still afford, and charge each car the less of its toll and its share of one."""
    for car in range(len(outlook.tolls)):
        scratch.charges[car] = outlook.tolls[car]
    count = 0
    for index in range(len(scratch.menu)):
        trip = scratch.menu[index]
        if trip.reduced_cost >= budget:
            break
        clash = np.uint64(0)
        for word in range(len(scratch.in_reach)):
            clash |= scratch.menu_bits[index, word] & states.taken[state, word]
        if clash == 0 and trip.latest >= minute:
            scratch.open_trips[count], count = index, count + 1
            share = trip.reduced_cost * outlook.shares[trip.number]
            for place in range(3):
                if trip.cars[place] != NO_CAR:
                    scratch.charges[trip.cars[place]] = min(scratch.charges[trip.cars[place]], share)
    return count


@kernel_part
def _extend(outlook: Outlook, states: States, scratch: Scratch, state: int, minute: int, budget: float) -> None:
    count = _find_open_trips(outlook, states, scratch, state, minute, budget)
    budget -= _sum_over_cars_left(scratch.charges, states, scratch, state)
    if budget <= 0:
        return
    span = 0
    while states.clocks[state, span].free != minute:
        span += 1
    kind, trips_left = outlook.kinds[span], states.clocks[state, span].trips_left
    slack = outlook.trip_fee[kind] * trips_left - outlook.to_go[kind, minute]
    if slack < budget:
        child = _add_child(outlook, states, state, span, widened(CLOSED), widened(0), budget - slack)
        states.rows[child].closed += 1
    for index in scratch.open_trips[: count if trips_left else 0]:
        trip = scratch.menu[index]
        if trip.kind != kind:
            continue
        done = max(minute, trip.earliest) + trip.minutes
        slack = outlook.tolled_costs[trip.number] + outlook.to_go[kind, done] - outlook.to_go[kind, minute]
        slack -= sum_over(scratch.charges, trip)
        if slack < budget:
            child = _add_child(outlook, states, state, span, done, trips_left - outlook.capped[kind], budget - slack)
            states.rows[child].trip = trip.number
            states.rows[child].score += trip.cost
            for word in range(len(scratch.in_reach)):
                states.taken[child, word] |= scratch.menu_bits[index, word]
            if states.rows[child].score < states.rows[states.tally[1]].score:
                states.tally[1] = child


@kernel_inline
def _add_child(
    outlook: Outlook, states: States, parent: int, span: int, free: int, trips_left: int, budget: float
) -> int:
    child: int = states.tally[0]
    states.tally[0] += 1
    states.rows[child] = states.rows[parent]
    for word in range(states.taken.shape[1]):
        states.taken[child, word] = states.taken[parent, word]
    clocks, kinds = states.clocks[child], outlook.kinds
    for each in range(len(kinds)):
        clocks[each] = states.clocks[parent, each]
    while span + 1 < len(kinds) and kinds[span + 1] == kinds[span] and clocks[span + 1].free < free:
        clocks[span] = clocks[span + 1]
        span += 1
    clocks[span].free, clocks[span].trips_left = free, trips_left
    soonest = free
    for each in range(len(kinds)):
        soonest = min(soonest, clocks[each].free)
    row, level = states.rows[child], max(0, LEVELS - 1 - int(budget / states.level_width))
    row.parent, row.trip, row.next = parent, NONE, states.waiting[soonest, level]
    states.waiting[soonest, level] = child
    return child


def best_plan(outlook: Outlook, states: States, trips: Records) -> Records:
    """The best state's trips, replayed to learn which span made each. `trips` are those the outlook was made from."""
    path = [int(states.tally[1])]
    while path[-1]:
        path.append(int(states.rows[path[-1]]["parent"]))
    free, spans, plan = outlook.starts.tolist(), outlook.spans.tolist(), []
    for number in states.rows["trip"][path[-2::-1]]:
        place = free.index(min(free))
        if number == NONE:
            free[place] = CLOSED
        else:
            plan.append((number, spans[place]))
            free[place] = max(free[place], int(trips[number]["earliest"])) + int(trips[number]["minutes"])
        order = np.lexsort((free, outlook.kinds))
        free, spans = [free[each] for each in order], [spans[each] for each in order]
    chosen = trips[[number for number, _ in plan]]
    chosen["span"] = [span for _, span in plan]
    return chosen
