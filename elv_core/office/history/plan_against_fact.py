"""What was planned and what was reported, added up by day or by truck. Silence is never counted as done."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple, dataclass

from elv_core.office.history.charges import charges_of
from elv_core.office.history.sent_days import SentDay
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.outcome import Outcome

Carrier = str | None  # a truck, or None for the brokers


@dataclass
class Tally:
    planned: int = 0  # cars given to somebody as the day began
    collected: int = 0
    failed: int = 0
    cancelled: int = 0
    unreported: int = 0
    uncollected: int = 0  # nobody was sent for them
    timed: int = 0  # collected by our trucks, at a reported time
    on_time: int = 0
    shifts_ended: int = 0  # with the last return reported
    shifts_open: int = 0
    overtime_minutes: int = 0
    planned_cash: float = 0.0
    reported_cash: float = 0.0
    unreported_cash: float = 0.0

    @classmethod
    def summed(cls, tallies: Iterable["Tally"]) -> "Tally":
        return cls(*map(sum, zip(*map(astuple, tallies), strict=True)))

    @property
    def on_time_share(self) -> float | None:
        """In whole percents, rounded down, so that 100% means every car."""
        return 100 * self.on_time // self.timed / 100 if self.timed else None

    @property
    def cash_difference(self) -> float | None:
        """None while part of it is not reported."""
        return None if self.unreported else self.reported_cash - self.planned_cash


def tallies_of(day: SentDay) -> dict[Carrier, Tally]:
    """Cancelled and uncollected cars have no carrier, and are counted with the brokers'."""
    outcome, tallies = day.outcome, defaultdict[Carrier, Tally](Tally)
    for trip in day.morning_plan.trips:
        tallies[trip.truck].planned += len(trip.load)
        tallies[trip.truck].planned_cash += trip.cost
    tallies[None].planned += len(day.morning_plan.brokered)
    tallies[None].planned_cash += day.morning_plan.cost.brokers
    for car in outcome.cars:
        _count(tallies[car.truck], car, outcome)
    for charge in charges_of(outcome):
        if charge.reported:
            tallies[charge.truck].reported_cash += charge.amount
        else:
            tallies[charge.truck].unreported_cash += charge.amount
    for truck in {run.truck for run in outcome.runs if run.trip}:
        minutes = overtime_minutes(outcome, truck)
        tallies[truck].shifts_ended += minutes is not None
        tallies[truck].shifts_open += minutes is None
        tallies[truck].overtime_minutes += minutes or 0
    return dict(tallies)


def _count(tally: Tally, car: Fate, outcome: Outcome) -> None:
    is_open, given = car.status == "planned", bool(car.truck or car.offer)
    waits = outcome.numbers[car.id] in outcome.plan.problem.choices.waiting
    tally.collected += car.status == "collected"
    tally.failed += car.status == "failed"
    tally.cancelled += car.status == "cancelled"
    tally.unreported += is_open and given
    tally.uncollected += is_open and not (given or waits)
    if (late := minutes_late(car, outcome)) is not None:
        tally.timed += 1
        tally.on_time += late == 0


def minutes_late(car: Fate, outcome: Outcome) -> int | None:
    """After its window closed, for a car that our truck collected. "Loaded" alone marks the end of the loading."""
    if car.status != "collected" or car.truck is None:
        return None
    reached, problem = car.arrived, outcome.plan.problem
    if reached is None and car.loaded is not None:
        reached = car.loaded - problem.loading_minutes(outcome.numbers[car.id])
    return None if reached is None else max(0, reached - car.car.closes)


def overtime_minutes(outcome: Outcome, truck: str) -> int | None:
    """Known only once the truck is reported back from its last trip."""
    runs = [run for run in outcome.runs_of(truck) if run.trip]
    last = runs[-1] if runs else None
    if last is None or last.trip is None or last.returning is None or last.returning.minute is None:
        return None
    return max(0, last.trip.done - outcome.plan.problem.trucks[truck].shift_end)
