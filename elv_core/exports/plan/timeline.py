"""Each truck's day as spans of driving, waiting, loading, unloading and breaks, on one scale of hours."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from elv_core.exports.itinerary.details import car_marks, details_of_car, details_of_trip, stops_most_at_risk
from elv_core.exports.itinerary.progress import NOT_STARTED, Progress
from elv_core.exports.itinerary.sentences import UNNAMED_BROKER, period
from elv_core.exports.itinerary.trucks_and_brokers import Outing, TruckDay, brokers_of, car_id, truck_days
from elv_core.language import _
from elv_core.model.plan import Plan

_LEAST_DELAY_SHOWN = 5  # minutes


@dataclass(frozen=True)
class Span:
    activity: str
    start: int
    end: int
    words: str = ""
    label: str = ""
    id: str = ""  # of a car or a trip, which can be picked
    trip: str = ""  # the id of the trip that it belongs to
    marks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Timeline:
    ticks: range  # the minutes that are labelled, from the first to the last of the scale
    lanes: list[tuple[TruckDay, list[Span]]]
    rush_hours: list[Span]
    now: int | None

    @property
    def shown(self) -> set[str]:
        """The activities and marks that the key must explain."""
        spans = [*self.rush_hours, *(span for lane in self.lanes for span in lane[1])]
        return {name for span in spans for name in (span.activity, *span.marks)}

    def width(self, minutes: int) -> str:
        """As a CSS share of the scale."""
        return f"{minutes / (self.ticks[-1] - self.ticks[0]):.2%}"

    def left(self, minute: int) -> str:
        return self.width(minute - self.ticks[0])


def timeline(plan: Plan, progress: Progress = NOT_STARTED) -> Timeline | None:
    """None if no truck is working."""
    at_risk = stops_most_at_risk(plan)
    lanes = [(day, _lane(plan, day, at_risk, progress)) for day in truck_days(plan)]
    if not lanes:
        return None
    spans = [span for lane in lanes for span in lane[1]]
    first = min(span.start for span in spans) // 60 * 60
    minutes = max(span.end for span in spans) - first
    step = 60 if minutes <= 14 * 60 else 120
    last = first + math.ceil(minutes / step) * step
    rush_hours = [
        Span("rush", max(rush.start, first), min(rush.end, last))
        for rush in plan.problem.settings.travel.rush_hours
        if rush.start < last and rush.end > first
    ]
    now = progress.now if progress.now is not None and first <= progress.now <= last else None
    return Timeline(range(first, last + 1, step), lanes, rush_hours, now)


def other_cars(plan: Plan, progress: Progress) -> list[tuple[str, str, list[Span]]]:
    """The rows under the trucks: a kind, its heading, and its cars in the order of their windows."""

    def chip(car: int) -> Span:
        own, details = plan.problem.cars[car], details_of_car(plan, car, progress)
        marks = tuple(car_marks(car, progress))
        return Span("chip", own.opens, own.closes, details.lines[0], details.title, car_id(car), marks=marks)

    def chips(cars: Iterable[int]) -> list[Span]:
        return sorted(map(chip, cars), key=lambda span: span.start)

    def order(broker: str | None) -> list[Span]:
        name = Span("chip", 0, 0, label=broker or UNNAMED_BROKER, id=f"broker-{broker or ''}", marks=("broker",))
        return [name, *chips(car for car, offer in plan.brokered.items() if offer.broker == broker)]

    return [
        ("brokered", _("Brokers"), [span for broker in brokers_of(plan) for span in order(broker)]),
        ("uncollected", _("Not collected"), chips(plan.uncollected)),
        ("waiting-car", _("Left for a later day"), chips(plan.problem.choices.waiting)),
        ("cancelled", _("Out of the plan"), chips(plan.problem.choices.cancelled)),
    ]


def _lane(plan: Plan, day: TruckDay, at_risk: Sequence[int], progress: Progress) -> list[Span]:
    spans = [Span("shift", day.truck.shift_start, day.truck.shift_end)]
    for rest in day.breaks:
        spans.append(Span("break", rest.start, rest.end, _("Break, {period}", period=period(rest.start, rest.end))))
    for outing in day.outings:
        details, trip = details_of_trip(plan, outing), outing.trip
        marks = ("locked",) * (trip in plan.problem.choices.locked and not plan.problem.choices.has_left(trip))
        words = f"{details.title} · {details.lines[0]}"
        spans.append(Span("outing", trip.depart, trip.done, words, id=outing.id, trip=outing.id, marks=marks))
        spans += [span for span in _travels(outing) if span.end > span.start]
        spans += _loadings(plan, outing, at_risk, progress)
    return spans


def _travels(outing: Outing) -> Iterator[Span]:
    """All of a trip but the loading of its cars."""
    trip, left = outing.trip, outing.trip.depart
    for stop in trip.visits:
        yield Span("driving", left, stop.arrive, trip=outing.id)
        yield Span("waiting", stop.arrive, stop.leave if stop in trip.wasted else stop.start, trip=outing.id)
        left = stop.leave
    yield Span("driving", left, trip.back, trip=outing.id)
    yield Span("unloading", trip.back, trip.done, trip=outing.id)


def _loadings(plan: Plan, outing: Outing, at_risk: Sequence[int], progress: Progress) -> Iterator[Span]:
    for visit in outing.visits:
        stop, known = visit.stop, progress.cars.get(visit.stop.car)
        details, is_to_come = details_of_car(plan, stop.car, progress), known is None or known.state == "expected"
        marks = (*car_marks(stop.car, progress), *["at-risk"] * (is_to_come and stop.car in at_risk))
        words = f"{visit.number}. {details.title} · {details.lines[0]}"
        yield Span("loading", stop.start, stop.leave, words, str(visit.number), car_id(stop.car), outing.id, marks)
        if is_to_come and known and known.minute is not None and known.minute - stop.start >= _LEAST_DELAY_SHOWN:
            leave = known.minute + stop.leave - stop.start
            yield Span("delayed", known.minute, leave, label=str(visit.number), trip=outing.id)
