"""A plan and its cost. All that the trips do not take goes to brokers, or stays uncollected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from elv_core.model.brokers import Offer
from elv_core.model.problem import Problem
from elv_core.model.shifts import Rest, rests
from elv_core.model.timetable import timetable
from elv_core.model.trips import Load, Trip
from elv_core.model.units import HALF_CENT

Routes = Mapping[str, Sequence[Load]]  # each truck's loads in order, by its name
Shapes = Mapping[tuple[int, int], tuple[tuple[float, float], ...]]  # (latitude, longitude) along the road, by leg


@dataclass(frozen=True)
class Cost:
    trips: float
    brokers: float
    idle_minutes: int
    idle_cost: float

    @property
    def cash(self) -> float:
        return self.trips + self.brokers

    @property
    def total(self) -> float:
        return self.cash + self.idle_cost


@dataclass(frozen=True, eq=False)
class Plan:
    problem: Problem = field(repr=False)
    trips: tuple[Trip, ...] = ()
    method: str = "manual"
    # Proven for every plan that respects the problem's choices and leaves no more cars uncollected than this one.
    lower_bound: float | None = None
    solve_seconds: float = 0.0
    shapes: Shapes = field(default_factory=dict, repr=False)
    fewest_uncollected: bool = True  # False until it is proven that no plan collects more cars
    steady_bound: float | None = None  # as `lower_bound`, but on `steady_total`, where moving sent cars had a price
    toll_legs: frozenset[tuple[int, int]] = field(default=frozenset(), repr=False)  # among the legs of `shapes`
    cheapest_total: float | None = None  # under the rule `holds`: of the best plan found, whether it held or not

    @classmethod
    def of_routes(cls, problem: Problem, routes: Routes) -> "Plan":
        """The timetabled plan, not yet checked."""
        days = (timetable(problem, truck, routes.get(name, ())) for name, truck in problem.trucks.items())
        return cls(problem, tuple(trip for day in days for trip in day))

    def trips_of(self, truck: str) -> list[Trip]:
        return sorted((trip for trip in self.trips if trip.truck == truck), key=lambda trip: (trip.depart, trip.done))

    def breaks_of(self, truck: str) -> tuple[Rest, ...]:
        """They follow from the trips, each as soon as it can be had. A truck that stays in the yard has none."""
        trips = self.trips_of(truck)
        return rests(self.problem, self.problem.trucks[truck], trips) if trips else ()

    @property
    def break_minutes(self) -> int:
        """A part of the idle minutes, as `rush_minutes` is another."""
        return sum(rest.minutes for truck in self.problem.trucks for rest in self.breaks_of(truck))

    @property
    def rush_minutes(self) -> int:
        return sum(trip.rush_minutes for trip in self.trips)

    @property
    def routes(self) -> dict[str, list[Load]]:
        return {name: [trip.load for trip in self.trips_of(name)] for name in self.problem.trucks}

    @cached_property
    def carried(self) -> dict[int, Trip]:
        """The trip of each car that goes on one of our trucks."""
        return {car: trip for trip in self.trips for car in trip.load}

    @cached_property
    def brokered(self) -> dict[int, Offer]:
        return {car: offer for car in self._left_over() if (offer := self.problem.offers[car])}

    @cached_property
    def uncollected(self) -> tuple[int, ...]:
        return tuple(car for car in self._left_over() if car not in self.brokered)

    def _left_over(self) -> list[int]:
        set_aside = self.problem.choices.set_aside
        return [car for car in range(len(self.problem.cars)) if car not in self.carried and car not in set_aside]

    @cached_property
    def cost(self) -> Cost:
        idle_minutes = self._shift_minutes - sum(trip.busy_minutes for trip in self.trips)
        return Cost(
            trips=sum(trip.cost for trip in self.trips),
            brokers=sum(offer.price for offer in self.brokered.values()),
            idle_minutes=idle_minutes,
            idle_cost=self.problem.settings.rules.idle_penalty * idle_minutes,
        )

    def uses_toll(self, trip: Trip) -> bool:
        return not self.toll_legs.isdisjoint(self.problem.legs(self.problem.trucks[trip.truck], trip.path))

    def truck_of(self, car: int) -> str | None:
        return self.carried[car].truck if car in self.carried else None

    @cached_property
    def moved(self) -> tuple[int, ...]:
        """The cars that have another carrier than the one that they were sent out with."""
        sent, set_aside = self.problem.choices.sent.items(), self.problem.choices.set_aside
        return tuple(sorted(car for car, truck in sent if self.truck_of(car) != truck and car not in set_aside))

    @property
    def steady_total(self) -> float:
        """What a solver minimises: the total, and a price that nobody pays on each car that it chose to move."""
        return self.cost.total + sum(self.problem.move_price(car, self.truck_of(car)) for car in self.moved)

    @property
    def steady_gap(self) -> float | None:
        return None if self.steady_bound is None else max(0.0, self.steady_total - self.steady_bound)

    @property
    def rank(self) -> tuple[int, float]:
        """Of two plans for one problem, the better has the lower rank."""
        return len(self.uncollected), self.steady_total

    @property
    def gap(self) -> float | None:
        """The most, in dollars, by which a better plan could be cheaper."""
        return None if self.lower_bound is None else max(0.0, self.cost.total - self.lower_bound)

    @property
    def status(self) -> Literal["optimal", "feasible"]:
        proven = self.gap is not None and self.gap < HALF_CENT and self.fewest_uncollected
        return "optimal" if proven else "feasible"

    @property
    def km(self) -> float:
        return sum(trip.km for trip in self.trips)

    @property
    def fleet_share(self) -> float:
        """The share of the day's cars that our own trucks collect."""
        return len(self.carried) / max(1, len(self.problem.cars) - len(self.problem.choices.set_aside))

    @property
    def time_use(self) -> float:
        """The share of all shift minutes spent driving, loading and unloading."""
        return 1 - self.cost.idle_minutes / self._shift_minutes if self._shift_minutes else 0.0

    @property
    def _shift_minutes(self) -> int:
        return sum(truck.shift_minutes for truck in self.problem.trucks.values())
