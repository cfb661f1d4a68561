from dataclasses import replace

from elv_core.model.brokers import Offer, Rate, RateCard
from elv_core.model.plan import Cost, Plan
from elv_core.model.settings import Settings
from tests.days import car, tiny_day


def test_cost_counts_waiting_as_idle():
    cars = [car(closes=490), car(opens=600, towable=False), car()]
    plan = Plan.of_routes(tiny_day(cars, idle_penalty=0.5), {"T1": [(0, 1)]})
    busy = 30 + (20 + 30) + 20
    assert plan.cost == Cost(trips=80, brokers=100, idle_minutes=720 - busy, idle_cost=310)
    assert (plan.cost.cash, plan.cost.total) == (180, 490)


def test_a_trip_leaves_late_enough_not_to_wait():
    (trip,) = Plan.of_routes(tiny_day([car(), car(opens=600)]), {"T1": [(0, 1)]}).trips
    assert trip.depart == 560
    assert all(stop.arrive == stop.start for stop in trip.stops)


def test_a_trip_that_must_wait_anyway_does_not_come_at_a_windows_last_minute():
    (trip,) = Plan.of_routes(tiny_day([car(closes=540), car(opens=600)]), {"T1": [(0, 1)]}).trips
    assert [(stop.arrive, stop.start) for stop in trip.stops] == [(510, 510), (540, 600)]


def test_the_row_price_wins_then_the_cheapest_longest_prefix():
    card = RateCard((Rate("Wide", "H", 40), Rate("Wide", "H7E", 90), Rate("Near", "H7", 70)))
    codes = ["H7E 4P2", "H1A 1A1", "J7M 1J5"]
    cars = [car(postal_code="H7E 4P2"), *(car(postal_code=code, broker_price=None) for code in codes)]
    plan = Plan(replace(tiny_day(cars, broker_surcharge=-50), rates=card))
    assert plan.brokered == {0: Offer(None, 50), 1: Offer("Near", 20), 2: Offer("Wide", 0)}
    assert plan.uncollected == (3,)


def test_optimal_needs_a_proof_to_the_cent():
    statuses = [Plan(tiny_day(), lower_bound=bound).status for bound in (None, 299.99, 300)]
    assert statuses == ["feasible", "feasible", "optimal"]


def test_resizing_the_fleet_keeps_the_trucks_that_stay():
    trucks = Settings().with_fleet({3: 1, 2: 2}).trucks
    assert [(truck.name, truck.capacity, truck.trip_cost) for truck in trucks] == [
        ("T1", 3, 75),
        ("T3", 2, 60),
        ("T4", 2, 60),
    ]
