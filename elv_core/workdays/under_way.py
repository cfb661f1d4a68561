"""A day that was sent out: what the clock, the reports and the version sent mean for its next change."""

import datetime
from collections.abc import Sequence

from elv_core.dispatch import events
from elv_core.model.plan import Plan
from elv_core.workdays.day import Day
from elv_core.workdays.renumbering import numbered_as

_LATEST_SENDING_MINUTES = 120  # a plan first sent longer than this after its first trip was due is only being tried out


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
    """The plan, numbered as the current version is, with what has happened by now made fast."""
    now = minute_now(day) if now is None else now
    if now is None or day.sent is None:
        return plan
    now = max(now, plan.problem.choices.now)
    return events.set_time(plan, now, _in_brokers_hands(day, plan, now))


def sent_plan(day: Day, car_ids: Sequence[int], plan: Plan) -> Plan | None:
    """The version sent, numbered as this plan is."""
    return day.sent and numbered_as(day.sent, car_ids, plan.problem.cars)


def _in_brokers_hands(day: Day, plan: Plan, now: int) -> list[int]:
    """The cars that were ordered and whose window has opened: the broker may be loading them."""
    assert day.current
    sent = sent_plan(day, day.current.car_ids, day.current.plan)
    ordered = sent.brokered if sent else {}
    return [car for car in plan.brokered if car in ordered and plan.problem.cars[car].opens < now]
