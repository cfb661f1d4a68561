"""What the reports say of when a trip passed each of its milestones: at a minute, by a minute, or after one."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby
from typing import NamedTuple

from elv_core.office.clock import END_OF_DAY, minutes_into
from elv_core.office.tracking.reports import Kind, Position, Report, Stage, ending_of, first_of
from elv_core.office.tracking.runs import Run

BATCH_MINUTES = 1  # taps this close together were made at one sitting


class Event(Enum):
    DEPART = auto()
    ARRIVE = auto()
    LEAVE = auto()
    BACK = auto()
    DONE = auto()
    NEXT_TRIP = auto()


class Milestone(NamedTuple):
    event: Event
    car: int | None = None  # its id


DEPART, BACK, DONE, NEXT_TRIP = map(Milestone, (Event.DEPART, Event.BACK, Event.DONE, Event.NEXT_TRIP))
_AWAITED = {
    Stage.HEADING: Event.ARRIVE,
    Stage.AT_DEALER: Event.LEAVE,
    Stage.HOMEWARD: Event.BACK,
    Stage.UNLOADING: Event.DONE,
    Stage.IN_THE_YARD: Event.NEXT_TRIP,
}


@dataclass(frozen=True)
class Evidence:
    """About one run."""

    at: Mapping[Milestone, int]
    by: Mapping[Milestone, int]  # has every milestone: each was passed no later than those that follow it
    after: Mapping[Milestone, int]


def evidence_of(run: Run, path: Sequence[int], on_the_spot: set[str], over_by: int) -> Evidence:
    """`path` has the ids of its cars in order, and `over_by` is when the truck's next run is known to have begun."""
    said = {DEPART: run.leaving}
    for car in path:
        reports = run.visits.get(car, ())
        said[Milestone(Event.ARRIVE, car)] = first_of(Kind.ARRIVED, reports)
        said[Milestone(Event.LEAVE, car)] = ending_of(reports)
    said |= {BACK: run.returning, DONE: None, NEXT_TRIP: None}
    order = list(said)
    by = {milestone: made_by(report) if report else over_by for milestone, report in said.items()}
    at = {milestone: by[milestone] for milestone, report in said.items() if report and report.id in on_the_spot}
    after = {}
    for minute, position in run.positions:
        if (awaited := _awaited(position)) in said:
            passed = order[order.index(awaited) - 1]
            after[awaited], by[passed] = minute, min(by[passed], minute)
    for milestone in reversed(order):
        by[milestone] = over_by = min(over_by, by[milestone])
    return Evidence(at, by, after)


def made_by(report: Report) -> int:
    """What was ticked with no time had happened by the time of the tick."""
    if report.minute is not None:
        return report.minute
    received = minutes_into(report.day.date, report.at)
    return received if 0 <= received < END_OF_DAY else END_OF_DAY


def made_on_the_spot(reports: Iterable[Report], dealer_of: Callable[[int], Hashable]) -> set[str]:
    """Of one truck's reports, the ids of those whose minute says when the thing happened.

    Taps made together about several places were made afterwards, and the next sitting is doubted too. Of those about
    one place, such as Arrived and Loaded, only the last can have been on time.
    """
    timed = sorted((report for report in reports if report.minute is not None), key=made_by)
    sittings: list[list[Report]] = []
    for report in timed:
        if not sittings or made_by(report) - made_by(sittings[-1][-1]) > BATCH_MINUTES:
            sittings.append([])
        sittings[-1].append(report)
    trusted, after_a_batch = set(), False
    for sitting in sittings:
        is_a_batch = len(list(groupby(report.car and dealer_of(report.car) for report in sitting))) > 1
        if not (is_a_batch or after_a_batch):
            trusted.add(sitting[-1].id)
        after_a_batch = is_a_batch
    return trusted


def _awaited(position: Position) -> Milestone:
    return Milestone(_AWAITED[position.stage], position.car)
