"""Running a study. Of a day that is done, only routes and figures are held."""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from elv_core.errors import ElvError, InputError, RoadError
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.travel import TravelTable
from elv_core.planning import build_problem, plan_warnings
from elv_core.studies.plan_figures import Figures
from elv_core.studies.really_done import actual_of
from elv_core.studies.running.crew import CancelledError, Crew, Errand
from elv_core.studies.running.day_by_day import DayByDay, choose_and_solve, lets_cars_wait
from elv_core.studies.running.fleet_advice import FleetAdvice
from elv_core.studies.running.fleet_search import FleetSearch
from elv_core.studies.running.shared_plans import SharedPlans
from elv_core.studies.running.workers import Task, Workers, solve_scenario
from elv_core.studies.scenarios.fleets import FleetQuestion, ways_to_keep
from elv_core.studies.study import Brief, Day, Result, Study, split_days

log = logging.getLogger(__name__)

TableOf = Callable[[Sequence[Car]], TravelTable]


class Listener:
    """Hears of a study's progress, on the thread that runs it. Days are given by their place in the study."""

    def began_day(self, day: int, problem: Problem) -> None:
        """The day's problem before any scenario: with a result's routes, it gives the plan again."""

    def changed_day(self, day: int, study: Study) -> None:
        """A run has ended, and may have improved the day's other results."""

    def changed_brief(self, study: Study) -> None:
        """A fleet has joined the scenarios, or one of them has had its trucks chosen."""

    def searched(self, study: Study) -> None:
        """The search among fleets has taken a step."""

    def ended(self, study: Study) -> None:
        """The study has finished or stopped."""


@dataclass(frozen=True)
class _Solve:
    day: int
    scenario: int
    problem: Problem
    shared: SharedPlans = field(repr=False)  # freed with the day's last solve


class StudyRun:
    """`study` is always a whole, unchanging snapshot, so any thread may read it while `run` goes on."""

    def __init__(self, brief: Brief, cars: Sequence[Car], *, table_of: TableOf | None = None) -> None:
        self.cars = cars
        self._lists = split_days(cars)
        self._table_of = table_of
        self._saved_problem: Callable[[int], Problem | None] = lambda day: None
        self._crew = Crew()
        self._listener = Listener()
        self._chain = DayByDay(brief, cars) if cars and lets_cars_wait(brief, cars) else None
        self.study = Study(brief, tuple(map(Day, self._chain.dates if self._chain else self._lists)))
        self.error: ElvError | None = None  # the first that cost a run, or stopped the study

    def take_up(self, stopped: Study, saved_problem: Callable[[int], Problem | None]) -> None:
        """Go on from a stopped study. A day that was begun keeps its roads, and runs that failed are tried again."""
        days = tuple(replace(day, failures={}) for day in stopped.days)
        self.study, self._saved_problem = Study(stopped.brief, days), saved_problem

    def run(self, workers: Workers, listener: Listener | None = None) -> Study:
        """Solve all that can be. Whatever goes wrong, the results so far are kept."""
        self._listener = listener or self._listener
        try:
            if question := self.study.brief.fleets:
                self._advise(workers, question)
            elif self._chain:
                self._keep_the_best_trucks(workers)
                self._day_by_day(workers, self._chain)
            else:
                self._keep_the_best_trucks(workers)
                self._crew.work(workers, map(self._errand, self._solves()))
        except CancelledError:
            pass
        except Exception as error:
            self._give_up(_for_people(error))
        finally:
            self.study = self.study.ended()
            self._listener.ended(self.study)
        return self.study

    def cancel(self) -> None:
        self._crew.cancel()

    def _advise(self, workers: Workers, question: FleetQuestion) -> None:
        def changed(study: Study, days: list[int]) -> None:
            before, self.study = self.study, study
            if study.brief is not before.brief:
                self._listener.changed_brief(study)
            for day in days:
                self._listener.changed_day(day, study)
            self._listener.searched(study)

        if days := self._all_problems():
            FleetAdvice(self.study, question, days, partial(self._crew.work, workers), changed).run(workers.slots)

    def _keep_the_best_trucks(self, workers: Workers) -> None:
        """Where a scenario has fewer trucks and they are not all alike, find which to keep over all the days."""
        days: dict[int, Problem] = {}
        for number, scenario in enumerate(self.study.brief.scenarios):
            brief = self.study.brief
            if scenario.trucks is not None or any(number in day.results for day in self.study.days):
                continue
            kinds, fleets = ways_to_keep(brief.settings, scenario.truck_counts)
            if len(fleets) == 1 or not (days := days or self._all_problems()):
                continue
            if not self._chain:
                self._saved_problem = days.get
            work = partial(self._crew.work, workers)
            search = FleetSearch(list(days.values()), kinds, fleets, work, brief.time_limit, under=scenario)
            self.study = replace(self.study, choosing_for=number)
            self._listener.searched(self.study)
            search.settle(brief.time_limit * max(len(days) / 2, 6), workers.slots)
            chosen = scenario.with_trucks(kinds.trucks_of(search.best))
            scenarios = (*brief.scenarios[:number], chosen, *brief.scenarios[number + 1 :])
            self.study = replace(self.study, brief=replace(brief, scenarios=scenarios), choosing_for=None)
            self._listener.changed_brief(self.study)

    def _all_problems(self) -> dict[int, Problem]:
        """By day, as copies that carry none of the tables that a plan makes."""
        if self._chain:  # each car on its own date
            return dict(enumerate(map(self._measured, self._lists.values())))
        days = ((day, self._problem_of(day)) for day in range(len(self.study.days)))
        return {day: replace(problem) for day, problem in days if problem}

    def _errand(self, solve: _Solve) -> Errand:
        def start(workers: Workers) -> Task:
            brief = self.study.brief
            if (method := brief.scenarios[solve.scenario].method) != "best":
                return workers.submit(solve_scenario, solve.problem, brief.time_limit, None, method)
            begun = solve.shared.start_for(solve.problem)
            return workers.start(solve.problem, brief.time_limit, begun.routes if begun else None)

        return Errand(start, partial(self._take_result, solve))

    def _solves(self) -> Iterator[_Solve]:
        scenarios = self.study.brief.scenarios
        for day, results in enumerate(each.results for each in self.study.days):
            try:
                base = self._problem_of(day) if (missing := self._missing(day)) else None
            except RoadError as error:  # it would fail again, slowly, for each later day
                self._give_up(error)
                return
            if base is None:
                continue
            shared = SharedPlans({number: had.plan(scenarios[number].apply(base)) for number, had in results.items()})
            for number in missing:
                # Methods are compared on what each finds alone.
                own = SharedPlans() if self.study.brief.kind == "methods" else shared
                yield _Solve(day, number, scenarios[number].apply(base), own)

    def _day_by_day(self, workers: Workers, chain: DayByDay) -> None:
        """It stops at a day that fails, as nobody then knows which cars the next one has."""
        for day in range(len(self.study.days)):
            if self._missing(day) and (base := self._problem_of(day)):
                self._crew.work(workers, [self._choosing(chain, day, number, base) for number in self._missing(day)])
            if self._missing(day):
                return

    def _choosing(self, chain: DayByDay, day: int, scenario: int, base: Problem) -> Errand:
        def start(workers: Workers) -> Task:
            brief = self.study.brief
            return workers.submit(choose_and_solve, *chain.to_plan(self.study, day, scenario, base), brief.time_limit)

        def ended(task: Task) -> None:
            try:
                result: Result = task.result()
            except Exception as error:
                self._fail(day, [scenario], _for_people(error))
                return
            changed = replace(self.study.days[day], results={**self.study.days[day].results, scenario: result})
            if scenario == 0:  # brokers alone, and what was really done, are set against the cars that it took
                problem = result.plan(base).problem
                taken = [car for number, car in enumerate(problem.cars) if number not in result.waiting]
                changed = replace(
                    changed, all_brokered=Figures.of(Plan(problem)), actual=actual_of(taken, base.settings)
                )
            self._change(day, changed)

        return Errand(start, ended)

    def _missing(self, day: int) -> list[int]:
        return [n for n in range(len(self.study.brief.scenarios)) if n not in self.study.days[day].results]

    def _problem_of(self, day: int) -> Problem | None:
        """None where the day's cars cannot be planned."""
        self._crew.heed_cancel()
        try:
            return (self._saved_problem(day) if self.study.days[day].begun else None) or self._begin_day(day)
        except InputError as error:
            self._fail(day, self._missing(day), error)
            return None

    def _begin_day(self, day: int) -> Problem:
        """The day before any scenario. Its roads are fetched once, for all of them."""
        brief, date = self.study.brief, self.study.days[day].date
        listed = self._chain.listed(self.study, day) if self._chain else ()
        cars = [self.cars[car] for car in listed] if self._chain else self._lists[date]
        problem = replace(self._measured(cars), date=date if self._chain else None)
        self._listener.began_day(day, problem)
        problems = [scenario.apply(problem) for scenario in brief.scenarios]
        begun = Day(
            date,
            all_brokered=Figures.of(Plan(problem)),
            actual=actual_of(cars, brief.settings),
            travel_source=problem.table.source,
            warnings=tuple(dict.fromkeys(warning for each in problems for warning in plan_warnings(Plan(each)))),
            cars=listed,
        )
        self._change(day, begun)
        return problem

    def _measured(self, cars: Sequence[Car]) -> Problem:
        brief, table = self.study.brief, self._table_of(cars) if self._table_of else None
        return build_problem(cars, brief.settings, brief.rates, table=table, progress=self._crew.heed_cancel)

    def _take_result(self, solve: _Solve, task: Task) -> None:
        try:
            result: Result = task.result()
        except Exception as error:
            self._fail(solve.day, [solve.scenario], _for_people(error))
            return
        changed, day = solve.shared.add(solve.scenario, result.plan(solve.problem)), self.study.days[solve.day]
        results = {number: Result.of(solve.shared.best[number]) for number in changed}
        self._change(solve.day, replace(day, results={**day.results, **results}))

    def _fail(self, day: int, scenarios: Sequence[int], error: ElvError) -> None:
        self.error = self.error or error
        before = self.study.days[day]
        self._change(day, replace(before, failures={**before.failures, **dict.fromkeys(scenarios, error.text)}))

    def _give_up(self, error: ElvError) -> None:
        self.error, self.study = error, replace(self.study, error=error.text)

    def _change(self, day: int, changed: Day) -> None:
        days = self.study.days
        self.study = replace(self.study, days=(*days[:day], changed, *days[day + 1 :]))
        self._listener.changed_day(day, self.study)


def _for_people(error: Exception) -> ElvError:
    if isinstance(error, ElvError):
        return error
    log.error("A study's run failed", exc_info=error)
    return ElvError(_("The run failed unexpectedly ({kind}). The log has the details.", kind=type(error).__name__))
