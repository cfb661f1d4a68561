"""Planning a draft again, around everything that the dispatcher has decided."""

from collections.abc import Callable
from dataclasses import replace

from elv_core.dispatch.drafts import car_name
from elv_core.errors import InputError
from elv_core.model.plan import Plan
from elv_core.solvers import solve
from elv_core.solvers.contract import Options, Progress

_LEAST_CHANGE_SHARE_OF_TIME = 0.15


def replan(
    before: Plan,
    draft: Plan,
    options: Options | None = None,
    *,
    report: Callable[[Progress], None] = lambda progress: None,
    stop_requested: Callable[[], bool] = lambda: False,
) -> Plan:
    """The best plan found for a draft of `before`. Refuses a new pin that would leave a car uncollected."""
    from elv_core.dispatch.least_change import least_change  # CP-SAT is too slow an import for a page

    options = options or Options()
    settling_seconds = _LEAST_CHANGE_SHARE_OF_TIME * options.time_limit
    options = replace(options, method="best", time_limit=options.time_limit - settling_seconds)
    problem = draft.problem
    start = {
        name: [rest for load in loads if (rest := tuple(car for car in load if problem.may_carry(name, car)))]
        for name, loads in draft.routes.items()
    }
    plan = solve(problem, options, start=start, report=report, stop_requested=stop_requested)
    _require_room(before, plan)
    return replace(least_change(draft, plan, settling_seconds), shapes=draft.shapes)


def _require_room(before: Plan, after: Plan) -> None:
    old, new = before.problem.choices, after.problem.choices
    insisted = {car for car, _ in new.on_truck.items() - old.on_truck.items()} | (new.off_brokers - old.off_brokers)
    lost = insisted.intersection(after.uncollected)
    if not insisted or (not lost and len(after.uncollected) <= len(before.uncollected)):
        return
    car = min(lost or insisted)
    name, truck = car_name(after.problem, car), new.on_truck.get(car, "our trucks")
    if not after.fewest_uncollected:
        raise InputError(f"No room on {truck} was found for {name} in the time given. A longer time limit may find it.")
    if lost:
        raise InputError(
            f"There is no room on {truck} for {name} in its window, "
            "beside the trips that are locked or have left and the other cars that no broker can take."
        )
    others = ", ".join(car_name(after.problem, other) for other in after.uncollected if other not in before.uncollected)
    raise InputError(f"With {name} on {truck}, there is no room left for {others}, which no broker can take.")
