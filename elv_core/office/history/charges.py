"""What each car of a day cost: its broker's price, or its share of a trip."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from elv_core.office.tracking.outcome import Outcome
from elv_core.office.tracking.runs import Run


@dataclass(frozen=True)
class Charge:
    car: int  # its id
    truck: str | None  # None for a broker's price
    amount: float
    reported: bool  # or else it is only what the plan foresaw


def charges_of(outcome: Outcome) -> list[Charge]:
    """A broker who fails to collect a car is owed nothing. A truck's drive to such a car is paid all the same."""
    prices = (
        Charge(fate.id, None, fate.offer.price, fate.status == "collected")
        for fate in outcome.cars
        if fate.offer and fate.status in ("collected", "planned")
    )
    return [*prices, *(share for run in outcome.runs for share in _shares(outcome, run))]


def _shares(outcome: Outcome, run: Run) -> Iterator[Charge]:
    """Equal shares for the cars that it brings home. A trip with none charges the stops that it made in vain."""
    if (trip := run.trip) is None:
        return
    was_driven = bool(run.reports) or (not trip.load and bool(run.planned and run.planned.as_driven))
    problem = outcome.plan.problem
    # The plan has no distances for a car that it never had, so what that trip cost is not known.
    was_driven &= all(
        math.isfinite(problem.table.km[leg]) for leg in problem.legs(problem.trucks[run.truck], trip.path)
    )
    for car in trip.load or trip.path:
        is_known = was_driven and not (trip.load and outcome.cars[car].is_open)
        yield Charge(outcome.cars[car].id, run.truck, trip.cost / len(trip.load or trip.path), is_known)
