"""The thesis's mixed-integer model: exact, and only for small days."""

from elv_core.errors import InputError
from elv_core.language import _, ngettext
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.solvers.contract import Outcome, Progress, Run
from elv_core.solvers.milp.formulation import Formulation
from elv_core.solvers.milp.network import Network
from elv_core.solvers.pulp_highs import Answer, minimise

MAX_ARC_VARIABLES = 40_000
_FEW_TRIPS = 2


def solve(problem: Problem, run: Run) -> Outcome:
    """Solve with few trips a truck, for a plan to start from, then with as many as any day could hold."""
    if not problem.cars:
        return Outcome({}, Plan(problem).cost.total)
    networks = _networks(problem)
    search = _Search(problem, run)
    if any(network.most_trips > _FEW_TRIPS for network in networks):
        search.improve(networks, run.seconds_left / 3, most_trips=_FEW_TRIPS)
    search.improve(networks, run.seconds_left)
    return Outcome(search.plan.routes, search.bound, search.fewest_uncollected)


def _networks(problem: Problem) -> list[Network]:
    networks, arcs = [], 0
    for truck in problem.trucks.values():
        network = Network(problem, truck)
        # Counting stops early, so that the largest days are refused at once.
        arcs += network.most_trips * len(network.windows)
        if network.most_trips and arcs <= MAX_ARC_VARIABLES:
            arcs += network.most_trips * (len(network.arcs) - len(network.windows))
        if arcs > MAX_ARC_VARIABLES:
            words = _(
                "A day of {cars} and {trucks} is too large for the thesis's MILP, which holds about 40 cars on "
                "3 trucks. Use the default method, which also proves how good its plan is.",
                cars=ngettext("{count:,} car", "{count:,} cars", len(problem.cars)),
                trucks=ngettext("{count} truck", "{count} trucks", len(problem.trucks)),
            )
            raise InputError(words)
        networks.append(network)
    return networks


class _Search:
    """The best plan so far, and what is proven. Only a model with no cap on trips proves anything."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.plan, self._run = Plan(problem), run
        self.bound: float | None = None
        self.fewest_uncollected = False

    def improve(self, networks: list[Network], seconds: float, most_trips: int | None = None) -> None:
        deadline = self._run.seconds + seconds
        day = Formulation(self.plan.problem)
        for network in networks:
            for _trip in range(min(network.most_trips, most_trips or network.most_trips)):
                if not self._run.seconds_left or self._run.seconds > deadline:
                    return
                day.add_trip(network)
        day.cover_cars()
        whole = most_trips is None
        if self.plan.uncollected:
            day.model.setObjective(day.uncollected)
            fewest = self._minimise(day, (deadline - self._run.seconds) / 2, bounds_total=False).bound
            # The count is whole, so any bound above one less proves it.
            self.fewest_uncollected = whole and fewest is not None and fewest > len(self.plan.uncollected) - 0.99
        day.model += day.uncollected <= len(self.plan.uncollected)
        day.model.setObjective(day.total)
        self._minimise(day, deadline - self._run.seconds, bounds_total=whole)

    def _minimise(self, day: Formulation, seconds: float, *, bounds_total: bool) -> Answer:
        def take(answer: Answer) -> None:
            if answer.chosen is not None:
                plan = Plan.of_routes(self.plan.problem, day.routes(answer.chosen))
                if plan.rank < self.plan.rank and not check_plan(plan):
                    self.plan = plan
            if bounds_total:
                self.bound = answer.bound and max(0.0, answer.bound)
            self._run.report(Progress(self._run.seconds, self.plan.cost.total, self.bound, len(self.plan.uncollected)))

        answer = minimise(day.model, self._run, seconds, day.chosen(self.plan.routes), take)
        take(answer)
        return answer
