"""Planning a draft again, around everything that the dispatcher has decided."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from elv_core.dispatch.drafts import car_name, require_valid
from elv_core.dispatch.drafts import draft as redraft
from elv_core.dispatch.least_change import least_change
from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.model.units import HALF_CENT
from elv_core.solvers import load_method, solve
from elv_core.solvers.contract import Options, Progress

_SETTLING_SHARE_OF_TIME = 0.06


@dataclass(frozen=True)
class Replans:
    steady: Plan  # moves a car that was sent out only where that saves the price of a move
    cheapest: Plan | None = None  # moves whatever it likes. None where that saves nothing


def replan(
    before: Plan,
    draft: Plan,
    options: Options | None = None,
    *,
    report: Callable[[Progress], None] = lambda progress: None,
    stop_requested: Callable[[], bool] = lambda: False,
) -> Plan:
    return replan_both(before, draft, options, report=report, stop_requested=stop_requested).steady


def replan_both(
    before: Plan,
    draft: Plan,
    options: Options | None = None,
    *,
    report: Callable[[Progress], None] = lambda progress: None,
    stop_requested: Callable[[], bool] = lambda: False,
) -> Replans:
    """The best plans found for a draft of `before`. Refuses a new pin that would leave a car uncollected."""
    options = replace(options or Options(), method="best")
    load_method("best")
    began = time.monotonic()

    def planned(start: Plan, seconds: float, report: Callable[[Progress], None]) -> Plan:
        deadline, problem = time.monotonic() + seconds, start.problem
        routes = {
            name: [rest for load in loads if (rest := tuple(car for car in load if problem.may_carry(name, car)))]
            for name, loads in start.routes.items()
        }
        limited = replace(options, time_limit=(1 - _SETTLING_SHARE_OF_TIME) * seconds)
        plan = solve(problem, limited, start=routes, report=report, stop_requested=stop_requested, most_slack=False)
        plan = least_change(draft, plan, lambda: time.monotonic() < deadline)
        require_valid(plan)
        return replace(plan, shapes=draft.shapes, toll_legs=draft.toll_legs)

    if not draft.problem.prices_moves:
        return Replans(_with_room(before, planned(draft, options.time_limit, report)))
    steady = _with_room(before, planned(draft, 0.6 * options.time_limit, report))
    spent = time.monotonic() - began
    seconds_left = max(0.01, options.time_limit - spent)
    if options.good_enough:  # someone is waiting, and the second plan is only to compare with
        seconds_left = min(seconds_left, spent)
    return _side_by_side(steady, planned(redraft(steady, sent={}), seconds_left, lambda progress: None))


def _side_by_side(steady: Plan, cheapest: Plan) -> Replans:
    """Both plans respect the same choices, so each solve's bound holds for the other's plan too."""
    cheapest = replace(cheapest, problem=steady.problem, solve_seconds=steady.solve_seconds + cheapest.solve_seconds)
    if len(cheapest.uncollected) < len(steady.uncollected):
        return Replans(cheapest)
    steady = replace(steady, lower_bound=cheapest.lower_bound, solve_seconds=cheapest.solve_seconds)
    cheapest = replace(cheapest, steady_bound=steady.steady_bound)
    if cheapest.steady_total < steady.steady_total - HALF_CENT:
        return Replans(cheapest)
    return Replans(steady, cheapest if cheapest.cost.total < steady.cost.total - HALF_CENT else None)


def _with_room(before: Plan, after: Plan) -> Plan:
    old, new = before.problem.choices, after.problem.choices
    insisted = {car for car, truck in new.on_truck.items() if old.on_truck.get(car) != truck}
    insisted |= new.off_brokers - old.off_brokers
    lost = insisted.intersection(after.uncollected)
    if not insisted or (not lost and len(after.uncollected) <= len(before.uncollected)):
        return after
    name = car_name(after.problem, min(lost or insisted))
    if not after.fewest_uncollected:
        raise InputError(_("No room was found for {car} in the time given. A longer time limit may find it.", car=name))
    if lost:
        raise InputError(
            _(
                "There is no room for {car} in its window, beside the trips that are locked or have left and the "
                "other cars that no broker can take.",
                car=name,
            )
        )
    others = tuple(car_name(after.problem, other) for other in after.uncollected if other not in before.uncollected)
    raise InputError(_("Taking {car} leaves no room for {others}, which no broker can take.", car=name, others=others))
