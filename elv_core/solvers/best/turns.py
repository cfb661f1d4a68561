"""Several long jobs on one core. Each is a generator that yields between its steps."""

import time
from collections.abc import Iterator, Mapping


def in_turns(shares: Mapping[Iterator[None], float]) -> Iterator[None]:
    """Give each job its share of the time, until all have ended."""
    spent = dict.fromkeys(shares, 0.0)
    while spent:
        job, began = min(spent, key=spent.__getitem__), time.monotonic()
        try:
            next(job)
        except StopIteration:
            del spent[job]
        else:
            spent[job] += (time.monotonic() - began + 1e-4) / shares[job]  # a step may be under the clock's tick
            yield
