from dataclasses import replace

import pytest

from elv_core.errors import InputError
from elv_core.model.brokers import Offer, Rate, RateCard
from elv_core.model.settings import Settings
from elv_core.studies.scenarios.in_words import changes_in_words
from elv_core.studies.scenarios.reading import read_scenarios, write_scenarios
from elv_core.studies.scenarios.scenario import BASE, Scenario
from elv_core.studies.scenarios.usual import THESIS_SCENARIOS
from elv_core.studies.study import Brief
from tests.days import car, tiny_day

RATES = RateCard((Rate("Nord", "", 60), Rate("Sud", "", 70)))


def test_the_thesis_scenarios_are_its_table_6_4():
    day = replace(tiny_day(), settings=Settings())
    found = []
    for scenario in THESIS_SCENARIOS:
        problem = scenario.apply(day)
        trucks = sorted(problem.trucks.values(), key=lambda truck: -truck.capacity)
        costs = {truck.capacity: (truck.trip_cost, round(truck.km_cost, 2)) for truck in trucks}
        found.append((problem.offers[0].price - 100, [truck.capacity for truck in trucks], costs))
    usual = {3: (75, 2.6), 2: (60, 2.4)}
    assert found == [
        (0, [3, 3, 2], usual),
        (10, [3, 3, 2], usual),
        (-10, [3, 3, 2], usual),
        (0, [3, 3, 2], {3: (80, 2.6), 2: (65, 2.4)}),
        (0, [3, 3, 2], {3: (75, 2.9), 2: (60, 2.7)}),
        (0, [3, 3, 2], {3: (70, 2.6), 2: (55, 2.4)}),
        (0, [3, 3, 2], {3: (75, 2.3), 2: (60, 2.1)}),
        (0, [3, 2], usual),
        (0, [3, 3, 2, 2], usual),
        (0, [3, 2, 2], usual),
        (0, [2, 2], {2: (60, 2.4)}),
    ]


@pytest.mark.parametrize(
    ("changes", "offers"),
    [
        ({"broker_percent": 50}, (Offer(None, 150), Offer("Nord", 90))),
        ({"broker_dollars": -80}, (Offer(None, 20), Offer("Nord", 0))),
        ({"broker": "Nord", "broker_dollars": 15}, (Offer(None, 100), Offer("Sud", 70))),
    ],
)
def test_broker_prices_change_for_all_or_for_one(changes, offers):
    day = replace(tiny_day([car("Priced"), car("On the card", broker_price=None)]), rates=RATES)
    assert Scenario(name="X", **changes).apply(day).offers == offers


def test_one_broker_s_change_reaches_the_prices_on_the_list_that_name_it():
    day = replace(tiny_day([car("A", broker="Nord"), car("B")]), rates=RATES)
    offers = Scenario(name="X", broker="Nord", broker_percent=10).apply(day).offers
    assert [offer.price for offer in offers] == pytest.approx([110, 100])


def test_rush_factors_change_one_by_one_or_all_at_once():
    rushes = [{"start": "07:00", "end": "09:00", "factor": 1.2}, {"start": "15:00", "end": "18:00", "factor": 1.25}]
    settings = Settings(travel={"rush_hours": rushes})

    def factors(given):
        return [rush.factor for rush in Scenario(name="X", rush_factors=given).settings(settings).travel.rush_hours]

    assert (factors(1.5), factors([1, 2])) == ([1.5, 1.5], [1, 2])
    with pytest.raises(InputError, match="one factor for each"):
        factors([1, 2, 3])


def test_times_change_and_the_base_does_not():
    day = tiny_day([car("A"), car("B", loading_minutes=7)])
    scenario = Scenario(name="X", shift_hours=7.5, loading_minutes=0, speed_percent=-20, idle_penalty=2)
    changed = scenario.apply(day)
    assert changed.trucks["T1"].shift_end == 15 * 60 + 30
    assert [changed.loading_minutes(0), changed.loading_minutes(1)] == [0, 7]
    assert (changed.table.minutes[0, 1], changed.table.km[0, 1]) == (13, 10)
    assert changed.settings.rules.idle_penalty == 2
    assert (day.settings, day.table.minutes[0, 1]) == (tiny_day().settings, 10)
    assert changes_in_words(scenario, day.settings) == (
        "shifts of 7.5 h, a truck and driver at $1,440 a day, speed −20%, 0 min to load a car"
    )


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (Scenario(name="X", broker="Est"), "not on the rate card"),
        (Scenario(name="X", shift_hours=17), "past midnight"),
        (Scenario(name="X", three_car_trucks=100), "past their limits"),
        (Scenario(name="X", rush_factors=1.5), "the settings have none"),
        (Scenario(name="Base"), 'Two scenarios are named "Base"'),
    ],
)
def test_an_impossible_scenario_is_refused_before_anything_is_solved(scenario, message):
    with pytest.raises(InputError, match=message):
        Brief("scenarios", "", (BASE, scenario), Settings(), RATES)


def test_scenarios_go_to_a_file_and_back():
    assert read_scenarios(write_scenarios(THESIS_SCENARIOS).encode()) == THESIS_SCENARIOS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            '[[scenarios]]\nname = "X"\ntwo_car_trucks = -1',
            '"X", two_car_trucks: it must be at least 0',
        ),
        ('[[scenarios]]\nname = "X"\nshift_hour = 8', 'The nearest is "shift_hours"'),
        ("[[scenarios]]\nshift_hours = 8", "name: it is missing"),
        ("scenarios = 3", "needs a line"),
        ("name =", "cannot be read"),
    ],
)
def test_a_faulty_scenarios_file_says_what_to_mend(text, message):
    with pytest.raises(InputError, match=message):
        read_scenarios(text.encode())
