"""Branch and cut over a pool of trips, lowest bound first. Labelling finishes each node that it can hold."""

import heapq
import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field

import numpy as np

from elv_core.solvers.best.bound.duals import Duals, better
from elv_core.solvers.best.bound.master import Master, Snapshot
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.incumbent import PROVEN_WITHIN, Incumbent, Lead
from elv_core.solvers.best.kernels import Floats, Ints, Records
from elv_core.solvers.best.proof.branching import WHOLE, Count, allows, details, most_fractional, totals, values_of
from elv_core.solvers.best.proof.cutting import cut_in_rounds
from elv_core.solvers.best.proof.deepening import LAST_RESORT, QUICK, THOROUGH, Effort, deepen
from elv_core.solvers.best.proof.pool import Pool
from elv_core.solvers.best.search.diving import MANY_TRUCKS
from elv_core.solvers.best.search.solution import NO_TRUCK

LABELLED_TRUCKS = 8
ROOT_CUT_ROUNDS, NODE_CUT_ROUNDS = 40, 1
TOTALS_TRIED, DETAILS_TRIED, MOST_PROBES = 12, 6, 3


@dataclass(order=True)
class Node:
    bound: float
    parent: Snapshot = field(compare=False)
    side: Rows | None = field(compare=False)  # of the parent's branch
    trips: Ints = field(compare=False)  # of the pool


class Tree:
    def __init__(self, incumbent: Incumbent, level: int, master: Master, pool: Pool, ceiling: float) -> None:
        """The pool must hold every trip of every plan that scores under `ceiling`."""
        self._incumbent, self._level, self._master, self._pool, self._ceiling = incumbent, level, master, pool, ceiling
        self._day, self._totals = incumbent.day, totals(incumbent.day)
        self._rng = np.random.default_rng(0)
        self._open: list[Node] = []
        self._stuck = math.inf  # the lowest bound of the nodes that nothing can settle
        self._gains: dict[Count, tuple[float, float]] = {}  # of each side of a branch, for each unit that it moves

    @property
    def _limit(self) -> float:
        return min(self._ceiling, self._incumbent.score)

    def search(self, duals: Duals) -> Iterator[None]:
        """`duals` are those that chose the pool."""
        root = Node(duals.value(self._day), self._master.snapshot(), None, np.arange(len(self._pool.trips)))
        yield from self._label(root, duals, QUICK)
        self._open = [root]
        self._post_bound(math.inf)
        while self._open and not self._is_settled(self._open[0].bound):
            yield from self._visit(heapq.heappop(self._open), duals)
            self._post_bound(math.inf)

    def _is_settled(self, bound: float) -> bool:
        return bound > self._limit - PROVEN_WITHIN / 2

    def _post_bound(self, own: float) -> None:
        bound = min(own, self._stuck, self._limit, *(node.bound for node in self._open[:1]))
        self._incumbent.post_bound(self._level, bound - PROVEN_WITHIN / 2)

    def _raise(self, node: Node, bound: float) -> None:
        node.bound = max(node.bound, bound)
        self._post_bound(node.bound)

    def _visit(self, node: Node, first_duals: Duals) -> Iterator[None]:
        master, day = self._master, self._day
        master.restore(node.parent)
        if node.side is not None:
            master.add_rows(node.side)
            node.trips = node.trips[allows(node.side, self._pool.trips[node.trips])]
        duals = yield from self._cut(node)
        if self._is_settled(node.bound):
            return
        trips, shares, left = master.solution()
        self._round(trips, shares)
        values = details(day, trips, shares)
        tried = most_fractional(values_of(self._totals, day, trips, shares, left), TOTALS_TRIED)
        tried += most_fractional(values, DETAILS_TRIED)
        tried = tried or self._undecided(node, values)
        duals = better(day, first_duals, duals)
        yield from self._label(node, duals, LAST_RESORT if not tried else THOROUGH if node.side is None else QUICK)
        if self._is_settled(node.bound):
            return
        if not tried:
            self._stuck = min(self._stuck, node.bound)
            return
        master.drop_slack_cuts()
        master.solve()
        master.drop_trips(4 * len(day.cars))
        value, parent = master.solve(), master.snapshot()
        for side in self._best_split(tried, parent, value):
            heapq.heappush(self._open, Node(node.bound, parent, side, node.trips))
        yield

    def _cut(self, node: Node) -> Generator[None, None, Duals]:
        """Raise the node's bound by its programme and cuts, and strike the trips that it can then not afford."""
        pool, rounds = self._pool.only(node.trips), ROOT_CUT_ROUNDS if node.side is None else NODE_CUT_ROUNDS
        for duals in cut_in_rounds(self._master, pool.improving_trips, rounds, lambda: self._limit, self._rng):
            self._raise(node, duals.value(self._day))
            yield
        pool.price(duals)
        floor = duals.value(self._day)
        affordable = pool.trips["reduced_cost"] < self._limit - floor
        node.trips = node.trips[affordable]
        if len(node.trips) and len(self._day.trucks) <= MANY_TRUCKS:
            self._incumbent.leads[self._level] = Lead(duals, pool.only(affordable), floor, self._limit)
        return duals

    def _round(self, trips: Records, shares: Floats) -> None:
        """Fit the programme's loads on the trucks, if they are whole."""
        _, load_of = np.unique(np.sort(trips["cars"], axis=1), axis=0, return_inverse=True)
        if np.all(np.bincount(load_of.ravel(), shares) > 1 - WHOLE):
            trips["truck"] = NO_TRUCK
            self._incumbent.post_plan(trips[np.argsort(trips["depart"])])

    def _label(self, node: Node, duals: Duals, effort: Effort) -> Iterator[None]:
        if len(self._day.trucks) <= LABELLED_TRUCKS or effort is LAST_RESORT:
            pool = self._pool.only(node.trips)
            for found in deepen(self._incumbent, self._day, duals, pool, node.bound, lambda: self._limit, effort):
                self._incumbent.post_plan(found.trips)
                self._raise(node, found.bound)
                yield

    def _undecided(self, node: Node, values: dict[Count, float]) -> list[tuple[Count, float]]:
        """Where whole loads did not fit on the trucks, a count to fix so that fewer trips are left to choose from."""
        trips = self._pool.trips[node.trips]
        whole = [count for count, value in values.items() if value > 0.5]
        struck = {count: np.count_nonzero(~allows(count.sides(self._day, 1)[1], trips)) for count in whole}
        return [(max(struck, key=struck.__getitem__), 1.0)] if any(struck.values()) else []

    def _best_split(self, tried: list[tuple[Count, float]], parent: Snapshot, floor: float) -> tuple[Rows, Rows]:
        """The split whose two sides promise most: as they did when last probed, or as a probe shows now."""

        def moves(value: float) -> tuple[float, float]:
            down = value - math.ceil(value - WHOLE) + 1
            return down, max(WHOLE, 1 - down)

        def promise(entry: tuple[Count, float]) -> float:
            gains = zip(self._gains.get(entry[0], (0, 0)), moves(entry[1]), strict=True)
            return math.prod(max(1e-3, gain * move) for gain, move in gains)

        unknown = [entry for entry in tried if entry[0] not in self._gains]
        stale = sorted((entry for entry in tried if entry[0] in self._gains), key=promise, reverse=True)
        for count, value in unknown[: MOST_PROBES if self._gains else None] + stale[:1]:
            down, up = (self._probe(parent, side) - floor for side in count.sides(self._day, value))
            self._gains[count] = down / moves(value)[0], up / moves(value)[1]
        count, value = max(tried, key=promise)
        return count.sides(self._day, value)

    def _probe(self, parent: Snapshot, side: Rows) -> float:
        """The programme's value on this side, with no new trips."""
        self._master.restore(parent)
        self._master.add_rows(side)
        return min(self._limit, self._master.solve())
