"""A trip with its times. Cars are indices into the day's list, from 0."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

Load = tuple[int, ...]  # the cars of one trip, in the order visited


@dataclass(frozen=True)
class Stop:
    car: int
    arrive: int
    start: int  # loading starts
    leave: int


@dataclass(frozen=True)
class Trip:
    truck: str
    depart: int
    stops: tuple[Stop, ...]
    back: int  # at the yard
    done: int  # unloaded
    km: float
    cost: float
    rush_minutes: int = 0  # lost to rush hours, or to whatever held up a trip as driven
    wasted: tuple[Stop, ...] = ()  # made for a car that was not collected. They may be the trip's only stops
    as_driven: bool = False  # its times follow what happened, whatever the rules say

    @property
    def load(self) -> Load:
        return tuple(stop.car for stop in self.stops)

    @property
    def visits(self) -> tuple[Stop, ...]:
        """Every stop in order, the wasted ones too."""
        if not self.wasted:
            return self.stops
        return tuple(sorted((*self.stops, *self.wasted), key=lambda stop: (stop.arrive, stop.leave)))

    @property
    def path(self) -> Load:
        """The cars driven to, collected or not."""
        return tuple(stop.car for stop in self.visits)

    @property
    def waiting_minutes(self) -> int:
        return sum(stop.start - stop.arrive for stop in self.visits)

    @property
    def busy_minutes(self) -> int:
        """Driving, loading and unloading. Waiting is idle, and so is time lost in traffic."""
        return self.done - self.depart - self.waiting_minutes - self.rush_minutes

    def renumbered(self, places: Mapping[int, int]) -> "Trip":
        """For another list, given each car's place there by its place here."""
        stops, wasted = (tuple(replace(s, car=places[s.car]) for s in some) for some in (self.stops, self.wasted))
        return replace(self, stops=stops, wasted=wasted)
