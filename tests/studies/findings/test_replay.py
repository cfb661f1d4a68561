from dataclasses import replace

import pytest

from elv_core.errors import InputError
from elv_core.model.settings import Settings
from elv_core.studies.findings.conclusion import conclusion
from elv_core.studies.findings.replay import actual_carriers, against_actual, against_brokers, replayed_days
from elv_core.studies.really_done import Actual, actual_of
from elv_core.studies.study import split_days
from tests.days import car
from tests.studies.studying import dated_cars, tiny_study


def replay(cars, **rules):
    return tiny_study(kind="replay", cars=cars, **rules)


def test_days_are_set_against_brokers_in_cash_and_in_total():
    assert conclusion(replay(dated_cars(2), idle_penalty=0.1)) == (
        "Over 2 days, the plans pay $180 and put 100% of the cars on our own trucks. "
        "Brokers alone would charge $600, which is $420 more. We would then lose $26 more to idle trucks."
    )


def test_a_day_with_a_missing_actual_cost_is_left_out_of_both_sides():
    cars = dated_cars(2, actual_cost=40)
    cars[-1] = replace(cars[-1], actual_cost=None)
    study = replay(cars)
    match = against_actual(replayed_days(study))
    assert (match.days, match.cash, match.planned.cash) == (1, 120, 90)
    assert conclusion(study).endswith("on which they pay $90. We really paid $120, which is $30 more.")


def test_a_day_that_brokers_could_not_finish_is_not_set_against_them():
    cars = dated_cars(2)
    cars[0] = replace(cars[0], broker_price=None)
    match = against_brokers(replayed_days(replay(cars)))
    assert (match.days, match.cash, match.planned.cash) == (1, 300, 90)


def test_a_plan_that_leaves_a_car_is_not_set_against_what_was_spent():
    cars = dated_cars(1, actual_cost=40, broker_price=None, opens=0, closes=1)
    assert against_actual(replayed_days(replay(cars))) is None


def test_carriers_are_our_trucks_or_brokers():
    cars = [car(collected_by=name) for name in ("t1", "T1", "Camion 2", "own", "Truck Stop Towing")]
    assert actual_of(cars, Settings()) == Actual(None, {"T1": 2, "Camion 2": 1, "own": 1}, {"Truck Stop Towing": 1})
    assert actual_of([*cars, car()], Settings()) == Actual(None, None, None)
    assert actual_of([car()], Settings()) is None


def test_carriers_add_up_over_the_days():
    carriers = actual_carriers(replayed_days(replay(dated_cars(2, collected_by="Nord"))))
    assert (carriers.days, carriers.brokered, carriers.planned.cars_by_truck) == (2, {"Nord": 6}, {"T1": 6})


def test_days_come_in_order_and_no_car_may_lack_its_date():
    assert [date.day for date in split_days(dated_cars(3)[::-1])] == [1, 2, 3]
    with pytest.raises(InputError, match="Lost's car has no date"):
        split_days([*dated_cars(2), car("Lost")])
