"""What the dispatcher decides about a car or a trip. Each is refused at once if no plan could respect it."""

from dataclasses import replace

from elv_core.dispatch.drafts import (
    car_name,
    draft,
    require_in_service,
    require_movable,
    require_unlocked,
    short_notice,
    undecided,
)
from elv_core.dispatch.reach import why_out_of_reach
from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.brokers import Offer
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip


def give_to_truck(plan: Plan, car: int, truck: str) -> Plan:
    require_movable(plan, car)
    require_in_service(plan.problem, truck)
    return _in_reach(draft(undecided(plan, car), on_truck={**plan.problem.choices.on_truck, car: truck}), car)


def keep_off_brokers(plan: Plan, car: int) -> Plan:
    require_movable(plan, car)
    return _in_reach(draft(undecided(plan, car), off_brokers=plan.problem.choices.off_brokers | {car}), car)


def give_to_broker(plan: Plan, car: int, broker: str | None = None) -> Plan:
    """With no broker named, the car goes at its usual price."""
    require_movable(plan, car)
    given = draft(undecided(plan, car), on_broker={**plan.problem.choices.on_broker, car: broker})
    if given.problem.offers[car] is None:
        name = car_name(plan.problem, car)
        if broker:
            raise InputError(_("{broker} has no price for {car}.", broker=broker, car=name))
        raise InputError(_("No broker has a price for {car}.", car=name))
    return given


def broker_offers(plan: Plan, car: int) -> list[Offer]:
    """Everyone to whom the car could be given, cheapest first."""
    problem, own = plan.problem, plan.problem.cars[car]
    brokers: list[str | None] = [None] if own.broker_price is not None else []
    brokers += [offer.broker for offer in problem.rates.offers(own.postal_code)]
    offers = (draft(undecided(plan, car), on_broker={car: broker}).problem.offers[car] for broker in brokers)
    return sorted(dict.fromkeys(filter(None, offers)), key=lambda offer: offer.price)


def release(plan: Plan, car: int) -> Plan:
    """Leave the car to the planner again: drop its pin, its order from a broker, or its waiver."""
    choices = plan.problem.choices
    if car in choices.ordered:
        return call_off(plan, car)
    waived = choices.margin_waived if plan.carried.get(car) in choices.locked else choices.margin_waived - {car}
    return draft(undecided(plan, car), margin_waived=waived)


def call_off(plan: Plan, car: int) -> Plan:
    """Take the car from its broker, for a truck or another broker."""
    problem, choices = plan.problem, plan.problem.choices
    if (offer := plan.brokered.get(car)) is None:
        raise InputError(_("No broker has an open order for {car}.", car=car_name(problem, car)))
    return draft(
        undecided(plan, car),
        refused={**choices.refused, car: choices.refused.get(car, frozenset()) | {offer.broker or ""}},
        placed_with={other: broker for other, broker in choices.placed_with.items() if other != car},
        short_notice=choices.short_notice | short_notice(problem, choices.now, [car]),
    )


def lock(plan: Plan, trip: Trip) -> Plan:
    """A finished plan, not a draft: nothing moves, and a bound for all plans holds for those that keep this trip."""
    require_unlocked(plan.problem, trip)
    locked = replace(plan, problem=draft(plan, locked=(*plan.problem.choices.locked, trip)).problem)
    settled = plan.steady_total - locked.steady_total  # the moves of its cars are no longer the planner's to price
    return replace(locked, steady_bound=None if plan.steady_bound is None else plan.steady_bound - settled)


def unlock(plan: Plan, trip: Trip) -> Plan:
    if plan.problem.choices.has_left(trip):
        require_unlocked(plan.problem, trip)
    return draft(plan, locked=tuple(other for other in plan.problem.choices.locked if other != trip))


def _in_reach(changed: Plan, car: int) -> Plan:
    if why := why_out_of_reach(changed.problem, car):
        raise InputError(_("{car}: {why}", car=car_name(changed.problem, car), why=why))
    return changed
