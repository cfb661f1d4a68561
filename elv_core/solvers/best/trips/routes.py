"""From the model's routes to the solver's trips, and back."""

import numpy as np

from elv_core.model.plan import Routes
from elv_core.solvers.best.kernels import Records
from elv_core.solvers.best.trips.encoding import Encoding
from elv_core.solvers.best.trips.trip import NO_CAR, TRIP


def starting_trips(encoding: Encoding, routes: Routes) -> Records:
    """Each load, less the cars that its truck may no longer take."""
    day, names = encoding.day, list(encoding.problem.trucks)
    loads, trucks = [], []
    for index, truck in enumerate(day.trucks):
        allowed = set(np.flatnonzero(day.fits[truck["kind"], 0]).tolist())
        for load in routes.get(names[truck["number"]], ()):
            if cars := [car for car in dict.fromkeys(load) if car in allowed]:
                loads.append([*cars, NO_CAR, NO_CAR][:3])
                trucks.append(index)
    trips = np.zeros(len(loads), TRIP)
    trips["cars"], trips["truck"] = np.reshape(loads, (-1, 3)), trucks
    return trips


def routes_of(encoding: Encoding, trips: Records) -> Routes:
    """Each truck's loads, locked ones included, from trips that are timed and in order on each truck."""
    names = list(encoding.problem.trucks)
    timed = [(trip.truck, (trip.depart, trip.done), trip.load) for trip in encoding.problem.choices.locked if trip.load]
    for trip in trips:
        truck = names[encoding.day.trucks[trip["truck"]]["number"]]
        load = tuple(car for car in trip["cars"].tolist() if car != NO_CAR)
        timed.append((truck, (trip["depart"], trip["done"]), load))
    timed.sort(key=lambda entry: entry[1])
    return {name: [load for truck, _, load in timed if truck == name] for name in names}
