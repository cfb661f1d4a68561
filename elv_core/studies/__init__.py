"""What-if studies: scenarios, sweeps, fleet advice and replay."""

from collections.abc import Sequence
from dataclasses import dataclass

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.studies.findings.comparison import Difference, against_base, rows_of
from elv_core.studies.running.study_run import Listener, StudyRun
from elv_core.studies.running.workers import InProcess
from elv_core.studies.scenarios.scenario import Scenario
from elv_core.studies.scenarios.usual import THESIS_SCENARIOS
from elv_core.studies.study import Brief


@dataclass(frozen=True)
class ScenarioResult:
    scenario: Scenario
    plan: Plan
    difference: Difference | None  # from the first scenario, which has none itself

    @property
    def name(self) -> str:
        return self.scenario.name


class _OneDay(Listener):
    problem: Problem

    def began_day(self, day: int, problem: Problem) -> None:
        self.problem = problem


def run_scenarios(
    cars: Sequence[Car],
    settings: Settings | None = None,
    scenarios: Sequence[Scenario] | None = None,
    *,
    rates: RateCard | None = None,
    table: TravelTable | None = None,
    time_limit: float = 10,
) -> list[ScenarioResult]:
    """Plan one day under each scenario, and judge each against the first.

    Args:
        cars: One day's cars.
        settings: What the scenarios change. By default, those of `load_settings()`.
        scenarios: By default, the thesis's 11.
        rates: The brokers' prices for cars that have none on the list, from `read_rates`.
        table: Your own distances and times, from `read_matrix`, in place of the settings' roads.
        time_limit: Seconds of solving for each scenario.

    Returns:
        A result for each scenario, in order, with its `name`, its `plan` and its `difference` from the first.

    Raises:
        InputError: The cars span several dates, or a car or a scenario cannot be used.
        RoadError: The road server gave no usable answer.
        SolverError: The solver failed, or the checker refused a plan.
    """
    chosen = THESIS_SCENARIOS if scenarios is None else tuple(scenarios)
    brief = Brief("scenarios", "", chosen, settings or Settings(), rates or RateCard(), time_limit)
    run, day = StudyRun(brief, cars, table_of=(lambda cars: table) if table else None), _OneDay()
    if len(run.study.days) > 1:
        raise InputError(_("These cars span several dates: give one day's cars at a time."))
    study = run.run(InProcess(), day)
    if run.error:
        raise run.error
    results, differences = study.days[0].results, against_base(rows_of(study))
    return [
        ScenarioResult(scenario, results[number].plan(scenario.apply(day.problem)), differences.get(number))
        for number, scenario in enumerate(chosen)
    ]
