"""Changes of window, and quotes, held against brute force."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest

from elv_core import check_plan, load_settings, plan_day, read_list
from elv_core.calls.quotes import quote_day
from elv_core.calls.suggestions import WORTH_A_CALL, calls_worth_making
from elv_core.calls.usual_windows import in_window, usual_variants, with_car
from elv_core.dispatch.placings import Mover, best_of
from elv_core.folders import APP_FOLDER, DATA_FOLDER
from elv_core.model.cars import Car
from elv_core.model.settings import Settings, Truck
from elv_core.solvers.contract import Options, Run
from tests.days import brute_force

pytestmark = pytest.mark.slow

ONE_TRUCK = Settings(trucks=[Truck(name="T1")])
HEADER = "dealer,postal_code,opens,closes,four_wheel_drive,size,towable,broker_price\n"
# Two neighbours far from the yard, whose windows keep them off one trip.
APART = f"{HEADER}Early,J7C 2J1,08:00,09:00,no,small,yes,300\nLate,J7C 2J1,19:00,19:00,no,small,yes,300\n"
TOGETHER = APART.replace("19:00,19:00", "08:00,12:00")


def planned(text):
    return plan_day(read_list(text.encode()).cars, ONE_TRUCK)


def calls_for(plan):
    return calls_worth_making(plan, Run(Options(time_limit=600)))


def test_each_saving_is_that_of_the_best_plan_with_that_one_change():
    plan = planned(APART)
    calls = calls_for(plan)
    assert [call.car for call in calls] == [1]  # Early cannot join Late: two cars are not unloaded by 20:00
    for call in calls:
        variants = usual_variants(plan.problem.cars[call.car])
        best = min(brute_force(with_car(plan.problem, call.car, variant)).cost.total for variant in variants)
        assert call.saving == pytest.approx(plan.cost.total - best, abs=0.01)
        assert (check_plan(call.plan), call.saving >= WORTH_A_CALL) == ([], True)
        assert call.plan.problem.cars[1 - call.car] == plan.problem.cars[1 - call.car]


def test_after_a_drag_a_saving_is_still_that_of_the_call_alone():
    """Dragging one neighbour onto a trip of its own leaves a plan that any re-plan would better."""
    neighbours = "".join(f"{name},H7P 5H5,12:00,16:00,no,small,yes,300\n" for name in ("Left", "Right"))
    plan = planned(APART + neighbours)
    dragged = best_of(Mover(plan, 2).new_trips("T1")).made()
    assert dragged.cost.total > plan.cost.total + WORTH_A_CALL
    assert [call.saving for call in calls_for(dragged)] == pytest.approx([call.saving for call in calls_for(plan)])


def test_a_day_whose_windows_suit_needs_no_call():
    assert calls_for(planned(TOGETHER)) == []


def test_bettering_a_poor_plan_is_not_credited_to_a_call():
    assert calls_for(replace(planned(TOGETHER), trips=(), lower_bound=None)) == []


@pytest.mark.parametrize(
    ("window", "expected"),
    [((480, 720), (480, 720, ())), ((720, 960), (780, 960, ())), ((600, 900), (600, 900, ((720, 780),)))],
)
def test_closed_hours_hold_in_another_window(window, expected):
    moved = in_window(Car("A", 480, 1020, closed=((720, 780),)), window)
    assert (moved.opens, moved.closes, moved.closed) == expected


def test_a_quote_is_what_the_car_adds_in_each_window_beside_the_brokers_price():
    plan = planned(TOGETHER)
    quoted = quote_day(plan, replace(plan.problem.cars[0], dealer="Bought", broker_price=1), seconds=600)
    assert (quoted.broker.price, [quote.car.opens for quote in quoted.quotes]) == (1, [480, 720, 960])
    for quote in quoted.quotes:
        ours = plan_day([*plan.problem.cars, replace(quote.car, broker_price=None)], ONE_TRUCK)
        assert quote.added == pytest.approx(ours.cost.total - plan.cost.total, abs=0.01)


def test_the_command_prints_savings_that_a_new_plan_bears_out():
    day, fleet = DATA_FOLDER / "days" / "J-2.csv", DATA_FOLDER / "settings" / "fleet-1-1.toml"
    command = [sys.executable, "-m", "elv_core.cli", "suggest", day, "--settings", fleet, "--json"]
    best = json.loads(subprocess.check_output(command, cwd=APP_FOLDER))["suggestions"][0]
    cars, settings = list(read_list(day).cars), load_settings(fleet)
    before = plan_day(cars, settings).cost.total
    window = tuple(60 * int(best[end][:2]) for end in ("opens", "closes"))
    cars[best["car"] - 1] = in_window(cars[best["car"] - 1], window)
    assert before - plan_day(cars, settings).cost.total == pytest.approx(best["saving"], abs=0.01)
