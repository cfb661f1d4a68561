"""What is told about a car or a trip when it is pointed at or picked, on the map or on the timeline."""

from dataclasses import dataclass

from elv_core.exports.itinerary import sentences
from elv_core.exports.itinerary.once_a_plan import once_a_plan
from elv_core.exports.itinerary.progress import CarProgress, Progress
from elv_core.exports.itinerary.trucks_and_brokers import Outing
from elv_core.language import _, joined
from elv_core.model.loading import place_name
from elv_core.model.plan import Plan
from elv_core.model.risk import risk_of
from elv_core.model.units import clock, distance, dollars, duration
from elv_core.waiting.in_words import until_when

_RISK_WORTH_TELLING = 0.01
_MOST_STOPS_AT_RISK = 5


@dataclass(frozen=True)
class Details:
    title: str
    lines: list[str]  # the first says the most


def stops_most_at_risk(plan: Plan) -> list[int]:
    late = risk_of(plan).late
    at_risk = (car for car in late if late[car] >= _RISK_WORTH_TELLING)
    return sorted(at_risk, key=lambda car: -late[car])[:_MOST_STOPS_AT_RISK]


def car_marks(car: int, progress: Progress) -> list[str]:
    """The CSS classes for what is known of the car."""
    known = progress.cars.get(car)
    return [known.state, *["will-miss"] * known.will_miss] if known else []


def details_of_car(plan: Plan, car: int, progress: Progress) -> Details:
    """A report changes few cars, and the map, the timeline and the cards each ask for all of them."""
    told, known = _told(plan), progress.cars.get(car)
    if (car, known) not in told:
        told[car, known] = _details(plan, car, known)
    return told[car, known]


@once_a_plan
def _told(plan: Plan) -> dict[tuple[int, CarProgress | None], Details]:
    return {}


def _details(plan: Plan, car: int, known: CarProgress | None) -> Details:
    own = plan.problem.cars[car]
    lines = [
        _fate(plan, car),
        *([_news(known), known.note] if known else []),
        sentences.car_identity(own),
        _("Car {number}, {details}", number=car + 1, details=sentences.car_details(own)),
        _("Window {window}", window=sentences.window(own)),
        _lateness(plan, car) if not known or known.state == "expected" else "",
        " · ".join(filter(None, [sentences.whereabouts(own), own.phone])),
        own.notes,
    ]
    return Details(own.dealer_label, list(filter(None, lines)))


def details_of_trip(plan: Plan, outing: Outing) -> Details:
    trip, choices = outing.trip, plan.problem.choices
    lines = [
        joined([sentences.period(trip.depart, trip.done), distance(trip.km), dollars(trip.cost)], by="commas"),
        *(f"{visit.number}. {visit.car.dealer_label}, {clock(visit.stop.start)}" for visit in outing.visits),
        _("Toll road. Tolls are not in the cost.") if outing.toll else "",
        _("{minutes} lost in traffic", minutes=duration(trip.rush_minutes)) if trip.rush_minutes > 0 else "",
        _("It has left.") if choices.has_left(trip) else _("Locked.") if trip in choices.locked else "",
    ]
    return Details(_("{truck}, trip {number}", truck=trip.truck, number=outing.number), list(filter(None, lines)))


def _fate(plan: Plan, car: int) -> str:
    if trip := plan.carried.get(car):
        position = trip.load.index(car)
        place = sentences.place_on_truck(place_name(plan.problem.trucks[trip.truck].capacity, position))
        return _("{truck} at {time}, {place}", truck=trip.truck, time=clock(trip.stops[position].start), place=place)
    if offer := plan.brokered.get(car):
        if offer.broker:
            return _("To {broker} for {price}", broker=offer.broker, price=dollars(offer.price))
        return _("To a broker for {price}", price=dollars(offer.price))
    if car in plan.problem.choices.waiting:
        return until_when(plan.problem, car)
    return _("Cancelled") if car in plan.problem.choices.cancelled else _("Not collected")


def _lateness(plan: Plan, car: int) -> str:
    share = risk_of(plan).late.get(car, 0.0)
    return _("Late on {days:.0f} simulated days in 100", days=100 * share) if share >= _RISK_WORTH_TELLING else ""


def _news(known: CarProgress) -> str:
    if known.minute is None:
        untimed = {"arrived": _("At the dealer"), "loaded": _("Loaded"), "failed": _("Could not be collected")}
        return _("Will probably miss its window") if known.will_miss else untimed.get(known.state, "")
    time = clock(known.minute)
    if known.will_miss:
        return _("Now expected at {time}: it will probably miss its window", time=time)
    return {
        "expected": _("Now expected at {time}", time=time),
        "arrived": _("At the dealer since {time}", time=time),
        "loaded": _("Loaded at {time}", time=time),
        "failed": _("Could not be collected, at {time}", time=time),
    }[known.state]
