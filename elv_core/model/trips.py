"""A trip with its times. Cars are indices into the day's list, from 0."""

from dataclasses import dataclass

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

    @property
    def load(self) -> Load:
        return tuple(stop.car for stop in self.stops)

    @property
    def busy_minutes(self) -> int:
        """Driving, loading and unloading. Waiting is idle."""
        return self.done - self.depart - sum(stop.start - stop.arrive for stop in self.stops)
