"""Planning a day on which some cars may wait.

To the day's solver, waiting is one more broker, whose price is what the car will probably cost later. But each car
left makes the next one dearer, which no list of prices can say. So a few choices are tried, and each is judged by
today's cost together with that of the coming days that it leaves.
"""

import datetime
import math
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import TYPE_CHECKING

import numpy as np

from elv_core.errors import SolverError
from elv_core.language import _
from elv_core.model.checker import check_plan, in_sentences
from elv_core.model.choices import Wait
from elv_core.model.openings import Room
from elv_core.model.plan import Plan, Routes
from elv_core.model.problem import ComingDay, Problem
from elv_core.roads.contract import Floats
from elv_core.solvers import load_method, solve
from elv_core.solvers.contract import Options, Progress
from elv_core.waiting.forecast import Ahead, Forecast, forecast
from elv_core.waiting.leeway import last_day, last_days, may_come_on

if TYPE_CHECKING:
    from elv_core.waiting.prices import Outlook

# Shares of the time limit, by which the forecasts are made and the choice is, and that one try may take.
FORECASTS_BY, CHOICE_BY, ONE_TRY = 0.3, 0.72, 0.2
SHARE_UNDER_HOLDS = 0.75  # of each of those: a plan that must hold takes several solves
MOST_FORECASTS, MOST_TRIES, MOST_REPEATS = 3, 8, 1
INSISTING = 500.0  # dollars: a price of waiting at which a car is taken if it can be
LEANING = 3.0  # dollars: how far a price leans towards the day that the programme gave the car
JITTER = 3.0  # dollars: how far the prices of the later tries stray
SHORTLIST, WORTH_TRYING = 80, 6.0  # beyond so many cars, only those within so many dollars of belonging today

Finish = Callable[[Problem, Options], Plan]


def plan_with_waiting(
    problem: Problem,
    date: datetime.date,
    ahead: Ahead | None = None,
    options: Options | None = None,
    *,
    promised: Collection[int] = (),
    start: Routes | None = None,
    report: Callable[[Progress], None] = lambda progress: None,
    stop_requested: Callable[[], bool] = lambda: False,
    finish: Finish | None = None,
) -> Plan:
    """The day's plan, with the cars that are left for later in its `choices.waiting`.

    Its bound and status cover the cars taken. The choice of day rests on a forecast, and has no proof. The cars in
    `promised` stay on this day. `finish` plans the day once the choice is made, where plain solving will not do,
    as on a day that was sent out.
    """
    options, problem = options or Options(), _reopened(problem, date)
    free = {car: day for car, day in last_days(problem, date).items() if car not in promised}
    if not free and not problem.choices.waiting:
        if finish:
            return finish(problem, options)
        return solve(problem, options, start=start, report=report, stop_requested=stop_requested)
    load_method("best")
    clock = _Clock(options.time_limit, stop_requested)
    share = SHARE_UNDER_HOLDS if problem.settings.rules.holds else 1.0
    choosing = _Clock(share * options.time_limit, stop_requested)
    draft = _Chooser(problem, date, free, ahead or Ahead(), options, choosing).choose(start or {})
    options = replace(options, time_limit=max(clock.left(0.97), 0.1 * options.time_limit))
    plan = finish(draft.problem, options) if finish else _solve_for_cars_taken(draft, options, report, stop_requested)
    plan = replace(
        explained(_rather_wait(plan, {car: free[car] for car in draft.carried if car in free})),
        solve_seconds=clock.seconds,
    )
    if violations := check_plan(plan):
        broken = in_sentences(violations[:1])
        raise SolverError(_("The solver's plan broke a rule, so it is not shown: {rule}", rule=broken))
    return plan


def explained(plan: Plan) -> Plan:
    """With what each waiting car would add to this plan: by its broker, or in the room that the trucks have left."""
    problem, waiting = plan.problem, plan.problem.choices.waiting
    rooms = [Room(plan, truck) for name, truck in problem.trucks.items() if name not in problem.choices.trucks_out]

    def cost_today(car: int) -> float | None:
        if problem.date and not may_come_on(problem.cars[car], problem.date, problem.settings):
            return None
        costs = [opening.extra_cost for room in rooms for opening in room.openings(car)]
        return min([*costs, offer.price] if (offer := problem.offers[car]) else costs, default=None)

    waits = {car: replace(waiting[car], cost_today=cost_today(car)) for car in sorted(waiting)}
    return replace(plan, problem=_leaving(problem, waits))


def costs_later(
    problem: Problem, date: datetime.date, cars: Sequence[int], ahead: Ahead, in_time: Callable[[], bool]
) -> dict[int, float]:
    """What each of these cars is expected to add to a later day, if it alone joined those that wait.

    A car is left out if time runs short, or if the coming days may have no room for it. With no history, they are
    taken to be like today.
    """
    from elv_core.waiting.prices import UNCOLLECTED, Programme  # with the solver's libraries

    waiting = {car: wait.last_day for car, wait in problem.choices.waiting.items() if not wait.gone_to}
    hoped = {car: day for car in cars if (day := last_day(problem.cars[car], date, problem.settings))}
    if not hoped:
        return {}
    load_method("best")
    taken = tuple(own for car, own in enumerate(problem.cars) if car not in problem.choices.set_aside)
    ahead, costs = replace(ahead, typical=ahead.typical or (taken,)), {}
    forecasts = [forecast(problem, date, waiting | hoped, ahead, seed) for seed in range(MOST_FORECASTS)]
    programmes = [Programme(problem, coming, waiting | hoped) for coming in forecasts]
    for car in hoped:
        left = {*waiting, car}
        cost = fmean(each.cost_of(car, left, each.after_today(left, in_time), in_time) for each in programmes)
        if not in_time():
            break
        if cost < UNCOLLECTED / 2:
            costs[car] = cost
    return costs


def _reopened(problem: Problem, date: datetime.date) -> Problem:
    """The day before any choice of the planner's. A car that the dispatcher left waits only as long as it may."""
    choices = problem.choices.reopened()
    if not problem.choices.waiting and not any(car.last_date for car in problem.cars):
        return problem
    days = {car: last_day(problem.cars[car], date, problem.settings) for car in choices.waiting}
    waits = {car: replace(choices.waiting[car], last_day=day) for car, day in days.items() if day}
    return replace(_leaving(problem, waits), date=date, coming_days=())


def _leaving(problem: Problem, waits: Mapping[int, Wait]) -> Problem:
    return replace(problem, choices=replace(problem.choices, waiting=waits))


class _Clock:
    def __init__(self, time_limit: float, stop_requested: Callable[[], bool]) -> None:
        self._began, self._limit, self.stop_requested = time.monotonic(), time_limit, stop_requested

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    def left(self, share: float) -> float:
        """The seconds until this share of the time limit is spent."""
        return 0.0 if self.stop_requested() else max(0.0, share * self._limit - self.seconds)


@dataclass(frozen=True)
class _Choice:
    routes: Routes
    waiting: frozenset[int]
    outlooks: Sequence["Outlook"]  # by forecast
    rank: tuple[int, float]


class _Chooser:
    def __init__(
        self,
        problem: Problem,
        date: datetime.date,
        free: Mapping[int, datetime.date],
        ahead: Ahead,
        options: Options,
        clock: _Clock,
    ) -> None:
        from elv_core.waiting.prices import Programme  # with the solver's libraries

        self._options, self._clock = replace(options, method="best"), clock
        shut = {car for car in free if not may_come_on(problem.cars[car], date, problem.settings)}
        self._must_wait = {**problem.choices.waiting, **{car: Wait(free[car]) for car in shut}}
        self._problem = _leaving(problem, self._must_wait)
        self._last_days = {**free, **{car: wait.last_day for car, wait in self._must_wait.items()}}
        coming = forecast(problem, date, self._last_days, ahead, options.seed)
        self._free = sorted(_worth_waiting(problem, coming, free.keys() - shut))
        self._programmes: list[Programme] = []
        self._outlooks: list[Outlook] = []
        for number in range(1, MOST_FORECASTS + 1):
            self._programmes.append(Programme(self._problem, coming, {*self._free, *self._must_wait}))
            self._outlooks.append(self._programmes[-1].with_today(lambda: clock.left(CHOICE_BY - ONE_TRY) > 0))
            if not coming.stand_ins or clock.left(FORECASTS_BY) < clock.seconds / number:
                break
            coming = forecast(problem, date, self._last_days, ahead, options.seed + number)

    def choose(self, start: Routes) -> Plan:
        """A draft in which the cars that wait are settled, with trips for the others."""
        listed, rng = len(self._problem.cars), np.random.default_rng(self._options.seed)
        today = np.mean([outlook.shares[0, :listed] for outlook in self._outlooks], axis=0)
        prices = np.mean([outlook.later for outlook in self._outlooks], axis=0) + LEANING * (2 * today - 1)
        tried: dict[frozenset[int], _Choice] = {}
        best = self._try(prices, start, tried)
        for number in range(1, MOST_TRIES if self._free else 0):
            if self._clock.left(CHOICE_BY) < self._clock.seconds / (number + 2) or number > len(tried) + MOST_REPEATS:
                break
            # A car that the best choice so far leaves at a higher cost than was thought is more worth taking.
            left, marginal = list(best.waiting), np.mean([outlook.later for outlook in best.outlooks], axis=0)
            moved = prices + rng.normal(0, JITTER, listed)
            moved[left] += rng.uniform(0, 1) * (marginal - prices)[left]
            best = min(best, self._try(moved, best.routes, tried), key=lambda choice: choice.rank)
        for programme, outlook in zip(self._programmes, self._outlooks, strict=True):
            if programme.is_small and self._clock.left(CHOICE_BY):  # its own choice is whole, and worth a try as it is
                insisted = np.where(outlook.shares[0, :listed] > 0.5, INSISTING, 0.0)
                best = min(best, self._try(insisted, best.routes, tried), key=lambda choice: choice.rank)
        return self._draft(best)

    def _try(self, prices: Floats, start: Routes, tried: dict[frozenset[int], _Choice]) -> _Choice:
        cars, clock = self._shortlist(), self._clock
        # Once the day is sent out, one more stop must be worth the phone call, as a move must.
        bother = self._problem.settings.rules.move_price if self._problem.choices.sent else 0.0
        places = {car: place for place, car in enumerate(cars)}
        seconds = max(min(ONE_TRY * self._options.time_limit, clock.left(CHOICE_BY)), 0.01)
        plan = solve(
            _priced(self._problem, {car: float(prices[car]) - bother for car in self._free}).only(cars),
            replace(self._options, time_limit=seconds),
            start=_renumbered(start, places),
            stop_requested=clock.stop_requested,
            most_slack=False,
        )
        left = {car for car in self._free if places.get(car) not in plan.carried}
        waiting = frozenset({*left, *self._must_wait})
        if waiting in tried:
            outlooks = tried[waiting].outlooks
        else:
            outlooks = [each.after_today(waiting, lambda: clock.left(CHOICE_BY + 0.1) > 0) for each in self._programmes]
        cost = plan.steady_total - sum(offer.price for car, offer in plan.brokered.items() if cars[car] in left)
        rank = len(plan.uncollected), cost - bother * len(left) + fmean(outlook.cost for outlook in outlooks)
        tried[waiting] = _Choice(_renumbered(plan.routes, dict(enumerate(cars))), waiting, outlooks, rank)
        return tried[waiting]

    def _shortlist(self) -> list[int]:
        """The cars that the solver is shown: all that must go today, and those that may which have a chance."""
        dearer = np.min([outlook.dearer_today for outlook in self._outlooks], axis=0)
        unlikely = sorted(self._free, key=lambda car: dearer[car])[SHORTLIST:]
        hidden = {*self._must_wait, *(car for car in unlikely if dearer[car] > WORTH_TRYING)}
        return [car for car in range(len(self._problem.cars)) if car not in hidden]

    def _draft(self, choice: _Choice) -> Plan:
        from elv_core.waiting.prices import UNCOLLECTED

        waits = {}
        for car in sorted(choice.waiting):
            later = fmean(
                programme.cost_of(car, choice.waiting, outlook, lambda: self._clock.left(CHOICE_BY) > 0)
                for programme, outlook in zip(self._programmes, choice.outlooks, strict=True)
            )
            wait = self._must_wait.get(car) or Wait(self._last_days[car])
            waits[car] = replace(wait, cost_later=later if later < UNCOLLECTED / 2 else None)
        forecasts = [programme.coming for programme in self._programmes]
        problem = replace(_leaving(self._problem, waits), coming_days=_coming_days(forecasts, choice))
        return replace(Plan.of_routes(problem, choice.routes), fewest_uncollected=False)


def _worth_waiting(problem: Problem, coming: Forecast, cars: Collection[int]) -> list[int]:
    """Not those that no truck could ever fetch: they may as well go to their broker now, or be pointed out now."""
    empty = Plan(coming.later)
    rooms = [Room(empty, truck) for truck in coming.later.trucks.values()]
    return [
        car
        for car in cars
        if any(any(room.openings(car)) for room in rooms) or (coming.later.offers[car] and not problem.offers[car])
    ]


def _priced(problem: Problem, prices: Mapping[int, float]) -> Problem:
    """The day on which these cars' broker is waiting. Whether the plan holds is left to the last solve."""
    rules, choices, cars = problem.settings.rules, problem.choices, list(problem.cars)
    for car, price in prices.items():
        ceiling = offer.price if (offer := problem.offers[car]) else math.inf
        cars[car] = replace(cars[car], broker="", broker_price=min(price, ceiling) - rules.broker_surcharge)
    return replace(
        problem,
        cars=tuple(cars),
        settings=problem.settings.changed(rules=rules.changed(holds=0)),
        choices=replace(
            choices,
            off_brokers=choices.off_brokers.difference(prices),
            short_notice=choices.short_notice.difference(prices),
            refused={car: brokers for car, brokers in choices.refused.items() if car not in prices},
        ),
    )


def _renumbered(routes: Routes, places: Mapping[int, int]) -> Routes:
    return {
        truck: [kept for load in loads if (kept := tuple(places[car] for car in load if car in places))]
        for truck, loads in routes.items()
    }


def _coming_days(forecasts: Sequence[Forecast], choice: _Choice) -> tuple[ComingDay, ...]:
    first = forecasts[0]
    shifts = sum(truck.shift_minutes for truck in first.later.trucks.values())
    return tuple(
        ComingDay(
            date,
            booked=sum(first.later.cars[car].date == date for car in first.booked),
            waiting=fmean(outlook.shares[day, list(choice.waiting)].sum() for outlook in choice.outlooks),
            unknown=fmean(sum(each.later.cars[car].date == date for car in each.stand_ins) for each in forecasts),
            time_use=fmean(outlook.busy_minutes[day] for outlook in choice.outlooks) / max(1, shifts),
        )
        for day, date in enumerate(first.days, 1)
    )


def _solve_for_cars_taken(
    draft: Plan, options: Options, report: Callable[[Progress], None], stop_requested: Callable[[], bool]
) -> Plan:
    problem = draft.problem
    taken = [car for car in range(len(problem.cars)) if car not in problem.choices.waiting]
    start = _renumbered(draft.routes, {car: place for place, car in enumerate(taken)})
    plan = solve(problem.only(taken), options, start=start, report=report, stop_requested=stop_requested)
    return replace(plan, problem=problem, trips=tuple(trip.renumbered(dict(enumerate(taken))) for trip in plan.trips))


def _rather_wait(plan: Plan, chosen: Mapping[int, datetime.date]) -> Plan:
    """A car that was chosen for a truck, but is left off in the end, waits after all.

    The bounds fall by its price, since any plan without it becomes one with it at that price.
    """
    problem = plan.problem
    prices = {car: offer.price for car, offer in plan.brokered.items() if car in chosen}
    waits = {car: Wait(day, cost_later=prices.get(car)) for car, day in chosen.items() if car not in plan.carried}
    if not waits:
        return plan
    saved = sum(prices.values())
    lower, steady = (None if bound is None else bound - saved for bound in (plan.lower_bound, plan.steady_bound))
    return replace(
        plan,
        problem=_leaving(problem, {**problem.choices.waiting, **waits}),
        lower_bound=lower,
        steady_bound=steady,
        cheapest_total=None,
    )
