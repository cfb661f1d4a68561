"""A plain nearest-neighbour plan of full trips, for a peer to start from."""

from benchmarks.peers.encoding import CENTS, Encoding, Matrix
from elv_core.model.driving import drive
from elv_core.model.loading import loading_faults
from elv_core.model.settings import Truck
from elv_core.model.trips import Load, Trip


def nearest_neighbour_days(day: Encoding) -> list[list[Load]]:
    """The loads of each of the day's trucks."""
    left, days = dict(enumerate(day.prizes())), []
    for truck in day.trucks:
        costs, free = day.costs(truck), truck.shift_start
        loads: list[Load] = []
        while len(loads) != truck.max_trips and (trip := _next_trip(day, truck, costs, left, free)):
            loads.append(trip.load)
            left, free = {car: prize for car, prize in left.items() if car not in trip.load}, trip.done
        days.append(loads)
    return days


def _next_trip(day: Encoding, truck: Truck, costs: Matrix, prizes: dict[int, int], free: int) -> Trip | None:
    """Add the car that gains most, counting a dollar for each minute of waiting, until the truck is full."""
    problem, cars = day.problem, day.problem.cars
    trip, node, now = None, problem.yard_node(truck), free
    for _ in range(truck.capacity):
        load: Load = trip.load if trip else ()
        spare = {car: cars[car].closes - now - problem.table.minutes[node, car] for car in prizes if car not in load}
        waits = {
            car: max(0, cars[car].opens - cars[car].closes + minutes) for car, minutes in spare.items() if minutes >= 0
        }
        by_gain = sorted((costs[node, car] - prizes[car] + CENTS * wait, car) for car, wait in waits.items())
        loads = ((*load, car) for _, car in by_gain)
        loadable = (more for more in loads if not loading_faults([cars[car] for car in more], truck.capacity))
        trips = (drive(problem, truck, more, free) for more in loadable)
        if (trip := next((longer for longer in trips if longer.done <= truck.shift_end), None)) is None:
            return None
        node, now = trip.stops[-1].car, trip.stops[-1].leave
    return trip
