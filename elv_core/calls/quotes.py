"""What collecting one more car would add to a day, in each usual window."""

import datetime
import math
from dataclasses import dataclass, replace

from elv_core.calls.usual_windows import routes_without, usual_variants, with_car
from elv_core.dispatch.drafts import short_notice
from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.brokers import Offer
from elv_core.model.cars import Car
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.units import dollars
from elv_core.planning import build_problem
from elv_core.solvers import solve
from elv_core.solvers.contract import Options


@dataclass(frozen=True)
class Quote:
    car: Car  # in the window that is quoted
    added: float | None  # to the total, on one of our trucks; None if no room was found
    paid: float = 0.0  # what it adds to what is paid. The total also falls by the idle time that it uses


@dataclass(frozen=True)
class Leeway:
    """A forecast of what the car would cost if it could wait."""

    last_date: datetime.date
    added: float  # what the car is expected to add by then
    saving: float | None  # against the cheapest way on the day itself. None if there is no way

    @property
    def words(self) -> str:
        fields = {"date": self.last_date, "amount": dollars(self.added, cents=False)}
        if self.saving is None:
            return _("If it can wait until {date:EEEE}, it should add about {amount}.", **fields)
        if self.saving < 1:
            return _("Being able to wait until {date:EEEE} should save nothing on this car.", date=self.last_date)
        saving = dollars(self.saving, cents=False)
        return _(
            "If it can wait until {date:EEEE}, it should add about {amount}, or {saving} less.", saving=saving, **fields
        )


@dataclass(frozen=True)
class DayQuotes:
    quotes: tuple[Quote, ...]
    broker: Offer | None
    leeway: Leeway | None = None

    @property
    def cheapest_on_our_trucks(self) -> Quote | None:
        """None if the broker beats every window."""
        to_beat = self.broker.price if self.broker else math.inf
        worth_it = (quote for quote in self.quotes if quote.added is not None and quote.added <= to_beat)
        return min(worth_it, key=lambda quote: quote.added or 0.0, default=None)


def quote_day(plan: Plan, car: Car, seconds: float) -> DayQuotes:
    """Each figure is the difference between two real plans, found in a hurry: close, but not proven."""
    number, variants = len(plan.problem.cars), usual_variants(car)
    bought = with_one_more(plan.problem, car)
    ours = replace(bought, choices=replace(bought.choices, off_brokers=bought.choices.off_brokers | {number}))
    options, planned = Options(time_limit=seconds / max(1, len(variants))), []
    for variant in variants:
        planned.append(solve(with_car(ours, number, variant), options, start=plan.routes))
        # A hurried plan may be bettered on the way. That saving is not the new car's.
        lighter = Plan.of_routes(plan.problem, routes_without(planned[-1], number))
        if lighter.rank < plan.rank and not check_plan(lighter):
            plan = lighter
    quotes = (
        Quote(variant, _added(plan, fuller, number), fuller.cost.cash - plan.cost.cash)
        for variant, fuller in zip(variants, planned, strict=True)
    )
    return DayQuotes(tuple(quotes), bought.offers[number])


def with_one_more(old: Problem, car: Car) -> Problem:
    if old.table.source == "matrix":
        raise InputError(_("This plan was costed on your own travel table, which has no figures for a new car."))
    new = build_problem((*old.cars, car), old.settings, old.rates)
    too_soon = old.choices.short_notice | short_notice(new, old.choices.now, [len(old.cars)])
    return replace(new, choices=replace(old.choices, short_notice=too_soon))


def _added(plan: Plan, fuller: Plan, number: int) -> float | None:
    has_room = number in fuller.carried and len(fuller.uncollected) <= len(plan.uncollected)
    return fuller.cost.total - plan.cost.total if has_room else None
