from dataclasses import replace

import pytest

from elv_core.intake.car_list.reading import CarList
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck
from elv_core.storage import SaveConflict, Store
from elv_ui.plan.out_of_date import changed_since_planning, made_today, with_working_trucks
from elv_ui.shell.session import Desk
from tests.days import car, tiny_day


@pytest.fixture
def desk():
    desk, problem = Desk(Store()), tiny_day()
    desk.save_settings(problem.settings)
    desk.car_list = CarList(problem.cars, name="monday.csv")
    desk.show(desk.keep(Plan(problem), "monday.csv"))
    return desk


def with_rules(settings, **rules):
    return settings.changed(rules=settings.rules.changed(**rules))


def test_a_truck_that_is_counted_out_comes_back_as_it_was():
    settings = Settings(trucks=[Truck(name="Red"), Truck(name="Blue", km_cost=9), Truck(name="Small", capacity=2)])
    fewer = with_working_trucks(settings, 1, capacity=3)
    assert [truck.name for truck in fewer.working_trucks] == ["Red", "Small"]
    assert with_working_trucks(fewer, 2, capacity=3) == settings
    assert [truck.name for truck in with_working_trucks(fewer, 3, capacity=3).working_trucks][:3] == [
        "Red",
        "Blue",
        "Small",
    ]


def test_each_changed_input_is_named(desk):
    assert made_today(desk)
    assert changed_since_planning(desk) == []
    desk.car_list = CarList(desk.car_list.cars[:-1])
    desk.rates = RateCard((Rate("Broker", "H", 50),))
    desk.settings = with_rules(desk.settings, loading_minutes=5)
    assert changed_since_planning(desk) == ["the list", "the broker prices", "the loading times"]


def test_a_car_added_during_the_day_does_not_date_the_plan(desk):
    desk.show(desk.keep(Plan(tiny_day([*desk.car_list.cars, car("Late")]))))
    assert changed_since_planning(desk) == []
    assert (Desk(Store()).shown.listed_cars, desk.shown.name) == (3, "monday.csv")


def test_a_new_desk_comes_back_to_the_plan_that_undo_left(desk):
    first = desk.shown.id
    desk.show(desk.keep(replace(desk.plan, method="changed")))
    assert Desk(Store()).plan.method == "changed"
    desk.undo()
    assert Desk(Store()).shown.id == desk.shown.id == first


def test_a_deleted_plan_is_not_come_back_to(desk):
    desk.store.delete_plan(desk.shown.id)
    assert Desk(Store()).plan is None


def test_changes_stay_on_their_desk_until_settled_and_overwrite_nobody(desk):
    other, idle = Desk(Store()), Desk(Store())
    desk.settings = with_rules(desk.settings, broker_surcharge=10)
    other.settings = with_rules(other.settings, broker_surcharge=20)
    assert Desk(Store()).settings.rules.broker_surcharge == 0
    desk.settle()
    with pytest.raises(SaveConflict):
        other.settle()
    idle.settle()
    assert {each.settings.rules.broker_surcharge for each in (desk, other, idle)} == {10}
