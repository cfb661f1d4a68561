import datetime
import json

import pytest

from elv_core.model.brokers import Rate, RateCard
from elv_core.model.checker import check_plan
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.storage import Store
from elv_core.workdays import DayKey, Workdays, under_way
from elv_core.workdays.facts.recording import outcome, record
from elv_core.workdays.facts.reports import Kind, Report
from tests.cli.test_commands import elv as elv

pytestmark = pytest.mark.slow

TOMORROW = datetime.date.today() + datetime.timedelta(days=1)
HEADER = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,date\n"
ROWS = {
    "Early": "H7P 5H5,08:00,09:00,no,small,yes,300",
    "Late": "H7L 4S4,16:00,18:00,no,small,yes,300",
    "New": "H7G 2T6,15:00,18:00,no,small,yes,300",
    "Night": "H7P 5H5,02:00,03:00,no,small,yes,",
}


@pytest.fixture
def send(elv, tmp_path):
    def run(*dealers, options=("--date", TOMORROW), dates=None):
        rows = (f"{dealer},{ROWS[dealer]},{(dates or {}).get(dealer, '')}\n" for dealer in dealers)
        (tmp_path / "list.csv").write_text(HEADER + "".join(rows), encoding="utf-8")
        status, output, errors = elv("plan", "list.csv", "--send", "--json", "--time-limit", 2, *options)
        return errors if status else json.loads(output)

    return run


def collected(plan):
    return {
        stop["dealer"]: stop["car"] for truck in plan["trucks"] for trip in truck["trips"] for stop in trip["stops"]
    }


def test_sending_again_makes_a_new_version_under_the_same_links(send):
    first, second = send("Early", "Late"), send("New", "Late")
    assert first["links"] == second["links"]
    assert list(first["links"]["trucks"]) == ["T1", "T2", "T3"]
    assert collected(second) == {"New": 1, "Late": 2}, "cars are numbered as the list has them"
    day = Workdays().day(DayKey(TOMORROW))
    assert (day.sent.number, day.sent.car_ids, day.sent.plan.problem.choices.cancelled) == (2, (3, 2, 1), {2})
    assert day.list_edit.saved.table.column("dealer") == ["New", "Late"]
    assert collected(send("Early", "Late")) == {"Early": 1, "Late": 2}


def test_at_noon_a_new_list_leaves_the_morning_as_it_was_driven(send, monkeypatch):
    send("Early", "Late")
    before = Workdays().day(DayKey(TOMORROW)).sent.plan.carried[0]
    monkeypatch.setattr(under_way, "minute_now", lambda day: 12 * 60)
    Store().save_settings(Settings(trucks=[Truck(name="Other")]), 0)
    assert collected(send("Late", "New")) == {"Late": 1, "New": 2, "Early": 3}
    plan = Workdays().day(DayKey(TOMORROW)).sent.plan
    assert (plan.carried[2].truck, plan.carried[2].depart, check_plan(plan)) == (before.truck, before.depart, [])
    assert {plan.truck_of(0), plan.truck_of(1)} == {"Other"}


def test_sending_again_never_overwrites_what_was_reported(send):
    send("Early", "Late")
    day = (workdays := Workdays()).day(DayKey(TOMORROW))
    truck = day.sent.plan.truck_of(0)
    record(workdays, day, [Report(Kind.LOADED, 1, 8 * 60 + 50, truck, trip=0, car=0)])
    assert collected(send("New", "Late")) == {"New": 1, "Late": 2, "Early": 3}
    day = workdays.day(day.key)
    assert (day.sent.plan.truck_of(2), day.sent.plan.carried[2].stops[0].leave) == (truck, 8 * 60 + 50)
    assert [car.car.dealer for car in outcome(day).cars if car.status == "collected"] == ["Early"]


def test_the_dashboards_settings_and_rates_are_used_for_one_yard(send):
    trucks = [Truck(name="L1"), Truck(name="N1", yard="North")]
    Store().save_settings(Settings(yards=[Yard(), Yard(name="North")], trucks=trucks), 0)
    Store().save_rates(RateCard((Rate("Nuit", "H7", 55),)), 0)
    plan = send("Early", "Night", options=("--date", TOMORROW, "--yard", "north"))
    assert ([truck["name"] for truck in plan["trucks"]], plan["brokered"][0]["broker"]) == (["N1"], "Nuit")
    assert Workdays().day(DayKey(TOMORROW, "North")).sent.number == 1
    assert "Choose Laval or North" in send("Early", options=("--yard", "West"))


def test_a_dated_list_goes_to_its_own_day(send):
    later = TOMORROW + datetime.timedelta(days=1)
    dates = {"Early": TOMORROW, "Late": later}
    assert "--date" in send("Early", "Late", options=(), dates=dates)
    assert Workdays().find() == []
    assert collected(send("Early", "Late", dates=dates)) == {"Early": 1}
    assert collected(send("Late", options=(), dates=dates)) == {"Late": 1}
    assert [summary.key.date for summary in Workdays().find()] == [later, TOMORROW]
