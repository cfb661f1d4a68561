"""What the dispatcher has decided, and what has already happened. Every plan must respect it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from elv_core.model.trips import Trip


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

    def has_left(self, trip: Trip) -> bool:
        return trip.depart < self.now or trip.as_driven

    def __bool__(self) -> bool:
        return self != Choices()
