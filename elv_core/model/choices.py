"""What the dispatcher has decided, and what has already happened. Every plan must respect it."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from elv_core.model.brokers import Offer
from elv_core.model.trips import Trip


@dataclass(frozen=True)
class Wait:
    """A car left for a later day. The dollars say why: they are estimates, and in no cost."""

    last_day: datetime.date  # the last on which both we and its dealer work
    # What it would add to today's total. None: the plan has no room, and no broker.
    cost_today: float | None = field(default=None, compare=False)
    cost_later: float | None = field(default=None, compare=False)  # what it will probably add to a later day's
    by_dispatcher: bool = False  # otherwise the planner chose, and may choose again
    gone_to: datetime.date | None = None  # the later day whose list has it by now


@dataclass(frozen=True)
class Choices:
    on_truck: Mapping[int, str] = field(default_factory=dict)
    on_broker: Mapping[int, str | None] = field(default_factory=dict)  # None: the car's usual offer
    off_brokers: frozenset[int] = frozenset()
    cancelled: frozenset[int] = frozenset()  # they stay in the list, so that no car changes number
    locked: tuple[Trip, ...] = ()  # kept whole, times included
    now: int = 0  # only a locked trip leaves earlier
    trucks_out: frozenset[str] = frozenset()  # they make only their locked trips, and still count idle time
    margin_waived: frozenset[int] = frozenset()  # at the car's window, and at the shift's end for its trip
    sent: Mapping[int, str | None] = field(default_factory=dict)  # each car's truck as sent out. None: a broker
    short_notice: frozenset[int] = frozenset()  # too late to order from a broker without a phone call
    free_at: Mapping[str, int] = field(default_factory=dict)  # by truck: it starts nothing new before then
    breaks_taken: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # by truck: when its first ones began
    waiting: Mapping[int, Wait] = field(default_factory=dict)  # they too stay in the list
    kept_today: frozenset[int] = frozenset()  # they could wait, but were taken in or promised for this day
    ordered: Mapping[int, Offer] = field(default_factory=dict)  # those of `on_broker` that he has in hand, as agreed
    refused: Mapping[int, frozenset[str]] = field(default_factory=dict)  # by these brokers; "" is one with no name
    placed_with: Mapping[int, str] = field(default_factory=dict)  # the broker who keeps the order, if any broker does

    @property
    def set_aside(self) -> frozenset[int]:
        """The cars of the list that nobody collects on this day, and that cost nothing."""
        return self.cancelled.union(self.waiting)

    def has_left(self, trip: Trip) -> bool:
        return trip.depart < self.now or trip.as_driven

    def __bool__(self) -> bool:
        """Whether anything here is other than the planner's own choice of who waits."""
        return self.reopened() != Choices()

    def reopened(self) -> "Choices":
        """With the cars that the planner left waiting put back, for it to choose again."""
        return replace(self, waiting={car: wait for car, wait in self.waiting.items() if wait.by_dispatcher})

    def renumbered(self, places: Mapping[int, int]) -> "Choices":
        """For another list, given each car's place there by its place here. Only a locked trip's cars need one."""
        changes: dict[str, Any] = {"locked": tuple(trip.renumbered(places) for trip in self.locked)}
        for name in ("on_truck", "on_broker", "sent", "waiting", "ordered", "refused", "placed_with"):
            changes[name] = {places[car]: value for car, value in getattr(self, name).items() if car in places}
        for name in ("off_brokers", "cancelled", "margin_waived", "short_notice", "kept_today"):
            changes[name] = frozenset(places[car] for car in getattr(self, name) if car in places)
        return replace(self, **changes)
