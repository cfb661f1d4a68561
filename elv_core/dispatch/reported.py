"""What is known of a day under way. Cars have the plan's numbers, and a time that nobody reported is None."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from elv_core.model.trips import Trip


@dataclass(frozen=True)
class Visit:
    car: int
    arrived: int | None = None
    ended: int | None = None  # when it was loaded, or given up. None while the truck is at the door
    loaded: bool = False


@dataclass(frozen=True)
class Run:
    """A trip that has begun."""

    truck: str
    left: int | None = None
    visits: tuple[Visit, ...] = ()  # in the order made
    back: int | None = None
    planned: Trip | None = None


@dataclass(frozen=True)
class Facts:
    now: int
    runs: tuple[Run, ...] = ()  # in the order made. Only a truck's last may be unfinished
    brokered: Mapping[int, str | None] = field(default_factory=dict)  # collected by these brokers
    failed: frozenset[int] = frozenset()  # given up by a broker
