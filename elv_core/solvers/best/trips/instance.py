"""The problem as arrays, with all that the dispatcher has settled taken out.

A span is a stretch of one truck's shift that is free for new trips. Spans that are alike in every way are of one kind.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from elv_core.model.cars import Size
from elv_core.model.loading import fit_on_one_deck, place_fault, shares_deck
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.solvers.best.kernels import Flags, Floats, Ints, Records

CAR = np.dtype([("opens", "i8"), ("closes", "i8"), ("loading", "i8"), ("size", "i8")], align=True)
KIND = np.dtype(
    [
        *((name, "i8") for name in ("capacity", "yard", "start", "end", "most_trips", "unloading", "double_deck")),
        *((name, "f8") for name in ("trip_cost", "km_cost", "idle_penalty")),
        ("spans", "i8"),
    ],
    align=True,
)
SPAN = np.dtype([(name, "i8") for name in ("kind", "truck", "start", "end")], align=True)


class Day(NamedTuple):
    cars: Records
    kinds: Records
    spans: Records
    km: Floats
    minutes: NDArray[np.int32]
    fits: Flags  # by kind, place on the truck and car
    deck_fits: Flags  # by the sizes of two cars
    prices: Floats  # of leaving each car off the trucks
    trips_left: Ints  # by truck


@dataclass(frozen=True)
class Encoding:
    """A `Day` and its way back to the problem.

    The solver minimises a score: the trips' costs, less the idle penalty that they save, plus the prices of the cars
    left. An unpriced car has a forfeit for its price, so large that collecting it comes before any saving.
    """

    problem: Problem
    day: Day
    offset: float  # total = score + offset - forfeits
    forfeit: float
    unpriced: Flags

    def total(self, score: float, uncollected: int) -> float:
        return float(score + self.offset - self.forfeit * uncollected)

    @cached_property
    def plain_bound(self) -> float:
        """A bound that needs no search: each priced car pays its broker, or a share of a trip and the way to it."""
        day, cars = self.day, len(self.day.cars)
        way_in = day.km[:, :cars].min(axis=0, where=~np.eye(len(day.km), cars, dtype=bool), initial=np.inf)
        shares = (day.kinds["trip_cost"] / day.kinds["capacity"])[:, None] + day.kinds["km_cost"][:, None] * way_in
        return float(np.minimum(shares.min(axis=0), day.prices)[~self.unpriced].sum())


def encode(problem: Problem) -> Encoding:
    settled = Plan(problem, problem.choices.locked)
    unpriced = np.zeros(len(problem.cars), dtype=bool)
    unpriced[list(settled.uncollected)] = True
    forfeit = _forfeit(problem, settled)
    prices = forfeit * unpriced.astype(float)
    prices[list(settled.brokered)] = [offer.price for offer in settled.brokered.values()]
    kinds, spans, fits, trips_left = _fleet(problem, settled)
    cars = [
        (car.opens, car.closes, problem.loading_minutes(index), list(Size).index(car.size))
        for index, car in enumerate(problem.cars)
    ]
    day = Day(
        cars=np.array(cars, dtype=CAR),
        kinds=kinds,
        spans=spans,
        # A leg with no road takes longer than any shift, which is all that keeps it out of a trip.
        km=np.ascontiguousarray(np.nan_to_num(problem.table.km, posinf=0.0), dtype=np.float64),
        minutes=np.array(problem.table.minutes, order="C"),
        fits=fits,
        deck_fits=np.array([[fit_on_one_deck(first, second) for second in Size] for first in Size]),
        prices=prices,
        trips_left=trips_left,
    )
    return Encoding(problem, day, settled.cost.total - settled.cost.brokers, forfeit, unpriced)


def _forfeit(problem: Problem, settled: Plan) -> float:
    """More than any plan's total: at worst each car is brokered, or has a trip of two of the longest legs."""
    km = problem.table.km
    longest = float(km.max(initial=0.0, where=np.isfinite(km)))
    dearest = max((truck.trip_cost + 2 * longest * truck.km_cost for truck in problem.trucks.values()), default=0.0)
    return float(np.ceil(settled.cost.total + dearest * len(problem.cars) + 1))


def _fleet(problem: Problem, settled: Plan) -> tuple[Records, Records, Flags, Ints]:
    rules, cars = problem.settings.rules, problem.cars
    places = {
        capacity: np.array(
            [[place < capacity and not place_fault(car, capacity, place) for car in cars] for place in range(3)], bool
        )
        for capacity in {truck.capacity for truck in problem.trucks.values()}
    }
    numbers: dict[tuple[tuple[float, ...], bytes], int] = {}
    fits: list[Flags] = []
    spans, trips_left = [], []
    for index, truck in enumerate(problem.trucks.values()):
        allowed = [car not in settled.carried and problem.may_carry(truck.name, car) for car in range(len(cars))]
        fit = places[truck.capacity] & np.array(allowed, bool)
        left = len(cars) if truck.max_trips is None else truck.max_trips - len(settled.trips_of(truck.name))
        trips_left.append(max(0, min(left, len(cars))))
        for start, end in _free_spans(settled, truck) if trips_left[-1] else ():
            traits = (truck.capacity, problem.yard_node(truck), start, end, trips_left[-1])
            handling = (rules.unloading_minutes_per_car, shares_deck(truck.capacity, 1))
            costs = (truck.trip_cost, truck.km_cost, rules.idle_penalty)
            kind = numbers.setdefault(((*traits, *handling, *costs), fit.tobytes()), len(numbers))
            fits += [fit] * (kind == len(fits))
            spans.append((kind, index, start, end))
    counts = Counter(kind for kind, *_ in spans)
    return (
        np.array([(*traits, counts[kind]) for (traits, _), kind in numbers.items()], dtype=KIND),
        np.array(spans, dtype=SPAN),
        np.array(fits, dtype=bool).reshape(len(fits), 3, len(cars)),
        np.array(trips_left, dtype=np.int64),
    )


def _free_spans(settled: Plan, truck: Truck) -> Iterator[tuple[int, int]]:
    choices = settled.problem.choices
    if truck.name in choices.trucks_out:
        return
    free = max(truck.shift_start, choices.now)
    for trip in settled.trips_of(truck.name):
        if trip.depart > free:
            yield free, trip.depart
        free = max(free, trip.done)
    if truck.shift_end > free:
        yield free, truck.shift_end
