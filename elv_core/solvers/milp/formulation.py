"""The model of the thesis's chapter 4, with the idle term added. Numbers in comments are its equations."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterator

import pulp
from pulp import lpSum

from elv_core.model.loading import fit_on_one_deck, shares_deck
from elv_core.model.plan import Routes
from elv_core.model.problem import Problem
from elv_core.model.trips import Load
from elv_core.solvers.milp.network import Network


class TripVariables:
    """One trip of one truck, which may stay unused."""

    def __init__(self, model: pulp.LpProblem, network: Network, name: str) -> None:
        self.network = network
        truck, yard, cars = network.truck, network.yard, network.windows
        self.drives = {(i, j): model.add_variable(f"x_{i}_{j}_{name}", cat="Binary") for i, j in network.arcs}
        self.visits = {car: model.add_variable(f"y_{car}_{name}", cat="Binary") for car in cars}
        # As bounds, these need no big M: the windows (4.15, 4.16) and the places on the truck (4.2 to 4.4, 4.12, 4.13).
        self.starts = {car: model.add_variable(f"AT_{car}_{name}", *window) for car, window in cars.items()}
        self.places = {car: model.add_variable(f"u_{car}_{name}", 1, network.last_place(car)) for car in cars}
        self.depart = model.add_variable(f"depart_{name}", truck.shift_start, truck.shift_end)
        self.back = model.add_variable(f"back_{name}", truck.shift_start, truck.shift_end)

        self.used = lpSum(self.drives.get((yard, car), 0) for car in cars)
        self.unloading = network.problem.settings.rules.unloading_minutes_per_car * lpSum(self.visits.values())
        self.done = self.back + self.unloading
        self.away = pulp.LpAffineExpression({x: network.minutes(*arc) for arc, x in self.drives.items()})
        km = pulp.LpAffineExpression({x: float(network.problem.table.km[arc]) for arc, x in self.drives.items()})
        self.cost = truck.trip_cost * self.used + truck.km_cost * km

    def constraints(self) -> Iterator[pulp.LpConstraint]:
        return itertools.chain(self._flow(), self._deck(), self._subtours(), self._times(), self._cuts())

    def _flow(self) -> Iterator[pulp.LpConstraint]:
        leaving, entering = defaultdict(list), defaultdict(list)
        for (i, j), x in self.drives.items():
            leaving[i].append(x)
            entering[j].append(x)
        for car, y in self.visits.items():
            yield lpSum(entering[car]) == y  # 4.7
            yield lpSum(leaving[car]) == y
        yield self.used <= 1  # 4.8
        yield lpSum(self.visits.values()) <= self.network.truck.capacity * self.used  # 4.9

    def _deck(self) -> Iterator[pulp.LpConstraint]:
        if not shares_deck(self.network.truck.capacity, 1):
            return
        cars = self.network.problem.cars
        for i, y in self.visits.items():
            clashing = [j for j in self.visits if not fit_on_one_deck(cars[i].size, cars[j].size)]
            yield self._x(self.network.yard, i) + lpSum(self._x(i, j) for j in clashing) <= y  # 4.5

    def _subtours(self) -> Iterator[pulp.LpConstraint]:
        # By loads, since times would not break a loop of dealers who are zero minutes apart.
        q, u = self.network.truck.capacity, self.places
        for i, j in self._between_cars():
            yield u[i] - u[j] + q * self._x(i, j) + (q - 2) * self._x(j, i) <= q - 1  # 4.11

    def _times(self) -> Iterator[pulp.LpConstraint]:
        for (i, j), x in self.drives.items():
            before, after = self.starts.get(i, self.depart), self.starts.get(j, self.back)
            minutes = self.network.minutes(i, j)
            # The printed big M, one shift, is too small for some arcs and too large for the rest.
            if (big_m := before.upBound + minutes - after.lowBound) > 0:
                yield before - after + big_m * x <= big_m - minutes  # 4.14
        yield self.done <= self.network.due_back  # 4.18

    def _cuts(self) -> Iterator[pulp.LpConstraint]:
        """Rows that every trip meets anyway. They only tighten the relaxation."""
        yield self.back >= self.depart + self.away
        yard = self.network.yard
        for i, j in self._between_cars():
            if self.network.truck.capacity == 3:
                yield self._x(i, j) <= self._x(yard, i) + self._x(j, yard)
            if self.network.truck.capacity == 3 and i < j and (j, i) in self.drives:
                yield self._x(i, j) + self._x(j, i) <= self.visits[i]
                yield self._x(i, j) + self._x(j, i) <= self.visits[j]
        never_third = [car for car in self.visits if self.network.last_place(car) == 2]
        for i, y in self.visits.items():
            yield y <= self.used
            yield lpSum(self._x(i, j) for j in never_third) <= self._x(yard, i)

    def _x(self, i: int, j: int) -> pulp.LpVariable | int:
        return self.drives.get((i, j), 0)

    def _between_cars(self) -> Iterator[tuple[int, int]]:
        return (arc for arc in self.drives if self.network.yard not in arc)

    def load(self, chosen: Collection[str]) -> Load:
        following = {i: j for (i, j), x in self.drives.items() if x.name in chosen}
        load, node = [], self.network.yard
        while (node := following.get(node, self.network.yard)) != self.network.yard:
            load.append(node)
        return tuple(load)

    def chosen(self, load: Load) -> list[str]:
        legs = self.network.problem.legs(self.network.truck, load)
        return [*(self.drives[leg].name for leg in legs), *(self.visits[car].name for car in load)]


class Formulation:
    """The whole day. Add each truck's trips, then `cover_cars`."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.model = pulp.LpProblem("day")
        self.trips: dict[str, list[TripVariables]] = {name: [] for name in problem.trucks}
        # One for each car: the cheapest broker is known beforehand. A car with no price is then uncollected.
        self.left = [self.model.add_variable(f"z_{car}", cat="Binary") for car in range(len(problem.cars))]
        self.uncollected = lpSum(z for z, offer in zip(self.left, problem.offers, strict=True) if offer is None)

    def add_trip(self, network: Network) -> None:
        day = self.trips[network.truck.name]
        trip = TripVariables(self.model, network, str(len(self._all_trips)))
        for constraint in trip.constraints():
            self.model += constraint
        if day:
            self.model += trip.used <= day[-1].used  # 4.10
            self.model += trip.depart >= day[-1].done  # 4.17
        day.append(trip)

    def cover_cars(self) -> None:
        for car, z in enumerate(self.left):
            self.model += lpSum(trip.visits.get(car, 0) for trip in self._all_trips) + z == 1  # 4.6

    @property
    def total(self) -> pulp.LpAffineExpression:
        """Equation 4.1, plus the idle cost."""
        problem, trips = self.problem, self._all_trips
        brokers = lpSum(offer.price * z for z, offer in zip(self.left, problem.offers, strict=True) if offer)
        shifts = sum(truck.shift_minutes for truck in problem.trucks.values())
        idle = shifts - lpSum(trip.away + trip.unloading for trip in trips)
        return lpSum(trip.cost for trip in trips) + brokers + problem.settings.rules.idle_penalty * idle

    def routes(self, chosen: Collection[str]) -> Routes:
        return {name: [load for trip in day if (load := trip.load(chosen))] for name, day in self.trips.items()}

    def chosen(self, routes: Routes) -> set[str]:
        """The binaries that are 1 in this plan: the inverse of `routes`."""
        carried = {car for loads in routes.values() for load in loads for car in load}
        chosen = {z.name for car, z in enumerate(self.left) if car not in carried}
        for name, loads in routes.items():
            for trip, load in zip(self.trips[name], loads, strict=False):
                chosen.update(trip.chosen(load))
        return chosen

    @property
    def _all_trips(self) -> list[TripVariables]:
        return [trip for day in self.trips.values() for trip in day]
