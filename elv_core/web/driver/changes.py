"""What a new version changes for one driver. Unlike the dispatcher's list, it does not say where a car went."""

from collections.abc import Iterator

from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.units import clock
from elv_core.office import Version
from elv_core.office.tracking.outcome import Outcome


def changes_for(truck: str, before: Version, now: Version, outcome: Outcome) -> Iterator[str]:
    """Cars that this truck has already dealt with are no news."""
    old, new = _stops(before, truck), _stops(now, truck)
    done = {fate.id for fate in outcome.cars if fate.truck == truck and fate.ending}
    if truck in now.plan.problem.choices.trucks_out - before.plan.problem.choices.trucks_out:
        yield _("Your truck is out of service.")
    for car_id, (car, start) in old.items():
        if car_id not in new and car_id not in done:
            yield _("Removed: {dealer}, which was at {time}.", dealer=car.dealer_label, time=clock(start))
    for car_id, (car, start) in new.items():
        dealer, time = car.dealer_label, clock(start)
        if car_id in done:
            continue
        if car_id not in old:
            yield _("Added: {dealer}, at {time}.", dealer=dealer, time=time)
            continue
        if start != old[car_id][1]:
            yield _("{dealer} is now at {time}, not {was}.", dealer=dealer, time=time, was=clock(old[car_id][1]))
        if _for_the_driver(car) != _for_the_driver(old[car_id][0]):
            yield _("The details of {dealer} have changed.", dealer=dealer)


def _stops(version: Version, truck: str) -> dict[int, tuple[Car, int]]:
    plan = version.plan
    stops = (stop for trip in plan.trips_of(truck) for stop in trip.stops)
    return {version.car_ids[stop.car]: (plan.problem.cars[stop.car], stop.start) for stop in stops}


def _for_the_driver(car: Car) -> tuple[object, ...]:
    where = (car.dealer, car.address, car.postal_code, car.place, car.phone, car.opens, car.closes, car.closed)
    return (*where, car.reference, car.vehicle, car.vin, car.plate, car.towable, car.notes)
