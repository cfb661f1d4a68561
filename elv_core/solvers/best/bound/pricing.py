"""Find the trips of least reduced cost among all trips, without visiting most of them.

A backward pass finds, by car and minute, the least that a trip can cost from that car on. A forward pass then builds
only the trips that this bound leaves in the running. It leaves out what cuts charge a trip, which only loosens it.
No other added row may count trips.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.kernels import (
    NEVER,
    Flags,
    Floats,
    HaltedError,
    Record,
    Records,
    kernel,
    kernel_inline,
    kernel_part,
    widened,
)
from elv_core.solvers.best.trips.instance import MINUTES, Instance
from elv_core.solvers.best.trips.trip import (
    NO_CAR,
    ORDERS,
    TRIP,
    done_at,
    last_departure,
    leg_cost,
    make_trip,
    may_start_with,
    sum_over,
)

TIE = 1e-9  # dollars


class Pricing(NamedTuple):
    """One stage's duals, and room to work in."""

    stage: int
    worth: Floats
    rent: Floats
    fee: float
    in_cuts: NDArray[np.uint8]  # by car and cut
    charges: Floats  # by cut, for a trip with so many of its cars
    onward: Floats  # by place on the truck from the second, car and minute of arrival
    least_onward: Floats  # by the same place and car, at any minute, less the rent until then
    by_minute: Floats
    by_second: Floats
    spare: Records


def improving_trips(day: Instance, duals: Duals, halt: Flags, most: int = 2, below: float = -TIE) -> Records:
    """For each stage and first car, its `most` trips of least reduced cost under `below`."""
    heaps = _heaps((len(day.stages), len(day.cars), most), below)
    _price(day, duals, list(heaps), halt)
    trips: Records = heaps[heaps["cars"][..., 0] != NO_CAR]
    return trips


def cheapest_trips(day: Instance, duals: Duals, below: float, most: int, halt: Flags) -> tuple[Records, float]:
    """At most `most` trips of least reduced cost under `below`, and the reduced cost under which none is missing."""
    heap = _heaps((1, most), below)
    _price(day, duals, [heap] * len(day.stages), halt)
    return heap[heap["cars"][..., 0] != NO_CAR], float(heap[0, 0]["reduced_cost"])


def _heaps(shape: tuple[int, ...], below: float) -> Records:
    heaps = np.zeros(shape, TRIP)
    heaps["cars"], heaps["reduced_cost"] = NO_CAR, min(below, NEVER / 4)
    return heaps


def _price(day: Instance, duals: Duals, heaps: list[Records], halt: Flags) -> None:
    cars = len(day.cars)
    room = np.empty((2, cars, MINUTES)), np.empty((2, cars)), np.empty(MINUTES), np.empty(cars), np.zeros(2, TRIP)
    binding = (duals.multipliers > 0) & duals.rows.terms["is_cut"]
    cuts = duals.rows.only(binding)
    in_cuts, charges = np.ascontiguousarray(cuts.members.T), -duals.multipliers[binding, None] * cuts.terms["by_count"]
    for stage, kind in enumerate(day.stages["kind"]):
        pricing = Pricing(stage, duals.worth, duals.rent[stage], float(duals.trip_fee[kind]), in_cuts, charges, *room)
        _price_stage(day, pricing, heaps[stage], halt)
        if halt[0]:
            raise HaltedError


@kernel
def _price_stage(day: Instance, pricing: Pricing, heaps: Records, halt: Flags) -> None:
    for place in range(2, 0, -1):
        for car in range(len(day.cars)):
            if not halt[0]:
                _complete(day, pricing, place, car)
    for first in range(len(day.cars)):
        if not halt[0]:
            _start_with(day, pricing, first, heaps[first % len(heaps)])


@kernel_part
def _least(ends: Floats, starts: Floats) -> float:
    """The least difference. Four running minima, because one would make each step wait for the last."""
    a = b = c = d = NEVER
    whole = len(starts) // 4 * 4
    for index in range(0, whole, 4):
        at = np.uint64(index)
        a = min(a, ends[at] - starts[at])
        b = min(b, ends[at + np.uint64(1)] - starts[at + np.uint64(1)])
        c = min(c, ends[at + np.uint64(2)] - starts[at + np.uint64(2)])
        d = min(d, ends[at + np.uint64(3)] - starts[at + np.uint64(3)])
    for index in range(whole, len(starts)):
        a = min(a, ends[index] - starts[index])
    return min(min(a, b), min(c, d))


@kernel_inline
def _leaving(day: Instance, stage: Record, car: int) -> tuple[int, int]:
    """The first and last minutes of the stage at which a truck can leave with the car. There may be none."""
    own = day.cars[car]
    return max(own.opens, stage.start) + own.loading, min(own.closes + own.loading, stage.end)


@kernel_inline
def _last_to_leave(day: Instance, stage: Record, car: int, other: int) -> int:
    """The last minute at which a truck may leave the car to load the other."""
    closes, leg = min(day.cars[other].closes, stage.end), day.minutes[car, other]
    return widened(day.backward[leg, closes] if leg <= closes else -1)


@kernel_inline
def _lower(costs: Floats, first: int, last: int, onward: Floats, arrive: Records, leg: float, steady: bool) -> None:
    """Lower the cost of leaving at each of these minutes to that of the leg and of going on from its end."""
    own, arrivals = costs[first : last + 1], arrive[first : last + 1]
    if steady:
        onward = onward[arrive[first] :]
        for index in range(len(own)):
            own[index] = min(own[index], onward[index] + leg)
    else:
        for index in range(len(own)):
            own[index] = min(own[index], onward[np.uint16(arrivals[index])] + leg)


@kernel_part
def _complete(day: Instance, pricing: Pricing, place: int, car: int) -> None:
    """Fill the car's row of `onward`. The first car may come again in third place, so this is a lower bound."""
    stage = day.stages[pricing.stage]
    kind, costs = day.kinds[stage.kind], pricing.by_minute
    first, last = _leaving(day, stage, car)
    pricing.least_onward[place - 1, car] = NEVER
    if not day.fits[stage.kind, place, car] or first > last:
        return
    home, unloading = day.minutes[car, kind.yard], (place + 1) * kind.unloading
    for minute in range(first, last + 1):
        done = day.forward[home, minute] + unloading if home <= kind.end else MINUTES
        in_time = done <= min(stage.end, kind.end)
        costs[minute] = leg_cost(day, kind, car, kind.yard) + pricing.rent[done] if in_time else NEVER
    for other in range(len(day.cars) if place == 1 else 0):
        if other != car and pricing.least_onward[1, other] < NEVER / 2:
            until = min(last, _last_to_leave(day, stage, car, other))
            if first <= until:
                arrive, leg = day.forward[day.minutes[car, other]], leg_cost(day, kind, car, other)
                _lower(costs, first, until, pricing.onward[1, other], arrive, leg, kind.steady != 0)
    onward, closes = pricing.onward[place - 1, car], min(day.cars[car].closes, stage.end)
    own = day.stop_costs[stage.kind, car] - pricing.worth[car]
    for minute in range(stage.start, closes + 1):
        leave = day.forward[day.cars[car].step, minute]
        onward[minute] = own + costs[leave] if leave <= last else NEVER
    pricing.least_onward[place - 1, car] = _least(onward[stage.start :], pricing.rent[stage.start : closes + 1])


@kernel_part
def _bound_pairs(day: Instance, pricing: Pricing, car: int, below: float) -> None:
    """For each second car, bound what a trip with the two costs, but for the first car's own terms."""
    stage = day.stages[pricing.stage]
    kind, rent_before = day.kinds[stage.kind], pricing.by_minute
    out = day.minutes[kind.yard, car]
    first = day.forward[day.cars[car].step, day.forward[out, stage.start]]
    last = _leaving(day, stage, car)[1]
    for minute in range(first, last + 1):
        rent_before[minute] = pricing.rent[day.backward[out, day.backward[day.cars[car].step, minute]]]
    for second in range(len(day.cars)):
        pricing.by_second[second], leg = NEVER, leg_cost(day, kind, car, second)
        if leg + pricing.least_onward[0, second] < below and may_start_with(day, stage.kind, car, second):
            until = min(last, _last_to_leave(day, stage, car, second))
            if first <= until:
                arrive, onward, rest = day.forward[day.minutes[car, second]], pricing.onward[0, second], NEVER
                if kind.steady:
                    rest = _least(onward[arrive[first] :], rent_before[first : until + 1])
                else:
                    for minute in range(first, until + 1):
                        rest = min(rest, onward[np.uint16(arrive[minute])] - rent_before[minute])
                pricing.by_second[second] = leg + rest


@kernel_inline
def _take_least(bounds: Floats, below: float) -> int:
    """Strike out and return the car of least bound, or NO_CAR if none is under `below`."""
    least = NO_CAR
    for car in range(len(bounds)):
        if bounds[car] < below:
            least, below = car, bounds[car]
    if least != NO_CAR:
        bounds[least] = NEVER
    return least


@kernel_part
def _start_with(day: Instance, pricing: Pricing, first: int, heap: Records) -> None:
    """Try the car alone, then with each second car in order of promise until none can do better."""
    stage, trip = day.stages[pricing.stage], pricing.spare[0]
    kind, stop_costs, out = day.kinds[stage.kind], day.stop_costs[stage.kind], day.minutes[day.kinds[stage.kind].yard]
    if not day.fits[stage.kind, 0, first] or stage.start + out[first] > day.cars[first].closes:
        return
    own = kind.trip_cost + pricing.fee + leg_cost(day, kind, kind.yard, first)
    own += stop_costs[first] - pricing.worth[first]
    _bound_pairs(day, pricing, first, heap[0].reduced_cost - own)
    trip.cars[0], trip.cars[1], trip.cars[2] = first, NO_CAR, NO_CAR
    _try(day, pricing, heap)
    while True:
        second = _take_least(pricing.by_second, heap[0].reduced_cost - own)
        if second == NO_CAR:
            return
        trip.cars[1], trip.cars[2] = second, NO_CAR
        _try(day, pricing, heap)
        # The least rent until the second car is loaded, were there no waiting and no rush.
        reach = out[first] + day.cars[first].loading + day.minutes[first, second] + day.cars[second].loading
        last = min(day.cars[first].closes - out[first], _leaving(day, stage, second)[1] - reach)
        depart = max(stage.start, day.cars[first].opens - out[first])
        so_far = own + leg_cost(day, kind, first, second) + stop_costs[second] - pricing.worth[second]
        so_far += _charge(pricing, trip) + _least(pricing.rent[depart + reach :], pricing.rent[depart : last + 1])
        for third in range(len(day.cars) if kind.capacity == 3 else 0):
            least = so_far + leg_cost(day, kind, second, third) + pricing.least_onward[1, third]
            if least < heap[0].reduced_cost and first != third != second:
                trip.cars[2] = third
                _try(day, pricing, heap)


@kernel_inline
def _charge(pricing: Pricing, trip: Record) -> float:
    first, second, third = pricing.in_cuts[trip.cars[0]], pricing.in_cuts[trip.cars[1]], pricing.in_cuts[trip.cars[2]]
    total = 0.0
    for cut in range(len(pricing.charges)):
        total += pricing.charges[cut, first[cut] + second[cut] + third[cut]]
    return total


@kernel_part
def _try(day: Instance, pricing: Pricing, heap: Records) -> None:
    """Time the spare trip at its cheapest departure, and keep it if it is better than the worst in the heap."""
    stage, trip, rent = day.stages[pricing.stage], pricing.spare[0], pricing.rent
    if not make_trip(day, stage.kind, trip):
        return
    before_rent = trip.cost + pricing.fee + _charge(pricing, trip) - sum_over(pricing.worth, trip)
    first, last = max(trip.earliest, stage.start), min(trip.latest, stage.end - trip.minutes)
    if first > last or before_rent >= heap[0].reduced_cost:
        return
    at_best = before_rent + _least(rent[first + trip.minutes :], rent[first : last + 1])
    if at_best >= heap[0].reduced_cost:
        return
    last = last_departure(day, trip, stage.end)
    if last < stage.start:
        return
    first = last_departure(day, trip, done_at(day, trip, stage.start))
    if _is_dominated(day, trip, pricing.spare[1], first, last):
        return
    trip.stage, trip.reduced_cost = pricing.stage, NEVER
    for depart in range(first, last + 1):
        done = done_at(day, trip, depart)
        cost = before_rent + rent[done] - rent[depart]
        if cost < trip.reduced_cost - TIE:
            trip.reduced_cost, trip.depart, trip.done = cost, depart, done
            if cost < at_best + TIE:
                break
    if trip.reduced_cost < heap[0].reduced_cost:
        _replace_worst(heap, trip)


@kernel_part
def _is_dominated(day: Instance, trip: Record, other: Record, first: int, last: int) -> bool:
    """Whether the same cars in another order cost no more, and are done no later from each of these departures."""
    for order in ORDERS[1 : 6 if trip.cars[2] != NO_CAR else 2 if trip.cars[1] != NO_CAR else 1]:
        for place in range(3):
            other.cars[place] = trip.cars[order[place]]
        wins_ties = other.cars[0] < trip.cars[0] or (other.cars[0] == trip.cars[0] and other.cars[1] < trip.cars[1])
        if make_trip(day, widened(trip.kind), other) and other.cost < trip.cost + (TIE if wins_ties else -TIE):
            # On a steady day, what holds at both ends holds between them.
            depart, stride = last, max(1, (last - first) * day.kinds[trip.kind].steady)
            while depart >= first and done_at(day, other, depart) <= done_at(day, trip, depart):
                depart -= stride
            if depart < first:
                return True
    return False


@kernel_inline
def _replace_worst(heap: Records, trip: Record) -> None:
    place = 0
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        child += child + 1 < len(heap) and heap[child + 1].reduced_cost > heap[child].reduced_cost
        if heap[child].reduced_cost <= trip.reduced_cost:
            break
        heap[place], place = heap[child], child
    heap[place] = trip
