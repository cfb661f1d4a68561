import json

import pytest

from tests.cli.test_commands import elv as elv

pytestmark = pytest.mark.slow

# Every broker is cheaper than a trip.
LIST = """dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price,date,last_date
Gone,H7P 5H5,08:00,18:00,no,small,yes,5,2027-03-08,2027-03-08
Patient,J7Z 5T3,08:00,18:00,no,small,yes,5,2027-03-08,2027-03-10
Due,H7L 4S4,08:00,18:00,no,small,yes,5,2027-03-09,2027-03-09
"""


def named(plan, key):
    return [(entry["car"], entry["dealer"]) for entry in plan[key]]


@pytest.fixture
def run(elv, tmp_path, monkeypatch):
    (tmp_path / "list.csv").write_text(LIST)
    monkeypatch.setenv("ELV_CLOCK", str(clock := tmp_path / "clock"))

    def command(*arguments, today="2027-03-09"):
        clock.write_text(f"{today}T06:00")
        status, output, errors = elv(*arguments, "--json", "--time-limit", 2)
        assert not status, errors
        return json.loads(output)

    return command


@pytest.mark.parametrize("send", [(), ("--send",)])
def test_a_date_takes_the_earlier_rows_that_may_still_come(run, send):
    plan = run("plan", "list.csv", "--date", "2027-03-09", *send)
    assert [[dealer for _car, dealer in named(plan, key)] for key in ("brokered", "waiting")] == [["Due"], ["Patient"]]
    last = run("plan", "list.csv", "--date", "2027-03-10", *send, today="2027-03-10")
    assert (named(last, "brokered"), last["waiting"]) == ([(1, "Patient")], [])


def test_a_replay_on_an_own_table_runs_on_until_the_last_car_is_due(run, tmp_path):
    places = ("Laval", "Gone", "Patient", "Due")
    legs = [f"{start},{end},30,30" for start in places for end in places if start != end]
    (tmp_path / "table.csv").write_text("\n".join(["from,to,km,minutes", *legs]))
    days = run("replay", "list.csv", "--matrix", "table.csv", "--workers", 1)["days"]
    assert [(day["date"][-2:], named(day["plan"], "brokered"), named(day["plan"], "waiting")) for day in days] == [
        ("08", [(1, "Gone")], [(2, "Patient")]),
        ("09", [(2, "Due")], [(1, "Patient")]),
        ("10", [(1, "Patient")], []),
    ]
