"""Calls worth making, and quotes for a car being bought, as jobs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from elv_core.calls.more_days import ASKING_SECONDS, WaitCall, calls_to_wait, leeway_worth
from elv_core.calls.quotes import DayQuotes, quote_day
from elv_core.calls.size_guesses import GuessCost, cost_of_guesses
from elv_core.calls.suggestions import SEARCH_SECONDS, Call, calls_worth_making
from elv_core.jobs.job import Channel
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings
from elv_core.office.entries import DayKey
from elv_core.planning import build_problem
from elv_core.solvers import load_method
from elv_core.solvers.contract import Options, Run
from elv_core.waiting.choosing import plan_with_waiting
from elv_core.waiting.forecast import Ahead

_QUOTE_SECONDS = 2.4  # for all the days together
_SHARE_FOR_A_FIRST_PLAN = 0.4


@dataclass(frozen=True)
class Unplanned:
    cars: tuple[Car, ...]
    settings: Settings
    rates: RateCard


def find_calls(channel: Channel, plan: Plan) -> list[Call]:
    """On one core, which leaves the other to the dispatcher. It reports the calls found so far."""
    load_method("best")
    run = Run(Options(time_limit=SEARCH_SECONDS, threads=1), stop_requested=channel.stop_requested)
    return calls_worth_making(plan, run, channel.report)


def find_calls_to_wait(channel: Channel, plan: Plan, key: DayKey, ahead: Ahead) -> list[WaitCall]:
    """`ahead` is the office's for that day."""
    load_method("best")
    run = Run(Options(time_limit=ASKING_SECONDS, threads=1), stop_requested=channel.stop_requested)
    return calls_to_wait(plan, key.date, ahead, run)


def price_the_guesses(channel: Channel, plan: Plan) -> GuessCost | None:
    return cost_of_guesses(plan, stop_requested=channel.stop_requested)


def quote_days(
    channel: Channel, days: Mapping[DayKey, Plan | Unplanned], car: Car, ahead: Ahead | None = None
) -> dict[DayKey, DayQuotes]:
    """With the office's `ahead` for the first day, that day's quotes also say what leeway is worth."""
    quotes, seconds = {}, _QUOTE_SECONDS / max(1, len(days))
    for key, day in days.items():
        first = Options(time_limit=_SHARE_FOR_A_FIRST_PLAN * seconds)
        if isinstance(day, Plan):
            plan, left = day, seconds
        else:
            problem, left = build_problem(day.cars, day.settings, day.rates), seconds - first.time_limit
            plan = plan_with_waiting(problem, key.date, options=first)
        quotes[key] = quote_day(plan, car, left)
        if ahead and key == min(days):
            run = Run(Options(time_limit=ASKING_SECONDS), stop_requested=channel.stop_requested)
            quotes[key] = replace(quotes[key], leeway=leeway_worth(plan, key.date, car, quotes[key], ahead, run))
    return quotes
