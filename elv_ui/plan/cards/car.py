"""A car's card: what became of it, its day, and who collects it."""

from collections.abc import Iterator
from dataclasses import replace

from elv_core.dispatch import decisions
from elv_core.dispatch.choices_in_words import release_words
from elv_core.dispatch.reasons import margin_alone, needs_a_call, reason
from elv_core.exports.itinerary import sentences
from elv_core.language import _, pgettext
from elv_core.model.cars import SizeSource
from elv_core.model.plan import Plan
from elv_core.model.units import dollars
from elv_core.office import Day, DayKey
from elv_core.office.days.orders import is_accepted
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.reports import Kind, Reason
from elv_core.office.tracking.verbs import UNNAMED_BROKER
from elv_core.waiting.leeway import last_day
from elv_ui.day.on_screen import coming_days
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, call, field, menu, row, short_day
from elv_ui.plan.cards.own_truck import own_truck_question
from elv_ui.plan.cards.rows import after_a_refusal, offer_for, priced, status_of
from elv_ui.plan.drop_targets import board_of, why_fixed
from elv_ui.plan_view.board import Json
from elv_ui.shell.session import office

_DAYS_OFFERED = 5


def planned_car_card(day: Day, number: str) -> Json:
    assert day.current
    return car_card(day, str(day.current.car_ids[int(number)]))


def car_card(day: Day, its_id: str) -> Json:
    fate = day.fate(int(its_id))
    number = day.current.number_of(fate.id) if day.current else None
    rows = [row(_("“{note}”", note=note)) for note in fate.notes if fate.is_open]
    if fate.is_open and is_accepted(day, fate.id):
        rows.append(row(_("The broker has accepted it."), looks="done"))
    if photos := office().photos_of(day).get(fate.id):
        pictures = [{"src": photo.thumbnail(), "alt": photo.label} for photo in photos]
        rows.append(row("", action(_("Enlarge"), do.show, dialog="photos", about=[fate.id]), pictures=pictures))
    if fate.car.size_source is not SizeSource.LIST:
        rows.append(row(_("Size: {size}, {source}", size=fate.car.size.label, source=fate.car.size_source.label)))
    rows += [row("", *_ticks(day, fate), looks="part"), row("", *_book_actions(day, fate))]
    if fate.is_open and number is not None and not day.is_past:
        rows += _plan_rows(day, fate, number)
    return {"rows": rows} if fate.is_open and number is not None else {**about_car(day, fate), "rows": rows}


def search_card(day: Day, paper: str) -> Json:
    fates = [office().car(booking.id) for booking in office().cars_named(paper)]
    rows = [
        row(
            " · ".join(filter(None, [fate.booking.label, fate.day.label, status_of(fate)])),
            action(_("Open that day"), do.open_day, to=fate.day.address),
        )
        for fate in fates
    ]
    return {"title": paper, "rows": rows or [row(_("No car has this stock number or VIN."))]}


def about_car(day: Day, fate: Fate) -> Json:
    """For one that the plan on the board does not describe."""
    car = fate.car
    lines = [
        status_of(fate) or _("Not in the plan yet"),
        sentences.car_identity(car),
        sentences.car_details(car),
        _("Window {window}", window=sentences.window(car)),
        " · ".join(filter(None, [sentences.whereabouts(car), car.phone])),
        car.notes,
    ]
    return {"title": car.dealer_label, "lines": list(filter(None, lines))}


def _ticks(day: Day, fate: Fate) -> Iterator[Json]:
    cars, is_due = [fate.id], not day.is_to_come
    if fate.ending:
        yield action(_("Undo this report"), do.undo_reports, ids=[fate.ending.id], stays=True)
    elif fate.is_open and is_due and (fate.truck or fate.offer):
        is_now = day.minute is not None and bool(fate.truck)
        label = _("Loaded just now") if is_now else pgettext("one car", "Collected")
        yield action(label, do.collected, cars=cars, just_now=is_now, looks="first")
    if is_due and (day.sent or day.is_past or fate.ending):
        yield menu(_("Collected by…"), _who_collected(day, fate))
    if fate.is_open and day.sent and is_due:
        causes = [*((one.label, one.value) for one in Reason), (_("Another problem"), None)]
        failures = (action(label, do.failed, car=fate.id, reason=why, takes=["note"]) for label, why in causes)
        only_note = action(_("Save only the note"), do.add_note, car=fate.id, takes=["note"], stays=True)
        yield menu(_("Problem…"), [row(fields=[field("note", _("Note"))]), row("", *failures), row("", only_note)])
    if fate.is_open and not day.is_past and (offer := offer_for(day, fate)):
        yield menu(_("The broker refuses…"), after_a_refusal(day, [fate], offer.broker))
    if fate.is_open and (refusals := [report.id for report in fate.reports if report.kind is Kind.REFUSED]):
        yield action(_("Undo the refusal"), do.undo_reports, ids=refusals[-1:], stays=True)


def _who_collected(day: Day, fate: Fate) -> list[Json]:
    def by(label: str, name: str) -> Json:
        return action(label, do.collected, cars=[fate.id], by=name, takes=["time", "price"])

    offers = [*filter(None, [fate.offer, day.rates.offer(fate.car)]), *day.rates.offers(fate.car.postal_code)]
    brokers = dict.fromkeys(offer.broker for offer in offers)
    another = action(_("Save"), do.collected, cars=[fate.id], takes=["time", "price", "by"])
    return [
        row(fields=[field("time", _("At what time, if known"), "time")]),
        row("", *(by(truck.name, truck.name) for truck in day.settings.trucks)),
        row(fields=[field("price", _("Broker’s price, if not the usual"))], looks="part"),
        row("", *(by(broker or _("A broker"), broker or UNNAMED_BROKER) for broker in brokers)),
        row("", another, fields=[field("by", _("Someone else"))]),
    ]


def _book_actions(day: Day, fate: Fate) -> Iterator[Json | None]:
    cars = [fate.id]
    if not fate.is_here:
        if fate.has_gone_on and not day.is_past:
            yield action(_("Take it today"), do.take_today, car=fate.id)
        else:
            yield action(_("Bring it back"), do.move, cars=cars, to=day.key.address)
        yield action(_("Open that day"), do.open_day, to=fate.whereabouts.address)
    elif fate.status != "collected":
        yield menu(_("Another day…"), _other_days(day, cars))
        if not fate.is_open:
            yield action(_("Put it back") if fate.booking.cancelled_by else _("Try again"), do.put_back, cars=cars)
        if not fate.booking.cancelled_by:
            yield action(_("Cancel it"), do.cancel, cars=cars)
        yield action(_("Edit"), do.show, dialog="edit", about=cars)
        yield call(_("Call"), fate.car.phone)


def _other_days(day: Day, cars: list[int]) -> list[Json]:
    today = replace(day.key, date=day.now.date())
    days = dict.fromkeys([today, *coming_days(office().day(today), _DAYS_OFFERED)])
    soon = (action(short_day(day, key), do.move, cars=cars, to=key.address) for key in days if key != day.key)
    chosen = action(_("Move"), do.move, cars=cars, to=day.key.address, takes=["date"])
    rows = [row("", *soon), row("", chosen, fields=[field("date", _("Date"), "date")])]
    if day.key.yard:
        yards = (DayKey(day.key.date, yard.name) for yard in day.setup.settings.yards if yard.name != day.key.yard)
        moves = (action(key.yard, do.move, cars=cars, to=key.address) for key in yards)
        rows.append(row(_("Another yard, the same day"), *moves, looks="part"))
    return rows


def _plan_rows(day: Day, fate: Fate, number: int) -> Iterator[Json]:
    board = board_of(day)
    if number in board.problem.choices.cancelled:
        yield row(_("It is not in this plan."), action(_("Plan again"), do.plan), looks="part")
        return
    is_waiting, may_wait = number in board.problem.choices.waiting, last_day(fate.car, day.key.date, day.settings)
    is_ordered = number in board.problem.choices.ordered
    fixed, release = why_fixed(board, number), release_words(board, number)
    yield row(
        "",
        not fixed and {"label": _("Show where it fits"), "moves": True},
        (is_ordered or not fixed) and menu(_("Change who collects it…"), list(_carriers(board, fate, number))),
        fate.offer and number in board.brokered and action(_("Call off the order"), do.give, car=fate.id, to="another"),
        release and not fate.offer and action(release, do.give, car=fate.id, to="planner"),
        is_waiting and action(_("Take it today"), do.take_today, car=fate.id),
        not (fixed or is_waiting) and may_wait and action(_("Let it wait"), do.let_wait, car=fate.id),
        looks="part",
    )
    if number in board.carried:
        yield from [row(fixed)] if fixed else []
        return
    assert day.current
    shown = day.current.plan
    yield row(reason(board if number in shown.carried else shown, number), *_ways_out(board, fate, number))
    if number in board.brokered and number not in board.problem.choices.on_broker:
        yield own_truck_question(day, fate, number)


def _carriers(board: Plan, fate: Fate, number: int) -> Iterator[Json]:
    choices = board.problem.choices
    trucks = [name for name in board.problem.trucks if name not in choices.trucks_out]
    if number in choices.ordered:
        board = decisions.call_off(board, number)
        yield row(_("This calls off its broker’s order. He may already be on his way: phone him."))
    yield row(_("The rest of the day is planned again around it."))
    yield row(
        "",
        *(action(name, do.give, car=fate.id, to="truck", name=name) for name in trucks),
        trucks and action(_("Any truck"), do.give, car=fate.id, to="any truck"),
    )
    offers = decisions.broker_offers(board, number)
    yield row("", *(action(priced(offer), do.give, car=fate.id, to="broker", name=offer.broker) for offer in offers))


def _ways_out(board: Plan, fate: Fate, number: int) -> Iterator[Json]:
    """For a car that a phone call, or its margin, can still save."""
    if margin_alone(board, number):
        yield action(_("Waive the margin for this car"), do.waive, car=fate.id)
    for offer in decisions.broker_offers(board, number) if needs_a_call(board, number) else ():
        label = _("{broker} has agreed, at {price}", broker=offer.broker or _("A broker"), price=dollars(offer.price))
        yield action(label, do.broker_agreed, car=fate.id, broker=offer.broker)
