"""Studies made without the solver, from plans that can be worked out by hand."""

import datetime
from concurrent.futures import Future
from dataclasses import replace

from elv_core.model.plan import Plan
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.running.workers import InProcess
from elv_core.studies.scenarios.scenario import BASE
from elv_core.studies.study import Brief, Result
from tests.days import car, tiny_day
from tests.exhaustive import brute_force


def proven(problem, gap=0.0):
    plan = brute_force(problem)
    return replace(plan, lower_bound=plan.cost.total - gap)


def unproven(gap):
    return lambda problem: proven(problem, gap)


def lazy(problem):
    """A solver that finds no trip at all."""
    return Plan(problem, lower_bound=0.0)


class ByHand(InProcess):
    """Workers that answer at once with `planner`'s plan."""

    slots = 2

    def __init__(self, planner=proven):
        self.planner, self.starts, self.stopped = planner, [], []

    def start(self, problem, time_limit, routes):
        self.starts.append(routes)
        task = Future()
        try:
            task.set_result(Result.of(self.planner(problem)))
        except Exception as error:
            task.set_exception(error)
        return task

    def stop(self, task):
        self.stopped.append(task)


def stopping_after(plans, run):
    """Workers that make so many plans, and then see somebody stop the run."""

    def planner(problem):
        if len(workers.starts) > plans:
            run.cancel()
        return proven(problem)

    workers = ByHand(planner)
    workers.slots = 1
    return workers


def tiny_run(*scenarios, cars=None, kind="scenarios", swept=None, trucks=None, fleets=None, **rules):
    """The base and these scenarios on `tiny_day`: one full trip costs $90, and keeps the truck busy for 130 minutes."""
    day = tiny_day(cars, trucks, **rules)
    brief = Brief(kind, "Tiny", (BASE, *scenarios), day.settings, swept=swept, time_limit=5, fleets=fleets)
    return StudyRun(brief, day.cars, table_of=lambda cars: tiny_day(cars).table)


def tiny_study(*scenarios, planner=proven, **given):
    return tiny_run(*scenarios, **given).run(ByHand(planner))


def dated_cars(days=2, **details):
    return [car(name, date=datetime.date(2018, 11, day + 1), **details) for day in range(days) for name in "ABC"]
