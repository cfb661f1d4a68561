"""What a driver may answer when he is asked where he is, for the dispatcher to record in one click."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from elv_core.language import _
from elv_core.model.trips import Trip
from elv_core.model.units import clock
from elv_core.office.clock import END_OF_DAY
from elv_core.office.days.day import Day
from elv_core.office.tracking.outcome import Outcome
from elv_core.office.tracking.reports import Position, Stage, TripSeen, attempts_of
from elv_core.office.tracking.runs import Run

_LEEWAY_MINUTES = 30  # by which a driver may have left early


@dataclass(frozen=True)
class Answer:
    words: str
    position: Position | None = None  # None: he could not be reached
    trip: TripSeen | None = None  # the one that he is on, or else the last that he made
    made: tuple[int, ...] = ()  # the ids of the cars that he has been to on a trip that is under way
    aboard: tuple[int, ...] = ()  # those of them that are on his truck
    is_expected: bool = False

    @property
    def key(self) -> str:
        """The same for as long as the answer means the same."""
        first = self.trip.stops[0] if self.trip and self.trip.stops else ""
        return f"{self.position.stage} {self.position.car} {first}" if self.position else "no answer"


def answers(day: Day, truck: str, minute: int | None = None) -> list[Answer]:
    """In the order of his day, from his last report to as far as he can have come. The last is "No answer"."""
    if day.in_hand is None or day.outcome is None:
        return [Answer(_("No answer"))]
    outcome, now = day.outcome, day.reached if minute is None else minute
    runs = [run for run in outcome.runs_of(truck) if run.trip and (run.planned or run.first_minute is not None)]
    places = [(Answer(_("At the yard, with no trip made yet"), Position(Stage.IN_THE_YARD)), 0)]
    for run in runs:
        assert run.trip
        told = min(run.trip.depart, run.planned.depart if run.planned else END_OF_DAY)
        if not run.has_left and told > now + _LEEWAY_MINUTES:
            break
        if run.reports:
            places.clear()
        places += _places(outcome, run, run.trip, _seen(day, run))
    expected = max((at for at, (_answer, since) in enumerate(places) if since <= now), default=0)
    found = [replace(answer, is_expected=at == expected) for at, (answer, _since) in enumerate(places)]
    return [*found, Answer(_("No answer"))]


def _seen(day: Day, run: Run) -> TripSeen | None:
    assert day.in_hand and day.outcome
    if run.planned is None:
        return next((report.trip for report in run.reports if report.trip), None)
    plan, ids = day.outcome.plan, [fate.id for fate in day.outcome.cars]
    return TripSeen(
        day.in_hand.number, plan.trips_of(run.truck).index(run.planned), attempts_of(plan, ids, run.planned)
    )


def _places(outcome: Outcome, run: Run, trip: Trip, seen: TripSeen | None) -> Iterator[tuple[Answer, int]]:
    """Each with the minute from which he is expected to be there."""
    time, since = clock((run.planned or trip).depart), trip.depart
    so_far = Answer("", trip=seen)

    def at(words: str, stage: Stage, car: int | None = None) -> Answer:
        return replace(so_far, words=words, position=Position(stage, car))

    for stop in trip.visits:
        fate = outcome.cars[stop.car]
        is_ahead = not (run.returning or (fate.ending and fate.id in run.visits))
        if is_ahead and fate.id not in run.visits:
            yield at(_("On the way to {car}", car=fate.booking.label), Stage.HEADING, fate.id), since
        aboard = (*so_far.aboard, fate.id) if stop in trip.stops else so_far.aboard
        so_far = replace(so_far, made=(*so_far.made, fate.id))
        if is_ahead:
            if outcome.now >= fate.car.opens:
                so_far = replace(so_far, aboard=aboard)
            yield at(_("At {car}", car=fate.booking.label), Stage.AT_DEALER, fate.id), stop.arrive
        so_far, since = replace(so_far, aboard=aboard), stop.leave
    if not run.returning:
        yield at(_("Coming back from the {time} trip", time=time), Stage.HOMEWARD), since
    so_far = Answer("", trip=seen)
    yield at(_("Unloading the {time} trip", time=time), Stage.UNLOADING), trip.back
    yield at(_("At the yard, after the {time} trip", time=time), Stage.IN_THE_YARD), trip.done
