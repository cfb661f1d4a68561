import csv
import io
from dataclasses import replace

from elv_core.intake.car_list.headings import TEMPLATE
from elv_core.intake.car_list.reading import read_list
from elv_core.language import speaking
from elv_core.model.brokers import Rate, RateCard
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.office.history.history_csv import cars_as_served, cars_to_study, history_csv
from elv_core.office.tracking.reports import Kind
from tests.days import car, tiny_day
from tests.office.history.sending import of_broker, plan_of, saved_day, send, tap


def mixed_day():
    reports = (tap(Kind.FAILED, 490, 0), tap(Kind.LOADED, 530, 1), of_broker(Kind.LOADED, 2), of_broker(Kind.LOADED, 5))
    send(*reports, plan=plan_of(cancelled=[3]))
    return saved_day()


def test_each_car_has_its_fate_and_only_a_report_gives_a_carrier_and_a_cost():
    day = mixed_day()
    rows = csv.DictReader(io.StringIO(history_csv([day])))
    assert [(row["status"], row["assigned_to"], row["collected_by"], row["actual_cost"]) for row in rows] == [
        ("failed", "T1", "", ""),
        ("collected", "T1", "T1", "80.00"),
        ("collected", "Nord", "Nord", "60.00"),
        ("cancelled", "", "", ""),
        ("planned", "Nord", "", ""),
        ("collected", "broker", "broker", "95.50"),
    ]
    with speaking("fr"):
        in_french = history_csv([day])
    assert in_french == history_csv([day])


def test_a_price_from_the_day_s_rate_card_is_written_on_its_row():
    day = replace(tiny_day([car(broker_price=None)]), rates=RateCard((Rate("Sud", "", 45),)))
    send(plan=Plan(day))
    [row] = csv.DictReader(io.StringIO(history_csv([saved_day()])))
    assert (row["broker"], row["broker_price"]) == ("Sud", "45.00")


def test_the_shares_of_a_trip_add_up_to_the_cent():
    plan = Plan.of_routes(tiny_day(trucks=[Truck(name="T1", trip_cost=60, km_cost=1)]), {"T1": [(0, 1, 2)]})
    send(*(tap(Kind.LOADED, 510 + 30 * number, number) for number in range(3)), plan=plan)
    assert [each.actual_cost for each in cars_as_served(saved_day()).values()] == [33.33, 33.34, 33.33]


def test_an_empty_period_still_has_its_columns():
    assert history_csv([]).strip().split(",")[:12] == [*TEMPLATE, "date", "collected_by", "actual_cost", "status"]


def test_a_study_gets_the_same_cars_from_the_file_as_from_the_saved_day():
    from_file = read_list(history_csv([mixed_day()]).encode(), many_days=True).cars
    assert [(car.dealer, car.actual_cost) for car in from_file] == [("B", 80), ("C", 60), ("E", None), ("F", 95.5)]
    assert list(from_file) == cars_to_study(saved_day())
