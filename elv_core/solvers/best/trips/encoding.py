"""From a problem to an `Instance`, with all that the dispatcher has settled taken out."""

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
from elv_core.model.shifts import shift_left
from elv_core.model.timing import EVERY_MINUTE
from elv_core.model.units import MINUTES_A_DAY
from elv_core.solvers.best.kernels import Flags, Records
from elv_core.solvers.best.trips.instance import CAR, KIND, PAUSE, STAGE, TOO_EARLY, TOO_LATE, TRUCK, Instance
from elv_core.solvers.best.trips.stages import Pause, Stages, stages_of


@dataclass(frozen=True)
class Encoding:
    """An `Instance` and its way back to the problem.

    The solver minimises a score: the trips' costs, less the idle penalty that they save, plus the prices of the cars
    left. An unpriced car has a forfeit for its price, so large that collecting it comes before any saving.
    """

    problem: Problem
    day: Instance
    offset: float  # total = score + offset - forfeits
    forfeit: float
    unpriced: Flags

    def total(self, score: float, uncollected: int) -> float:
        """With the prices of moving sent cars, where there are any."""
        return float(score + self.offset - self.forfeit * uncollected)

    @cached_property
    def plain_bound(self) -> float:
        """A bound that needs no search: each priced car pays its broker, or a share of a trip and the way to it."""
        day, cars = self.day, len(self.day.cars)
        way_in = day.km[:, :cars].min(axis=0, where=~np.eye(len(day.km), cars, dtype=bool), initial=np.inf)
        shares = (day.kinds["trip_cost"] / day.kinds["capacity"])[:, None] + day.kinds["km_cost"][:, None] * way_in
        return float(np.minimum(shares.min(axis=0), day.prices)[~self.unpriced].sum())


class _Kind(NamedTuple):
    """All that tells one truck from another."""

    capacity: int
    yard: int
    end: int
    most_trips: int
    trip_cost: float
    km_cost: float
    stages: Stages
    allowed: tuple[bool, ...]
    move_prices: tuple[float, ...]


def encode(problem: Problem) -> Encoding:
    settled, rules, count = Plan(problem, problem.choices.locked), problem.settings.rules, len(problem.cars)
    trucks = dict(_trucks(settled))
    kinds = list(dict.fromkeys(trucks.values()))
    move_prices = np.array([kind.move_prices for kind in kinds], float).reshape(len(kinds), count)
    prices, unpriced = np.zeros(count), np.isin(np.arange(count), settled.uncollected)
    for car in (*settled.brokered, *settled.uncollected):
        prices[car] = (offer.price if (offer := problem.offers[car]) else 0.0) + problem.move_price(car, None)
    offset = settled.cost.total - settled.cost.brokers
    forfeit = _above_any_total(problem, offset + prices.sum() + move_prices.max(axis=0, initial=0).sum())
    cars, forward, steady = timed_cars(problem)
    kind_records, stages, pauses = _records(kinds, rules.unloading_minutes_per_car, steady)
    day = Instance(
        cars=cars,
        kinds=kind_records,
        trucks=np.array(
            [
                (kinds.index(kind), number, kind.stages.hours[0][0], kind.stages.hours[-1][1], kind.most_trips)
                for number, kind in trucks.items()
            ],
            TRUCK,
        ),
        stages=stages,
        pauses=pauses,
        # A leg with no road takes longer than any shift, which is all that keeps it out of a trip.
        km=np.ascontiguousarray(np.nan_to_num(problem.table.km, posinf=0.0), dtype=np.float64),
        minutes=np.array(problem.table.minutes, order="C"),
        forward=forward,
        backward=inverted(forward),
        fits=_fits(problem, kinds),
        deck_fits=np.array([[fit_on_one_deck(first, second) for second in Size] for first in Size]),
        stop_costs=move_prices - rules.idle_penalty * (cars["loading"] + rules.unloading_minutes_per_car),
        prices=prices + forfeit * unpriced,
        idle_penalty=float(rules.idle_penalty),
    )
    return Encoding(problem, day, offset, forfeit, unpriced)


def _above_any_total(problem: Problem, without_trips: float) -> float:
    """At worst each car has a trip of two of the longest legs."""
    km = problem.table.km
    longest = float(km.max(initial=0.0, where=np.isfinite(km)))
    dearest = max((truck.trip_cost + 2 * longest * truck.km_cost for truck in problem.trucks.values()), default=0.0)
    return float(np.ceil(without_trips + dearest * len(problem.cars) + 1))


def _trucks(settled: Plan) -> Iterator[tuple[int, _Kind]]:
    """Each truck that can make a new trip, by its place among the problem's."""
    problem, cars = settled.problem, range(len(settled.problem.cars))
    for number, (name, truck) in enumerate(problem.trucks.items()):
        locked, left = settled.trips_of(name), shift_left(problem, truck)
        most_trips = min(len(cars), len(cars) if truck.max_trips is None else truck.max_trips - len(locked))
        end = truck.shift_end - min(problem.timing.margins.tolist(), default=0)
        breaks = [
            Pause(rule.earliest, rule.latest, min(rule.minutes, MINUTES_A_DAY - rule.latest)) for rule in left.breaks
        ]
        ahead = [Pause(trip.depart, trip.depart, min(trip.done, MINUTES_A_DAY) - trip.depart) for trip in left.locked]
        stages = stages_of(left.free, end, breaks, ahead)
        if most_trips > 0 and left.free <= end and stages.hours and name not in problem.choices.trucks_out:
            allowed = tuple(car not in settled.carried and problem.may_carry(name, car) for car in cars)
            move_prices = tuple(problem.move_price(car, name) for car in cars)
            traits = (truck.capacity, problem.yard_node(truck), end, most_trips, truck.trip_cost, truck.km_cost)
            yield number, _Kind(*traits, stages, allowed, move_prices)


def _records(kinds: list[_Kind], unloading: int, steady: bool) -> tuple[Records, Records, Records]:
    records = np.zeros(len(kinds), KIND)
    stages: list[tuple[int, ...]] = []
    pauses: list[tuple[int, ...]] = []
    for number, (record, kind) in enumerate(zip(records, kinds, strict=True)):
        for field in ("capacity", "yard", "end", "most_trips", "trip_cost", "km_cost"):
            record[field] = getattr(kind, field)
        first = len(stages)
        record["start"], record["double_deck"] = kind.stages.hours[0][0], shares_deck(kind.capacity, 1)
        record["first_stage"], record["last_stage"] = first, first + len(kind.stages.hours) - 1
        record["first_pause"], record["pauses"] = len(pauses), len(kind.stages.pauses)
        stages += [(number, *hours) for hours in kind.stages.hours]
        pauses += [(first + before, first + after, *pause) for before, after, pause in kind.stages.pauses]
    records["unloading"], records["steady"] = unloading, steady
    return records, np.array(stages, STAGE), np.array(pauses, PAUSE)


def _fits(problem: Problem, kinds: list[_Kind]) -> Flags:
    places = {
        capacity: np.array(
            [[place < capacity and not place_fault(car, capacity, place) for car in problem.cars] for place in range(3)]
        )
        for capacity in {kind.capacity for kind in kinds}
    }
    fits = [places[kind.capacity] & np.array(kind.allowed) for kind in kinds]
    return np.array(fits, bool).reshape(len(kinds), 3, len(problem.cars))


def timed_cars(problem: Problem) -> tuple[Records, NDArray[np.int16], bool]:
    """The cars, the model's two tables of time as one, and whether the day is steady."""
    arrive, start, margins = problem.timing.arrive[:-1], problem.timing.start, problem.timing.margins
    legs = np.arange(len(arrive))
    cars = np.zeros(len(problem.cars), CAR)
    cars["opens"], cars["closes"] = start[:, 0], (start < TOO_LATE).sum(axis=1) - 1
    cars["loading"] = [problem.loading_minutes(car) for car in range(len(cars))]
    cars["size"] = [list(Size).index(car.size) for car in problem.cars]
    cars["margin"] = margins - margins.min(initial=TOO_LATE)
    leave = np.minimum(start + cars["loading"][:, None], TOO_LATE).astype(np.int16)
    # Cars with the same hours share a row, which keeps the table in the processor's cache.
    rows: dict[bytes, int] = {}
    cars["step"] = [rows.setdefault(row.tobytes(), len(legs) + len(rows)) for row in leave]
    no_rush = np.array_equal(arrive, np.minimum(legs[:, None] + EVERY_MINUTE, TOO_LATE))
    never_closed = np.all((start == np.maximum(EVERY_MINUTE, start[:, :1])) | (start == TOO_LATE))
    forward = np.vstack((arrive, *(np.frombuffer(row, np.int16) for row in rows))).astype(np.int16)
    return cars, forward, bool(no_rush and never_closed)


def inverted(forward: NDArray[np.int16]) -> NDArray[np.int16]:
    backward = np.array([np.searchsorted(row, EVERY_MINUTE, side="right") - 1 for row in forward], np.int16)
    backward[:, TOO_EARLY] = TOO_EARLY  # the last column, which no real minute reads
    return backward
