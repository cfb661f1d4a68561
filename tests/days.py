"""Days to test on: one small enough to work out by hand, seeded random ones, and their optimum by brute force."""

import math
import random
from dataclasses import replace

import numpy as np

from elv_core.model.cars import Car, Place, Size
from elv_core.model.choices import Choices
from elv_core.model.problem import Problem
from elv_core.model.settings import Break, Rules, RushHour, Settings, Travel, Truck, Yard
from elv_core.model.travel import TravelTable
from tests.exhaustive import brute_force

YARD = Place(45.6, -73.7)


def car(dealer="A", opens=8 * 60, closes=20 * 60, **details):
    return Car(dealer, opens, closes, **{"broker_price": 100.0, "place": Place(45.55, -73.6), **details})


def tiny_day(cars=None, trucks=None, breaks=(), rush_hours=(), **rules):
    """Every leg is 10 km and 10 minutes. By default: three cars at $100, one 3-car truck at $50 + $1 a km."""
    cars = [car("A"), car("B"), car("C")] if cars is None else cars
    trucks = [Truck(name="T1", trip_cost=50, km_cost=1)] if trucks is None else trucks
    legs = 10.0 * (1 - np.eye(len(cars) + 1))
    settings = Settings(
        trucks=trucks, breaks=breaks, rules=Rules(**{"idle_penalty": 0, **rules}), travel=Travel(rush_hours=rush_hours)
    )
    return Problem(tuple(cars), settings, TravelTable(legs, legs, "matrix"), (YARD,))


def random_day(seed, most_cars=6, road_rules=False):
    """Asymmetric legs that break the triangle inequality, unlike trucks, two yards and unpriced cars."""
    rng = random.Random(seed)
    cars = []
    for number in range(rng.randint(max(1, most_cars - 3), most_cars)):
        opens = rng.randrange(450, 720)
        cars.append(
            car(
                f"D{number}",
                opens,
                opens + rng.choice([0, 25, 90, 240]),
                size=rng.choice(list(Size)),
                four_wheel_drive=rng.random() < 0.2,
                towable=rng.random() < 0.75,
                broker_price=None if rng.random() < 0.2 else rng.randrange(4000, 16000) / 100,
                loading_minutes=rng.choice([None, None, None, 5, 45]),
            )
        )
    trucks = [
        Truck(
            name=f"T{number}",
            capacity=rng.choice([1, 2, 3, 3]),
            trip_cost=rng.choice([0, 30, 60]),
            km_cost=rng.choice([0.5, 1.3, 2.4]),
            shift_start=rng.choice([480, 540]),
            shift_end=rng.choice([690, 780, 900]),
            max_trips=rng.choice([None, None, 1, 2]),
            yard=rng.choice(["North", "South"]),
        )
        for number in range(rng.randint(1, 2))
    ]
    if rng.random() < 0.4:
        trucks.append(trucks[0].changed(name="Twin"))
    rules = Rules(idle_penalty=rng.choice([0, 0.625, 3]), broker_surcharge=rng.choice([0, 0, 10, -50]))
    settings = Settings(yards=[Yard(name="North"), Yard(name="South")], trucks=trucks, rules=rules)
    nodes = len(cars) + 2
    km, minutes = np.random.default_rng(seed).uniform(1, 45, (2, nodes, nodes)).round(2) * (1 - np.eye(nodes))
    if rng.random() < 0.3:
        leg = tuple(rng.sample(range(nodes), 2))
        km[leg] = minutes[leg] = math.inf
    problem = Problem(tuple(cars), settings, TravelTable(km, minutes, "matrix"), (YARD, YARD))
    return _with_road_rules(problem, rng) if road_rules else problem


def _with_road_rules(problem, rng):
    """Breaks, rush hours, a margin and closed hours, each on about three days in four."""

    def breaks():
        first = Break(earliest=(start := rng.randrange(480, 640)), latest=start + rng.choice([0, 30, 90]), minutes=20)
        start = first.earliest + rng.randrange(20, 150)
        second = Break(
            earliest=start, latest=max(first.latest, start + rng.choice([0, 60])), minutes=rng.choice([5, 35])
        )
        return (first, second)[: rng.choice([0, 1, 2, 2])]

    def closed(car):
        edges = sorted(rng.sample(range(car.opens, car.closes), 4)) if car.closes > car.opens else []
        return tuple(zip(edges[::2], edges[1::2], strict=True))[: rng.choice([0, 0, 1, 2])]

    edges, settings = sorted(rng.sample(range(450, 900), 4)), problem.settings
    rush_hours = [
        RushHour(start=start, end=end, factor=rng.choice([1.1, 1.2, 1.25, 1.7, 3]))
        for start, end in zip(edges[::2], edges[1::2], strict=True)
    ]
    settings = settings.changed(
        breaks=breaks(),
        trucks=[truck.changed(breaks=breaks()) if rng.random() < 0.2 else truck for truck in settings.trucks],
        rules=settings.rules.changed(margin_minutes=rng.choice([0, 10, 30, 45])),
        travel=Travel(rush_hours=rush_hours[: rng.choice([0, 1, 2, 2])]),
    )
    return replace(problem, settings=settings, cars=tuple(replace(car, closed=closed(car)) for car in problem.cars))


def with_random_choices(problem, seed, under_way=False):
    """`under_way` adds what a day that was sent out has: carriers to keep, waivers, and trucks that are delayed."""
    rng = random.Random(seed)
    locked = tuple(trip for trip in brute_force(problem).trips if rng.random() < 0.4)
    free = [car for car in range(len(problem.cars)) if not any(car in trip.load for trip in locked)]
    roles = {car: rng.choice(["truck", "broker", "own", "cancelled", None, None, None]) for car in free}

    def having(role):
        return frozenset(car for car in free if roles[car] == role)

    choices = Choices(
        on_truck={car: rng.choice(list(problem.trucks)) for car in having("truck")},
        on_broker=dict.fromkeys(having("broker")),
        off_brokers=having("own"),
        cancelled=having("cancelled"),
        locked=locked,
        now=rng.choice([0, 0, 560]),
        trucks_out=frozenset(name for name in problem.trucks if rng.random() < 0.15),
    )
    if under_way:
        unlocked = [name for name in problem.trucks if all(trip.truck != name for trip in locked)]
        first_breaks = {name: problem.settings.breaks_of(problem.trucks[name])[:1] for name in unlocked}
        choices = replace(
            choices,
            sent={car: rng.choice([None, *problem.trucks]) for car in range(len(problem.cars)) if rng.random() < 0.8},
            margin_waived=frozenset(car for car in free if rng.random() < 0.3),
            short_notice=frozenset(car for car in free if rng.random() < 0.15),
            free_at={name: rng.randrange(480, 660) for name in unlocked if rng.random() < 0.3},
            breaks_taken={
                name: (rule.earliest,)
                for name in unlocked
                for rule in first_breaks[name]
                if rule.earliest < choices.now
            },
        )
    return replace(problem, choices=choices)
