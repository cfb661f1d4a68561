"""Each route of the API: parse, call the office, and show the result."""

import datetime
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from elv_core.errors import InputError, Remark
from elv_core.exports.plan.json_data import plan_json
from elv_core.language import _
from elv_core.office import Conflict, Day, DayKey, Office
from elv_core.office.book.booking import Cells, public_id
from elv_core.office.book.verbs import PostedCar
from elv_core.office.days.lineup import yard_key
from elv_core.office.entries import FIRST_DATE, LAST_DATE
from elv_core.office.history.history_csv import rows_of
from elv_core.web.api import forms

_DAYS_A_PAGE = 31


class NotFound(InputError):  # noqa: N818
    pass


@dataclass(frozen=True)
class Call:
    office: Office
    subject: str  # the car or the date in the address
    query: Any
    body: Any


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    run: Callable[[Call], BaseModel]
    reply: type[BaseModel]
    body: type[BaseModel] | None = None
    query: type[BaseModel] | None = None


def add_cars(call: Call) -> forms.Cars:
    """Add or update cars, all or nothing."""
    posted = [
        PostedCar(_cells(car, "id", "yard", "assigned_to", "revision", "status"), car.yard or call.query.yard, car.id)
        for car in call.body.cars
    ]
    ids, warnings = call.office.add_cars(posted)
    return forms.Cars(cars=list(_shown(call.office, ids)), warnings=list(map(str, warnings)))


def list_cars(call: Call) -> forms.Cars:
    """A date's cars, or with no date all of them, the latest days first."""
    office, query, more = call.office, call.query, None
    last = query.date or (_date(query.after) - datetime.timedelta(1) if query.after else LAST_DATE)
    keys = office.keys_between(query.date or FIRST_DATE, last)
    if len(dates := sorted({key.date for key in keys})) > _DAYS_A_PAGE:
        more = dates[-_DAYS_A_PAGE]
    yard = query.yard and yard_key(office.settings, query.yard)
    days = (
        office.day(key) for key in reversed(keys) if key.date >= (more or FIRST_DATE) and yard in (None, "", key.yard)
    )
    cars = (
        car
        for day in days
        for car_id, car in _cars_of(day).items()
        if query.status in (None, car.status) and (day.book[car_id].is_here or (query.date and car.status == "failed"))
    )
    return forms.Cars(cars=list(cars), next=more.isoformat() if more else None)


def change_car(call: Call) -> forms.Car:
    """Edit a car, or move it to another day or yard."""
    office, change, car_id = call.office, call.body, _car_id(call)
    home = office.car(car_id).day
    yard = home.yard if change.yard is None else yard_key(office.settings, change.yard)
    to = DayKey(_date(str(change.date)) if change.date else home.date, yard)
    office.edit(car_id, _cells(change, "date", "yard", "revision"), to=to, revision=change.revision)
    return next(_shown(office, [car_id]))


def report_event(call: Call) -> forms.Car:
    """Say what became of a car. Saying it twice changes nothing."""
    office, event, cars = call.office, call.body, [_car_id(call)]
    key, minute = office.car(cars[0]).day, event.time and 60 * int(event.time[:2]) + int(event.time[3:])
    match event.kind:
        case "collected":
            office.collected(key, cars, event.by, price=event.price, when=minute)
        case "failed":
            office.failed(key, cars, event.reason, event.note, when=minute)
        case "refused":
            office.refused(key, cars)
        case "cancelled":
            office.cancel(cars)
    return next(_shown(office, cars))


def show_day(call: Call) -> forms.Day:
    """The day's current plan, its links and what needs attention."""
    office, day = call.office, _day(call)
    plan = day.current and {**plan_json(day.current.plan), "car_ids": list(map(public_id, day.current.car_ids))}
    alerts = [
        forms.Alert(kind=own.kind, truck=own.truck, car=public_id(own.car) if own.car else None, text=str(own.text))
        for own in office.alerts(day)
    ]
    return forms.Day(
        date=day.key.date.isoformat(),
        yard=day.key.yard,
        version=day.current.number if day.current else None,
        sent_version=day.sent.number if day.sent else None,
        plan=plan or None,
        links=office.links(day) if day.sent else None,
        alerts=alerts,
    )


def plan_day(call: Call) -> forms.Day:
    """Plan the day from all that is known. The reply comes once the draft is made."""
    office, day = call.office, _day(call)
    if call.body.slower is not None and day.car_ids:
        office.set_slower(day.key, call.body.slower, from_now=day.is_under_way)
    office.plan(office.day(day.key), whole_day=call.body.already_left).result()
    return show_day(call)


def send_day(call: Call) -> forms.Day:
    """Send the current version to the drivers and brokers."""
    day, sending = _day(call), call.body
    if day.current and sending.version not in (None, day.current.number):
        raise Conflict(_("The current version is now {number}.", number=day.current.number))
    call.office.send(day, out_of_date_too=sending.out_of_date, already_left=sending.already_left)
    return show_day(call)


OPERATIONS = (
    Operation("POST", "/cars", add_cars, forms.Cars, forms.NewCars, forms.DayQuery),
    Operation("GET", "/cars", list_cars, forms.Cars, query=forms.CarQuery),
    Operation("POST", "/cars/{car}/events", report_event, forms.Car, forms.Event),
    Operation("PATCH", "/cars/{car}", change_car, forms.Car, forms.CarChange),
    Operation("GET", "/days/{date}", show_day, forms.Day, query=forms.DayQuery),
    Operation("POST", "/days/{date}/plan", plan_day, forms.Day, forms.Planning, forms.DayQuery),
    Operation("POST", "/days/{date}/send", send_day, forms.Day, forms.Sending, forms.DayQuery),
)


def _cells(form: BaseModel, *without: str) -> Cells:
    words = {None: "", True: "yes", False: "no"}
    given = form.model_dump(exclude_unset=True, exclude=set(without))
    return {name: words[cell] if cell is None or isinstance(cell, bool) else str(cell) for name, cell in given.items()}


def _date(text: str) -> datetime.date:
    try:
        if (
            re.fullmatch(r"\d{4}-\d\d-\d\d", text)
            and FIRST_DATE <= (date := datetime.date.fromisoformat(text)) <= LAST_DATE
        ):
            return date
    except ValueError:
        pass
    raise InputError([Remark(_('Write the date as in "2026-11-01", not "{text}".', text=text), column="date")])


def _day(call: Call) -> Day:
    return call.office.day(DayKey(_date(call.subject), yard_key(call.office.settings, call.query.yard)))


def _car_id(call: Call) -> int:
    if not (found := call.office.cars_named(call.subject)):
        raise NotFound(_('No car has the id, stock number or VIN "{name}".', name=call.subject))
    unsettled = [booking for booking in found if len(found) > 1 and call.office.car(booking.id).is_unsettled]
    if len(unsettled) > 1:
        ids = tuple(public_id(booking.id) for booking in unsettled)
        raise InputError(
            _('Several cars have the number "{name}". Name one by its id: {ids:or}.', name=call.subject, ids=ids)
        )
    return (unsettled or found)[0].id


def _cars_of(day: Day) -> dict[int, forms.Car]:
    return {
        car_id: forms.Car.model_validate(
            {"id": public_id(car_id), "revision": day.book[car_id].booking.revision, **row}
        )
        for car_id, row in rows_of(day).items()
    }


def _shown(office: Office, car_ids: list[int]) -> Iterator[forms.Car]:
    """Each on the day that has it."""
    known: dict[int, forms.Car] = {}
    for car_id in car_ids:
        if car_id not in known:
            day = office.day(office.car(car_id).day)
            known |= {own: car for own, car in _cars_of(day).items() if day.book[own].is_here}
        yield known[car_id]
