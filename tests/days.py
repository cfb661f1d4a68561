"""Days to test on: one small enough to work out by hand, seeded random ones, and their optimum by brute force."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np

from elv_core.model.cars import Car, Place, Size
from elv_core.model.choices import Choices
from elv_core.model.loading import loading_faults
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Rules, Settings, Truck, Yard
from elv_core.model.timetable import drive
from elv_core.model.travel import TravelTable

YARD = Place(45.6, -73.7)


def car(dealer="A", opens=8 * 60, closes=20 * 60, **details):
    return Car(dealer, opens, closes, **{"broker_price": 100.0, "place": Place(45.55, -73.6), **details})


def tiny_day(cars=None, trucks=None, **rules):
    """Every leg is 10 km and 10 minutes. By default: three cars at $100, one 3-car truck at $50 + $1 a km."""
    cars = [car("A"), car("B"), car("C")] if cars is None else cars
    trucks = [Truck(name="T1", trip_cost=50, km_cost=1)] if trucks is None else trucks
    legs = 10.0 * (1 - np.eye(len(cars) + 1))
    settings = Settings(trucks=trucks, rules=Rules(**{"idle_penalty": 0, **rules}))
    return Problem(tuple(cars), settings, TravelTable(legs, legs, "matrix"), (YARD,))


def random_day(seed, most_cars=6):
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
    return Problem(tuple(cars), settings, TravelTable(km, minutes, "matrix"), (YARD, YARD))


def with_random_choices(problem, seed):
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
    return replace(problem, choices=choices)


def brute_force(problem):
    """The best plan, found by trying every sequence of trips on every truck."""
    best = {frozenset(): (0.0, ())}
    for truck in problem.trucks.values():
        days, merged = _cheapest_days(problem, truck), {}
        for (taken, (cost, trips)), (cars, (more, day)) in itertools.product(best.items(), days.items()):
            if not taken & cars and cost + more < merged.get(taken | cars, (math.inf,))[0]:
                merged[taken | cars] = (cost + more, trips + day)
        best = merged
    return min((Plan(problem, trips) for _, trips in best.values()), key=lambda plan: plan.rank)


def _cheapest_days(problem, truck):
    choices, penalty, days = problem.choices, problem.settings.rules.idle_penalty, {}
    locked = tuple(trip for trip in choices.locked if trip.truck == truck.name)
    loads = [
        load
        for size in range(1, truck.capacity + 1)
        for load in itertools.permutations(range(len(problem.cars)), size)
        if not loading_faults([problem.cars[car] for car in load], truck.capacity)
        and all(problem.may_carry(truck.name, car) for car in load)
    ]

    def extend(trips, free):
        cars = frozenset(car for trip in trips for car in trip.load)
        cost = sum(trip.cost - penalty * trip.busy_minutes for trip in trips)
        if cost < days.get(cars, (math.inf,))[0]:
            days[cars] = (cost, trips)
        if len(trips) == truck.max_trips or truck.name in choices.trucks_out:
            return
        for load in filter(cars.isdisjoint, loads):
            for depart in {free, *(trip.done for trip in locked if trip.done > free)}:
                trip = drive(problem, truck, load, depart)
                on_time = all(stop.start <= problem.cars[stop.car].closes for stop in trip.stops)
                clear = all(trip.done <= other.depart or other.done <= depart for other in locked)
                if on_time and clear and trip.done <= truck.shift_end:
                    extend((*trips, trip), trip.done)

    extend(locked, max(truck.shift_start, choices.now))
    return days
