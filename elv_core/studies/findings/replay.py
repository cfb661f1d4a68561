"""Replay: past days as we would have planned them, against brokers alone and against what was really done."""

from collections.abc import Sequence
from dataclasses import dataclass

from elv_core.studies.plan_figures import Figures, add_counts
from elv_core.studies.really_done import Actual
from elv_core.studies.study import Study


@dataclass(frozen=True)
class ReplayedDay:
    label: str
    planned: Figures
    all_brokered: Figures | None  # None where it would not collect the same number of cars
    actual: Actual
    waiting: int = 0  # cars left for a later day

    @property
    def actual_cost(self) -> float | None:
        """None too where the plan leaves a car that was really collected."""
        return None if self.planned.uncollected else self.actual.cost


@dataclass(frozen=True)
class Match:
    """Our plans and another way of doing things, on just the days where the two can be compared."""

    days: int
    planned: Figures
    cash: float
    total: float | None = None


@dataclass(frozen=True)
class Carriers:
    """Who collected the cars, on the days where the list says so for every car."""

    days: int
    planned: Figures
    own_cars: dict[str, int]
    brokered: dict[str, int]


def replayed_days(study: Study) -> list[ReplayedDay]:
    days = []
    for day in study.compared_days:
        planned, brokers = day.results[0].figures, day.all_brokered
        alike = brokers is not None and brokers.uncollected == planned.uncollected
        actual, waiting = day.actual or Actual(None, None, None), len(day.results[0].waiting)
        days.append(ReplayedDay(day.label, planned, brokers if alike else None, actual, waiting))
    return days


def against_brokers(days: Sequence[ReplayedDay]) -> Match | None:
    pairs = [(day.planned, day.all_brokered) for day in days if day.all_brokered]
    if not pairs:
        return None
    planned, brokers = (Figures.summed(side) for side in zip(*pairs, strict=True))
    return Match(len(pairs), planned, brokers.cash, brokers.total)


def against_actual(days: Sequence[ReplayedDay]) -> Match | None:
    known = [day for day in days if day.actual_cost is not None]
    cash = sum(day.actual_cost or 0.0 for day in known)
    return Match(len(known), Figures.summed([day.planned for day in known]), cash) if known else None


def actual_carriers(days: Sequence[ReplayedDay]) -> Carriers | None:
    known = [day for day in days if day.actual.own_cars is not None]
    if not known:
        return None
    return Carriers(
        len(known),
        Figures.summed([day.planned for day in known]),
        add_counts(day.actual.own_cars or {} for day in known),
        add_counts(day.actual.brokered or {} for day in known),
    )
