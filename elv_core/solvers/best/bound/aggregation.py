"""An easier day for a first bound, where many trucks differ a little: each is as good as the best of its size and yard.

Pricing takes a pass for each kind, so pooled kinds give a bound that much sooner. Each span keeps its own hours.
"""

import numpy as np

from elv_core.solvers.best.kernels import Ints
from elv_core.solvers.best.trips.instance import Day


def pooled(day: Day) -> tuple[Day, Ints]:
    """The day with its kinds pooled, and the pool of each kind. Every trip is still valid, and costs no more."""
    _, firsts, pool_of = np.unique(day.kinds[["capacity", "yard"]], return_index=True, return_inverse=True)
    kinds, fits, spans = day.kinds[firsts], day.fits[firsts], day.spans.copy()
    for field in ("start", "trip_cost", "km_cost"):
        np.minimum.at(kinds[field], pool_of, day.kinds[field])
    for field in ("end", "most_trips"):
        np.maximum.at(kinds[field], pool_of, day.kinds[field])
    np.logical_or.at(fits, pool_of, day.fits)
    spans["kind"] = pool_of[spans["kind"]]
    kinds["spans"] = np.bincount(spans["kind"])
    return day._replace(kinds=kinds, spans=spans, fits=fits), pool_of
