"""Solve the linear programme over more trips than it can hold.

The bound is never read from the LP solver. It is the value of duals that pricing has checked against every trip.
"""

from collections.abc import Callable, Iterator

from elv_core.solvers.best.bound.duals import Duals, better
from elv_core.solvers.best.bound.master import Master
from elv_core.solvers.best.kernels import Records

SMOOTHING = 0.6


def generate_columns(
    master: Master,
    price: Callable[[Duals], Records],
    near_enough: Callable[[float, float], bool],
    best: Duals | None = None,
) -> Iterator[Duals]:
    """Add the trips that the programme lacks, and after each round yield the best duals met so far.

    `price` gives trips of negative reduced cost, among them each first car's best. `near_enough` is given the bound
    and the programme's value, which no bound can pass. `best` must hold for all that `price` looks at.
    """
    day, has_added, was_smoothed = master.day, False, False
    while True:
        value, duals = master.solve(), master.duals()
        stalled = has_added and not master.pivots
        # The programme's duals swing from round to round, so pricing stays near the best at first (Wentges).
        tried = duals.towards(best, SMOOTHING) if best and not stalled else duals
        missing = price(tried)
        best = better(day, tried.repaired(missing), best)
        if tried is not duals and not len(missing):
            tried, missing = duals, price(duals)
            best = better(day, duals.repaired(missing), best)
        yield best
        # The LP solver's tolerance can make a trip seem to gain that is in already.
        if (stalled and not was_smoothed) or not len(missing) or near_enough(best.value(day), value):
            return
        if len(master.trips) > 12 * len(day.cars) + master.grid.size:
            master.drop_trips(6 * len(day.cars))
        master.add_trips(missing)
        has_added, was_smoothed = True, tried is not duals
