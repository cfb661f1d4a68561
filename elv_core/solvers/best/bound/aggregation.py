"""An easier day for a first bound, where many trucks differ a little: each is as good as the best of its size and yard.

Pricing takes a pass for each stage of each kind, so fewer of them give a bound that much sooner. Each truck keeps its
own hours, and loses its pauses.
"""

import numpy as np

from elv_core.solvers.best.kernels import Ints
from elv_core.solvers.best.trips.instance import STAGE, Instance


def aggregated(day: Instance) -> tuple[Instance, Ints]:
    """The easier day, and the kind there of each kind here. Every trip is still valid, and costs no more."""
    _, firsts, group_of = np.unique(day.kinds[["capacity", "yard"]], return_index=True, return_inverse=True)
    kinds, fits, stop_costs, trucks = day.kinds[firsts], day.fits[firsts], day.stop_costs[firsts], day.trucks.copy()
    for field in ("start", "trip_cost", "km_cost"):
        np.minimum.at(kinds[field], group_of, day.kinds[field])
    for field in ("end", "most_trips"):
        np.maximum.at(kinds[field], group_of, day.kinds[field])
    np.logical_or.at(fits, group_of, day.fits)
    np.minimum.at(stop_costs, group_of, day.stop_costs)
    stages = np.zeros(len(kinds), STAGE)
    stages["kind"] = kinds["first_stage"] = kinds["last_stage"] = np.arange(len(kinds))
    stages["start"], stages["end"], kinds["pauses"] = kinds["start"], kinds["end"], 0
    trucks["kind"], trucks["end"] = group_of[trucks["kind"]], day.kinds["end"][trucks["kind"]]
    easier = day._replace(kinds=kinds, trucks=trucks, stages=stages, pauses=day.pauses[:0])
    return easier._replace(fits=fits, stop_costs=stop_costs), group_of
