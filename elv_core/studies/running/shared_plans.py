"""Plans tried across a day's scenarios, so that a solver's luck is never read as the effect of a change."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.risk import holds
from elv_core.model.trips import Load
from elv_core.studies.scenarios.fleets import TruckKind

_ROUNDING = 1e-6  # dollars


class SharedPlans:
    """The best known plan of each solved scenario. None of them would gain by taking another's trips."""

    def __init__(self, solved: Mapping[int, Plan] | None = None) -> None:
        self.best = dict(solved or {})

    def start_for(self, problem: Problem) -> Plan | None:
        return min((carry_over(plan, problem) for plan in self.best.values()), key=lambda plan: plan.rank, default=None)

    def add(self, scenario: int, plan: Plan) -> set[int]:
        """Gives the scenarios whose plan is new."""
        others = list(self.best.values())
        self.best[scenario] = plan
        for other in others:
            self._offer(other, scenario)
        # A plan that improves is offered round again: that is what keeps a cheaper price from showing a dearer total.
        fresh, changed = {scenario}, set()
        while fresh:
            changed.add(giver := fresh.pop())
            fresh |= {taker for taker in self.best if taker != giver and self._offer(self.best[giver], taker)}
        return changed

    def _offer(self, plan: Plan, scenario: int) -> bool:
        """Whether the scenario took the plan. Its own bound still holds, as the plan leaves no more cars behind."""
        own = self.best[scenario]
        offered = carry_over(plan, own.problem)
        if offered.rank >= (len(own.uncollected), own.cost.total - _ROUNDING):
            return False
        if not holds(offered) and holds(own):
            return False
        taken = replace(own, trips=offered.trips, fewest_uncollected=own.fewest_uncollected or not offered.uncollected)
        # The trips are checked already, so only the bound can be at fault, and a refuted bound is never shown.
        self.best[scenario] = replace(taken, lower_bound=None) if check_plan(taken) else taken
        return True


def carry_over(plan: Plan, problem: Problem) -> Plan:
    """As many of the plan's trips as are valid in another problem for the same cars, timed and costed there."""
    routes = plan.routes
    moved = {theirs: routes[ours] for ours, theirs in _match_trucks(plan, problem).items()}
    whole = Plan.of_routes(problem, moved)
    if not check_plan(whole):
        return whole
    return Plan.of_routes(problem, {truck: _valid_loads(problem, truck, loads) for truck, loads in moved.items()})


def _match_trucks(plan: Plan, problem: Problem) -> dict[str, str]:
    """The truck of the other fleet that takes over each truck's day. The busiest chooses first."""
    cars = {truck: sum(map(len, loads)) for truck, loads in plan.routes.items() if loads}
    free, matches = dict(problem.trucks), {}
    for name in sorted(cars, key=cars.__getitem__, reverse=True)[: len(free)]:
        own = TruckKind.of(plan.problem.trucks[name], plan.problem.settings)
        unlike = {
            other: (
                truck.capacity < own.capacity,
                abs(truck.capacity - own.capacity),
                TruckKind.of(truck, problem.settings) != own,
                other != name,
            )
            for other, truck in free.items()
        }
        matches[name] = free.pop(min(unlike, key=unlike.__getitem__)).name
    return matches


def _valid_loads(problem: Problem, truck: str, loads: Sequence[Load]) -> list[Load]:
    kept: list[Load] = []
    for load in loads:
        if not check_plan(Plan.of_routes(problem, {truck: [*kept, load]})):
            kept.append(load)
    return kept
