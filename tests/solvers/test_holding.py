import random
from dataclasses import replace

import pytest

from elv_core import InputError, load_settings, read_list
from elv_core.exports.plan.json_data import plan_json
from elv_core.exports.plan.terminal_text import summary
from elv_core.folders import DATA_FOLDER
from elv_core.model.choices import Choices
from elv_core.model.driving import drive
from elv_core.model.plan import Plan
from elv_core.model.risk import holding_sentence, holds, risk_of
from elv_core.model.settings import Break, Truck
from elv_core.planning import build_problem
from elv_core.solvers import solve
from elv_core.solvers.arranging import rearranged
from elv_core.solvers.contract import Options
from elv_core.storage.codec import plan_from_json, plan_to_json
from tests.days import brute_force, car, random_day, tiny_day, with_random_choices

QUICK = Options(time_limit=2)


def short_shift(cars=None, **rules):
    """Three cars on one trip fill the shift to the minute, so it runs over on half the days. Two leave 40 minutes."""
    truck = Truck(name="T1", trip_cost=50, km_cost=1, shift_end=8 * 60 + 130)
    return tiny_day(cars, [truck], **{"holds": 0.95, **rules})


def must_hold(problem):
    settings = problem.settings
    return replace(problem, settings=settings.changed(rules=settings.rules.changed(holds=0.95)))


def sample_day(name):
    settings = load_settings(DATA_FOLDER / "settings" / "road-2-1.toml")
    return build_problem(read_list(DATA_FOLDER / "days" / f"{name}.csv").cars, settings)


def test_a_plan_that_holds_says_what_it_costs_and_is_not_called_optimal():
    plan = solve(short_shift(), QUICK)
    assert (plan.cost.total, plan.lower_bound, plan.status) == (180, pytest.approx(90, abs=0.01), "feasible")
    assert holds(plan)
    assert "It costs $90.00 more than the cheapest possible plan." in summary(plan_from_json(plan_to_json(plan)))


def test_the_cheapest_plan_is_optimal_if_it_holds():
    plan = solve(tiny_day(holds=0.95), QUICK)
    assert (plan.status, plan.cost.total) == ("optimal", 90)
    assert "costs nothing extra" in holding_sentence(plan)


def test_no_car_is_left_behind_to_make_a_plan_hold():
    plan = solve(short_shift([car(name, broker_price=None) for name in "ABC"]), QUICK)
    assert (plan.uncollected, holds(plan)) == ((), False)
    assert holding_sentence(plan).startswith("No plan was found that holds on 95 of 100 days.")


def test_a_plan_made_by_hand_does_not_claim_that_none_holds():
    assert "short of the 95" in holding_sentence(Plan.of_routes(short_shift(), {"T1": [(0, 1, 2)]}))


def test_an_appointment_that_cannot_be_kept_goes_to_a_broker_and_its_neighbour_stays():
    plan = solve(tiny_day([car("A", 490, 490), car("B"), car("C")], holds=0.95), QUICK)
    assert (set(plan.carried), holds(plan)) == ({1, 2}, True)


def test_the_risk_of_a_locked_trip_does_not_upset_the_rest():
    day = tiny_day([car("A", 490, 490), car("B"), car("C")], holds=0.95)
    plan = solve(replace(day, choices=Choices(locked=(drive(day, day.trucks["T1"], (0,), 480),))), QUICK)
    assert (set(plan.carried), plan.status, holds(plan)) == ({0, 1, 2}, "optimal", False)


def test_a_break_waits_if_it_would_make_the_next_trip_tight():
    cars, lunch = [car("A", 480, 525)], [Break(earliest="08:00", latest="10:00")]
    plans = [Plan.of_routes(tiny_day(cars, breaks=lunch, holds=share), {"T1": [(0,)]}) for share in (0, 0.95)]
    assert [plan.trips[0].depart for plan in plans] == [510, 480]


def test_keeping_the_old_times_never_stops_a_plan_from_holding():
    day = tiny_day([car("A", 480, 600)], holds=0.95)
    kept = rearranged(
        Plan.of_routes(day, {"T1": [(0,)]}), lambda *_: 0, lambda: True, [drive(day, day.trucks["T1"], (0,), 590)]
    )
    assert holds(kept)


@pytest.mark.parametrize("seed", range(25))
def test_the_bound_is_that_of_all_plans_and_no_more_cars_are_left(seed):
    problem = must_hold(random_day(seed, road_rules=True))
    problem = with_random_choices(problem, seed) if seed % 2 else problem
    plan, least = solve(problem, QUICK), brute_force(problem)
    bound = plan.steady_bound if problem.prices_moves else plan.lower_bound
    assert len(plan.uncollected) == len(least.uncollected)
    assert bound == pytest.approx(least.steady_total, abs=0.01)
    assert holds(plan) or problem.choices or plan.uncollected or not all(problem.offers)


def holds_when_driven(plan, days=2000):
    """The model's rules for a day without closed hours, driven one day at a time on other draws."""
    rng, problem = random.Random(7), plan.problem
    rush_hours = problem.settings.travel.rush_hours

    def drawn(minutes):
        return minutes * rng.lognormvariate(-(0.19**2) / 2, 0.19)

    def arrival(now, left):
        for rush in rush_hours:
            for until, factor in ((rush.start, 1), (rush.end, rush.factor)):
                covered = min(left, max(0, until - now) / factor)
                now, left = now + covered * factor, left - covered
        return now + left

    def holds_for(truck, rests):
        now, work = 0, [(trip.depart, trip) for trip in plan.trips_of(truck.name)] + rests
        for start, item in sorted(work, key=lambda entry: entry[0]):
            now = max(now, start)
            if isinstance(item, int):
                now += item
                continue
            for leg in problem.legs(truck, item.load):
                now = arrival(now, drawn(problem.table.minutes[leg]))
                if leg[1] in item.load:
                    if now > problem.cars[leg[1]].closes:
                        return False
                    now = max(now, problem.cars[leg[1]].opens) + drawn(problem.loading_minutes(leg[1]))
            if (now := now + drawn(problem.unloading_minutes(item.load))) > truck.shift_end:
                return False
        return True

    rests = {name: [(rest.start, rest.minutes) for rest in plan.breaks_of(name)] for name in problem.trucks}
    return sum(all(holds_for(truck, rests[name]) for name, truck in problem.trucks.items()) for _ in range(days)) / days


def test_another_simulation_agrees_and_the_routes_alone_give_the_plan_again():
    plan = solve(must_hold(sample_day("day-40")), Options(time_limit=3))
    assert plan.cheapest_total < plan.cost.total
    assert holds_when_driven(plan) == pytest.approx(1 - risk_of(plan).any_trouble, abs=0.015)
    assert holds(plan)
    assert Plan.of_routes(plan.problem, plan.routes).trips == plan.trips


def test_a_plan_holds_even_if_it_is_stopped_at_once():
    assert holds(solve(must_hold(sample_day("day-59")), stop_requested=lambda: True))


def test_the_thesis_methods_refuse_the_rule():
    with pytest.raises(InputError, match="must hold"):
        solve(short_shift(), Options("heuristic"))


def test_a_plan_that_is_good_enough_ends_the_solve():
    first = solve(sample_day("open-50"), Options(time_limit=600, good_enough=0.05))
    assert 0 < first.gap < 0.05 * first.cost.total


def test_the_json_speaks_of_holding_only_under_the_rule():
    stated = plan_json(solve(short_shift(), QUICK))["holds"]
    assert (stated["asked"], stated["met"], stated["extra_cost"]) == (0.95, True, {"least": 90, "most": 90})
    assert "holds" not in plan_json(Plan(tiny_day()))
