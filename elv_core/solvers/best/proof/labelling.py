"""The exact finish for a small fleet: build every plan in order of time, and drop those that cannot win.

A label is a plan up to some minute: the cars taken, and each truck's stage and when it is free again. The truck that
is free first makes one more trip or pause, or closes. The duals say how little the rest of the day can cost, so only
labels within a budget of the bound survive. If none of them ends under the limit, no plan does.

Given a width, it keeps only so many of the labels that have come equally far, by the mean of their trucks' clocks.
That is a beam search: it proves nothing, but finds plans fast.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from elv_core.solvers.best.bound.duals import Duals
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
from elv_core.solvers.best.proof.completion_bounds import PERIOD, CompletionBounds, completion_bounds
from elv_core.solvers.best.proof.pool import Pool
from elv_core.solvers.best.trips.instance import TOO_LATE, Instance
from elv_core.solvers.best.trips.trip import NO_CAR, sum_over

CLOSED = TOO_LATE  # the minute at which a closed truck is free
NONE = -1
LEVELS = 64  # labels with more budget left go first, so that they are there to dominate the others
TOLERANCE = 1e-6
MOST_BYTES = 270_000_000
ALL = 2**30  # a width
MADE, ROWS, BEST, SPARE = range(4)

_LABEL = np.dtype(
    [
        *((name, "f8") for name in ("score", "relaxed")),
        *((name, "i4") for name in ("parent", "trip", "next")),
        ("steps", "i2"),  # pauses and closings
        ("slot", "i2"),  # where the truck that moved last now stands among the clocks
    ],
    align=True,
)
_CLOCK = np.dtype([("free", "i2"), ("stage", "i2"), ("trips_left", "i2")], align=True)
_BEAM = np.dtype([("by_level", "i4", (LEVELS,)), ("last_level", "i4"), ("held", "i4")], align=True)


class Labelled(NamedTuple):
    trips: Records  # of the best plan met
    bound: float | None  # None if it was a beam, was halted or ran out of room
    labels: int


class Labels(NamedTuple):
    rows: Records
    taken: NDArray[np.uint64]  # a bit for each car
    clocks: Records  # by label and truck; trucks of one kind are sorted, since they can trade days
    waiting: NDArray[np.int32]  # by minute and level, the first of a list of labels linked by `next`
    seen: NDArray[np.int32]  # by hash, likewise, of the labels that were extended
    beam: Records  # by mean clock: the labels of each level, the last level that is kept, and their sum up to it
    tally: Ints  # labels made, rows in use, the best plan's row, and the first of a list of rows to use again
    width: int
    limit: float
    level_width: float


class Scratch(NamedTuple):
    menu: Records  # the trips that may yet leave, least slack first
    menu_bits: NDArray[np.uint64]
    in_reach: NDArray[np.uint64]  # the cars on the menu
    open_trips: Ints
    charges: Floats  # by car, the least slack that it will cause, taken or left


def label(day: Instance, duals: Duals, pool: Pool, limit: float, most: int, halt: Flags, width: int = ALL) -> Labelled:
    """Search the plans from the pool that score under `limit`, with at most `most` labels at a time."""
    bounds, trucks = completion_bounds(day, duals, pool), np.argsort(day.trucks["kind"], kind="stable")
    words = bounds.bits.shape[1]
    most = min(most + len(pool.trips), MOST_BYTES // (_LABEL.itemsize + 8 * words + _CLOCK.itemsize * len(trucks)))
    labels = Labels(
        rows=np.empty(most, _LABEL),  # memory is spent only as labels are made
        taken=np.empty((most, words), np.uint64),
        clocks=np.empty((most, len(trucks)), _CLOCK),
        waiting=np.full((CLOSED + 1, LEVELS), NONE, np.int32),
        seen=np.full(1 << max(1, most.bit_length() - 2), NONE, np.int32),
        beam=np.zeros(CLOSED + 1, _BEAM),
        tally=np.array([1, 1, 0, NONE]),
        width=width,
        limit=limit,
        level_width=max(TOLERANCE, limit - duals.value(day)) / LEVELS,
    )
    labels.rows[0], labels.taken[0] = (
        (day.prices.sum(), duals.prices(day).sum() + duals.owed, NONE, NONE, NONE, 0, 0),
        0,
    )
    labels.clocks[0] = day.kinds[bounds.kinds][["start", "first_stage", "most_trips"]]
    labels.waiting[day.trucks["start"].min(), 0], labels.beam["last_level"] = 0, LEVELS - 1
    finished = all(_label_period(bounds, labels, period, halt) for period in range(len(bounds.slack)))
    bound = min(limit, float(labels.rows[labels.tally[BEST]]["score"])) if finished and width == ALL else None
    return Labelled(_best_plan(labels, pool.trips, trucks.tolist()), bound, int(labels.tally[MADE]))


def _label_period(bounds: CompletionBounds, labels: Labels, period: int, halt: Flags) -> bool:
    begin, end, slack = period * PERIOD, min(CLOSED, (period + 1) * PERIOD), bounds.slack[period]
    if begin >= end or labels.waiting[begin:end].max() == NONE:
        return True
    order = np.argsort(slack)[: np.count_nonzero(slack < NEVER)]
    menu = np.take(bounds.trips, order)
    menu["slack"] = slack[order]
    in_reach, charges = np.zeros(bounds.bits.shape[1], np.uint64), np.zeros(len(bounds.tolls))
    scratch = Scratch(menu, bounds.bits[order], in_reach, np.empty(len(menu), np.int64), charges)
    return _label_minutes(bounds, labels, scratch, begin, end, halt)


def _best_plan(labels: Labels, trips: Records, trucks: list[int]) -> Records:
    """The best label's trips, replayed to learn which truck made each."""
    path = [int(labels.tally[BEST])]
    while path[-1]:
        path.append(int(labels.rows[path[-1]]["parent"]))
    made = {}
    for row in labels.rows[path[-2::-1]]:
        truck = trucks.pop(labels.clocks[row["parent"]]["free"].argmin())
        trucks.insert(row["slot"], truck)
        if row["trip"] != NONE:
            made[row["trip"]] = truck
    chosen = trips[list(made)]
    chosen["truck"] = list(made.values())
    return chosen


@kernel
def _label_minutes(
    bounds: CompletionBounds, labels: Labels, scratch: Scratch, begin: int, end: int, halt: Flags
) -> bool:
    for minute in range(begin, end):
        marked, level = False, 0
        while level < LEVELS:
            index = widened(labels.waiting[minute, level])
            if index == NONE:
                level += 1
                continue
            if halt[0] or labels.tally[ROWS] + len(scratch.menu) + 3 > len(labels.rows):
                return False
            if not marked:
                _mark_in_reach(scratch, minute)
                marked = True
            labels.waiting[minute, level] = labels.rows[index].next
            budget = 0.0
            if level <= labels.beam[_sum_of_clocks(labels, index) // len(bounds.kinds)].last_level:
                limit = min(labels.limit, labels.rows[labels.tally[BEST]].score)
                budget = limit - _floor(bounds, labels, scratch, index)
            if budget > TOLERANCE and not _is_dominated(labels, scratch, index):
                _extend(bounds, labels, scratch, index, minute, budget)
                level = 0  # a child may wait for this same minute
            elif index != labels.tally[BEST]:
                labels.rows[index].next, labels.tally[SPARE] = labels.tally[SPARE], index
    return True


@kernel_inline
def _mark_in_reach(scratch: Scratch, minute: int) -> None:
    for word in range(len(scratch.in_reach)):
        scratch.in_reach[word] = 0
        for index in range(len(scratch.menu)):
            if scratch.menu[index].latest >= minute:
                scratch.in_reach[word] |= scratch.menu_bits[index, word]


@kernel_inline
def _sum_over_cars_left(values: Floats, labels: Labels, scratch: Scratch, index: int) -> float:
    total = 0.0
    for word in range(len(scratch.in_reach)):
        bits = scratch.in_reach[word] & ~labels.taken[index, word]
        while bits:
            total += values[64 * word + widened(trailing_zeros(bits))]  # type: ignore[call-arg]
            bits &= bits - np.uint64(1)
    return total


@kernel_inline
def _floor(bounds: CompletionBounds, labels: Labels, scratch: Scratch, index: int) -> float:
    """The least that the label can score in the end."""
    floor: float = labels.rows[index].relaxed - _sum_over_cars_left(bounds.tolls, labels, scratch, index)
    for truck in range(len(bounds.kinds)):
        clock = labels.clocks[index, truck]
        floor += bounds.to_go[clock.stage, clock.free] - bounds.trip_fee[clock.stage] * clock.trips_left
    return floor


@kernel_part
def _is_dominated(labels: Labels, scratch: Scratch, index: int) -> bool:
    """Whether a label already extended can do all that this one can, for no more. If not, this one is noted."""
    own = labels.rows[index]
    key = np.uint64(own.steps)
    for word in range(len(scratch.in_reach)):
        key = (key ^ (scratch.in_reach[word] & labels.taken[index, word])) * np.uint64(0x9E3779B97F4A7C15)
        key ^= key >> np.uint64(32)
    bucket = widened(key & np.uint64(len(labels.seen) - 1))
    other = labels.seen[bucket]
    while other != NONE:
        row = labels.rows[other]
        # Closing is a step forward: were steps not compared, a label would dominate its own child.
        if row.score <= own.score + TOLERANCE and row.relaxed <= own.relaxed + TOLERANCE and row.steps == own.steps:
            worse = False
            for truck in range(labels.clocks.shape[1]):
                theirs, ours = labels.clocks[other, truck], labels.clocks[index, truck]
                worse |= (
                    (theirs.free > ours.free) | (theirs.stage != ours.stage) | (theirs.trips_left < ours.trips_left)
                )
            for word in range(len(scratch.in_reach)):
                worse |= (scratch.in_reach[word] & labels.taken[other, word] & ~labels.taken[index, word]) != 0
            if not worse:
                return True
        other = row.next
    own.next, labels.seen[bucket] = labels.seen[bucket], index
    return False


@kernel_inline
def _find_open_trips(
    bounds: CompletionBounds, labels: Labels, scratch: Scratch, index: int, minute: int, budget: float
) -> int:
    """List the trips that the label can still afford, and charge each car the less of its toll and its share of one."""
    for car in range(len(bounds.tolls)):
        scratch.charges[car] = bounds.tolls[car]
    count = 0
    for entry in range(len(scratch.menu)):
        trip = scratch.menu[entry]
        if trip.slack >= budget:
            break
        clash = np.uint64(0)
        for word in range(len(scratch.in_reach)):
            clash |= scratch.menu_bits[entry, word] & labels.taken[index, word]
        if clash == 0 and trip.latest >= minute:
            scratch.open_trips[count], count = entry, count + 1
            for place in range(3):
                if trip.cars[place] != NO_CAR:
                    scratch.charges[trip.cars[place]] = min(scratch.charges[trip.cars[place]], trip.slack * trip.share)
    return count


@kernel_part
def _extend(bounds: CompletionBounds, labels: Labels, scratch: Scratch, index: int, minute: int, budget: float) -> None:
    count = _find_open_trips(bounds, labels, scratch, index, minute, budget)
    budget -= _sum_over_cars_left(scratch.charges, labels, scratch, index)
    if budget <= 0:
        return
    truck = 0
    while labels.clocks[index, truck].free != minute:
        truck += 1
    stage, trips_left = widened(labels.clocks[index, truck].stage), widened(labels.clocks[index, truck].trips_left)
    budget += bounds.to_go[stage, minute]
    left = budget - bounds.trip_fee[stage] * trips_left
    if bounds.is_last[stage] and left > 0:
        labels.rows[_add_child(bounds, labels, index, truck, stage, widened(CLOSED), widened(0), left)].steps += 1
    for pause in bounds.pauses:
        if pause.before == stage and minute <= pause.latest:
            over = max(minute, pause.earliest) + pause.minutes
            left = budget - bounds.to_go[pause.after, over]
            if left > 0:
                labels.rows[_add_child(bounds, labels, index, truck, pause.after, over, trips_left, left)].steps += 1
    others = _sum_of_clocks(labels, index) - minute
    for entry in scratch.open_trips[: count if trips_left else 0]:
        trip = scratch.menu[entry]
        if trip.stage != stage:
            continue
        done = widened(bounds.dones[trip.offset + max(minute, trip.earliest)])
        left = budget - trip.tolled_cost - bounds.to_go[stage, done] + sum_over(scratch.charges, trip)
        if left > 0 and _joins_beam(labels, (others + done) // len(bounds.kinds), _level(labels, left)):
            child = _add_child(bounds, labels, index, truck, stage, done, trips_left - bounds.capped[stage], left)
            row = labels.rows[child]
            row.trip = trip.number
            row.score += bounds.costs[trip.number, 0]
            row.relaxed += bounds.costs[trip.number, 1]
            for word in range(len(scratch.in_reach)):
                labels.taken[child, word] |= scratch.menu_bits[entry, word]
            if row.score < labels.rows[labels.tally[BEST]].score:
                labels.tally[BEST] = child


@kernel_inline
def _sum_of_clocks(labels: Labels, index: int) -> int:
    total = 0
    for truck in range(labels.clocks.shape[1]):
        total += labels.clocks[index, truck].free
    return total


@kernel_inline
def _level(labels: Labels, budget: float) -> int:
    return max(0, LEVELS - 1 - int(min(LEVELS, budget / labels.level_width)))


@kernel_inline
def _joins_beam(labels: Labels, mean_clock: int, level: int) -> bool:
    """Count a label in, unless enough as good have come as far. It may push the last level out."""
    beam = labels.beam[mean_clock]
    if level > beam.last_level or (level == beam.last_level and beam.held >= labels.width):
        return False
    beam.by_level[level] += 1
    beam.held += 1
    while beam.held - beam.by_level[beam.last_level] >= labels.width:
        beam.held -= beam.by_level[beam.last_level]
        beam.last_level -= 1
    return True


@kernel_inline
def _new_row(labels: Labels) -> int:
    row: int = labels.tally[SPARE]
    if row == NONE:
        row = labels.tally[ROWS]
        labels.tally[ROWS] += 1
    else:
        labels.tally[SPARE] = labels.rows[row].next
    labels.tally[MADE] += 1
    return row


@kernel_inline
def _add_child(
    bounds: CompletionBounds,
    labels: Labels,
    parent: int,
    slot: int,
    stage: int,
    free: int,
    trips_left: int,
    budget: float,
) -> int:
    child = _new_row(labels)
    labels.rows[child] = labels.rows[parent]
    for word in range(labels.taken.shape[1]):
        labels.taken[child, word] = labels.taken[parent, word]
    clocks, kinds = labels.clocks[child], bounds.kinds
    for each in range(len(kinds)):
        clocks[each] = labels.clocks[parent, each]
    while slot + 1 < len(kinds) and kinds[slot + 1] == kinds[slot]:
        following = clocks[slot + 1]
        if following.stage > stage or (following.stage == stage and following.free >= free):
            break
        clocks[slot], slot = following, slot + 1
    clocks[slot].free, clocks[slot].stage, clocks[slot].trips_left = free, stage, trips_left
    soonest = free
    for each in range(len(kinds)):
        soonest = min(soonest, clocks[each].free)
    row, level = labels.rows[child], _level(labels, budget)
    row.parent, row.trip, row.slot, row.next = parent, NONE, slot, labels.waiting[soonest, level]
    labels.waiting[soonest, level] = child
    return child
