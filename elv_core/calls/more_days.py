"""What a later day is worth: for a car on today's list, and for one that is being bought. Both rest on a forecast."""

import datetime
import itertools
from dataclasses import dataclass, replace

from elv_core.calls.quotes import DayQuotes, Leeway, with_one_more
from elv_core.calls.suggestions import WORTH_A_CALL
from elv_core.calls.usual_windows import routes_without
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.choices import Wait
from elv_core.model.plan import Plan
from elv_core.model.units import dollars, to_cents
from elv_core.solvers import solve
from elv_core.solvers.contract import Run
from elv_core.waiting.choosing import costs_later
from elv_core.waiting.forecast import Ahead
from elv_core.waiting.leeway import days_after, last_day

ASKING_SECONDS = 3.0
QUOTED_DAYS = 2  # of leeway
_MOST_CALLS, _MOST_LEADS, _MOST_TRIALS = 2, 12, 4


@dataclass(frozen=True)
class WaitCall:
    car: int
    asked: Car  # with the last date to ask for
    saving: float  # what today's total falls by, less what the car is expected to cost then

    @property
    def words(self) -> str:
        return _(
            "Ask {dealer} whether car {number} can wait until {date:EEEE}: should save about {amount}",
            dealer=self.asked.dealer_label,
            number=self.car + 1,
            date=self.asked.last_date,
            amount=dollars(int(self.saving), cents=False),
        )


def calls_to_wait(plan: Plan, date: datetime.date, ahead: Ahead, run: Run) -> list[WaitCall]:
    """The cars due today that would cost least to put off until the next working day. The largest saving first."""
    problem, choices = plan.problem, plan.problem.choices
    settled = {*choices.set_aside, *choices.kept_today, *choices.on_truck, *choices.on_broker, *choices.sent}
    settled.update(plan.uncollected, *(trip.load for trip in choices.locked))
    tomorrow = next(days_after(date, problem.settings), None)
    asked = {
        number: replace(car, last_date=tomorrow)
        for number, car in enumerate(problem.cars)
        if number not in settled and not last_day(car, date, problem.settings)
    }
    # A broker's price is the most that a car can cost today, and just what a brokered one does.
    most = {car: offer.price if (offer := problem.offers[car]) else float("inf") for car in asked}
    leads = [car for car in asked if last_day(asked[car], date, problem.settings)]
    leads = sorted(leads, key=lambda car: (car not in plan.brokered, -most[car]))[:_MOST_LEADS]
    hoped = replace(problem, cars=tuple(asked[n] if n in leads else car for n, car in enumerate(problem.cars)))
    later = costs_later(hoped, date, leads, ahead, lambda: run.seconds_left > run.options.time_limit / 2)
    promising = sorted(
        (car for car in later if most[car] - later[car] >= WORTH_A_CALL),
        key=lambda car: (car not in plan.brokered, later[car] - most[car]),
    )
    calls = []
    for car in promising[:_MOST_TRIALS]:
        if car in plan.brokered:
            calls.append(WaitCall(car, asked[car], to_cents(most[car] - later[car])))
        elif run.seconds_left and tomorrow and plan.gap is not None:
            without = replace(problem, choices=replace(choices, waiting={**choices.waiting, car: Wait(tomorrow)}))
            options = replace(run.options, time_limit=max(0.01, run.seconds_left / 2))
            lighter = solve(without, options, start=routes_without(plan, car), stop_requested=run.stop_requested)
            if len(lighter.uncollected) == len(plan.uncollected):
                # Against the bound, as the trial may have bettered an unproven plan by luck.
                saving = plan.cost.total - plan.gap - lighter.cost.total - later[car]
                calls.append(WaitCall(car, asked[car], to_cents(saving)))
    return sorted((call for call in calls if call.saving >= WORTH_A_CALL), key=lambda call: -call.saving)[:_MOST_CALLS]


def leeway_worth(plan: Plan, date: datetime.date, car: Car, quoted: DayQuotes, ahead: Ahead, run: Run) -> Leeway | None:
    """For a new car in its cheapest window. None if it cannot wait, or the coming days have no room for it either."""
    last = max(itertools.islice(days_after(date, plan.problem.settings), QUOTED_DAYS), default=None)
    priced = [quote for quote in quoted.quotes if quote.added is not None]
    best = min(priced, key=lambda quote: quote.added or 0.0, default=None)
    car = replace(best.car if best else car, date=None, last_date=last, urgent=car.urgent)
    number = len(plan.problem.cars)
    if last is None or not last_day(car, date, plan.problem.settings):
        return None
    later = costs_later(with_one_more(plan.problem, car), date, [number], ahead, lambda: run.seconds_left > 0)
    if number not in later:
        return None
    ways = [quote.added or 0.0 for quote in priced] + ([quoted.broker.price] if quoted.broker else [])
    return Leeway(last, min([later[number], *ways]), max(0.0, min(ways) - later[number]) if ways else None)
