"""The places that light up while a car is moved: where each is on the timeline, and its price or its rule."""

from collections.abc import Sequence
from functools import lru_cache

from elv_core.dispatch.drafts import car_name, require_movable, trip_name
from elv_core.dispatch.placings import Placing, best_of, places_for
from elv_core.errors import InputError
from elv_core.exports.itinerary.trucks_and_brokers import trip_id
from elv_core.language import _, joined
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip
from elv_core.model.units import clock, dollars
from elv_core.office import Day
from elv_core.office.days.standing import on_the_board
from elv_ui.day import background
from elv_ui.plan.actions import action, verb
from elv_ui.plan_view.board import PLAN_HAS_CHANGED, Json
from elv_ui.shell.session import office

_Place = tuple[str, str]  # a slot of the timeline, and which of the targets in it

_BROKERS = "brokered"
_ORDERS = (_("loaded first"), _("loaded second"), _("loaded third"))


board_of = lru_cache(maxsize=8)(on_the_board)  # a day's view never changes


def why_fixed(plan: Plan, car: int) -> str:
    """Empty if the car may be moved."""
    try:
        require_movable(plan, car)
    except InputError as error:
        return str(error)
    return ""


def same_trip(plan: Plan, trip: Trip) -> Trip | None:
    """This plan's form of another's trip: what drivers report may have changed its times or its cars."""
    return next((own for own in plan.trips_of(trip.truck) if set(own.path) & set(trip.path)), None)


def drop_targets(day: Day, car: int) -> list[Json]:
    assert day.current
    shown, plan = day.current.plan, board_of(day)
    if why_fixed(plan, car):
        return []
    targets = [_target(car, place, placing) for place, placing in _placings(shown, plan, car).items()]
    if car not in plan.brokered and all(target["slot"] != _BROKERS for target in targets):
        targets.append(_refused(_BROKERS, _("No price"), "", _("No broker has a price for it.")))
    return targets


@verb
def drop(day: Day, number: int, place: Sequence[str]) -> None:
    assert day.current
    shown = day.current.plan

    def placed(plan: Plan) -> Plan:
        placing = _placings(shown, plan, number).get((place[0], place[1]))
        if placing is None or placing.plan is None:
            raise InputError((placing and placing.why) or PLAN_HAS_CHANGED)
        return placing.plan

    why = _("Moved {car} by hand", car=car_name(shown.problem, number))
    background.start(day.key, lambda: office().arrange(day, placed, why))


@lru_cache(maxsize=8)
def _placings(shown: Plan, plan: Plan, car: int) -> dict[_Place, Placing]:
    """The best for each target. A truck has one for a new trip, wherever in its day that fits."""
    by_place: dict[_Place, list[Placing]] = {}
    for placing in places_for(plan, car):
        if place := _place_of(shown, car, placing):
            by_place.setdefault(place, []).append(placing)
    return {place: best_of(placings) for place, placings in by_place.items()}


def _place_of(shown: Plan, car: int, placing: Placing) -> _Place | None:
    if placing.truck is None:
        return _BROKERS, (placing.offer and placing.offer.broker) or ""
    if placing.trip is None:
        return f"truck-{placing.truck}", ""
    trip = same_trip(shown, placing.trip)
    which = str(placing.position) if car in placing.trip.load else ""
    return (trip_id(shown, trip), which) if trip else None


def _target(car: int, place: _Place, placing: Placing) -> Json:
    slot, (caption, name) = place[0], _names(car, placing)
    if placing.plan is None:
        return _refused(slot, str(placing.rule), caption, str(placing.why))
    price = _(
        "{place}: {paid} paid, {total} in total.",
        place=name,
        paid=dollars(placing.extra_cash, signed=True),
        total=dollars(placing.extra_total, signed=True),
    )
    return {
        "slot": slot,
        "looks": "fits tight" if placing.warning else "fits",
        "label": dollars(placing.extra_cash, cents=False, signed=True),
        "caption": caption,
        "sentence": joined(filter(None, [price, placing.warning]), by="spaces"),
        "action": action("", drop, number=car, place=place),
    }


def _refused(slot: str, rule: str, caption: str, why: str) -> Json:
    return {"slot": slot, "looks": "refused", "label": rule, "caption": caption, "sentence": why}


def _names(car: int, placing: Placing) -> tuple[str, str]:
    """The few words on a target, and its name in full."""
    if placing.truck is None:
        broker = (placing.offer and placing.offer.broker) or _("A broker")
        return broker, broker
    if placing.trip is None:
        if placing.plan is None:
            return _("new trip"), ""
        time = clock(placing.plan.carried[car].depart)
        return _("new trip"), _("A new trip of {truck} at {time}", truck=placing.truck, time=time)
    order = _ORDERS[min(placing.position, len(_ORDERS) - 1)]
    name = joined([trip_name(placing.trip), order], by="commas")
    return _("no. {position}", position=placing.position + 1) if car in placing.trip.load else "", name
