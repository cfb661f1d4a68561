"""Among plans of one cost, the one that the drivers will know best."""

from collections.abc import Callable, Sequence

from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.model.trips import Trip
from elv_core.solvers.arranging import rearranged


def least_change(old: Plan, new: Plan, in_time: Callable[[], bool] = lambda: True) -> Plan:
    """`new`, with the most cars on their old truck, then at their old time, then on a trip that is as it was."""
    starts = {stop.car: stop.start for trip in old.trips for stop in trip.stops}
    familiar = set(old.trips)

    def strangeness(truck: Truck, trips: Sequence[Trip]) -> float:
        stops = [stop for trip in trips for stop in trip.stops]
        moved = sum(old.truck_of(stop.car) != truck.name for stop in stops)
        retimed = sum(starts.get(stop.car) != stop.start for stop in stops)
        return 100 * moved + retimed + 0.1 * sum(trip not in familiar for trip in trips)

    return rearranged(new, strangeness, in_time, keep=old.trips)
