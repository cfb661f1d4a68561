"""What is left of a truck's shift, and where its breaks fall."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from elv_core.model.problem import Problem
from elv_core.model.settings import Break, Truck
from elv_core.model.trips import Trip


@dataclass(frozen=True)
class Rest:
    """A break with its time."""

    start: int
    minutes: int

    @property
    def end(self) -> int:
        return self.start + self.minutes


@dataclass(frozen=True)
class ShiftLeft:
    """The breaks and the locked trips always fit, as long as no trip is added."""

    free: int  # the first minute at which a new trip or a break may start
    breaks: tuple[Break, ...]  # still owed, in order. One that the day has overtaken is due as soon as it can be had
    locked: tuple[Trip, ...]  # those that have yet to leave, in order


def shift_left(problem: Problem, truck: Truck) -> ShiftLeft:
    choices, taken = problem.choices, _rests_taken(problem, truck)
    locked = sorted((trip for trip in choices.locked if trip.truck == truck.name), key=lambda trip: trip.depart)
    busy_until = [*(trip.done for trip in locked if choices.has_left(trip)), *(rest.end for rest in taken)]
    free = max(truck.shift_start, choices.now, choices.free_at.get(truck.name, 0), *busy_until)
    ahead = tuple(trip for trip in locked if not choices.has_left(trip))
    owed = () if truck.name in choices.trucks_out else problem.settings.breaks_of(truck)[len(taken) :]
    due = (
        rule.model_copy(update={"latest": rest.start}) if rest.start > rule.latest else rule
        for rule, rest in zip(owed, soonest_rests(owed, free, ahead), strict=True)
    )
    return ShiftLeft(free, tuple(due), ahead)


def rests(problem: Problem, truck: Truck, trips: Sequence[Trip]) -> tuple[Rest, ...]:
    """The truck's breaks: those that it has had, then each other one as soon as these trips allow."""
    left = shift_left(problem, truck)
    return (*_rests_taken(problem, truck), *soonest_rests(left.breaks, left.free, trips))


def soonest_rests(breaks: Iterable[Break], free: int, trips: Sequence[Trip]) -> Iterator[Rest]:
    """Each break in the first gap that holds it, however late that is. The trips are in order."""
    for rule in breaks:
        start = max(free, rule.earliest)
        for trip in trips:
            if trip.depart < start + rule.minutes and start < trip.done:
                start = trip.done
        yield Rest(start, rule.minutes)
        free = start + rule.minutes


def _rests_taken(problem: Problem, truck: Truck) -> list[Rest]:
    starts = problem.choices.breaks_taken.get(truck.name, ())
    return [Rest(start, rule.minutes) for start, rule in zip(starts, problem.settings.breaks_of(truck), strict=False)]
