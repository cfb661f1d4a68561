import itertools
from dataclasses import replace

import pytest

from elv_core.dispatch.drafts import without_margins
from elv_core.dispatch.margins import waive_margin
from elv_core.dispatch.placings import Mover, places_for
from elv_core.dispatch.reasons import margin_alone, reason
from elv_core.dispatch.replan import replan
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.settings import Break
from elv_core.planning import plan_warnings
from tests.days import car, random_day, tiny_day
from tests.exhaustive import brute_force


def test_each_place_has_its_cost_or_its_rule():
    cars = [car("A", closes=500), car("B"), car("C"), car("D"), car("E", closes=700)]
    day = tiny_day(cars, breaks=[Break(earliest="13:00", latest="14:00")])
    plan = Plan.of_routes(day, {"T1": [(0,), (1, 2, 3)]})
    found = [(bool(one.trip), one.position, one.rule or one.extra_total) for one in places_for(plan, 4)]
    assert found == [(True, 1, -90), (True, 0, "Full"), (False, 0, "Too late"), (False, 1, -30), (False, 2, -30)]


def test_a_move_by_hand_spends_the_margin_with_a_warning_and_loses_the_bound():
    day = tiny_day([car("A", closes=540), car("B", four_wheel_drive=True)], margin_minutes=30)
    before = replace(Plan.of_routes(day, {"T1": [(0,)]}), lower_bound=100)
    after = Mover(before, 1).join(before.trips[0], 0).made()
    assert (after.problem.choices.margin_waived, after.lower_bound, check_plan(after)) == ({0}, None, [])
    assert plan_warnings(after) == [
        "T1 spends the margin at A: loading starts at 08:40, and the window closes at 09:00."
    ]


@pytest.mark.parametrize("tight", [car(closes=500, broker_price=None), car(opens=1140, broker_price=None)])
def test_a_margin_that_alone_leaves_a_car_uncollected_is_named_and_can_be_waived(tight):
    plan = Plan(tiny_day([tight], margin_minutes=30))
    assert reason(plan, 0).startswith("Only the margin of 30 min keeps it off our trucks.")
    assert replan(plan, waive_margin(plan, 0)).uncollected == ()


def test_the_margin_is_not_blamed_for_a_window_that_is_missed_anyway():
    assert not margin_alone(Plan(tiny_day([car(closes=485, broker_price=None)], margin_minutes=30)), 0)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_a_place_is_offered_exactly_if_the_checker_would_take_it(seed):
    plan = brute_force(random_day(seed, most_cars=5, road_rules=True))
    loose = without_margins(plan).problem
    for moved in range(len(plan.problem.cars)):
        rest = {name: [tuple(k for k in load if k != moved) for load in day] for name, day in plan.routes.items()}
        for place in places_for(plan, moved):
            if place.plan:
                assert (check_plan(place.plan), place.plan.truck_of(moved)) == ([], place.truck)
            elif place.truck:
                day, at = rest[place.truck], place.position
                days = [[*day[:at], (moved,), *day[at:]]]
                if place.trip:
                    n = plan.trips_of(place.truck).index(place.trip)
                    places = [at] if moved in place.trip.load else range(len(day[n]) + 1)
                    days = [[*day[:n], (*day[n][:k], moved, *day[n][k:]), *day[n + 1 :]] for k in places]
                for tried in days:
                    routes = {
                        name: list(filter(None, loads))
                        for name, loads in itertools.chain(rest.items(), [(place.truck, tried)])
                    }
                    assert check_plan(Plan.of_routes(loose, routes))
