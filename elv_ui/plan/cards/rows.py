"""Rows that a car, its truck and its broker all show: its status, its tick, and what follows a refusal."""

from collections.abc import Sequence

from elv_core.exports.itinerary.trucks_and_brokers import car_id
from elv_core.language import _, joined, pgettext
from elv_core.model.brokers import Offer, adjusted_price
from elv_core.model.units import clock, dollars
from elv_core.office import Day
from elv_core.office.tracking.fates import Fate
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, row
from elv_ui.plan_view.board import Json


def card_id(day: Day, car: int) -> str:
    number = day.current.number_of(car) if day.current else None
    return f"book-{car}" if number is None else car_id(number)


def status_of(fate: Fate) -> str:
    """Empty while it is still to be collected."""
    if fate.status == "collected":
        carrier = fate.truck or (fate.offer and fate.offer.broker) or _("a broker")
        if fate.loaded is None:
            return _("Collected by {carrier}", carrier=carrier)
        return _("Collected by {carrier} at {time}", carrier=carrier, time=clock(fate.loaded))
    if not fate.is_here:
        return _("Moved to {day}", day=fate.whereabouts.label)
    if fate.status == "failed" and not fate.booking.cancelled_by:
        return fate.reason.label if fate.reason else _("Could not be collected")
    return "" if fate.is_open else _("Cancelled")


def tick_all(day: Day, label: str, fates: Sequence[Fate], looks: str = "") -> Json | None:
    cars = [fate.id for fate in fates if fate.is_open and (fate.truck or fate.offer)]
    if not cars or day.is_to_come:
        return None
    return action(label, do.collected, cars=cars, on=day.key.address, looks=looks, stays=True)


def tick_row(day: Day, fate: Fate, truck: str | None = None) -> Json:
    start, went_as_sent = fate.assignment.start, fate.status == "collected" and fate.truck == truck
    words = [start is not None and clock(start), fate.booking.label, not went_as_sent and status_of(fate)]
    return row(
        " · ".join(str(part) for part in words if part),
        action(_("Undo"), do.undo_reports, ids=[fate.ending.id], stays=True) if fate.ending else None,
        tick_all(day, pgettext("one car", "Collected"), [fate]),
        looks={"collected": "minor done", "failed": "minor grave"}.get(fate.status, "minor"),
        opens=card_id(day, fate.id),
    )


def offer_for(day: Day, fate: Fate) -> Offer | None:
    """Before anything is sent, the draft's."""
    if day.sent or day.current is None or (number := day.current.number_of(fate.id)) is None:
        return fate.offer
    offer = day.current.plan.brokered.get(number)
    return offer if offer and (offer.broker or "") not in fate.refused_by else None


def after_a_refusal(day: Day, fates: Sequence[Fate], broker: str | None) -> list[Json]:
    cars, totals = [fate.id for fate in fates], {}
    for other in day.rates.brokers:
        offers = [day.rates.offer(fate.car, other, fate.refused_by) for fate in fates]
        if other != broker and all(offers):
            totals[other] = sum(adjusted_price(one.price, day.settings.rules.broker_surcharge) for one in offers if one)
    others = sorted((Offer(other, total) for other, total in totals.items()), key=lambda offer: offer.price)
    return [
        row(_("The rest of the day is planned again around it.")),
        row("", action(_("Let the planner choose"), do.refused, cars=cars, looks="first")),
        row("", *(action(priced(offer), do.refused, cars=cars, to=offer.broker) for offer in others)),
    ]


def priced(offer: Offer) -> str:
    return joined([offer.broker or _("A broker"), dollars(offer.price)], by="commas")
