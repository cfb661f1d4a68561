"""The day's pace: whether the trucks are running slow together, and by how much."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from elv_core.language import Text, _
from elv_core.model.plan import Plan
from elv_core.model.settings import MOST_SLOWER_PERCENT

_SURE_SIGMAS = 2.5
_LEAST_SPREAD = 0.1  # whatever the settings say, taps are no stopwatch
_LEAST_SPANS = 3
_LEAST_LOSS = 0.12  # a smaller one is for the margins to take up
_MOST_LOSS = 1.0  # of one span: a flat tyre says nothing of the roads
_RECENT_MINUTES = 150
_PERCENT_STEP = 5


class Span(NamedTuple):
    """Between two taps made on the spot, with no waiting."""

    truck: str
    start: int
    end: int
    steps: tuple[int, ...]  # the minutes expected for each drive, loading and unloading in it

    @property
    def work(self) -> int:
        return sum(self.steps)

    @property
    def lost(self) -> float:
        return min(self.end - self.start - self.work, _MOST_LOSS * self.work)


@dataclass(frozen=True)
class Pace:
    factor: float  # on every drive, loading and unloading, over what the day's settings expect
    since: int
    slower_percent: float  # the "slower by" at which a plan loses as much time

    @property
    def words(self) -> Text:
        return _(
            "The trucks are running slow: an hour’s work takes about {minutes} minutes. The forecast allows for it.",
            minutes=round(60 * self.factor),
        )


def pace_of(spans: Iterable[Span], plan: Plan, slower_percent: float, slower_from: int) -> Pace | None:
    """None unless chance is an unlikely cause. The whole day is tried, and its last hours, in which snow may begin."""
    spans = [span for span in spans if span.start >= slower_from and span.work]
    last = max((span.end for span in spans), default=0)
    recent = [span for span in spans if span.end > last - _RECENT_MINUTES]
    spread = max(_LEAST_SPREAD, plan.problem.settings.travel.spread)
    clearest = max((spans, recent), key=lambda some: _sigmas(some, spread))
    if _sigmas(clearest, spread) < _SURE_SIGMAS or not _is_shared(clearest):
        return None
    loss = sum(span.lost for span in clearest) / sum(span.work for span in clearest)
    if loss < _LEAST_LOSS:
        return None
    since = slower_from if clearest is spans else min(span.start for span in clearest)
    return Pace(1 + loss, since, _as_slower_driving(loss, plan, slower_percent))


def _sigmas(spans: Sequence[Span], spread: float) -> float:
    if len(spans) < _LEAST_SPANS:
        return 0.0
    by_chance = math.sqrt(len(spans) + sum((spread * step) ** 2 for span in spans for step in span.steps))
    return sum(span.lost for span in spans) / by_chance


def _is_shared(spans: Sequence[Span]) -> bool:
    """Whether most of the spans lost time, as did most of the trucks that can be timed."""
    by_truck = Counter[str]()
    for span in spans:
        by_truck[span.truck] += round(span.lost)
    losses = ([span.lost for span in spans], list(by_truck.values()))
    return all(2 * sum(lost > 0 for lost in some) > len(some) for some in losses)


def _as_slower_driving(loss: float, plan: Plan, already: float) -> float:
    """A plan can slow only the driving, which must then stand for all the time lost."""
    work = sum(trip.done - trip.depart - trip.waiting_minutes for trip in plan.trips)
    driving = sum(
        trip.back - trip.depart - sum(stop.leave - stop.arrive for stop in trip.visits) for trip in plan.trips
    )
    percent = (100 + already) * (1 + loss * work / max(1, driving)) - 100
    return min(MOST_SLOWER_PERCENT, _PERCENT_STEP * math.ceil(percent / _PERCENT_STEP))
