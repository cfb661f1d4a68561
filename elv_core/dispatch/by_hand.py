"""Moving one car by hand, to a place that the dispatcher names. See `placings` for all places at once."""

from elv_core.dispatch.drafts import require_in_service
from elv_core.dispatch.placings import Mover, Placing, best_of
from elv_core.errors import InputError
from elv_core.model.brokers import Offer
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip


def move_to_trip(plan: Plan, car: int, trip: Trip, position: int) -> Plan:
    """The plan with the car loaded at `position`, from 0, of a trip that may be its own."""
    return _made(Mover(plan, car).join(trip, position))


def move_to_new_trip(plan: Plan, car: int, truck: str) -> Plan:
    """The plan with a trip for this car alone, wherever in the truck's day it disturbs least."""
    require_in_service(plan.problem, truck)

    def disturbance(placing: Placing) -> int:
        return len(set(placing.plan.trips) - set(plan.trips)) if placing.plan else 0

    return _made(best_of(sorted(Mover(plan, car).new_trips(truck), key=disturbance)))


def move_to_broker(plan: Plan, car: int, offer: Offer) -> Plan:
    return _made(Mover(plan, car).to_broker(offer))


def _made(placing: Placing) -> Plan:
    if placing.plan is None:
        raise InputError(placing.why or "")
    return placing.plan
