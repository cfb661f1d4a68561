import json
from collections import Counter
from dataclasses import replace

import pytest

from elv_core.exports.study.json_data import study_json
from elv_core.storage import Store, codec
from elv_core.studies.findings.caveats import notes
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.running.workers import InProcess
from elv_core.studies.saved_studies import Archive, Recorder
from elv_core.studies.scenarios.scenario import BASE, Scenario
from elv_core.studies.study import Brief
from tests.cars_that_wait.weeks import ONE_TRUCK, best_total, day, replayed, tiny_week, total_of


@pytest.mark.parametrize(("known_on_monday", "within"), [(True, 0.005), (False, 0.1)])
def test_tiny_weeks_come_close_to_brute_force(known_on_monday, within):
    weeks = [tiny_week(seed, known_on_monday) for seed in range(5)]
    ours, best = [total_of(replayed(cars)) for cars in weeks], list(map(best_total, weeks))
    assert all(total > least - 0.01 for total, least in zip(ours, best, strict=True))
    assert sum(ours) < min((1 + within) * sum(best), sum(best_total(cars, may_wait=False) for cars in weeks))


def test_a_resumed_replay_collects_each_car_once_on_one_of_its_days_and_counts_every_working_day():
    class StopsAfterTwoDays(Recorder):
        def changed_day(self, number, study):
            super().changed_day(number, study)
            if study.runs_done == 2:
                run.cancel()

    cars, archive = tiny_week(3, known_on_monday=False), Archive(Store(), codec)
    cars = [replace(car, last_date=car.last_date + (day(2) - day(0))) for car in cars]
    run = StudyRun(Brief("replay", "Week", (BASE,), ONE_TRUCK.changed(days_off=["Tuesday"])), cars)
    saved = archive.begin(run)
    assert run.run(InProcess(), StopsAfterTwoDays(archive, saved.study_id)).state == "stopped"
    again, saved = archive.resume(saved.study_id)
    study = again.run(InProcess(), saved)
    data = json.loads("".join(study_json(study, lambda number: archive.plans(saved.study_id, study, number), 0)))
    assert [each["date"] for each in data["days"]] == [str(day(number)) for number in (0, 2, 3, 4, 5)]
    collected, by_dealer = Counter(), {car.dealer: car for car in cars}
    for each in data["days"]:
        plan = each["plan"]
        taken = [stop for truck in plan["trucks"] for trip in truck["trips"] for stop in trip["stops"]] + plan[
            "brokered"
        ]
        collected.update(entry["dealer"] for entry in taken)
        for own in (by_dealer[entry["dealer"]] for entry in (*taken, *plan["waiting"])):
            assert str(own.date) <= each["date"] <= str(own.last_date)
    assert collected == Counter(by_dealer.keys())
    assert data["totals"]["total"] == pytest.approx(
        sum(each["plan"]["cost"]["total"] for each in data["days"]), abs=0.05
    )
    assert data["all_to_brokers"]["cash"] == sum(car.broker_price for car in cars)


def test_a_day_knows_nothing_of_the_cars_that_come_later():
    cars = tiny_week(5, known_on_monday=False)
    first, alone = (replayed(some).days[0].results[0] for some in (cars, [car for car in cars if car.date == day(0)]))
    assert (first.routes, first.waiting) == (alone.routes, alone.waiting)


def test_a_scenario_gives_sellers_more_days_within_the_lists_own():
    cars = [replace(car, date=day(2 * (n % 3)), last_date=None) for n, car in enumerate(tiny_week(3, True))]
    none, everyone = Scenario(name="None", leeway_days=2, leeway_percent=0), Scenario(name="All", leeway_days=2)
    study = replayed(cars, scenarios=(BASE, none, everyone), kind="scenarios")
    assert [each.date for each in study.days] == [day(0), day(2), day(4)]
    assert total_of(study, 2) < total_of(study, 1) == pytest.approx(total_of(replayed(cars)))
    assert sum(each.results[2].figures.cars for each in study.days) == len(cars)
    assert any("forecast" in note for note in notes(study, 0))
