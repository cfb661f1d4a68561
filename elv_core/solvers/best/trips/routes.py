"""From the model's routes to the solver's trips, and back."""

import numpy as np

from elv_core.model.plan import Routes
from elv_core.solvers.best.kernels import Records
from elv_core.solvers.best.trips.instance import Encoding
from elv_core.solvers.best.trips.trip import NO_CAR, TRIP


def starting_trips(encoding: Encoding, routes: Routes) -> Records:
    """Each load, less the cars that its truck may no longer take, offered to each span of that truck in turn."""
    day, names = encoding.day, list(encoding.problem.trucks)
    loads, spans = [], []
    for number, span in enumerate(day.spans):
        allowed = set(np.flatnonzero(day.fits[span["kind"], 0]).tolist())
        for load in routes.get(names[span["truck"]], ()):
            if cars := [car for car in dict.fromkeys(load) if car in allowed]:
                loads.append([*cars, NO_CAR, NO_CAR][:3])
                spans.append(number)
    trips = np.zeros(len(loads), TRIP)
    trips["cars"], trips["span"] = np.reshape(loads, (-1, 3)), spans
    return trips


def routes_of(encoding: Encoding, trips: Records) -> Routes:
    """Each truck's loads, locked ones included, from trips that are timed and in order within each span."""
    names = list(encoding.problem.trucks)
    timed = [(trip.truck, (trip.depart, trip.done), trip.load) for trip in encoding.problem.choices.locked]
    for trip in trips:
        truck = names[encoding.day.spans[trip["span"]]["truck"]]
        load = tuple(car for car in trip["cars"].tolist() if car != NO_CAR)
        timed.append((truck, (trip["depart"], trip["depart"] + trip["minutes"]), load))
    timed.sort(key=lambda entry: entry[1])
    return {name: [load for truck, _, load in timed if truck == name] for name in names}
