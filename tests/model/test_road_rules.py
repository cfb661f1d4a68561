import itertools
from dataclasses import replace

import pytest

from elv_core.errors import InputError
from elv_core.model.checker import check_plan
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.settings import Break, RushHour, Settings, Truck
from elv_core.model.shifts import Rest
from elv_core.model.timing import NEVER, windows
from tests.days import car, random_day, tiny_day, with_random_choices
from tests.exhaustive import brute_force, cheapest_days, ticked_arrival

LUNCH = Break(earliest="08:30", latest="09:00", minutes=30)


def broken(problem, *loads):
    return [violation.rule for violation in check_plan(Plan.of_routes(problem, {"T1": loads}))]


def test_a_rush_hour_slows_only_the_part_of_a_leg_that_lies_in_it():
    rush_hours = (RushHour(start="07:00", end="09:00", factor=1.2), RushHour(start="15:00", end="18:00", factor=1.25))
    day = tiny_day(rush_hours=rush_hours)
    day.table.exact_minutes[0, 1] = 60
    arrive = day.timing.arrive
    assert (arrive[30, 890] - 890, arrive[30, 1070] - 1070, arrive[30, 1420]) == (35, 32, NEVER)
    for leg, leave in itertools.product((0, 5, 37), range(380, 1100, 7)):
        assert arrive[leg, leave] == ticked_arrival(leave, leg, rush_hours)


def test_minutes_lost_to_traffic_and_breaks_are_idle():
    slow = tiny_day(breaks=[LUNCH], rush_hours=[RushHour(start="08:00", end="08:20", factor=2)], idle_penalty=1)
    plan, plain = (Plan.of_routes(day, {"T1": [(0,)]}) for day in (slow, tiny_day(idle_penalty=1)))
    assert (plan.rush_minutes, plan.break_minutes, plan.cost) == (10, 30, plain.cost)


def test_closed_hours_cut_the_window_and_each_part_has_its_margin():
    lunch = car(opens=480, closes=1020, closed=((720, 780),))
    assert windows(lunch, 30) == ((480, 690), (780, 990))
    assert windows(car(opens=600, closes=610), 30) == ((600, 600),)
    assert windows(car(opens=740, closes=900, closed=((720, 780), (960, 990)))) == ((780, 900),)
    assert tiny_day([lunch], margin_minutes=30).timing.start[0, [690, 691, 990, 991]].tolist() == [690, 780, 990, NEVER]


def test_a_truck_leaves_after_closed_hours_rather_than_wait_through_them():
    day = tiny_day([car("A"), car("B", closed=((490, 600),))])
    (trip,) = Plan.of_routes(day, {"T1": [(0, 1)]}).trips
    assert (trip.depart, trip.waiting_minutes) == (560, 0)


def test_a_truck_comes_early_to_a_window_that_is_shorter_than_the_margin():
    (trip,) = Plan.of_routes(tiny_day([car(opens=600, closes=610)], margin_minutes=30), {"T1": [(0,)]}).trips
    assert (trip.stops[0].arrive, trip.stops[0].start) == (580, 600)


def test_a_break_falls_between_trips_and_holds_back_the_next():
    plan = Plan.of_routes(tiny_day(breaks=[LUNCH]), {"T1": [(0,), (1,)]})
    assert ([trip.depart for trip in plan.trips], plan.breaks_of("T1")) == ([480, 560], (Rest(530, 30),))
    assert Plan(plan.problem).breaks_of("T1") == ()


def test_a_long_trip_waits_for_the_break_or_is_refused():
    assert Plan.of_routes(tiny_day(breaks=[LUNCH]), {"T1": [(0, 1)]}).trips[0].depart == 540
    assert broken(tiny_day([car(closes=500), car()], breaks=[LUNCH]), (0, 1)) == ["break"]


@pytest.mark.parametrize("truck", [Truck(name="T1", breaks=()), Truck(name="T1", shift_start="08:31")])
def test_a_truck_owes_only_its_own_breaks_that_lie_in_its_shift(truck):
    assert Plan.of_routes(tiny_day(trucks=[truck], breaks=[LUNCH]), {"T1": [(0,)]}).breaks_of("T1") == ()


@pytest.mark.parametrize("tight", [car(closes=500), car(opens=1140)])
def test_the_margin_holds_at_a_window_and_at_the_shifts_end_unless_waived(tight):
    day = tiny_day([tight], margin_minutes=30)
    assert broken(day, (0,)) == ["margin"]
    assert broken(replace(day, choices=Choices(margin_waived=frozenset({0}))), (0,)) == []


def test_a_break_that_the_day_has_overtaken_comes_first():
    plan = Plan.of_routes(replace(tiny_day(breaks=[LUNCH]), choices=Choices(free_at={"T1": 600})), {"T1": [(0,)]})
    assert (plan.breaks_of("T1"), plan.trips[0].depart, check_plan(plan)) == ((Rest(600, 30),), 630, [])


def test_moving_a_sent_car_counts_in_the_rank_and_not_in_the_cost():
    day = replace(tiny_day(), choices=Choices(sent={0: "T1", 1: None, 2: "T1"}))
    plan = Plan.of_routes(day, {"T1": [(0, 1)]})
    assert (plan.moved, plan.cost.total, plan.rank) == ((1, 2), 180, (0, 210))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_the_timetable_and_the_checker_agree_with_a_clock_that_ticks(seed):
    day = random_day(seed, most_cars=4, road_rules=True)
    day = with_random_choices(day, seed, under_way=True) if seed % 2 else day
    best = brute_force(day)
    assert check_plan(best) == check_plan(Plan.of_routes(day, best.routes)) == []
    if day.choices:
        return
    for name, truck in day.trucks.items():
        loads = [load for size in (1, 2, 3) for load in itertools.permutations(range(len(day.cars)), size)]
        pairs = [
            pair for pair in itertools.product(loads, repeat=2) if len({*pair[0], *pair[1]}) == sum(map(len, pair)) < 4
        ]
        plans = (Plan.of_routes(day, {name: trips}) for trips in (*zip(loads, strict=True), *pairs))
        valid = {frozenset(plan.carried) for plan in plans if not check_plan(plan)}
        ticked = cheapest_days(day, truck)
        assert (
            {cars for cars, (_, trips) in ticked.items() if 0 < len(cars) < 4 and len(trips) < 3}
            <= valid
            <= set(ticked)
        )


def factors(settings):
    return [(rush.start / 60, rush.end / 60, rush.factor) for rush in settings.travel.rush_hours]


def test_a_slow_day_multiplies_the_factor_of_every_minute_exactly():
    slow = Settings().with_usual_road_rules().slower_by(40)
    assert factors(slow) == [(0, 7, 1.4), (7, 9, 1.68), (9, 15, 1.4), (15, 18, 1.75), (18, 24, 1.4)]
    assert Settings.model_validate_json(slow.model_dump_json()) == slow


def test_a_day_may_slow_down_from_any_minute_and_then_again():
    usual = Settings().with_usual_road_rules()
    slow = usual.slower_by(10, from_minute=16 * 60).slower_by(100, from_minute=20 * 60)
    assert factors(slow) == [(7, 9, 1.2), (15, 16, 1.25), (16, 18, 1.375), (18, 20, 1.1), (20, 24, 2.2)]
    assert usual.slower_by(0) == usual.slower_by(40, from_minute=25 * 60) == usual


@pytest.mark.parametrize("percent", [-1, 301, float("nan"), float("inf")])
def test_a_day_cannot_be_slower_by_any_amount(percent):
    with pytest.raises(InputError, match="0 to 300"):
        Settings().slower_by(percent)


def test_slowing_a_day_again_and_again_ends_in_a_plain_refusal():
    with pytest.raises(InputError, match="over 20 times"):
        Settings().slower_by(300).slower_by(300).slower_by(300)
