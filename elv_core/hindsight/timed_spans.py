"""What the drivers' taps say about how long driving and loading take."""

import datetime
from collections.abc import Iterator
from itertools import pairwise

from elv_core.hindsight.sent_days import Records
from elv_core.model.cars import Car
from elv_core.model.timing import windows
from elv_core.roads.calibration.spans import Observation
from elv_core.workdays.facts.outcome import Outcome, TripOutcome

_RECENT_WEEKS = 8
_BATCH_MINUTES = 1  # a tap that the next follows this closely was made up for afterwards
_QUICKEST, _SLOWEST = 0.6, 1.8  # shares of a planned leg, between which the truck has surely arrived


def recent_spans(records: Records) -> list[Observation]:
    """Of the last weeks that were sent out. Older traffic is another season's."""
    if (last := records.latest_date()) is None:
        return []
    days = records.sent_between(last - datetime.timedelta(weeks=_RECENT_WEEKS), last)
    return [span for day in days for span in timed_spans(day.outcome, day.date)]


def timed_spans(outcome: Outcome, date: datetime.date) -> Iterator[Observation]:
    """Between each two taps with nothing but a drive, the loading of an ordinary car, or both between them."""
    for trip in outcome.trips:
        if trip.truck in outcome.plan.problem.trucks and _is_whole(outcome, trip):
            yield from _spans_of(outcome, trip, date.toordinal())


def _is_whole(outcome: Outcome, trip: TripOutcome) -> bool:
    """A stop that nobody reported would pass for slow driving."""
    cars = [outcome.cars[car] for car in trip.cars]
    missed = [car for car in trip.planned.load if outcome.cars[car].status == "planned"] if trip.planned else []
    return bool(cars) and set(missed) <= set(trip.cars) and all(car.number is not None for car in cars)


def _spans_of(outcome: Outcome, trip: TripOutcome, day: int) -> Iterator[Observation]:
    problem = outcome.plan.problem
    yard = problem.yard_node(problem.trucks[trip.truck])
    stops = [outcome.cars[car] for car in trip.cars]
    reports = [trip.leaving, *(report for stop in stops for report in (stop.arrival, stop.ending)), trip.returning]
    taps = _on_the_spot([tap.minute if tap and tap.by_phone and tap.truck == trip.truck else None for tap in reports])
    for number, leg in enumerate(pairwise([yard, *trip.cars, yard])):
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
