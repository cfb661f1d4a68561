"""The search's small move: two trips, or a trip and the brokers, trade one car.

It costs a fiftieth of a ruin and recreate, and reaches loads that the guide does not list.
"""

import numpy as np

from elv_core.solvers.best.kernels import NEVER, Ints, Records, kernel_inline, kernel_part, random_below, widened
from elv_core.solvers.best.search.candidates import Guide
from elv_core.solvers.best.search.solution import NO_SPAN, Fleet, due_at, fits, free_before, insert, position_of, remove
from elv_core.solvers.best.trips.instance import Day
from elv_core.solvers.best.trips.trip import NO_CAR, make_trip

ORDERS = np.array([(0, 1, 2), (1, 0, 2), (0, 2, 1), (2, 0, 1), (1, 2, 0), (2, 1, 0)])


@kernel_inline
def try_swap(day: Day, guide: Guide, fleet: Fleet, spare: Records, spans: Ints, allowance: float) -> bool:
    """Make a random swap if it seems to add less than `allowance`, and put its two spans in `spans`."""
    host = random_below(len(day.cars))
    loads = guide.by_car[host]
    guest = widened(loads[random_below(1 + random_below(len(loads))), random_below(loads.shape[1])])
    span, other_span = fleet.span_of[host], fleet.span_of[guest]
    if span == NO_SPAN or guest == NO_CAR:
        return False
    position = position_of(fleet, host)
    other_position = position_of(fleet, guest) if other_span != NO_SPAN else 0
    if span == other_span and position == other_position:
        return False
    leaver = widened(fleet.trips[span, position].cars[random_below(day.kinds[day.spans[span].kind].capacity)])
    change = _exchange(day, fleet, span, position, leaver, guest, spare, widened(0))
    if change > NEVER / 2:
        return False
    if other_span == NO_SPAN:
        change += (day.prices[leaver] if leaver != NO_CAR else 0.0) - day.prices[guest]
    else:
        change += _exchange(day, fleet, other_span, other_position, guest, leaver, spare, widened(1))
    if change >= allowance:
        return False
    spans[0], spans[1] = span, other_span if other_span != NO_SPAN else span
    remove(day, fleet, span, position)
    if other_span != NO_SPAN:
        other_position = position_of(fleet, guest)
        remove(day, fleet, other_span, other_position)
        if spare[1].cars[0] != NO_CAR and fits(day, fleet, other_span, other_position, spare[1]):
            insert(day, fleet, other_span, other_position, spare[1])
    if position <= fleet.counts[span] and fits(day, fleet, span, position, spare[0]):
        insert(day, fleet, span, position, spare[0])
    return True


@kernel_part
def _exchange(
    day: Day, fleet: Fleet, span: int, position: int, out: int, into: int, spare: Records, slot: int
) -> float:
    """Exchange one car of a trip, put the cheapest order that fits its place in `spare[slot]`, and say what it adds."""
    old, kind, best, trial = fleet.trips[span, position], day.spans[span].kind, spare[slot], spare[2]
    free, due = free_before(day, fleet, span, position), due_at(day, fleet, span, position + 1)
    first = second = third = NO_CAR
    count = 0
    for place in range(4):
        car = into if place == 3 else old.cars[place]
        if car != NO_CAR and (place == 3 or car != out):
            first, second, third, count = car, first, second, count + 1
    best.cars[0], best.cost = NO_CAR, NEVER if count else 0.0
    for order in ORDERS[: 6 if count == 3 else count]:
        trial.cars[order[0]], trial.cars[order[1]], trial.cars[order[2]] = first, second, third
        cheaper = make_trip(day, kind, trial) and trial.cost < best.cost
        if cheaper and free <= trial.latest and max(free, trial.earliest) + trial.minutes <= due:
            spare[slot] = trial
    return float(best.cost - old.cost)
