"""Running a study. Only the days being solved are held whole; of the others, only routes and figures."""

import logging
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from elv_core.errors import ElvError, InputError, RoadError
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.travel import TravelTable
from elv_core.planning import build_problem, plan_warnings
from elv_core.studies.plan_figures import Figures
from elv_core.studies.really_done import actual_of
from elv_core.studies.running.shared_plans import SharedPlans
from elv_core.studies.running.workers import Task, Workers
from elv_core.studies.study import Brief, Day, Result, Study, split_days

log = logging.getLogger(__name__)

TableOf = Callable[[Sequence[Car]], TravelTable]


class Listener:
    """Hears of a study's progress, on the thread that runs it. Days are given by their place in the study."""

    def began_day(self, day: int, problem: Problem) -> None:
        """The day's problem before any scenario: with a result's routes, it gives the plan again."""

    def changed_day(self, day: int, study: Study) -> None:
        """A run has ended, and may have improved the day's other results."""

    def ended(self, study: Study) -> None:
        """The study has finished or stopped."""


class _CancelledError(Exception):
    pass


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
        self._cancelled = threading.Event()
        self._ended: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._listener = Listener()
        self.study = Study(brief, tuple(Day(date) for date in self._lists))
        self.error: ElvError | None = None  # the first that cost a run, or stopped the study

    def take_up(self, stopped: Study, saved_problem: Callable[[int], Problem | None]) -> None:
        """Go on from a stopped study. A day that was begun keeps its roads, and runs that failed are tried again."""
        days = tuple(replace(day, failures={}) for day in stopped.days)
        self.study, self._saved_problem = Study(stopped.brief, days), saved_problem

    def run(self, workers: Workers, listener: Listener | None = None) -> Study:
        """Solve all that can be. Whatever goes wrong, the results so far are kept."""
        self._listener = listener or self._listener
        try:
            self._solve_all(workers)
        except _CancelledError:
            pass
        except Exception as error:
            self._give_up(_for_people(error))
        finally:
            self.study = self.study.ended()
            self._listener.ended(self.study)
        return self.study

    def cancel(self) -> None:
        self._cancelled.set()
        self._ended.put(None)

    def _heed_cancel(self, *progress: object) -> None:
        if self._cancelled.is_set():
            raise _CancelledError

    def _solve_all(self, workers: Workers) -> None:
        running: dict[Task, _Solve] = {}
        try:
            for solve in self._solves():
                while len(running) >= workers.slots:
                    self._take_result(running)
                self._heed_cancel()
                start = solve.shared.start_for(solve.problem)
                task = workers.start(solve.problem, self.study.brief.time_limit, start.routes if start else None)
                running[task] = solve
                task.add_done_callback(self._ended.put)
            while running:
                self._take_result(running)
        finally:
            for task in running:
                workers.stop(task)

    def _solves(self) -> Iterator[_Solve]:
        scenarios = self.study.brief.scenarios
        for day, results in enumerate(each.results for each in self.study.days):
            if not (missing := [number for number in range(len(scenarios)) if number not in results]):
                continue
            try:
                base = (self._saved_problem(day) if self.study.days[day].begun else None) or self._begin_day(day)
            except InputError as error:
                self._fail(day, missing, error)
                continue
            except RoadError as error:  # it would fail again, slowly, for each later day
                self._give_up(error)
                return
            shared = SharedPlans({number: had.plan(scenarios[number].apply(base)) for number, had in results.items()})
            yield from (_Solve(day, number, scenarios[number].apply(base), shared) for number in missing)

    def _begin_day(self, day: int) -> Problem:
        """The day before any scenario. Its roads are fetched once, for all of them."""
        brief, cars = self.study.brief, self._lists[self.study.days[day].date]
        table = self._table_of(cars) if self._table_of else None
        problem = build_problem(cars, brief.settings, brief.rates, table=table, progress=self._heed_cancel)
        self._listener.began_day(day, problem)
        problems = [scenario.apply(problem) for scenario in brief.scenarios]
        begun = Day(
            self.study.days[day].date,
            all_brokered=Figures.of(Plan(problem)),
            actual=actual_of(cars, brief.settings),
            travel_source=problem.table.source,
            warnings=tuple(dict.fromkeys(warning for each in problems for warning in plan_warnings(Plan(each)))),
        )
        self._change(day, begun)
        return problem

    def _take_result(self, running: dict[Task, _Solve]) -> None:
        task = self._ended.get()
        if task is None:
            raise _CancelledError
        solve = running.pop(task)
        try:
            result = task.result()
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
