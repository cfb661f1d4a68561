import pytest

from elv_core.model.settings import Truck
from elv_core.solvers.best.window_leads import window_leads
from elv_core.solvers.contract import Options, Run
from tests.days import car, tiny_day


def test_only_a_window_that_lets_a_car_join_a_trip_is_a_lead():
    trucks = [Truck(name=name, trip_cost=50, km_cost=1) for name in ("T1", "T2")]
    day = tiny_day([car("A", 480, 600), car("B", 480, 600), car("C", 0, 60)], trucks)
    changes = [(2, car("C", 480, 600)), (2, car("C", 60, 120)), (0, car("A", 480, 700))]
    joins, still_too_early, no_use = window_leads(day, changes, Run(Options()))
    assert joins >= 100 - 10 - 1e-6  # its broker's price, less one more leg
    assert (still_too_early, no_use) == pytest.approx((0, 0), abs=1e-6)


def test_with_no_truck_there_is_none():
    assert window_leads(tiny_day(trucks=[]), [(0, car())], Run(Options())) == [0]
