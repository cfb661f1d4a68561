"""OR-Tools routing, with optional cars, copies of each yard to reload at, and guided local search.

Every copy is visited, at no cost when nothing is unloaded, so that one move can open a trip.
One car rarely pays for a trip, so OR-Tools' own first solutions stay nearly empty: it starts from full trips.

The loading rules are exact. No arc leads from a car to a 4x4, and two dimensions that restart at the yard say the rest:

- `place` counts cars so that the towed place is 2 on every truck. A car that cannot be towed stays under 2.
- `deck` is 1 at the first car of a 3-car truck, rises by 1 between cars that cannot share the deck, else falls,
  and may never reach 2.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from benchmarks.peers.encoding import NEVER, Encoding, Matrix
from benchmarks.peers.first_plan import nearest_neighbour_days
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck
from elv_core.model.trips import Load
from elv_core.model.units import MINUTES_A_DAY
from elv_core.solvers.contract import Outcome, Run

Paths = list[list[int]]  # each truck's nodes, without its start and end

_TOWED = 2
_MINUTES_A_RELOAD = 100  # a truck gets one copy of its yard for so much of its shift


def solve(problem: Problem, run: Run) -> Outcome:
    day = Encoding(problem)
    if not day.cars or not day.trucks:
        return Outcome({})
    model = _Model(day)
    paths = model.improve(model.paths_of(nearest_neighbour_days(day)), run.seconds_left)
    return Outcome({truck.name: model.loads(path) for truck, path in zip(day.trucks, paths, strict=True)})


class _Model:
    def __init__(self, day: Encoding) -> None:
        self._day = day
        yards = [day.problem.yard_node(truck) for truck in day.trucks]
        self._nodes = [*range(day.cars), *yards]  # the travel table's node for each of the model's
        self._reloads: Paths = []
        for yard, truck in zip(yards, day.trucks, strict=True):
            reloads = 1 + truck.shift_minutes // _MINUTES_A_RELOAD
            self._reloads.append(list(range(len(self._nodes), len(self._nodes) + reloads)))
            self._nodes += [yard] * reloads
        bases = list(range(day.cars, day.cars + len(yards)))
        self._manager = pywrapcp.RoutingIndexManager(len(self._nodes), len(yards), bases, bases)
        self.routing = pywrapcp.RoutingModel(self._manager)
        for number, costs in enumerate(self._register(day.costs)):
            self.routing.SetArcCostEvaluatorOfVehicle(costs, number)
        for car, prize in enumerate(day.prizes()):
            self.routing.AddDisjunction([self._manager.NodeToIndex(car)], prize)
        self._add_times()
        self._add_loading_rules()
        if any(truck.max_trips for truck in day.trucks):
            most = [truck.max_trips or day.cars for truck in day.trucks]
            self.routing.AddDimensionWithVehicleTransitAndCapacity(
                self._register(self._departures), 0, most, True, "trips"
            )

    def improve(self, paths: Paths, seconds: float) -> Paths:
        search = pywrapcp.DefaultRoutingSearchParameters()
        search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
        search.time_limit.FromMilliseconds(max(1, int(1000 * seconds)))
        self.routing.CloseModelWithParameters(search)
        indices = [[self._manager.NodeToIndex(node) for node in path] for path in paths]
        start = self.routing.ReadAssignmentFromRoutes(indices, True)
        solution = start and self.routing.SolveFromAssignmentWithParameters(start, search)
        return [self._path(solution, truck) for truck in range(len(paths))] if solution else paths

    def paths_of(self, days: list[list[Load]]) -> Paths:
        return [
            [
                node
                for reload, load in zip(reloads, [*loads, *[()] * len(reloads)], strict=False)
                for node in (*load, reload)
            ]
            for reloads, loads in zip(self._reloads, days, strict=True)
        ]

    def loads(self, path: list[int]) -> list[Load]:
        return self._day.loads(self._nodes[node] for node in path)

    def _path(self, solution: Any, truck: int) -> list[int]:
        path, index = [], self.routing.Start(truck)
        while not self.routing.IsEnd(index := solution.Value(self.routing.NextVar(index))):
            path.append(self._manager.IndexToNode(index))
        return path

    def _add_times(self) -> None:
        time = self._dimension("time", self._minutes, MINUTES_A_DAY)
        for node, car in enumerate(self._day.problem.cars):
            time.CumulVar(self._manager.NodeToIndex(node)).SetRange(car.opens, car.closes)
        for number, truck in enumerate(self._day.trucks):
            for index in (self.routing.Start(number), self.routing.End(number)):
                time.CumulVar(index).SetRange(truck.shift_start, truck.shift_end)

    def _add_loading_rules(self) -> None:
        place = self._dimension("place", self._places, _TOWED)
        self._dimension("deck", self._deck, 1)
        cars = {self._manager.NodeToIndex(node): car for node, car in enumerate(self._day.problem.cars)}
        first_only = {index for index, car in cars.items() if car.four_wheel_drive}
        for index, car in cars.items():
            self.routing.NextVar(index).RemoveValues(sorted(first_only - {index}))
            if not car.towable:
                place.CumulVar(index).SetMax(_TOWED - 1)

    def _minutes(self, truck: Truck) -> Matrix:
        minutes, cars = self._day.minutes(truck), self._day.cars
        minutes[:cars] += np.array(self._day.loading)[:, None]
        if truck.capacity == 1:
            minutes[:cars, :cars] = NEVER
        return minutes

    def _places(self, truck: Truck) -> Matrix:
        return self._by_arc(from_yard=int(truck.capacity == 2), between_cars=1, to_yard=-_TOWED)

    def _deck(self, truck: Truck) -> Matrix:
        clashes = np.where(self._day.deck_clashes(), 1, -1)
        return self._by_arc(from_yard=int(truck.capacity == 3), between_cars=clashes, to_yard=-1)

    def _departures(self, truck: Truck) -> Matrix:
        return self._by_arc(from_yard=1, between_cars=0, to_yard=0)

    def _by_arc(self, from_yard: int, between_cars: int | Matrix, to_yard: int) -> Matrix:
        cars, matrix = self._day.cars, np.zeros(self._day.problem.table.km.shape, dtype=np.int64)
        matrix[cars:, :cars], matrix[:cars, :cars], matrix[:cars, cars:] = from_yard, between_cars, to_yard
        return matrix

    def _dimension(self, name: str, matrix_of: Callable[[Truck], Matrix], most: int) -> Any:
        self.routing.AddDimensionWithVehicleTransits(self._register(matrix_of), most, most, False, name)
        return self.routing.GetDimensionOrDie(name)

    def _register(self, matrix_of: Callable[[Truck], Matrix]) -> list[int]:
        """Each truck's evaluator. Matrices keep the search out of Python."""
        nodes = self._nodes
        kinds = [
            self.routing.RegisterTransitMatrix(matrix_of(kind)[nodes][:, nodes].tolist()) for kind in self._day.kinds
        ]
        return [kinds[kind] for kind in self._day.kind_of]
