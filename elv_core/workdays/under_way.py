"""A day that was sent out: what the clock, the reports and the version sent mean for its next change."""

import datetime
from collections.abc import Sequence

from elv_core.dispatch import events
from elv_core.dispatch.drafts import draft
from elv_core.model.plan import Plan
from elv_core.workdays.day import Day
from elv_core.workdays.facts.so_far import from_facts
from elv_core.workdays.renumbering import numbered_as

_LATEST_SENDING_MINUTES = 120  # a plan first sent longer than this after its first trip was due is only being tried out
_SENDING_MINUTES = 10  # to read a draft and send it


def minute_now(day: Day) -> int | None:
    """The time on the clock, if the day is being driven."""
    now = datetime.datetime.now()
    if day.key.date != now.date() or not day.sendings:
        return None
    first = day.sendings[0]
    due = min((trip.depart for trip in day.versions[first.version].plan.trips), default=0)
    in_time = first.at.date() < now.date() or 60 * first.at.hour + first.at.minute <= due + _LATEST_SENDING_MINUTES
    return 60 * now.hour + now.minute if in_time or day.reports else None


def as_things_stand(day: Day, plan: Plan, now: int | None = None) -> Plan:
    """The plan, numbered as the current version is, with what has happened made fast. `now` overrules the clock."""
    if now is None and (now := minute_now(day)) is not None:
        now = max(now, plan.problem.choices.now)
    if now is None and not day.reports:
        return plan
    plan = with_move_price(day, plan)
    standing = from_facts(day, plan, now)
    if standing is plan and now is not None:
        standing = events.set_time(plan, now)
    return _with_brokers_at_work(standing)


def is_overtaken(day: Day) -> bool:
    """Whether the draft waited so long that it changes a trip which should have left since it was made."""
    now = minute_now(day)
    if now is None or day.current is None or day.sent is None or not day.is_draft:
        return False
    plan = day.current.plan
    sent = numbered_as(day.sent, day.current.car_ids, plan.problem.cars)
    due = range(plan.problem.choices.now, now - _SENDING_MINUTES)
    as_sent, as_drafted = (
        {(trip.truck, trip.load) for trip in own.trips if trip.depart in due} for own in (sent, plan)
    )
    return as_sent != as_drafted


def with_move_price(day: Day, plan: Plan, car_ids: Sequence[int] = ()) -> Plan:
    """The draft that knows who was sent each car. Without `car_ids`, it is numbered as the current version is."""
    if day.sent is None or day.current is None:
        return plan
    cars = plan.problem.cars if car_ids else day.current.plan.problem.cars
    return events.as_sent(plan, numbered_as(day.sent, car_ids or day.current.car_ids, cars))


def _with_brokers_at_work(plan: Plan) -> Plan:
    """A car that was ordered stays with its broker once its window has opened: the broker may be loading it."""
    problem, choices = plan.problem, plan.problem.choices
    at_work = {
        car: offer.broker
        for car, offer in plan.brokered.items()
        if choices.sent.get(car, "") is None and problem.cars[car].opens < choices.now
    }
    return draft(plan, on_broker={**at_work, **choices.on_broker}) if at_work else plan
