"""What the drivers' taps say about how long driving and loading take."""

import datetime
from collections.abc import Iterator
from itertools import pairwise

from elv_core.model.cars import Car
from elv_core.model.timing import windows
from elv_core.office.history.sent_days import History
from elv_core.office.tracking.outcome import Outcome
from elv_core.office.tracking.reports import Kind, ending_of, first_of
from elv_core.office.tracking.runs import Run
from elv_core.roads.calibration.spans import Observation

_RECENT_WEEKS = 8
_BATCH_MINUTES = 1  # a tap that the next follows this closely was made up for afterwards
_QUICKEST, _SLOWEST = 0.6, 1.8  # shares of a planned leg, between which the truck has surely arrived


def recent_spans(history: History) -> list[Observation]:
    """Of the last weeks that were sent out. Older traffic is another season's."""
    if (last := history.latest_date()) is None:
        return []
    days = history.sent_between(last - datetime.timedelta(weeks=_RECENT_WEEKS), last)
    return [span for day in days for span in timed_spans(day.outcome, day.date)]


def timed_spans(outcome: Outcome, date: datetime.date) -> Iterator[Observation]:
    """Between each two taps with nothing but a drive, the loading of an ordinary car, or both between them."""
    for run in outcome.runs:
        # A stop that nobody reported would pass for slow driving.
        if run.trip and run.visits and len(run.trip.path) == len(run.visits):
            yield from _spans_of(outcome, run, run.trip.path, date.toordinal())


def _spans_of(outcome: Outcome, run: Run, path: tuple[int, ...], day: int) -> Iterator[Observation]:
    problem = outcome.plan.problem
    yard = problem.yard_node(problem.trucks[run.truck])
    stops = [outcome.cars[car] for car in path]
    visits = [run.visits.get(stop.id, []) for stop in stops]
    reports = [
        run.leaving,
        *(tap for own in visits for tap in (first_of(Kind.ARRIVED, own), ending_of(own))),
        run.returning,
    ]
    taps = _on_the_spot([tap.minute if tap and tap.by_phone else None for tap in reports])
    for number, leg in enumerate(pairwise([yard, *path, yard])):
        left, arrived, loaded = (*taps, None)[2 * number : 2 * number + 3]
        start, end = problem.places[leg[0]], problem.places[leg[1]]
        if not (start and end):
            continue
        if left is not None and arrived is not None and start != end:
            yield Observation(start, end, arrived - left, left, day)
        if loaded is None or stops[number].status != "collected" or not _is_ordinary(car := stops[number].car):
            continue
        planned = int(problem.table.minutes[leg])
        if arrived is not None and _is_open(car, arrived, arrived):
            yield Observation(end, end, loaded - arrived, arrived, day, loads=True)
        elif (
            arrived is None
            and left is not None
            and _is_open(car, left + _QUICKEST * planned, left + _SLOWEST * planned)
        ):
            yield Observation(start, end, loaded - left, left, day, loads=True)


def _on_the_spot(taps: list[int | None]) -> list[int | None]:
    """Of a batch, only the last tap can have been on time."""
    given = [(at, minute) for at, minute in enumerate(taps) if minute is not None]
    batched = {at for (at, minute), following in pairwise(given) if following[1] - minute <= _BATCH_MINUTES}
    return [None if at in batched else minute for at, minute in enumerate(taps)]


def _is_ordinary(car: Car) -> bool:
    return car.towable and car.loading_minutes is None


def _is_open(car: Car, first: float, last: float) -> bool:
    """Whether a truck that arrives between these minutes has no opening to wait for."""
    parts = windows(car)
    return any(opens <= first and (last <= closes or (opens, closes) == parts[-1]) for opens, closes in parts)
