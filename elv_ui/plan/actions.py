"""Cards and the attention list are rows of words and buttons. A button names a verb here, which calls the office.

A verb is given the day as the person saw it, so the office can refuse a change that another has overtaken.
"""

import datetime
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from elv_core.dispatch import decisions
from elv_core.dispatch.drafts import car_name, trip_name
from elv_core.dispatch.margins import waive_margin
from elv_core.dispatch.placings import Mover
from elv_core.errors import InputError
from elv_core.exports.itinerary.sentences import cars as count_of_cars
from elv_core.exports.itinerary.sentences import dialled
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.office import Day, DayKey
from elv_core.office.days.verbs import InThePast, OutOfDate, is_running
from elv_core.office.tracking.answers import Answer, answers
from elv_core.office.tracking.reports import LONGEST_NOTE, Kind, Reason, Report
from elv_core.office.tracking.verbs import When
from elv_ui.day import background
from elv_ui.day.on_screen import FIRST_DATE, LAST_DATE, go_to, open_dialog
from elv_ui.plan_view.board import PLAN_HAS_CHANGED, Json
from elv_ui.shell.numbers import Number
from elv_ui.shell.session import office

Address = dict[str, str]  # a day, as in `DayKey.address`


@dataclass(frozen=True)
class Notice:
    """What was just done, with the way to take it back."""

    text: str
    actions: Sequence[Json] = ()


_Verb = TypeVar("_Verb", bound=Callable[..., Notice | None])
VERBS: dict[str, Callable[..., Notice | None]] = {}


def verb(function: _Verb) -> _Verb:
    VERBS[function.__name__] = function
    return function


def action(
    label: str,
    does: Callable[..., object],
    *,
    looks: str = "",
    stays: bool = False,
    takes: Sequence[str] = (),
    **args: Any,
) -> Json:
    """The card closes unless it `stays`. The text of each field that it `takes` is added to the verb's `args`."""
    return {"label": label, "verb": does.__name__, "args": args, "looks": looks, "stays": stays, "takes": takes}


def menu(label: str, rows: Sequence[Json]) -> Json:
    """A button of a card that shows these rows in the place of the card's own."""
    return {"label": label, "menu": rows}


def link(label: str, href: str, looks: str = "") -> Json:
    return {"label": label, "href": href, "looks": looks}


def call(label: str, phone: str | None) -> Json | None:
    return link(label, f"tel:{number}") if (number := dialled(phone or "")) else None


def field(name: str, label: str, kind: str = "text") -> Json:
    return {"name": name, "label": label, "type": kind}


def row(text: str = "", *actions: object, **more: Any) -> Json:
    """What is no button is left out. `more` may give `looks`, `fields`, `pictures`, or a card that it `opens`."""
    return {"text": text, "actions": [one for one in actions if isinstance(one, dict)], **more}


def short_day(day: Day, key: DayKey) -> str:
    return _("Today") if key.date == day.now.date() else _("{date:EEE d}", date=key.date)


# The plan


@verb
def plan(day: Day, *, whole_day: bool | None = None, on_estimate: bool = False) -> None:
    options = background.options()
    background.start(day.key, lambda: office().plan(day, options, whole_day=whole_day, on_estimate=on_estimate))


@verb
def plan_at_pace(day: Day) -> None:
    background.start(day.key, lambda: office().plan_at_pace(day, background.options()))


@verb
def keep_looking(day: Day) -> None:
    options = background.options(good_enough=0.0)
    background.start(day.key, lambda: office().plan(day, options, why=_("Looked for a cheaper plan")))


@verb
def plan_on(day: Day, to: Address) -> None:
    """Move the whole list, and follow it."""
    office().move([fate.id for fate in day.book.values() if fate.is_open], key := _key(to))
    go_to(key)
    plan(office().day(key))


@verb
def send(day: Day, *, out_of_date_too: bool = False, already_left: bool = False) -> Notice | None:
    try:
        office().send(day, out_of_date_too=out_of_date_too, already_left=already_left)
    except (OutOfDate, InThePast) as doubt:
        open_dialog("send", day, doubt, out_of_date_too)
        return None
    return Notice(_("The plan was sent."), [action(_("Hand out"), show, dialog="hand_out")])


@verb
def undo(day: Day) -> Notice:
    office().undo(day)
    return Notice(_("Undone: {change}", change=day.current.why if day.current else ""))


@verb
def take_cheapest(day: Day) -> None:
    background.start(day.key, lambda: office().take_cheapest(day))


@verb
def dismiss(day: Day) -> None:
    for solve in day.open_solves:
        if not is_running(solve):
            office().dismiss(day.key, solve)


@verb
def give(day: Day, car: int, to: str, name: str | None = None) -> None:
    """`to` is "truck", "any truck", "broker", "another" than its broker, or "planner"."""
    number, own = _in_plan(day, car)

    def freed(board: Plan) -> Plan:
        return decisions.call_off(board, number) if number in board.problem.choices.ordered else board

    match to:
        case "truck" if name:
            why = _("Gave {car} to {truck}", car=own, truck=name)
            decide(day, lambda board: decisions.give_to_truck(freed(board), number, name), why)
        case "any truck":
            decide(
                day,
                lambda board: decisions.keep_off_brokers(freed(board), number),
                _("Kept {car} off brokers", car=own),
            )
        case "broker":
            why = _("Gave {car} to a broker", car=own)
            decide(day, lambda board: decisions.give_to_broker(freed(board), number, name), why)
        case "another":
            decide(day, lambda board: decisions.call_off(board, number), _("Called off the order for {car}", car=own))
        case _:
            decide(day, lambda board: decisions.release(board, number), _("Left {car} to the planner", car=own))


@verb
def let_wait(day: Day, car: int, until: str | None = None) -> None:
    last = datetime.date.fromisoformat(until) if until else None
    background.start(day.key, lambda: office().let_wait(day, car, background.options(), until=last))


@verb
def take_today(day: Day, car: int) -> None:
    background.start(day.key, lambda: office().take_today(day, car, background.options()))


@verb
def waive(day: Day, car: int) -> None:
    number, name = _in_plan(day, car)
    decide(day, lambda board: waive_margin(board, number), _("The margin was waived for {car}", car=name))


@verb
def broker_agreed(day: Day, car: int, broker: str | None) -> None:
    number, name = _in_plan(day, car)

    def booked(board: Plan) -> Plan:
        for offer in decisions.broker_offers(board, number):
            if offer.broker == broker:
                return Mover(board, number).to_broker(offer).made()
        raise InputError(PLAN_HAS_CHANGED)

    arrange(day, booked, _("A broker agreed by phone to take {car}", car=name))


@verb
def lock(day: Day, position: int, *, locked: bool) -> None:
    assert day.current
    shown = day.current.plan.trips[position]

    def changed(board: Plan) -> Plan:
        if trip := next((own for own in board.trips_of(shown.truck) if set(own.path) & set(shown.path)), None):
            return (decisions.lock if locked else decisions.unlock)(board, trip)
        raise InputError(PLAN_HAS_CHANGED)

    if locked:
        arrange(day, changed, _("Locked {trip}", trip=trip_name(shown)))
    else:
        decide(day, changed, _("Unlocked {trip}", trip=trip_name(shown)))


def decide(day: Day, decision: Callable[[Plan], Plan], why: str) -> None:
    background.start(day.key, lambda: office().decide(day, decision, why, background.options()))


def arrange(day: Day, by_hand: Callable[[Plan], Plan], why: str) -> None:
    background.start(day.key, lambda: office().arrange(day, by_hand, why))


def _in_plan(day: Day, car: int) -> tuple[int, str]:
    if day.current is None or (number := day.current.number_of(car)) is None:
        raise InputError(PLAN_HAS_CHANGED)
    return number, car_name(day.current.plan.problem, number)


# The book


@verb
def move(day: Day, cars: list[int], to: Address, date: str | None = None) -> Notice:
    office().move(cars, key := _key(to if date is None else {**to, "date": date}))
    return _book_notice(_("Moved to {day}: {cars}", cars=_named(cars), day=key.label), key)


@verb
def cancel(day: Day, cars: list[int]) -> Notice:
    office().cancel(cars)
    return _book_notice(_("Cancelled: {cars}", cars=_named(cars)), office().car(cars[0]).day)


@verb
def put_back(day: Day, cars: list[int]) -> Notice:
    office().put_back(cars)
    return Notice(_("Put back: {cars}", cars=_named(cars)))


@verb
def undo_book_change(day: Day, on: Address, serial: int) -> None:
    changed = office().day(_key(on))
    if not (change := changed.book_change_to_undo) or change.serial != serial:
        raise InputError(_("These cars have changed since, so that can no longer be undone."))
    office().undo_book_change(changed)


def _book_notice(text: str, key: DayKey) -> Notice:
    change = office().day(key).book_change_to_undo
    return Notice(text, [action(_("Undo"), undo_book_change, on=key.address, serial=change.serial)] if change else [])


# What happened


@verb
def collected(
    day: Day,
    cars: list[int],
    by: str | None = None,
    *,
    just_now: bool = False,
    time: str = "",
    price: str = "",
    on: Address | None = None,
) -> Notice:
    """With no time given, none is recorded: a tick made hours later must not pass for the time of the event."""
    key, when = _key(on) if on else day.key, _when(time, just_now)
    try:
        amount = Number(decimals=2, optional=True).read(price)
    except ValueError as error:
        raise InputError(_('"{text}" {fault}', text=price, fault=error.args[0])) from None
    reports = office().collected(key, cars, by or None, price=amount, when=when)
    return reported(_("Collected: {cars}", cars=_named(cars)), key, reports)


@verb
def failed(day: Day, car: int, reason: str | None, note: str) -> Notice:
    reports = office().failed(day.key, [car], Reason(reason) if reason else None, note.strip()[:LONGEST_NOTE])
    return reported(_("Not collected: {cars}", cars=_named([car])), day.key, reports)


@verb
def refused(day: Day, cars: list[int], to: str | None = None) -> None:
    background.start(day.key, lambda: office().pass_on(day, cars, to, background.options()))


@verb
def accepted(day: Day, broker: str) -> None:
    office().accepted(day.key, broker)


@verb
def add_note(day: Day, car: int, note: str) -> None:
    if note := note.strip()[:LONGEST_NOTE]:
        office().report(day.key, [Report(kind=Kind.NOTE, car=car, note=note, minute=day.minute)])


@verb
def heard_from(day: Day, truck: str, where: str) -> Notice:
    answer = _answer(day, truck, where)
    words = _("{truck}: {answer}", truck=truck, answer=answer.words)
    return reported(words, day.key, office().heard_from(day.key, truck, answer))


@verb
def broke_down(day: Day, truck: str, *, can_drive_home: bool, where: str = "", postal_code: str = "") -> None:
    place = _answer(day, truck, where) if where else None
    office().out_of_service(day.key, truck, can_drive_home=can_drive_home, where=place, postal_code=postal_code.strip())
    why = _("{truck} went out of service", truck=truck)
    background.start(day.key, lambda: office().plan(day, background.options(), why=why))


@verb
def repaired(day: Day, truck: str) -> Notice:
    return reported(_("{truck} is back in service.", truck=truck), day.key, office().back_in_service(day.key, truck))


def _answer(day: Day, truck: str, key: str) -> Answer:
    for answer in answers(day, truck):
        if answer.key == key:
            return answer
    raise InputError(_("There is newer word of {truck}. Look at it, then try again.", truck=truck))


@verb
def set_working(day: Day, truck: str, *, works: bool) -> None:
    office().set_working(day.key, {truck: works})


@verb
def undo_reports(day: Day, ids: list[str], on: Address | None = None) -> None:
    office().undo_reports(_key(on) if on else day.key, ids)


def reported(text: str, key: DayKey, reports: Iterable[Report]) -> Notice:
    ids = [report.id for report in reports]
    return Notice(text, [action(_("Undo"), undo_reports, ids=ids, on=key.address, stays=True)] if ids else [])


# The page


@verb
def show(day: Day, dialog: str, about: Sequence[object] = ()) -> None:
    open_dialog(dialog, *about)


@verb
def open_day(day: Day, to: Address) -> None:
    go_to(_key(to))


def _key(address: Address) -> DayKey:
    try:
        date = datetime.date.fromisoformat(address["date"])
    except ValueError:
        date = datetime.date.min
    if not FIRST_DATE <= date <= LAST_DATE:
        raise InputError(_("Choose a date first."))
    return DayKey(date, address.get("yard", ""))


def _when(time: str, just_now: bool) -> When:
    if not time:
        return "now" if just_now else None
    moment = datetime.time.fromisoformat(time)
    return 60 * moment.hour + moment.minute


def _named(cars: Sequence[int]) -> str:
    return office().car(cars[0]).booking.label if len(cars) == 1 else count_of_cars(len(cars))
