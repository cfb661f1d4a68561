"""Why a version should not be sent as it is: what it was planned from has changed, or the clock has passed it."""

from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.settings import Settings, Truck
from elv_core.office.book.cells import undated
from elv_core.office.clock import END_OF_DAY
from elv_core.office.days.day import Day
from elv_core.office.days.planning import SENDING_MINUTES
from elv_core.office.days.record import Version
from elv_core.office.days.renumbering import renumbered
from elv_core.office.tracking.reports import Kind

_NO_PRICES = {"idle_penalty": 0, "broker_surcharge": 0, "move_price": 0, "broker_notice_minutes": 0}
_CALL_FOR_A_PLAN = (Kind.REFUSED, Kind.RETRY, Kind.BROKE_DOWN, Kind.REPAIRED)


def out_of_date(day: Day) -> list[str]:
    """What has changed since the current version was made, by name."""
    if (version := day.current) is None:
        return []
    problem, now = version.plan.problem, day.settings
    then, out = problem.settings, problem.choices.trucks_out

    def in_service(settings: Settings) -> list[Truck]:
        unreached = {"language": None, "email": None, "phone": None}
        return [truck.changed(**unreached) for truck in settings.working_trucks if truck.name not in out]

    def prices(card: RateCard, settings: Settings) -> tuple[object, ...]:
        return card.rates, card.switched_off, settings.rules.broker_surcharge

    differs = [
        (_("the list"), _list_has_changed(day, version)),
        (_("the drivers’ or brokers’ reports"), _reports_have_changed(day, version)),
        (_("where the trucks are"), _gives_away_a_car_aboard(day, version)),
        (_("the trucks"), in_service(now) != in_service(then)),
        (_("the yards"), now.yards != then.yards),
        (_("the broker prices"), prices(day.rates, now) != prices(problem.rates, then)),
        (_("the cost of a truck and driver"), now.rules.idle_penalty != then.rules.idle_penalty),
        (_("the days off"), bool(problem.choices.waiting) and now.days_off != then.days_off),
        (_("the breaks"), now.breaks != then.breaks),
        (_("the loading times or the margin"), now.rules.changed(**_NO_PRICES) != then.rules.changed(**_NO_PRICES)),
        (_("the traffic or the weather"), now.travel.rush_hours != then.travel.rush_hours),
        (_("the roads"), now.travel.changed(rush_hours=()) != then.travel.changed(rush_hours=())),
    ]
    return [name for name, changed in differs if changed]


def why_impossible(day: Day) -> str | None:
    """Why the current version cannot be sent even on the dispatcher's word."""
    if day.current is None or day.outcome is None:
        return None
    plan = day.current.plan
    for trip in plan.trips:
        if (
            trip.truck in day.outcome.trucks_out
            and not plan.problem.choices.has_left(trip)
            and trip.depart >= day.reached
        ):
            return _("This plan gives work to {truck}, which is out of service. Plan again.", truck=trip.truck)
    for number, offer in plan.brokered.items():
        if (fate := day.book[day.current.car_ids[number]]).is_open and (offer.broker or "") in fate.refused_by:
            return _("This plan gives {car} to a broker who will not take it. Plan again.", car=fate.booking.label)
    return None


def first_trip_in_the_past(day: Day) -> int | None:
    """The time of the first trip that the draft adds or drops, although it should have left by now."""
    if day.current is None or not day.is_draft or (day.minute is None and not day.is_past):
        return None
    plan, sent = day.current.plan, day.sent
    cars = dict(zip(day.current.car_ids, plan.problem.cars, strict=True))
    now = END_OF_DAY if day.minute is None else day.minute - (SENDING_MINUTES if sent else 0)
    as_sent, as_drafted = (
        {(trip.truck, trip.load): trip.depart for trip in trips if not plan.problem.choices.has_left(trip)}
        for trips in (renumbered(sent.plan, sent.car_ids, cars).trips if sent else (), plan.trips)
    )
    under_way = {
        car for trip in plan.problem.choices.locked if plan.problem.choices.has_left(trip) for car in trip.path
    }
    changed = (trip for trip in as_sent.keys() ^ as_drafted.keys() if under_way.isdisjoint(trip[1]))
    return min((depart for trip in changed if (depart := (as_sent | as_drafted)[trip]) < now), default=None)


def _gives_away_a_car_aboard(day: Day, version: Version) -> bool:
    """Whether a driver may since have reached a car that the draft takes from him."""
    if not (day.sent and day.is_draft and day.minute and day.outcome) or version.plan.problem.choices.now >= day.minute:
        return False
    outcome = day.outcome
    return any(
        fate.is_open and outcome.may_be_aboard(car) and outcome.is_bound(fate.id)
        for car, fate in enumerate(outcome.cars)
        if (number := version.number_of(fate.id)) is not None and version.plan.truck_of(number) != fate.truck
    )


def _list_has_changed(day: Day, version: Version) -> bool:
    problem = version.plan.problem
    planned = {
        car_id: car
        for number, (car_id, car) in enumerate(zip(version.car_ids, problem.cars, strict=True))
        if number not in problem.choices.cancelled
        and not (number in problem.choices.waiting and problem.choices.waiting[number].gone_to)
    }
    for fate in day.book.values():
        if fate.is_open and (fate.id not in planned or undated(planned[fate.id]) != fate.car):
            return True
        if fate.status in ("cancelled", "moved") and fate.id in planned and not version.leaves_waiting(fate.id):
            return True
    return False


def _reports_have_changed(day: Day, version: Version) -> bool:
    """A tap that goes to plan changes nothing, and nor does a failure until the car is to be tried again."""
    then = {report.id: report for report in day.reports_as_of(version.as_of) if report.day == day.key}
    now = {report.id: report for report in day.reports}
    for report in ((then | now)[changed] for changed in then.keys() ^ now.keys()):
        fate = day.book.get(report.car or 0)
        if report.kind in _CALL_FOR_A_PLAN or (report.kind is Kind.LOADED and fate and fate.is_open):
            return True
        number = version.number_of(report.car or 0)
        if fate and report == fate.ending and report.kind is Kind.LOADED and number is not None:
            truck, offer = version.plan.truck_of(number), version.plan.brokered.get(number)
            brokers = [own and own.broker for own in (offer, report.offer)]
            due = version.plan.carried[number].done if truck else fate.car.closes
            is_ahead = (truck or offer) and not day.is_past and due > day.reached
            if is_ahead and (truck, brokers[0]) != (report.truck, brokers[1]):
                return True  # someone would be sent for it in vain
    return False
