"""Advice on `tiny_day`: a full trip costs $90 and takes 130 of a shift's 720 minutes, and a broker asks $100 a car."""

import datetime

import pytest

from elv_core.model.settings import Truck
from elv_core.studies.findings.advice import advice_of, before_acting
from elv_core.studies.findings.caveats import notes
from elv_core.studies.findings.conclusion import conclusion
from elv_core.studies.scenarios.fleets import FleetQuestion
from tests.days import car
from tests.studies.studying import dated_cars, tiny_study

pytestmark = pytest.mark.slow

TWO = [Truck(name=name, trip_cost=50, km_cost=1) for name in ("T1", "T2")]


def advised(trucks=TWO, question=None, **given):
    return tiny_study(kind="fleet", fleets=question or FleetQuestion(), trucks=trucks, **given)


def points(study):
    return {str(heading): str(words) for heading, words in before_acting(study)}


def test_one_day_is_called_thin_evidence_first_and_gives_no_year():
    study = advised(idle_penalty=0.1)
    assert conclusion(study) == (
        "1 day is thin evidence: check this on a month of saved days before you buy or sell. Keep T1. Sell T2. "
        "That saves $72 of the day’s total of $221. We would pay the same, and lose $72 less to idle trucks."
    )
    assert "In a year" not in points(study)


def test_no_trucks_is_a_fleet_and_the_manager_is_told_what_that_leans_on():
    # Each day no trucks cost $300, one $680 and two $1,400. On the last, with a single car: $100, $760 and $1,480.
    study = advised(cars=[*dated_cars(4), car(date=datetime.date(2018, 11, 5))], idle_penalty=1)
    assert conclusion(study).startswith("Sell every truck, and send all cars to brokers. That saves $5,7")
    said, advice = points(study), advice_of(study)
    assert (advice.year.working_days, advice.year.least) == (260, 260 * 1100)
    assert said["Brokers"].startswith("They would take 3 cars on the busiest day, against 0 with today’s fleet.")
    one_truck = advice.one_larger.figures.total
    assert advice.truck_pays_under == pytest.approx(720 - (one_truck - 1300) / 5)
    assert advice.turns[advice.one_larger] == pytest.approx(100 * (one_truck / 1300 - 1), abs=1)
    assert said["How sure"].startswith("It is proven the best of all")


def test_a_limit_on_brokers_keeps_a_truck():
    study = advised(question=FleetQuestion(most_brokered=2), idle_penalty=1)
    assert "Keep T1. Sell T2." in conclusion(study)
    assert points(study)["Brokers"].endswith("Their limit is 2.")


def test_a_limit_that_no_fleet_meets_is_said():
    study = advised([], FleetQuestion(most_bought=0, most_brokered=2))
    assert "more than the 2 that they can take" in points(study)["Brokers"]


def test_a_truck_is_added_where_it_pays_with_the_most_that_it_may_cost():
    trucks = [Truck(name="T1", trip_cost=50, km_cost=1, max_trips=1)]
    study = advised(trucks, cars=[car(name) for name in "ABCDEF"], idle_penalty=0.1)
    assert "Keep T1. Add 1 three-car truck like T1. That saves $151" in conclusion(study)
    assert "cost under $223 a day" in points(study)["Another truck"]
    assert "once they fall by about 51%" in points(study)["Their prices"]


def test_a_fleet_is_never_picked_for_leaving_cars_behind():
    assert len(advice_of(advised(cars=[car(broker_price=None)], idle_penalty=1)).moves.keep) == 1


def test_where_trucks_are_free_the_smaller_of_equals_wins_with_a_warning():
    study = advised()
    assert conclusion(study).endswith("Keep T1. Sell T2. It costs the same as today’s fleet.")
    assert any("costs nothing to own" in note for note in notes(study, 0.8))
