import math
import random

import pytest

from elv_core.model.cars import Place
from elv_core.model.settings import Settings, Travel
from elv_core.planning import build_problem
from elv_core.roads.estimate import straight_km
from tests.days import car


def test_a_degree_of_latitude_is_a_360th_of_the_earths_girth():
    assert straight_km(Place(45, -73), Place(46, -73)) == pytest.approx(2 * math.pi * 6371 / 360)


def test_a_short_leg_east_shrinks_with_the_cosine_of_the_latitude():
    assert straight_km(Place(60, 0), Place(60, 0.01)) == pytest.approx(straight_km(Place(0, 0), Place(0, 0.005)))


def test_each_leg_is_rounded_to_ten_metres_and_then_up_to_a_minute():
    rng = random.Random(0)
    cars = [car(place=Place(rng.uniform(45, 46), rng.uniform(-74, -73))) for _ in range(40)]
    problem = build_problem([*cars, cars[0]], Settings(travel=Travel(detour_factor=1.4, speed_kmh=42)))
    for row, start in enumerate(problem.places):
        km = [round(1.4 * straight_km(start, end), 2) for end in problem.places]
        assert problem.table.km[row].tolist() == km
        assert problem.table.minutes[row].tolist() == [math.ceil(round(leg / 42 * 60, 6)) for leg in km]
