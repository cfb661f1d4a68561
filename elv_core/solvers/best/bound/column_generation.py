"""Solve the linear programme over more trips than it can hold.

The bound is never read from the LP solver. It is the value of duals that pricing has checked against every trip.
"""

from collections.abc import Callable, Iterator

from elv_core.solvers.best.bound.duals import Duals
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.kernels import Records


def generate_columns(
    master: Master, price: Callable[[Duals], Records], near_enough: Callable[[float, float], bool]
) -> Iterator[Duals]:
    """Add the trips that the programme lacks, and after each round yield the best duals met so far.

    `price` gives trips of negative reduced cost, among them each first car's best. `near_enough` is given the bound
    and the programme's value, which no bound can pass.
    """
    day, best = master.day, None
    while True:
        value, duals = master.solve(), master.duals()
        # The LP solver's tolerance can make a trip seem to gain that is in already.
        stalled = best is not None and not master.pivots
        missing = price(duals)
        repaired = duals.repaired(missing)
        if best is None or repaired.value(day) > best.value(day):
            best = repaired
        yield best
        if stalled or not len(missing) or near_enough(best.value(day), value):
            return
        if len(master.trips) > 12 * len(day.cars) + master.grid.size:
            master.drop_trips(6 * len(day.cars))
        master.add_trips(missing)
