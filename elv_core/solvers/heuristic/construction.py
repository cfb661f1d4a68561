"""Phase 1: a capped pool of feasible trips, which may share cars."""

import itertools
from collections.abc import Callable, Iterator

import numpy as np

from elv_core.model.trips import Load
from elv_core.solvers.heuristic.trip_rules import TripRules


def build_pool(rules: TripRules, most_trips: int, in_time: Callable[[], bool]) -> list[Load]:
    """Every car opens trips in turn, earliest window first, so that the cap falls evenly on the whole day."""
    firsts = np.argsort(rules.opens, kind="stable").tolist()
    turns = itertools.chain.from_iterable(itertools.zip_longest(*(_trips_opened_by(rules, car) for car in firsts)))
    loads = (load for load in itertools.takewhile(lambda _: in_time(), turns) if load)
    return list(itertools.islice(loads, most_trips))


def _trips_opened_by(rules: TripRules, first: int) -> Iterator[Load]:
    """The car alone, then with each next car in order of choice, filled up with the first that still fits."""
    if rules.departures((first,)):
        yield (first,)
    for pair in extensions(rules, (first,)):
        yield from itertools.islice(extensions(rules, pair), 1)
        yield pair


def extensions(rules: TripRules, load: Load) -> Iterator[Load]:
    """The feasible trips with one more car at the end: by earliest window, then by least added distance."""
    if len(load) == rules.truck.capacity:
        return
    cars = len(rules.opens)
    onward_km = rules.km[load[-1], :cars] + rules.km[:cars, rules.yard]
    order = np.lexsort((onward_km, rules.opens))
    for car in order[np.isfinite(onward_km[order])]:
        if rules.departures(longer := (*load, int(car))):
            yield longer
