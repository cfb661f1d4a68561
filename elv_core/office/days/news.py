"""What each driver and broker must be told when one version takes another's place.

The dispatcher's list, the phones and the messages all show these lines. Nobody's lines name another carrier.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from elv_core.dispatch.drafts import car_name
from elv_core.language import _
from elv_core.model.brokers import Offer
from elv_core.model.cars import Car
from elv_core.model.trips import Trip
from elv_core.model.units import clock, dollars
from elv_core.office.days.day import Day
from elv_core.office.days.record import Version

WORTH_TELLING_MINUTES = 10


@dataclass(frozen=True)
class News:
    drivers: dict[str, list[str]]  # for every truck: nothing, for an empty list
    by_broker: dict[str | None, list[str]]  # for those who have news. None is one with no name
    called_off: list[str]  # the brokers' lines that call off an order

    @property
    def brokers(self) -> list[str]:
        return [line for lines in self.by_broker.values() for line in lines]


class _Pickup(NamedTuple):
    car: Car
    start: int
    trip: Trip


class _Order(NamedTuple):
    car: Car
    name: str
    offer: Offer


def told_before(day: Day) -> Version | None:
    """The version to compare the current one with: the one sent, or once that is the current one, the one before."""
    return next((version for version in reversed(day.sent_versions) if version != day.current), None)


def news_between(old: Version, new: Version, day: Day | None = None) -> News:
    """In the language being spoken. With the day, nobody is told about what he has himself reported."""
    trucks = dict.fromkeys([*new.plan.problem.trucks, *old.busy_trucks])
    by_broker, called_off = defaultdict(list), []
    for broker, line, calls_off in _broker_news(old, new, day):
        by_broker[broker].append(line)
        called_off += [line] if calls_off else []
    return News({truck: news_for_driver(truck, old, new, day) for truck in trucks}, dict(by_broker), called_off)


def news_for_driver(truck: str, old: Version, new: Version, day: Day | None = None) -> list[str]:
    if truck not in new.plan.problem.trucks:
        return [_("Your truck no longer works this day.")] if truck in old.busy_trucks else []
    endings = (fate.stranding or fate.ending for fate in (day.book.values() if day else ()))
    dealt_with = {report.car for report in endings if report and report.truck == truck}
    was_out, is_out = (truck in version.plan.problem.choices.trucks_out for version in (old, new))
    service = [_("Your truck is out of service.") if is_out else _("Your truck is back in service.")]
    added = _pickups(new, truck, {*dealt_with, *_pickups(old, truck, ())})
    stops = [*_stops(truck, old, new, dealt_with), *(line for car_id in added for line in _whereabouts(day, car_id))]
    return [*(service if was_out != is_out else []), *stops, *_breaks(truck, old, new)]


def _whereabouts(day: Day | None, car_id: int) -> Iterator[str]:
    if day and (fate := day.book.get(car_id)) and fate.stranding:
        names = {"dealer": fate.car.dealer_label, "place": fate.car.address or fate.car.postal_code}
        yield _("The car from {dealer} is on a truck that has broken down, at {place}.", **names)


def _pickups(version: Version, truck: str, dealt_with: Collection[int | None]) -> dict[int, _Pickup]:
    return {
        car_id: _Pickup(version.plan.problem.cars[stop.car], stop.start, trip)
        for trip in version.plan.trips_of(truck)
        for stop in trip.stops
        if (car_id := version.car_ids[stop.car]) not in dealt_with
    }


def _stops(truck: str, old: Version, new: Version, dealt_with: Collection[int | None]) -> Iterator[str]:
    before, after = _pickups(old, truck, dealt_with), _pickups(new, truck, dealt_with)
    for lost in (pickup for car_id, pickup in before.items() if car_id not in after):
        yield _("Removed: {dealer}, which was at {time}.", dealer=lost.car.dealer_label, time=clock(lost.start))
    for trip in new.plan.trips_of(truck):
        pickups = [(before.get(car_id), now) for car_id, now in after.items() if now.trip is trip]
        # The driver of a trip that has left knows its times better than we do.
        has_left = new.plan.problem.choices.has_left(trip)
        first = next((was.trip for was, _now in pickups if was), None)
        whole = first if first and _ids(old, first) == _ids(new, trip) else None
        if whole and not has_left and _is_shifted(whole.depart, trip.depart):
            yield _("The {before} trip now leaves at {time}.", before=clock(whole.depart), time=clock(trip.depart))
        for was, now in pickups:
            dealer, time = now.car.dealer_label, clock(now.start)
            if was is None:
                yield _("Added: {dealer}, at {time}.", dealer=dealer, time=time)
                continue
            is_implied = whole and not _is_shifted(was.start - whole.depart, now.start - trip.depart)
            if _is_shifted(was.start, now.start) and not (has_left or is_implied):
                yield _("{dealer} is now at {time}, not {was}.", dealer=dealer, time=time, was=clock(was.start))
            if _details(was.car) != _details(now.car):
                yield _("The details of {dealer} have changed.", dealer=dealer)


def _breaks(truck: str, old: Version, new: Version) -> Iterator[str]:
    if truck not in old.busy_trucks:
        return
    last_trip = max((trip.depart for trip in new.plan.trips_of(truck)), default=0)
    for was, rest in zip(old.plan.breaks_of(truck), new.plan.breaks_of(truck), strict=False):
        if _is_shifted(was.start, rest.start) and new.plan.problem.choices.now <= rest.start < last_trip:
            yield _("The {before} break is now at {after}.", before=clock(was.start), after=clock(rest.start))


def _orders(version: Version) -> dict[int, _Order]:
    problem = version.plan.problem
    return {
        version.car_ids[car]: _Order(problem.cars[car], car_name(problem, car), offer)
        for car, offer in version.plan.brokered.items()
    }


def _broker_news(old: Version, new: Version, day: Day | None) -> Iterator[tuple[str | None, str, bool]]:
    """The orders to call off, then those to place or amend."""
    before, after = _orders(old), _orders(new)

    def knows(car_id: int, order: _Order) -> bool:
        """Whether its broker has himself refused it, failed or collected it."""
        if day is None or (fate := day.book.get(car_id)) is None:
            return False
        collected = fate.offer is not None and fate.offer.broker == order.offer.broker
        return collected or (order.offer.broker or "") in fate.refused_by

    for car_id, was in before.items():
        if not (car_id in after and after[car_id].offer.broker == was.offer.broker) and not knows(car_id, was):
            yield was.offer.broker, _calling_off(was), True
    for car_id, now in after.items():
        earlier = before.get(car_id)
        if knows(car_id, now):
            continue
        if earlier is None or earlier.offer.broker != now.offer.broker:
            yield from ((now.offer.broker, line, False) for line in (_booking(now), *_whereabouts(day, car_id)))
            continue
        if earlier.offer.price != now.offer.price:
            prices = {"price": dollars(now.offer.price), "was": dollars(earlier.offer.price)}
            yield now.offer.broker, _("{car} is now at {price}, not {was}.", car=now.name, **prices), False
        if _details(earlier.car) != _details(now.car):
            yield now.offer.broker, _("The details of {dealer} have changed.", dealer=now.name), False


def _calling_off(order: _Order) -> str:
    car, broker, price = order.name, order.offer.broker, dollars(order.offer.price)
    if broker:
        return _("Call off {car} with {broker}, at {price}.", car=car, broker=broker, price=price)
    return _("Call off {car}, at {price}.", car=car, price=price)


def _booking(order: _Order) -> str:
    car, broker, price = order.name, order.offer.broker, dollars(order.offer.price)
    if broker:
        return _("Book {car} with {broker}, at {price}.", car=car, broker=broker, price=price)
    return _("Book {car}, at {price}.", car=car, price=price)


def _ids(version: Version, trip: Trip) -> list[int]:
    return [version.car_ids[car] for car in trip.load]


def _is_shifted(before: int, after: int) -> bool:
    return abs(after - before) >= WORTH_TELLING_MINUTES


def _details(car: Car) -> tuple[object, ...]:
    where = (car.dealer, car.address, car.postal_code, car.place, car.phone, car.opens, car.closes, car.closed)
    return (*where, car.reference, car.vehicle, car.vin, car.plate, car.towable, car.notes)
