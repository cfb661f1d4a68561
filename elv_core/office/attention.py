"""What needs the dispatcher now, most urgent first, each with its one likely action. Pages and the API show this."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from elv_core.dispatch.reasons import margin_alone, needs_a_call, reason
from elv_core.language import _
from elv_core.model.units import clock
from elv_core.office.days.day import Day
from elv_core.office.days.doubts import first_trip_in_the_past, out_of_date
from elv_core.office.days.record import when_and_who
from elv_core.office.days.verbs import is_running
from elv_core.office.entries import DayKey
from elv_core.office.tracking.fates import Fate

AlertKind = Literal["late", "refused", "failed", "uncollected", "in_the_past", "out_of_date", "not_sent", "cut_short"]
Action = Literal["plan", "plan_from_now", "send", "move", "tick", "call_broker", "waive_margin", "dismiss"]


@dataclass(frozen=True)
class Alert:
    kind: AlertKind
    text: str
    action: Action
    truck: str | None = None
    car: int | None = None  # its id
    earlier_day: DayKey | None = None  # the one that left this car unsettled


def alerts_of(day: Day, earlier_days: Iterable[Day]) -> list[Alert]:
    left_behind = [alert for earlier in earlier_days for alert in _left_behind(earlier)]
    if day.is_past and day.sent:  # it is no news that prices have changed, and too late to phone anyone
        return [*_failed(day), *_not_sent(day)]
    return [*_late(day), *_refused(day), *_uncollected(day), *_about_the_plan(day), *_failed(day), *left_behind]


def _late(day: Day) -> Iterator[Alert]:
    if day.minute is None or not day.sent or not (outcome := day.outcome):
        return
    for number in sorted(outcome.late, key=lambda number: outcome.cars[number].car.closes):
        fate = outcome.cars[number]
        words = _(
            "{truck} will probably reach {car} at {time}, after it closes at {closes}.",
            truck=fate.truck,
            car=fate.booking.label,
            time=clock(outcome.expected[number].arrive),
            closes=clock(fate.car.closes),
        )
        yield Alert("late", words, "plan", fate.truck, fate.id)


def _refused(day: Day) -> Iterator[Alert]:
    """Until a version that gives the car to someone else is sent."""
    for fate in day.cars:
        if fate.is_open and (offer := fate.assignment.offer) and (offer.broker or "") in fate.refused_by:
            words = _("{broker} will not take {car}.", broker=offer.broker or _("The broker"), car=fate.booking.label)
            yield Alert("refused", words, "plan" if out_of_date(day) else "send", car=fate.id)


def _failed(day: Day) -> Iterator[Alert]:
    for fate in day.book.values():
        if fate.status == "failed" and fate.is_unsettled:
            yield Alert("failed", _failure(fate), "move", fate.truck, fate.id)


def _failure(fate: Fate) -> str:
    if why := (*([fate.reason.label] if fate.reason else []), *fate.notes):
        return _("{car} was not collected: {why:commas}.", car=fate.booking.label, why=why)
    return _("{car} was not collected.", car=fate.booking.label)


def _uncollected(day: Day) -> Iterator[Alert]:
    if day.current is None:
        return
    plan = day.current.plan
    for number in sorted(plan.uncollected, key=lambda number: plan.problem.cars[number].closes):
        if (fate := day.book[day.current.car_ids[number]]).is_open:
            action: Action = "call_broker" if needs_a_call(plan, number) else "move"
            words = _("Nobody is sent for {car}. {why}", car=fate.booking.label, why=reason(plan, number))
            yield Alert("uncollected", words, "waive_margin" if margin_alone(plan, number) else action, car=fate.id)


def _about_the_plan(day: Day) -> Iterator[Alert]:
    for solve in day.open_solves:
        if not is_running(solve):
            words = _(
                "A restart cut planning short ({when}), so this change was not made: {why}. All else is as it was.",
                when=when_and_who(solve),
                why=solve.why,
            )
            yield Alert("cut_short", words, "dismiss")
    if changed := tuple(out_of_date(day)):
        yield Alert(
            "out_of_date", _("This plan is out of date: {inputs} changed since it was made.", inputs=changed), "plan"
        )
    elif (depart := first_trip_in_the_past(day)) is not None:
        words = _("This plan changes or adds a trip at {time}, which is past.", time=clock(depart))
        yield Alert("in_the_past", words, "plan_from_now")
    else:
        yield from _not_sent(day)


def _not_sent(day: Day) -> Iterator[Alert]:
    if day.sent and day.is_draft:
        yield Alert(
            "not_sent", _("Drivers and brokers still work from version {number}.", number=day.sent.number), "send"
        )


def _left_behind(day: Day) -> Iterator[Alert]:
    for fate in day.cars:
        if not (fate.is_unsettled and fate.booking.is_chased):
            continue
        names = {"car": fate.booking.label, "day": day.key.label}
        if fate.is_open and (fate.truck or fate.offer):
            yield Alert(
                "uncollected",
                _("Nobody reported on {car}, due on {day}.", **names),
                "tick",
                fate.truck,
                fate.id,
                day.key,
            )
        else:
            kind: AlertKind = "failed" if fate.status == "failed" else "uncollected"
            yield Alert(kind, _("{car} was not collected on {day}.", **names), "move", fate.truck, fate.id, day.key)
