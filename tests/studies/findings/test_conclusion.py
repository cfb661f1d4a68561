from dataclasses import replace

import pytest

from elv_core.errors import InputError
from elv_core.model.settings import Settings
from elv_core.studies.findings.caveats import problems
from elv_core.studies.findings.comparison import Difference, Verdict, against_base, rows_of
from elv_core.studies.findings.conclusion import conclusion
from elv_core.studies.scenarios.scenario import Scenario
from elv_core.studies.scenarios.setting_ranges import read_values, sweep_scenarios, values_in_steps
from tests.days import car, tiny_day
from tests.studies.studying import proven, tiny_study, unproven

CHEAP = Scenario(name="Cheap trips", trip_dollars=-20)
DEAR = Scenario(name="Dear fuel", km_dollars=1)


def change(scenario, **given):
    return against_base(rows_of(tiny_study(scenario, **given)))[1]


@pytest.mark.parametrize(
    ("scenario", "gap", "verdict"),
    [
        (CHEAP, 0, Verdict.CHEAPER),
        (CHEAP, 19.99, Verdict.CHEAPER),
        (CHEAP, 20, Verdict.TOO_CLOSE),
        (DEAR, 39.99, Verdict.DEARER),
        (DEAR, 40, Verdict.TOO_CLOSE),
        (Scenario(name="No effect", broker_dollars=5), 0, Verdict.SAME),
        (Scenario(name="No effect", broker_dollars=5), 1, Verdict.TOO_CLOSE),
    ],
)
def test_a_difference_counts_only_beyond_the_gaps(scenario, gap, verdict):
    assert change(scenario, planner=unproven(gap)).verdict is verdict


def test_a_saving_is_judged_against_the_base_s_gap_and_a_loss_against_the_scenario_s():
    def open_base(problem):
        return proven(problem, 50 if problem.settings == tiny_day().settings else 0)

    assert change(CHEAP, planner=open_base) == Difference(Verdict.TOO_CLOSE, -20, 0, -20, -20, 30)
    assert change(DEAR, planner=open_base) == Difference(Verdict.DEARER, 40, 0, 40, 40, 90)


def test_without_a_bound_nothing_is_called():
    assert change(DEAR, planner=lambda problem: replace(proven(problem), lower_bound=None)).verdict is Verdict.TOO_CLOSE


def test_under_another_penalty_only_cash_is_compared():
    lower = Scenario(name="No penalty", idle_penalty=0)
    assert change(lower, idle_penalty=1) == Difference(Verdict.OTHER_PENALTY, cash=0)
    assert "saves" not in conclusion(tiny_study(lower, idle_penalty=1))


def test_leaving_a_car_behind_is_no_saving():
    no_trucks = Scenario(name="No trucks", three_car_trucks=0)
    assert change(no_trucks, cars=[car(broker_price=None)]) == Difference(Verdict.OTHER_CARS)


def test_the_conclusion_names_the_largest_saving_and_the_largest_loss():
    study = tiny_study(Scenario(name="Slightly", trip_dollars=-1), DEAR, CHEAP)
    assert conclusion(study) == (
        "As things are, we pay $90 for the day. “Cheap trips” saves the most, $20 in all. “Dear fuel” adds $40 in all."
    )


@pytest.mark.slow
def test_open_gaps_give_a_range_and_no_winner_among_close_scenarios():
    study = tiny_study(Scenario(name="Nearly", trip_dollars=-18), CHEAP, planner=unproven(5))
    assert conclusion(study).endswith("“Cheap trips” saves $15 to $25 in all, about as much as “Nearly”.")
    assert "too close to call" in conclusion(tiny_study(CHEAP, planner=unproven(30)))


def test_a_proven_saving_of_half_a_dollar_is_one_figure():
    assert conclusion(tiny_study(Scenario(name="X", trip_dollars=-13.5), planner=unproven(1e-6))).endswith(
        "$14 in all."
    )


def test_a_penalty_sweep_prices_the_filling_of_the_trucks():
    cars = [car(name, broker_price=20) for name in "ABC"]
    scenarios = sweep_scenarios("idle_penalty", [0.4, 0, 0.1], tiny_day(idle_penalty=0.4).settings)
    assert [scenario.idle_penalty for scenario in scenarios] == [None, 0, 0.1]
    study = tiny_study(*scenarios[1:], cars=cars, kind="sweep", swept="idle_penalty", idle_penalty=0.4)
    assert conclusion(study) == (
        "As things are, we pay $90 for the day. Counting a truck and driver at $288 a day puts 100% of the cars on "
        "our trucks, against 0% at $0. We pay about $30 more for it, or $10 for each car taken from brokers."
    )


def test_a_penalty_that_pays_for_detours_is_warned_of():
    assert not problems(tiny_study(CHEAP))
    assert "drive further than needed" in problems(tiny_study(Scenario(name="Busy", idle_penalty=5)))[0]


def test_a_sweep_s_values_must_be_numbers_and_differ_from_today_s():
    assert read_values("0, −1.5 2") == [0, -1.5, 2]
    with pytest.raises(InputError, match="as numbers"):
        read_values("low, high")
    with pytest.raises(InputError, match="differs from today"):
        sweep_scenarios("shift_hours", [12], Settings())


def test_a_range_includes_both_of_its_ends():
    assert values_in_steps(-0.6, 0.6, 0.3) == [-0.6, -0.3, 0, 0.3, 0.6]
    for wrong in ((5, 0, 1), (0, 5, 0), (0, 1000, 1)):
        with pytest.raises(InputError, match="lower value to a higher"):
            values_in_steps(*wrong)


def margin_study(*margins):
    """The one trip reaches its last car just as the window closes. With a margin, that car goes to a broker."""
    cars = [car(name, closes=9 * 60 + 10) for name in "ABC"]
    scenarios = sweep_scenarios("margin_minutes", margins, tiny_day().settings)
    return tiny_study(*scenarios[1:], cars=cars, kind="sweep", swept="margin_minutes")


def test_the_smallest_margin_that_holds_is_named_with_its_cost():
    study = margin_study(0, 20, 25)
    assert [row.figures.own_cars for row in rows_of(study)] == [3, 2, 2]
    assert rows_of(study)[0].figures.holds < 0.7
    assert conclusion(study).endswith("that holds on 95 days in 100 is 20 min. It adds $90 in all.")


def test_no_margin_is_named_when_none_holds():
    study = margin_study(0, 20)
    [day] = study.days
    risky = {n: replace(each, figures=replace(each.figures, holds=0.9499)) for n, each in day.results.items()}
    words = conclusion(replace(study, days=(replace(day, results=risky),)))
    assert words.endswith("on 94 days in 100. No margin tried holds on 95 days in 100.")
