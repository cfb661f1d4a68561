"""Calls worth making, and quotes for a car being bought, as jobs."""

from collections.abc import Mapping
from dataclasses import dataclass

from elv_core.calls.quotes import DayQuotes, quote_day
from elv_core.calls.suggestions import SEARCH_SECONDS, Call, calls_worth_making
from elv_core.jobs.job import Channel
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings
from elv_core.office.entries import DayKey
from elv_core.planning import build_problem
from elv_core.solvers import load_method, solve
from elv_core.solvers.contract import Options, Run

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


def quote_days(channel: Channel, days: Mapping[DayKey, Plan | Unplanned], car: Car) -> dict[DayKey, DayQuotes]:
    return {key: _quoted(day, car, _QUOTE_SECONDS / len(days)) for key, day in days.items()}


def _quoted(day: Plan | Unplanned, car: Car, seconds: float) -> DayQuotes:
    if isinstance(day, Plan):
        return quote_day(day, car, seconds)
    first = Options(time_limit=_SHARE_FOR_A_FIRST_PLAN * seconds)
    return quote_day(solve(build_problem(day.cars, day.settings, day.rates), first), car, seconds - first.time_limit)
