"""What needs the dispatcher now, most urgent first, each with its one likely action. Pages and the API show this."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from elv_core.dispatch.reasons import margin_alone, needs_a_call, reason
from elv_core.language import _, joined, ngettext
from elv_core.model.units import clock
from elv_core.office.days.day import Day
from elv_core.office.days.doubts import first_trip_in_the_past, out_of_date
from elv_core.office.days.news import news_between
from elv_core.office.days.orders import orders_of
from elv_core.office.days.planning import SENDING_MINUTES
from elv_core.office.days.record import when_and_who
from elv_core.office.days.verbs import is_running
from elv_core.office.entries import DayKey
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.outcome import Outcome
from elv_core.office.tracking.reports import Kind

AlertKind = Literal[
    "late",
    "not_heard_from",
    "slow_day",
    "refused",
    "unanswered",
    "undelivered",
    "failed",
    "uncollected",
    "past_last_date",
    "in_the_past",
    "out_of_date",
    "not_sent",
    "cut_short",
]
Action = Literal[
    "plan",
    "plan_from_now",
    "plan_slower",
    "send",
    "move",
    "tick",
    "call_driver",
    "call_dealer",
    "call_broker",
    "chase_broker",
    "resend",
    "waive_margin",
    "dismiss",
]

_LONG_SILENCE_MINUTES = 90
_OVERDUE_MINUTES = 45  # since a car should have been loaded
_BETWEEN_CALLS_MINUTES = 180  # to a driver who has said where he is
_TRY_AGAIN_MINUTES = 60  # one who did not answer
_FRESH_MINUTES = 30  # for so long after a word from him, a call would teach nothing


@dataclass(frozen=True)
class Alert:
    kind: AlertKind
    text: str
    action: Action
    truck: str | None = None
    car: int | None = None  # its id
    earlier_day: DayKey | None = None  # the one that left this car unsettled
    phone: str = ""  # to dial, where the action is a call and the number is known
    broker: str | None = None


def alerts_of(day: Day, earlier_days: Iterable[Day], brokers_who_answer: Collection[str] = ()) -> list[Alert]:
    left_behind = [alert for earlier in earlier_days for alert in _left_behind(earlier)]
    if day.is_past and day.sent:  # it is no news that prices have changed, and too late to phone anyone
        return [*_failed(day), *_not_sent(day)]
    pressing = [*_on_the_road(day), *_refused(day), *_uncollected(day), *_unanswered(day, brokers_who_answer)]
    return [*pressing, *_past_last_date(day), *_about_the_plan(day), *_failed(day), *left_behind]


def _on_the_road(day: Day) -> Iterator[Alert]:
    if day.minute is None or not day.sent or not (outcome := day.outcome):
        return
    for number in sorted(outcome.late, key=lambda number: outcome.cars[number].car.closes):
        yield _late(day, outcome, number)
    if outcome.pace and not all(run.has_left for run in outcome.runs if run.trip):
        yield Alert("slow_day", outcome.pace.words, "plan_slower")
    if any(report.by_phone and report.truck for report in day.reports):  # or else nobody is expected to tap
        yield from filter(None, (_silence(day, outcome, truck) for truck in outcome.plan.problem.trucks))


def _late(day: Day, outcome: Outcome, number: int) -> Alert:
    fate = outcome.cars[number]
    words = _(
        "{truck} will probably reach {car} at {time}, after it closes at {closes}.",
        truck=fate.truck,
        car=fate.booking.label,
        time=clock(outcome.expected[number].arrive),
        closes=clock(fate.car.closes),
    )
    alert = Alert("late", words, "plan_slower" if outcome.pace else "plan", fate.truck, fate.id)
    if _draft_rescues(day, fate, outcome):
        return replace(alert, text=joined([words, _("The draft has other plans for it.")], by="spaces"), action="send")
    if not outcome.may_be_collected(fate.id) or outcome.can_be_rescued(number):
        return alert
    truck = fate.truck or ""
    last_word = max(outcome.last_heard.get(truck, 0), _last_call(day, truck)[0])
    if outcome.may_be_aboard(number) and outcome.now - last_word > _FRESH_MINUTES and fate.car.closes > outcome.now:
        return replace(alert, action="call_driver", phone=_phone_of(day, truck))
    return replace(alert, action="call_dealer", phone=fate.car.phone)


def _draft_rescues(day: Day, fate: Fate, outcome: Outcome) -> bool:
    """Whether a draft that can still be sent has made other plans for the car."""
    if not day.current or not day.is_draft or out_of_date(day) or first_trip_in_the_past(day) is not None:
        return False
    plan, number = day.current.plan, day.current.number_of(fate.id)
    trip = None if number is None else plan.carried.get(number)
    is_recent = plan.problem.choices.now >= outcome.now - SENDING_MINUTES
    return is_recent and (trip is None or not plan.problem.choices.has_left(trip))


def _silence(day: Day, outcome: Outcome, truck: str) -> Alert | None:
    """Of a driver who should have loaded a car since he was last heard from, and is not yet through for the day."""
    now, heard = outcome.now, outcome.last_heard.get(truck)
    trips = [run.trip for run in outcome.runs_of(truck) if run.trip]
    if truck in outcome.trucks_out or not trips or trips[-1].back < now:
        return None
    since, (called, answered) = trips[0].depart if heard is None else heard, _last_call(day, truck)
    is_overdue = any(since < stop.leave <= now - _OVERDUE_MINUTES for trip in trips for stop in trip.stops)
    pause = _BETWEEN_CALLS_MINUTES if answered else _TRY_AGAIN_MINUTES
    if not is_overdue or now - since < _LONG_SILENCE_MINUTES or (called >= since and now - called < pause):
        return None
    if heard is None:
        words = _("{truck} not heard from today.", truck=truck)
    else:
        words = _("{truck} not heard from since {time}.", truck=truck, time=clock(heard))
    return Alert("not_heard_from", words, "call_driver", truck, phone=_phone_of(day, truck))


def _last_call(day: Day, truck: str) -> tuple[int, bool]:
    """Its minute, and whether he answered."""
    calls = [report for report in day.reports if report.kind is Kind.HEARD and report.truck == truck]
    return (calls[-1].minute or 0, calls[-1].position is not None) if calls else (-1, False)


def _phone_of(day: Day, truck: str) -> str:
    return next((own.phone or "" for own in day.settings.trucks if own.name == truck), "")


def _refused(day: Day) -> Iterator[Alert]:
    """Until a version that gives the car to someone else is sent."""
    for fate in day.cars:
        if fate.is_open and (offer := fate.assignment.offer) and (offer.broker or "") in fate.refused_by:
            words = _("{broker} will not take {car}.", broker=offer.broker or _("The broker"), car=fate.booking.label)
            yield Alert("refused", words, "plan" if out_of_date(day) else "send", car=fate.id)


def _unanswered(day: Day, brokers: Collection[str]) -> Iterator[Alert]:
    for broker, order in orders_of(day).items() if brokers else ():
        if broker in brokers and order.is_overdue(day):
            words = ngettext(
                "{broker} has not answered the order for {count} car.",
                "{broker} has not answered the order for {count} cars.",
                len(order.unanswered),
                broker=broker,
            )
            yield Alert("unanswered", words, "chase_broker", phone=day.rates.contact_of(broker).phone, broker=broker)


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
            if day.outcome and day.outcome.is_bound(fate.id):  # since the draft was made
                yield Alert(
                    "uncollected", _("A trip has since left for {car}.", car=fate.booking.label), "plan", car=fate.id
                )
                continue
            action: Action = "call_broker" if needs_a_call(plan, number) else "move"
            words = _("Nobody is sent for {car}. {why}", car=fate.booking.label, why=reason(plan, number))
            yield Alert("uncollected", words, "waive_margin" if margin_alone(plan, number) else action, car=fate.id)


def _past_last_date(day: Day) -> Iterator[Alert]:
    """As after a move or an edit. Its dealer must agree to the later day, and the last date be changed."""
    for fate in day.book.values():
        if fate.is_open and (last := fate.car.last_date) and last < day.key.date:
            words = _("{car} had to be collected by {date:EEEE d MMMM}.", car=fate.booking.label, date=last)
            yield Alert("past_last_date", words, "call_dealer", car=fate.id, phone=fate.car.phone)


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
        if day.minute is not None and not day.sent:
            words = _("It is {now}, and this plan starts at {time}.", now=clock(day.minute), time=clock(depart))
        yield Alert("in_the_past", words, "plan_from_now")
    else:
        yield from _not_sent(day)


def _not_sent(day: Day) -> Iterator[Alert]:
    if not (day.sent and day.current and day.is_draft):
        return
    words = [_("Drivers and brokers still work from version {number}.", number=day.sent.number)]
    if count := len(news_between(day.sent, day.current, day).called_off):
        words += [ngettext("This one calls off {count} order.", "This one calls off {count} orders.", count)]
    yield Alert("not_sent", joined(words, by="spaces"), "send")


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
