"""What was planned and what was reported, added up by day or by truck. Silence is never counted as done."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple, dataclass

from elv_core.hindsight.charges import charges_of
from elv_core.hindsight.sent_days import SentDay
from elv_core.workdays.facts.outcome import CarOutcome, Outcome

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
    for truck in {trip.truck for trip in outcome.trips}:
        minutes = overtime_minutes(outcome, truck)
        tallies[truck].shifts_ended += minutes is not None
        tallies[truck].shifts_open += minutes is None
        tallies[truck].overtime_minutes += minutes or 0
    return dict(tallies)


def _count(tally: Tally, car: CarOutcome, outcome: Outcome) -> None:
    waiting, given = car.status == "planned", bool(car.truck or car.offer)
    tally.collected += car.status == "collected"
    tally.failed += car.status == "failed"
    tally.cancelled += car.status == "cancelled"
    tally.unreported += waiting and given
    tally.uncollected += waiting and not given
    if (late := minutes_late(car, outcome)) is not None:
        tally.timed += 1
        tally.on_time += late == 0


def minutes_late(car: CarOutcome, outcome: Outcome) -> int | None:
    """After its window closed, for a car that our truck collected. "Loaded" alone marks the end of the loading."""
    if car.status != "collected" or car.truck is None:
        return None
    reached, problem = car.arrived, outcome.plan.problem
    if reached is None and car.loaded is not None:
        loading = problem.settings.rules.loading_minutes if car.number is None else problem.loading_minutes(car.number)
        reached = car.loaded - loading
    return None if reached is None else max(0, reached - car.car.closes)


def overtime_minutes(outcome: Outcome, truck: str) -> int | None:
    """Known only once the truck is reported back from its last trip."""
    settings, trips = outcome.plan.problem.settings, outcome.trips_of(truck)
    shift_end = next((each.shift_end for each in settings.trucks if each.name == truck), None)
    waiting = (outcome.cars[car] for trip in trips if not trip.begun and trip.planned for car in trip.planned.load)
    last = next((trip for trip in reversed(trips) if trip.begun), None)
    if shift_end is None or last is None or last.back is None or any(car.status == "planned" for car in waiting):
        return None
    on_board = sum(outcome.cars[car].status == "collected" for car in last.cars)
    return max(0, last.back + settings.rules.unloading_minutes_per_car * on_board - shift_end)
