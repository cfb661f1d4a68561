"""Branch and cut over a pool of trips, lowest bound first. Labelling finishes each node that it can hold."""

import heapq
import itertools
import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, field

import numpy as np

from elv_core.solvers.best.bound.column_generation import generate_columns
from elv_core.solvers.best.bound.cuts import violated_cuts
from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.master import Master, Snapshot
from elv_core.solvers.best.bound.rows import Rows
from elv_core.solvers.best.incumbent import PROVEN_WITHIN, Incumbent
from elv_core.solvers.best.kernels import Ints, Records
from elv_core.solvers.best.proof.branching import WHOLE, Count, allows, details, most_fractional, totals, values_of
from elv_core.solvers.best.proof.labelling import label
from elv_core.solvers.best.proof.pool import Pool
from elv_core.solvers.best.search.solution import NO_TRUCK

LABELLED_TRUCKS = 8
ROOT_LABELS, NODE_LABELS, LEAF_LABELS = 1_000_000, 20_000, 10**9
ROOT_CUT_ROUNDS, NODE_CUT_ROUNDS, CUTS_A_ROUND = 30, 2, 20
TOTALS_TRIED, DETAILS_TRIED = 4, 4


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

    @property
    def _limit(self) -> float:
        return min(self._ceiling, self._incumbent.score)

    def search(self) -> Iterator[None]:
        self._open = [Node(-math.inf, self._master.snapshot(), None, np.arange(len(self._pool.trips)))]
        while self._open and not self._is_settled(self._open[0].bound):
            yield from self._visit(heapq.heappop(self._open))
            self._post_bound(math.inf)

    def _is_settled(self, bound: float) -> bool:
        return bound > self._limit - PROVEN_WITHIN / 2

    def _post_bound(self, own: float) -> None:
        bound = min(own, self._stuck, self._limit, *(node.bound for node in self._open[:1]))
        self._incumbent.post_bound(self._level, bound - PROVEN_WITHIN / 2)

    def _raise(self, node: Node, bound: float) -> None:
        node.bound = max(node.bound, bound)
        self._post_bound(node.bound)

    def _visit(self, node: Node) -> Iterator[None]:
        master, is_root = self._master, node.side is None
        master.restore(node.parent)
        if node.side is not None:
            master.add_rows(node.side)
            node.trips = node.trips[allows(node.side, self._pool.trips[node.trips])]
        duals = yield from self._cut(node, ROOT_CUT_ROUNDS if is_root else NODE_CUT_ROUNDS)
        if self._is_settled(node.bound):
            return
        trips, shares, left = master.solution()
        self._round(trips, shares)
        values = details(self._day, trips, shares)
        tried = most_fractional(values_of(self._totals, self._day, trips, shares, left), TOTALS_TRIED)
        tried += most_fractional(values, DETAILS_TRIED)
        tried = tried or self._undecided(node, values)
        if len(self._day.trucks) <= LABELLED_TRUCKS or not tried:
            yield from self._label(node, duals, LEAF_LABELS if not tried else ROOT_LABELS if is_root else NODE_LABELS)
        if self._is_settled(node.bound):
            return
        if not tried:
            self._stuck = min(self._stuck, node.bound)
            return
        master.drop_slack_cuts()
        master.solve()
        master.drop_trips(4 * len(self._day.cars))
        value, parent = master.solve(), master.snapshot()
        splits = [count.sides(self._day, value) for count, value in tried]
        for side in max(splits, key=lambda sides: self._promise(parent, value, sides)):
            heapq.heappush(self._open, Node(node.bound, parent, side, node.trips))
        yield

    def _cut(self, node: Node, rounds: int) -> Generator[None, None, Duals]:
        """Solve the node's programme, add the cuts that it violates, and again while that pays."""
        master, day, before = self._master, self._day, -math.inf

        def near_enough(bound: float, value: float) -> bool:
            return self._is_settled(bound) or value - bound < 0.02 * (self._limit - value)

        for number in itertools.count():
            pool = self._pool.only(node.trips)
            for duals in generate_columns(master, pool.improving_trips, near_enough):
                self._raise(node, duals.value(day))
                yield
            bound = duals.value(day)
            pool.price(duals)
            node.trips = node.trips[pool.trips["reduced_cost"] < self._limit - bound]
            if self._is_settled(node.bound) or number == rounds or bound - before < 0.01 * (self._limit - bound):
                break
            cuts = violated_cuts(*master.solution()[:2], len(day.cars), CUTS_A_ROUND, self._rng)
            if not len(cuts.terms):
                break
            master.drop_slack_cuts()
            master.add_rows(cuts)
            before = bound
        return duals

    def _round(self, trips: Records, shares: np.ndarray) -> None:
        """Fit the programme's loads on the trucks, if they are whole."""
        _, load_of = np.unique(np.sort(trips["cars"], axis=1), axis=0, return_inverse=True)
        if np.all(np.bincount(load_of.ravel(), shares) > 1 - WHOLE):
            trips["truck"] = NO_TRUCK
            self._incumbent.post_plan(trips[np.argsort(trips["depart"])])

    def _label(self, node: Node, duals: Duals, most: int) -> Iterator[None]:
        """Label within a growing budget. Each round that finds no plan raises the node's bound to its limit."""
        day, pool, floor = self._day, self._pool.only(node.trips), duals.value(self._day)
        pool.price(duals)
        budget = max(2.0, 1.3 * (node.bound - floor))
        while not self._is_settled(node.bound):
            gap = self._limit - floor
            budget = gap if gap < 1.25 * budget else budget
            affordable = pool.only(pool.trips["reduced_cost"] < budget)
            found = label(day, duals, affordable, floor + budget, most, self._incumbent.halt)
            self._incumbent.post_plan(found.trips)
            if found.bound is None:
                return
            self._raise(node, found.bound)
            # Labels grow as about the fifth power of the budget, so this makes each round four times the last.
            budget *= 1.3 if found.labels > 2_000 else 2
            yield
            if 3 * found.labels > most:
                return

    def _undecided(self, node: Node, values: dict[Count, float]) -> list[tuple[Count, float]]:
        """Where whole loads did not fit on the trucks, a count to fix so that fewer trips are left to choose from."""
        trips = self._pool.trips[node.trips]
        whole = [count for count, value in values.items() if value > 0.5]
        struck = {count: np.count_nonzero(~allows(count.sides(self._day, 1)[1], trips)) for count in whole}
        return [(max(struck, key=struck.__getitem__), 1.0)] if any(struck.values()) else []

    def _promise(self, parent: Snapshot, value: float, sides: tuple[Rows, Rows]) -> float:
        """Strong branching: the product of what the two sides add to the programme, with no new trips."""
        promise = 1.0
        for side in sides:
            self._master.restore(parent)
            self._master.add_rows(side)
            promise *= max(1e-3, min(self._limit, self._master.solve()) - value)
        return promise
