"""A plan in the order in which people read it: by truck, trip and stop, and then by broker."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from elv_core.dispatch.reasons import reason
from elv_core.exports.itinerary.once_a_plan import once_a_plan
from elv_core.exports.itinerary.truck_colours import Colour, truck_colours
from elv_core.model.cars import Car, Place
from elv_core.model.loading import place_name
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Truck, Yard
from elv_core.model.shifts import Rest
from elv_core.model.trips import Stop, Trip
from elv_core.roads.contract import Point


@dataclass(frozen=True)
class Visit:
    number: int  # from 1, through the truck's whole day
    stop: Stop
    car: Car
    on_truck: str  # "deck" or "towed"


@dataclass(frozen=True)
class Line:
    """One leg as it is drawn."""

    points: tuple[Point, ...]
    on_roads: bool  # else a straight line
    homeward: bool


@dataclass(frozen=True)
class Outing:
    id: str
    number: int  # from 1, for each truck
    trip: Trip
    visits: tuple[Visit, ...]
    lines: tuple[Line, ...]  # none if one of the trip's places is not known
    toll: bool


@dataclass(frozen=True)
class TruckDay:
    truck: Truck
    colour: Colour
    yard: Yard
    yard_place: Place | None
    outings: tuple[Outing, ...]
    breaks: tuple[Rest, ...]
    taken_out: bool

    @property
    def agenda(self) -> list[Outing | Rest]:
        """Trips and breaks, in order of time."""
        items: list[Outing | Rest] = [*self.breaks, *self.outings]
        return sorted(items, key=lambda item: item.start if isinstance(item, Rest) else item.trip.depart)

    @property
    def unfinished(self) -> Outing | None:
        """The last trip of a truck that is out of service, if it brought no car: it may still be at the roadside."""
        return self.outings[-1] if self.taken_out and self.outings and not self.outings[-1].visits else None

    @property
    def cars(self) -> int:
        return sum(len(outing.visits) for outing in self.outings)

    @property
    def km(self) -> float:
        return sum(outing.trip.km for outing in self.outings)

    @property
    def cost(self) -> float:
        return sum(outing.trip.cost for outing in self.outings)

    @property
    def time_use(self) -> float:
        return sum(outing.trip.busy_minutes for outing in self.outings) / self.truck.shift_minutes


@dataclass(frozen=True)
class LeftCar:
    """A car that none of our trucks takes."""

    number: int  # in the list, from 1
    car: Car
    reason: str
    price: float = 0.0
    last_day: datetime.date | None = None  # of one that waits


@dataclass(frozen=True)
class BrokerOrder:
    broker: str | None  # None for the cars that are priced on their own rows
    cars: tuple[LeftCar, ...]

    @property
    def price(self) -> float:
        return sum(left.price for left in self.cars)


def car_id(car: int) -> str:
    """By which the map and the timeline know that they show the same thing."""
    return f"car-{car}"


def trip_id(plan: Plan, trip: Trip) -> str:
    return f"trip-{plan.trips.index(trip)}"


@once_a_plan
def truck_days(plan: Plan) -> tuple[TruckDay, ...]:
    problem, colours = plan.problem, truck_colours(plan.problem.settings)
    days = []
    for name, truck in problem.trucks.items():
        node = problem.yard_node(truck)
        yard, outings = problem.settings.yards[node - len(problem.cars)], tuple(_outings(plan, truck))
        breaks, taken_out = plan.breaks_of(name), name in problem.choices.trucks_out
        days.append(TruckDay(truck, colours[name], yard, problem.places[node], outings, breaks, taken_out))
    return tuple(days)


def brokers_of(plan: Plan) -> list[str | None]:
    return sorted({offer.broker for offer in plan.brokered.values()}, key=lambda broker: (broker is None, broker))


def yard_for(problem: Problem, car: int) -> int:
    """Which of the day's yards a broker brings the car to: the nearest."""
    return int(problem.table.km[car, len(problem.cars) :].argmin())


@once_a_plan
def broker_orders(plan: Plan) -> tuple[BrokerOrder, ...]:
    """Each broker's cars, in the order of their windows."""
    cars = plan.problem.cars
    by_broker: dict[str | None, list[LeftCar]] = {broker: [] for broker in brokers_of(plan)}
    for car in sorted(plan.brokered, key=lambda car: (cars[car].opens, cars[car].closes)):
        offer = plan.brokered[car]
        by_broker[offer.broker].append(LeftCar(car + 1, cars[car], reason(plan, car), offer.price))
    return tuple(BrokerOrder(broker, tuple(left)) for broker, left in by_broker.items())


@once_a_plan
def uncollected_cars(plan: Plan) -> tuple[LeftCar, ...]:
    return tuple(LeftCar(car + 1, plan.problem.cars[car], reason(plan, car)) for car in plan.uncollected)


@once_a_plan
def waiting_cars(plan: Plan) -> tuple[LeftCar, ...]:
    """Those that fall due first come first."""
    waiting = plan.problem.choices.waiting
    in_order = sorted(waiting, key=lambda car: (waiting[car].last_day, car))
    return tuple(
        LeftCar(car + 1, plan.problem.cars[car], reason(plan, car), last_day=waiting[car].last_day) for car in in_order
    )


def _outings(plan: Plan, truck: Truck) -> Iterator[Outing]:
    numbers = count(1)
    for number, trip in enumerate(plan.trips_of(truck.name), 1):
        visits = tuple(
            Visit(next(numbers), stop, plan.problem.cars[stop.car], place_name(truck.capacity, position))
            for position, stop in enumerate(trip.stops)
        )
        yield Outing(trip_id(plan, trip), number, trip, visits, _lines(plan, truck, trip), plan.uses_toll(trip))


def _lines(plan: Plan, truck: Truck, trip: Trip) -> tuple[Line, ...]:
    lines, legs = [], plan.problem.legs(truck, trip.path)
    for leg in legs:
        ends = tuple((place.latitude, place.longitude) for node in leg if (place := plan.problem.places[node]))
        if len(ends) < 2:
            return ()
        if leg in plan.shapes or plan.problem.table.km[leg] > 0:
            lines.append(Line(plan.shapes.get(leg, ends), leg in plan.shapes, homeward=leg == legs[-1]))
    return tuple(lines)
