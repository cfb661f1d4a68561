"""Beam search from a node of the tree. Its duals know of cuts and branches, which annealing does not."""

import random
from collections.abc import Iterator

import numpy as np

from elv_core.solvers.best.incumbent import Incumbent, Lead
from elv_core.solvers.best.proof.labelling import label
from elv_core.solvers.best.search.cooling import WARM, cool_and_post

TRIPS, MOST_LABELS = 1_500, 500_000
FIRST_WIDTH = 20  # labels a minute, for each truck
MOST_TRIES = 5


def open_leads(incumbent: Incumbent) -> list[Lead]:
    leads = incumbent.leads.copy().values()
    return [lead for lead in leads if lead.tries < MOST_TRIES and lead.floor < incumbent.score]


def search_by_beam(incumbent: Incumbent, lead: Lead, rng: random.Random) -> Iterator[None]:
    """Twice as wide each time that the lead is tried."""
    day, run = incumbent.day, incumbent.run
    began, width = run.seconds, FIRST_WIDTH * len(day.trucks) * 2**lead.tries
    lead.tries += 1
    # A tight limit lets the labels' bounds prune, which steers the beam better than their ranking does.
    limit = lead.floor + rng.uniform(0.6, 1) * (min(lead.ceiling, incumbent.score) - lead.floor)
    pool = lead.pool.only(np.sort(np.argsort(lead.pool.trips["reduced_cost"])[:TRIPS]))
    found = label(day, lead.duals, pool, limit, MOST_LABELS, incumbent.halt, width)
    # A beam often dies before the day's end, and annealing finishes what it began.
    yield from cool_and_post(incumbent, found.trips, WARM, (run.seconds - began) / 5, rng)
