import datetime
import json

import pytest

from elv_core.model.brokers import Rate, RateCard
from elv_core.model.checker import check_plan
from elv_core.model.settings import Settings, Truck, Yard
from elv_core.office import DayKey, Office
from elv_core.office.days import verbs
from tests.cli.test_commands import elv as elv

pytestmark = pytest.mark.slow

TOMORROW = datetime.date(2027, 3, 10)
HEADER = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,date\n"
ROWS = {
    "Early": "H7P 5H5,08:00,11:00,no,small,yes,300",
    "Late": "H7L 4S4,16:00,18:00,no,small,yes,300",
    "New": "H7G 2T6,15:00,18:00,no,small,yes,300",
    "Night": "H7P 5H5,02:00,03:00,no,small,yes,",
}


@pytest.fixture(autouse=True)
def set_time(tmp_path, monkeypatch):
    monkeypatch.setenv("ELV_CLOCK", str(file := tmp_path / "clock"))
    file.write_text("2027-03-09T11:00")
    return file.write_text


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
    day = Office().day(DayKey(TOMORROW))
    assert (day.sent.number, day.sent.car_ids, day.sent.plan.problem.choices.cancelled) == (2, (1, 2, 3), {0})
    assert collected(send("Early", "Late")) == {"Early": 1, "Late": 2}


def test_at_noon_a_new_list_leaves_the_morning_as_it_was_driven(send, set_time):
    send("Early", "Late")
    before = Office().day(DayKey(TOMORROW)).sent.plan.carried[0]
    set_time("2027-03-10T12:00")
    Office().store.save_settings(Settings(trucks=[Truck(name="Other")]), 1)
    assert collected(send("Late", "New")) == {"Late": 1, "New": 2, "Early": 3}
    plan = Office().day(DayKey(TOMORROW)).sent.plan
    assert (plan.carried[0].truck, plan.carried[0].depart, check_plan(plan)) == (before.truck, before.depart, [])
    assert {plan.truck_of(1), plan.truck_of(2)} == {"Other"}


def test_sending_again_never_overwrites_what_was_reported(send):
    send("Early", "Late")
    (report,) = Office().collected(DayKey(TOMORROW), [1], when=8 * 60 + 50)
    assert collected(send("New", "Late")) == {"New": 1, "Late": 2, "Early": 3}
    day = Office().day(DayKey(TOMORROW))
    assert (day.sent.plan.truck_of(0), day.sent.plan.carried[0].stops[0].leave) == (report.truck, 8 * 60 + 50)
    assert [fate.car.dealer for fate in day.cars if fate.status == "collected"] == ["Early"]


def test_a_file_with_none_of_the_cars_of_a_day_under_way_needs_add_or_replace(send, set_time):
    send("Early", "Late")
    set_time("2027-03-10T12:00")
    assert "--add" in send("New", options=())
    assert set(collected(send("New", options=("--add",)))) == {"Early", "Late", "New"}
    assert set(collected(send("Night", options=("--replace",)))) == {"Early", "New"}


def test_a_date_that_reads_both_ways_is_refused_unless_a_flag_settles_it(send):
    dates = {"Late": "10/03/2027"}
    assert "--day-first" in send("Late", options=(), dates=dates)
    assert Office().find() == []
    assert collected(send("Late", dates=dates)) == {"Late": 1}
    assert [summary.key.date for summary in Office().find()] == [TOMORROW]


def test_an_edit_made_during_the_solve_is_planned_and_not_overwritten(send, monkeypatch):
    solve = verbs.plan_the_day

    def with_a_colleague_at_work(channel, request):
        Office().edit(2, {"opens": "17:00"})
        return solve(channel, request)

    monkeypatch.setattr(verbs, "plan_the_day", with_a_colleague_at_work)
    send("Early", "Late")
    assert Office().day(DayKey(TOMORROW)).sent.plan.problem.cars[1].opens == 17 * 60


def test_today_is_planned_from_now_unless_the_trucks_have_left(send, set_time):
    set_time("2027-03-10T12:00")
    assert collected(send("Early", "Late", options=())) == {"Late": 2}
    set_time("2027-03-11T12:00")
    assert collected(send("Early", "Late", options=("--already-left",))) == {"Early": 1, "Late": 2}


def test_an_office_begun_by_the_command_has_the_usual_rules_and_the_day_keeps_its_pace(send):
    send("Late", options=("--date", TOMORROW, "--slower", 40))
    send("Late", "New")
    assert Office().settings == Settings().with_usual_road_rules()
    assert Office().day(DayKey(TOMORROW)).sent.plan.problem.settings == Office().settings.slower_by(40)


def test_trucks_renamed_in_a_settings_file_are_the_same_trucks(send, set_time, tmp_path):
    def with_trucks(*names):
        (tmp_path / "fleet.toml").write_text("".join(f'[[trucks]]\nname = "{name}"\n' for name in names))
        return send("Early", "Late", options=("--date", TOMORROW, "--settings", "fleet.toml"))

    first = with_trucks("A", "B")
    set_time("2027-03-10T12:00")
    second = with_trucks("Ann", "Bob")
    assert [truck["name"] for truck in second["trucks"]] == ["Ann", "Bob"]
    assert list(second["links"]["trucks"].values()) == list(first["links"]["trucks"].values())


def test_the_dashboards_settings_and_rates_are_used_for_one_yard(send):
    trucks = [Truck(name="L1"), Truck(name="N1", yard="North")]
    Office().store.save_settings(Settings(yards=[Yard(), Yard(name="North")], trucks=trucks), 1)
    Office().store.save_rates(RateCard((Rate("Nuit", "H7", 55),)), 0)
    plan = send("Early", "Night", options=("--date", TOMORROW, "--yard", "north"))
    assert ([truck["name"] for truck in plan["trucks"]], plan["brokered"][0]["broker"]) == (["N1"], "Nuit")
    assert Office().day(DayKey(TOMORROW, "North")).sent.number == 1
    assert "Choose Laval or North" in send("Early", options=("--yard", "West"))


def test_a_dated_list_goes_to_its_own_day(send):
    later = TOMORROW + datetime.timedelta(days=1)
    dates = {"Early": TOMORROW, "Late": later}
    assert "--date" in send("Early", "Late", options=(), dates=dates)
    assert Office().find() == []
    assert collected(send("Early", "Late", dates=dates)) == {"Early": 1}
    assert collected(send("Late", options=(), dates=dates)) == {"Late": 1}
    assert [summary.key.date for summary in Office().find()] == [later, TOMORROW]


def test_an_empty_list_and_a_method_of_the_thesis_are_still_sent_by_a_new_office(send):
    assert collected(send()) == {}
    plan = send("Late", options=("--date", "2027-03-12", "--method", "heuristic"))
    assert (collected(plan), plan["method"]) == ({"Late": 1}, "best")
