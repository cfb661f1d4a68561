import json
from dataclasses import replace
from pathlib import Path

import pytest

from elv_core.errors import InputError, RoadError
from elv_core.language import _, speaking
from elv_core.model.brokers import Offer, Rate, RateCard
from elv_core.model.checker import check_plan
from elv_core.storage import Store, codec
from elv_core.studies.findings.advice import before_acting
from elv_core.studies.findings.conclusion import conclusion
from elv_core.studies.plan_figures import CO2_KG_PER_KM, Figures
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.saved_studies import Archive
from elv_core.studies.scenarios.scenario import BASE, Scenario
from elv_core.studies.study import Brief
from tests.days import tiny_day
from tests.studies.studying import ByHand, dated_cars, proven, stopping_after, tiny_run

SLOW = Scenario(name="Slow", speed_percent=-50, two_car_trucks=1)


def archive():
    return Archive(Store(), codec)


def saved(run, workers=None):
    recorder = archive().begin(run)
    return recorder.study_id, run.run(workers or ByHand(), recorder)


def test_a_study_reopens_as_it_ended_with_its_plans():
    study_id, study = saved(tiny_run(SLOW, cars=dated_cars(2, actual_cost=9, collected_by="T1"), idle_penalty=0.5))
    assert archive().load(study_id) == study
    plans = archive().plans(study_id, study, 1)
    assert {number: Figures.of(plan) for number, plan in plans.items()} == {
        number: result.figures for number, result in study.days[1].results.items()
    }
    assert not any(check_plan(plan) for plan in plans.values())


def test_reopened_plans_have_the_study_s_rate_card():
    day, cars = tiny_day(), dated_cars(1, broker_price=None)
    brief = Brief("scenarios", "", (BASE,), day.settings, RateCard((Rate("Nord", "", 5),)))
    study_id, study = saved(StudyRun(brief, cars, table_of=lambda cars: day.table))
    assert archive().plans(study_id, study, 0)[0].brokered[0] == Offer("Nord", 5)


def test_results_are_saved_as_they_come():
    run, seen = tiny_run(SLOW, cars=dated_cars(2)), []
    recorder = archive().begin(run)

    def planner(problem):
        reopened = archive().load(recorder.study_id)
        seen.append((reopened.state, reopened.runs_done))
        return proven(problem)

    workers = ByHand(planner)
    workers.slots = 1
    run.run(workers, recorder)
    assert seen == [("stopped", done) for done in range(4)]


def test_why_a_study_stopped_is_saved():
    def no_roads(cars):
        raise RoadError("The road server is down.")

    study_id, _study = saved(StudyRun(tiny_run().study.brief, dated_cars(1), table_of=no_roads))
    assert archive().load(study_id).error == "The road server is down."


def test_why_it_stopped_is_read_in_the_reader_s_language():
    def no_roads(cars):
        raise RoadError(_("Down."))

    study_id, _study = saved(StudyRun(tiny_run().study.brief, dated_cars(1), table_of=no_roads))
    with speaking("pseudo"):
        assert archive().load(study_id).error == "⟦Down.⟧"


def stopped_study(plans):
    run = tiny_run(SLOW, cars=dated_cars(3))
    run.study = replace(run.study, brief=replace(run.study.brief, own_table=True))
    study_id, study = saved(run, stopping_after(plans, run))
    assert (study.state, study.runs_done) == ("stopped", plans)
    return study_id


@pytest.mark.slow
@pytest.mark.parametrize("done", [0, 2, 3])
def test_a_resumed_study_makes_only_the_missing_plans_and_ends_as_an_unbroken_one(done):
    study_id, workers = stopped_study(done), ByHand()
    run, recorder = archive().resume(study_id, lambda cars: tiny_day(cars).table)
    run.run(workers, recorder)
    assert len(workers.starts) == 6 - done
    assert archive().load(study_id).days == tiny_run(SLOW, cars=dated_cars(3)).run(ByHand()).days
    with pytest.raises(InputError, match="is finished"):
        archive().resume(study_id)


def test_a_study_saved_by_the_last_release_opens_in_today_s_words_and_resumes():
    for document in json.loads(Path(__file__).with_name("stopped-study-957525b.json").read_text(encoding="utf-8")):
        Store().put(*document)
    [entry] = archive().entries(["sweep"])
    old = archive().load(entry.id)
    assert (old.state, archive().plans(entry.id, old, 0)[1].cost.cash) == ("stopped", 90)
    assert old.brief.scenarios[1].name == "Idle penalty $0.25 a minute"
    assert old.brief.label(1) == "Cost of a truck and driver: $180 a day"
    run, recorder = archive().resume(entry.id)
    assert run.run(ByHand(), recorder).state == "finished"


def test_a_fleet_study_from_before_kinds_keeps_the_trucks_that_it_planned_and_claims_no_proof():
    for document in json.loads(Path(__file__).with_name("fleet-study-5664ba0.json").read_text(encoding="utf-8")):
        Store().put(*document)
    [entry] = archive().entries(["fleet"])
    old = archive().load(entry.id)
    assert "Keep T1. Sell T2." in conclusion(old)
    assert before_acting(old)[-1][1] == "It is only the best of 3 fleets tried."
    assert [plan.cost.cash for plan in archive().plans(entry.id, old, 0).values()] == [90, 300, 100]


def test_a_study_on_its_own_travel_table_is_not_resumed_on_other_distances():
    with pytest.raises(InputError, match="--matrix"):
        archive().resume(stopped_study(1))


def test_deleting_a_study_leaves_nothing_of_it_and_all_of_the_others():
    first, second = saved(tiny_run(SLOW))[0], saved(tiny_run(SLOW))[0]
    assert [entry.id for entry in archive().entries(["scenarios"])] == [second, first]
    assert not archive().entries(["replay"])
    archive().delete(second)
    kinds = ("study entry", "study", "study cars", "study day", "study problem")
    assert [Store().names(kind) for kind in kinds] == [[first], [first], [first], [f"{first}/0"], [f"{first}/0"]]
    with pytest.raises(InputError, match="may have been deleted"):
        archive().load(second)


def test_own_scenarios_are_added_edited_in_place_and_deleted():
    other, renamed = Scenario(name="Other"), Scenario(name="Slower", speed_percent=-60)
    for old, new in ((None, SLOW), (None, other), (SLOW, renamed)):
        archive().replace_scenario(old, new)
    assert archive().scenarios() == (renamed, other)
    archive().replace_scenario(renamed, None)
    assert archive().scenarios() == (other,)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [(None, SLOW, "already"), (None, BASE, "already"), (Scenario(name="Slow"), SLOW, "Someone else")],
)
def test_a_scenario_is_never_overwritten_unseen(old, new, message):
    archive().replace_scenario(None, SLOW)
    with pytest.raises(InputError, match=message):
        archive().replace_scenario(old, new)
    assert archive().scenarios() == (SLOW,)


def test_the_co2_factor_is_kept():
    assert archive().co2_kg_per_km() == CO2_KG_PER_KM
    archive().save_co2_kg_per_km(0.0)
    assert archive().co2_kg_per_km() == 0
