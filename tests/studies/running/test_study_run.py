import threading
import weakref
from concurrent.futures import Future
from dataclasses import replace

import pytest

from elv_core.errors import InputError, RoadError, SolverError
from elv_core.jobs import JobQueue
from elv_core.model.cars import Place
from elv_core.model.checker import check_plan
from elv_core.model.settings import Settings, Truck
from elv_core.studies import Scenario, run_scenarios
from elv_core.studies.findings.caveats import problems
from elv_core.studies.findings.comparison import Verdict, rows_of
from elv_core.studies.findings.conclusion import conclusion
from elv_core.studies.running.study_run import Listener, StudyRun
from elv_core.studies.running.workers import Queued
from elv_core.studies.scenarios.scenario import BASE
from elv_core.studies.scenarios.usual import THESIS_SCENARIOS
from elv_core.studies.study import Brief, base_settings
from tests.days import car, tiny_day
from tests.exhaustive import brute_force
from tests.roads.stand_in import stand_in
from tests.studies.studying import ByHand, dated_cars, lazy, proven, tiny_run, tiny_study
from tests.waiting import wait_until

CHEAP = Scenario(name="Cheap", trip_dollars=-20)
DEAR = Scenario(name="Dear", trip_dollars=20)


def totals(study):
    return [row.figures.total for row in rows_of(study)]


def trip_cost(problem):
    return problem.trucks["T1"].trip_cost


@pytest.mark.slow
def test_run_scenarios_finds_each_of_the_thesis_s_optima():
    day = tiny_day()
    results = run_scenarios(day.cars, day.settings, table=day.table)
    assert [result.scenario for result in results] == list(THESIS_SCENARIOS)
    for result in results:
        assert not check_plan(result.plan)
        assert result.plan.cost.total == pytest.approx(brute_force(result.scenario.apply(day)).cost.total)
    assert (results[0].difference, results[3].difference.verdict) == (None, Verdict.DEARER)


def test_run_scenarios_takes_one_day():
    with pytest.raises(InputError, match="several dates"):
        run_scenarios(dated_cars(2))


@pytest.mark.slow
def test_a_study_runs_in_a_queue_s_processes():
    with JobQueue(urgent_workers=0, background_workers=2) as queue:
        study = tiny_run(CHEAP, cars=dated_cars(2)).run(Queued(queue))
    assert (study.state, totals(study)) == ("finished", [180, 140])


def test_a_later_plan_mends_earlier_results_and_starts_later_runs():
    workers = ByHand(lambda problem: proven(problem) if trip_cost(problem) == 70 else lazy(problem))
    workers.slots = 1
    study = tiny_run(DEAR, CHEAP).run(workers)
    assert totals(study) == [90, 110, 70]
    assert workers.starts == [None, {"T1": []}, {"T1": [(0, 1, 2)]}]


@pytest.mark.parametrize("error", [SolverError("It died."), ZeroDivisionError()])
def test_one_failed_run_does_not_lose_the_rest(error):
    def planner(problem):
        if trip_cost(problem) == 30:
            raise error
        return proven(problem)

    study = tiny_study(CHEAP, DEAR, planner=planner)
    assert (study.state, totals(study)) == ("finished", [90, 110])
    assert problems(study)[0].startswith("“Cheap” has no plan: ")


def test_a_day_with_a_failed_run_is_left_out_of_every_total():
    def planner(problem):
        if trip_cost(problem) == 30 and problem.cars[0].date.day == 2:
            raise SolverError("It died.")
        return proven(problem)

    study = tiny_study(CHEAP, cars=dated_cars(3), planner=planner)
    assert totals(study) == [180, 140]
    assert "Totals cover the 2 days with full results, out of 3." in problems(study)


@pytest.mark.parametrize(("error", "days", "state"), [(InputError, 2, "finished"), (RoadError, 1, "stopped")])
def test_a_faulty_day_is_skipped_but_a_failed_road_server_stops_the_study(error, days, state):
    def table_of(cars):
        if cars[0].date.day == 2:
            raise error("No table.")
        return tiny_day(cars).table

    run = StudyRun(Brief("replay", "", (BASE,), tiny_day().settings), dated_cars(3), table_of=table_of)
    study = run.run(ByHand())
    assert (len(study.compared_days), study.state, type(run.error)) == (days, state, error)
    assert any("No table." in problem for problem in problems(study))


def test_cancel_stops_the_jobs_and_keeps_what_is_done():
    class Stuck(ByHand):
        def start(self, problem, time_limit, routes):
            return Future() if trip_cost(problem) == 70 else super().start(problem, time_limit, routes)

    run, workers = tiny_run(DEAR, CHEAP), Stuck()
    thread = threading.Thread(target=run.run, args=(workers,), daemon=True)
    thread.start()
    wait_until(lambda: run.study.runs_done == 2)
    assert conclusion(run.study) == "So far: As things are, we pay $90 for the day. “Cheap” saves $20 in all."
    run.cancel()
    wait_until(lambda: not thread.is_alive())
    assert (run.study.state, totals(run.study), len(workers.stopped), run.error) == ("stopped", [90, 70], 1, None)


def test_only_the_days_being_solved_are_held_in_memory():
    tables, held = weakref.WeakSet(), []

    class Counting(Listener):
        def began_day(self, day, problem):
            tables.add(problem.table)
            held.append(len(tables))

    tiny_run(CHEAP, DEAR, cars=dated_cars(8)).run(ByHand(lazy), Counting())
    assert len(held) == 8
    assert max(held) <= 2


def test_roads_are_fetched_once_for_all_scenarios():
    cars = [car(name, place=Place(45.55 + number / 100, -73.6)) for number, name in enumerate("ABC")]
    scenarios = (*THESIS_SCENARIOS, Scenario(name="Slow", speed_percent=-20))
    with stand_in() as server:
        study = StudyRun(Brief("scenarios", "", scenarios, server.settings()), cars).run(ByHand(lazy))
    assert (study.runs_done, study.days[0].travel_source) == (12, "osrm")
    assert [service for service, *_ in server.asked] == ["table"]


def test_a_truck_that_is_off_today_is_still_owned():
    settings, today = Settings(trucks=[Truck(name="T1", off=True)]), [replace(each, date=None) for each in dated_cars()]
    assert not base_settings(settings, "scenarios", today).working_trucks
    assert base_settings(settings, "fleet", today).working_trucks
    assert base_settings(settings, "scenarios", dated_cars(2)).working_trucks
