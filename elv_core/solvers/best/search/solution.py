"""A plan that the search can change quickly: each truck's trips in order, and the gaps between them.

Breaks are not placed. Each gap knows, for each stage, the first minute at which the truck can be free there and the
last at which it must be, so one look says whether a trip fits with the breaks taken anywhere.
"""

from typing import NamedTuple

import numpy as np

from elv_core.solvers.best.kernels import Floats, Ints, Record, Records, kernel, kernel_inline, kernel_part, widened
from elv_core.solvers.best.trips.instance import TOO_EARLY, TOO_LATE, Instance
from elv_core.solvers.best.trips.trip import NO_CAR, TRIP, done_at, last_departure, make_trip, sum_over

NO_TRUCK = -1

_GAP = np.dtype([("free", "i4"), ("due", "i4")], align=True)


class Solution(NamedTuple):
    trips: Records  # by truck and position
    gaps: Records  # by truck, the position that follows, and stage from the kind's first
    counts: Ints  # by truck
    truck_of: Ints  # by car
    score: Floats  # one number


def solution_of(day: Instance, trips: Records) -> Solution:
    """The plan of these trips, less those that are not valid, each last on its `truck` and timed.

    A trip of NO_TRUCK goes wherever it first fits on a truck of its kind.
    """
    shortest_trip = int(day.cars["loading"].min() + day.kinds["unloading"].min())
    longest_day = int((day.kinds["end"] - day.kinds["start"]).max())
    width = min(len(day.cars), longest_day // shortest_trip) if shortest_trip else len(day.cars)
    stages = int((day.kinds["last_stage"] - day.kinds["first_stage"]).max()) + 1
    plan = Solution(
        trips=np.zeros((len(day.trucks), width + 1), TRIP),
        gaps=np.zeros((len(day.trucks), width + 2, stages), _GAP),
        counts=np.zeros(len(day.trucks), np.int64),
        truck_of=np.full(len(day.cars), NO_TRUCK, np.int64),
        score=np.array([day.prices.sum()]),
    )
    _build(day, plan, trips.copy())
    return plan


def trips_of(plan: Solution) -> Records:
    trips: Records = plan.trips[np.arange(plan.trips.shape[1]) < plan.counts[:, None]]
    return trips


@kernel
def _build(day: Instance, plan: Solution, trips: Records) -> None:
    for truck in range(len(day.trucks)):
        _retime(day, plan, truck)
    for trip in trips:
        for truck in range(len(day.trucks)):
            anywhere = trip.truck == NO_TRUCK and trip.kind == day.trucks[truck].kind
            if (anywhere or trip.truck == truck) and are_free(plan, trip.cars) and refit(day, plan, truck, trip):
                for position in range(plan.counts[truck], -1 if anywhere else plan.counts[truck] - 1, -1):
                    if fits(day, plan, truck, position, position, trip):
                        insert(day, plan, truck, position, trip)
                        break
    for truck in range(len(day.trucks)):
        _fix_timetable(day, plan, truck)
        _retime(day, plan, truck)


@kernel_inline
def _fix_timetable(day: Instance, plan: Solution, truck: int) -> None:
    """Give each trip one stage and departure that go with those of the trips before it."""
    kind = day.kinds[day.trucks[truck].kind]
    for position in range(plan.counts[truck]):
        trip, after = plan.trips[truck, position], plan.gaps[truck, position + 1]
        fits(day, plan, truck, position, position + 1, trip)
        trip.depart = last_departure(day, trip, widened(trip.done))
        for stage in range(len(after)):
            after[stage].free = trip.done if kind.first_stage + stage == trip.stage else TOO_LATE
        _pause_forward(day, kind, after)


@kernel_inline
def are_free(plan: Solution, cars: Records) -> bool:
    for place in range(3):  # noqa: SIM110 - Numba compiles no generator
        if cars[place] != NO_CAR and plan.truck_of[cars[place]] != NO_TRUCK:
            return False
    return True


@kernel_inline
def position_of(plan: Solution, car: int) -> int:
    """The position on its truck of the trip that carries the car."""
    trips, position = plan.trips[plan.truck_of[car]], 0
    while (trips[position].cars[0] != car) & (trips[position].cars[1] != car) & (trips[position].cars[2] != car):
        position += 1
    return position


@kernel_inline
def is_full(day: Instance, plan: Solution, truck: int) -> bool:
    return bool(plan.counts[truck] >= day.trucks[truck].most_trips)


@kernel_inline
def refit(day: Instance, plan: Solution, truck: int, trip: Record) -> bool:
    """Work out `trip` from its cars for this truck, and say whether the truck may make it."""
    return not is_full(day, plan, truck) and make_trip(day, day.trucks[truck].kind, trip)


@kernel_inline
def fits(day: Instance, plan: Solution, truck: int, first: int, last: int, trip: Record) -> bool:
    """Whether the trip fits in place of those from position `first` to before `last`. If so, it is timed there."""
    for stage in range(plan.gaps.shape[2]):
        free, due = widened(plan.gaps[truck, first, stage].free), plan.gaps[truck, last, stage].due
        depart = max(free, trip.earliest)
        if depart <= trip.latest and depart + trip.minutes <= due:
            done = done_at(day, trip, free)
            if done <= due:
                trip.stage, trip.depart, trip.done = day.kinds[trip.kind].first_stage + stage, depart, done
                return True
    return False


@kernel_inline
def _pause_forward(day: Instance, kind: Record, gap: Records) -> None:
    for index in range(kind.first_pause, kind.first_pause + kind.pauses):
        pause = day.pauses[index]
        before, after = gap[pause.before - kind.first_stage], gap[pause.after - kind.first_stage]
        if before.free <= pause.latest:
            after.free = min(after.free, max(before.free, pause.earliest) + pause.minutes)


@kernel_inline
def _pause_backward(day: Instance, kind: Record, gap: Records) -> None:
    for index in range(kind.first_pause + kind.pauses - 1, kind.first_pause - 1, -1):
        pause = day.pauses[index]
        before, after = gap[pause.before - kind.first_stage], gap[pause.after - kind.first_stage]
        if after.due >= pause.earliest + pause.minutes:
            before.due = max(before.due, min(after.due - pause.minutes, pause.latest))


@kernel_part
def _retime(day: Instance, plan: Solution, truck: int) -> None:
    kind, count = day.kinds[day.trucks[truck].kind], plan.counts[truck]
    trips, gaps, last = plan.trips[truck], plan.gaps[truck], kind.last_stage - kind.first_stage
    for stage in range(gaps.shape[1]):
        gaps[0, stage].free = kind.start if stage == 0 else TOO_LATE
        gaps[count, stage].due = day.trucks[truck].end if stage == last else TOO_EARLY
    for position in range(count + 1):
        _pause_forward(day, kind, gaps[position])
        for stage in range(gaps.shape[1] if position < count else 0):
            gaps[position + 1, stage].free = done_at(day, trips[position], widened(gaps[position, stage].free))
    for position in range(count, -1, -1):
        _pause_backward(day, kind, gaps[position])
        for stage in range(gaps.shape[1] if position else 0):
            after = gaps[position, stage]
            due = widened(after.due if after.free <= after.due else TOO_EARLY)
            gaps[position - 1, stage].due = last_departure(day, trips[position - 1], due)


@kernel_inline
def _account(day: Instance, plan: Solution, truck: int, trip: Record, change: int) -> None:
    plan.score[0] += change * (trip.cost - sum_over(day.prices, trip))
    for place in range(3):
        if trip.cars[place] != NO_CAR:
            plan.truck_of[trip.cars[place]] = truck if change > 0 else NO_TRUCK


@kernel_part
def insert(day: Instance, plan: Solution, truck: int, position: int, trip: Record) -> None:
    for later in range(plan.counts[truck], position, -1):
        plan.trips[truck, later] = plan.trips[truck, later - 1]
    trip.truck = truck
    plan.trips[truck, position] = trip
    plan.counts[truck] += 1
    _account(day, plan, truck, trip, widened(1))
    _retime(day, plan, truck)


@kernel_part
def remove(day: Instance, plan: Solution, truck: int, position: int) -> None:
    _account(day, plan, truck, plan.trips[truck, position], widened(-1))
    plan.counts[truck] -= 1
    for later in range(position, plan.counts[truck]):
        plan.trips[truck, later] = plan.trips[truck, later + 1]
    _retime(day, plan, truck)


@kernel_part
def copy_trucks(day: Instance, source: Solution, target: Solution, trucks: Ints) -> None:
    """Make `target` equal to `source`, given that they differ only in these trucks."""
    for truck in trucks:
        for position in range(target.counts[truck]):
            _account(day, target, truck, target.trips[truck, position], widened(-1))
    for truck in trucks:
        target.counts[truck] = source.counts[truck]
        for position in range(source.counts[truck]):
            target.trips[truck, position] = source.trips[truck, position]
            _account(day, target, truck, target.trips[truck, position], widened(1))
        for position in range(source.counts[truck] + 1):
            for stage in range(source.gaps.shape[2]):
                target.gaps[truck, position, stage] = source.gaps[truck, position, stage]
    target.score[0] = source.score[0]
