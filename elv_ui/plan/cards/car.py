"""The card of whatever is picked. An action lives on the thing that it changes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from elv_core.dispatch import decisions
from elv_core.dispatch.choices_in_words import release_words, standing_choices
from elv_core.dispatch.drafts import car_name
from elv_core.dispatch.own_truck_verdict import verdict
from elv_core.dispatch.reasons import margin_alone, needs_a_call, reason
from elv_core.errors import ElvError, InputError
from elv_core.exports.itinerary import sentences
from elv_core.exports.itinerary.trucks_and_brokers import car_id
from elv_core.language import _, joined, pgettext
from elv_core.model.brokers import Offer, adjusted_price
from elv_core.model.cars import SizeSource
from elv_core.model.plan import Plan
from elv_core.model.units import clock, dollars
from elv_core.office import Day, DayKey
from elv_core.office.days.links import Holder
from elv_core.office.days.news import news_between, told_before
from elv_core.office.days.orders import is_accepted, orders_of
from elv_core.office.days.planning import try_a_change
from elv_core.office.tracking.answers import answers
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.reports import Kind, Reason
from elv_core.office.tracking.verbs import UNNAMED_BROKER
from elv_core.waiting.leeway import last_day
from elv_ui.day import background
from elv_ui.day.on_screen import coming_days
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, call, field, menu, row, short_day, verb
from elv_ui.plan.drop_targets import board_of, same_trip, why_fixed
from elv_ui.plan.messages import message_rows
from elv_ui.plan_view.board import PLAN_HAS_CHANGED, Json
from elv_ui.shell.session import office

_DAYS_OFFERED = 5
_OURSELVES = "ourselves"

# By the first word of a card's id. Each is given the day and the rest of the id.
CARDS: dict[str, Callable[[Day, str], Json]] = {}


def card(kind: str) -> Callable[[Callable[[Day, str], Json]], Callable[[Day, str], Json]]:
    return lambda make: CARDS.setdefault(kind, make)


def card_id(day: Day, car: int) -> str:
    number = day.current.number_of(car) if day.current else None
    return f"book-{car}" if number is None else car_id(number)


# A car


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


def status_of(fate: Fate) -> str:
    """Empty while it is still to be collected."""
    if fate.status == "collected":
        carrier = fate.truck or (fate.offer and fate.offer.broker) or _("a broker")
        if fate.loaded is None:
            return _("Collected by {carrier}", carrier=carrier)
        return _("Collected by {carrier} at {time}", carrier=carrier, time=clock(fate.loaded))
    if not fate.is_here:
        return _("Moved to {day}", day=fate.whereabouts.label)
    if fate.status == "failed" and not fate.booking.cancelled_by:
        return fate.reason.label if fate.reason else _("Could not be collected")
    return "" if fate.is_open else _("Cancelled")


@card("car")
def _planned_car(day: Day, number: str) -> Json:
    assert day.current
    return _car(day, str(day.current.car_ids[int(number)]))


@card("book")
def _car(day: Day, its_id: str) -> Json:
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


def _ticks(day: Day, fate: Fate) -> Iterator[Json]:
    cars, is_due = [fate.id], day.key.date <= day.now.date()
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
    if fate.is_open and not day.is_past and (offer := _offer(day, fate)):
        yield menu(_("The broker refuses…"), _after_a_refusal(day, [fate], offer.broker))
    if fate.is_open and (refusals := [report.id for report in fate.reports if report.kind is Kind.REFUSED]):
        yield action(_("Undo the refusal"), do.undo_reports, ids=refusals[-1:], stays=True)


def _after_a_refusal(day: Day, fates: Sequence[Fate], broker: str | None) -> list[Json]:
    cars, totals = [fate.id for fate in fates], {}
    for other in day.rates.brokers:
        offers = [day.rates.offer(fate.car, other, fate.refused_by) for fate in fates]
        if other != broker and all(offers):
            totals[other] = sum(adjusted_price(one.price, day.settings.rules.broker_surcharge) for one in offers if one)
    others = sorted((Offer(other, total) for other, total in totals.items()), key=lambda offer: offer.price)
    return [
        row(_("The rest of the day is planned again around it.")),
        row("", action(_("Let the planner choose"), do.refused, cars=cars, looks="first")),
        row("", *(action(_priced(offer), do.refused, cars=cars, to=offer.broker) for offer in others)),
    ]


def _offer(day: Day, fate: Fate) -> Offer | None:
    """Before anything is sent, the draft's."""
    if day.sent or day.current is None or (number := day.current.number_of(fate.id)) is None:
        return fate.offer
    offer = day.current.plan.brokered.get(number)
    return offer if offer and (offer.broker or "") not in fate.refused_by else None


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
        yield menu(_("Another day…"), other_days(day, cars))
        if not fate.is_open:
            yield action(_("Put it back") if fate.booking.cancelled_by else _("Try again"), do.put_back, cars=cars)
        if not fate.booking.cancelled_by:
            yield action(_("Cancel it"), do.cancel, cars=cars)
        yield action(_("Edit"), do.show, dialog="edit", about=cars)
        yield call(_("Call"), fate.car.phone)


def other_days(day: Day, cars: list[int]) -> list[Json]:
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
    yield row(reason(board if number in shown.carried else shown, number), *ways_out(board, fate, number))
    if number in board.brokered and number not in board.problem.choices.on_broker:
        yield _own_truck_question(day, fate, number)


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
    yield row("", *(action(_priced(offer), do.give, car=fate.id, to="broker", name=offer.broker) for offer in offers))


def _priced(offer: Offer) -> str:
    return joined([offer.broker or _("A broker"), dollars(offer.price)], by="commas")


def ways_out(board: Plan, fate: Fate, number: int) -> Iterator[Json]:
    """For a car that a phone call, or its margin, can still save."""
    if margin_alone(board, number):
        yield action(_("Waive the margin for this car"), do.waive, car=fate.id)
    for offer in decisions.broker_offers(board, number) if needs_a_call(board, number) else ():
        label = _("{broker} has agreed, at {price}", broker=offer.broker or _("A broker"), price=dollars(offer.price))
        yield action(label, do.broker_agreed, car=fate.id, broker=offer.broker)


def _own_truck_question(day: Day, fate: Fate, number: int) -> Json:
    assert day.current
    if (job := background.asked(day.key, _OURSELVES, (day.current.serial, number))) is None:
        return row("", action(_("What if we take it ourselves?"), try_ourselves, number=number, stays=True))
    if not job.done:
        return row(_("Planning the day with this car on one of our trucks…"))
    try:
        answer = verdict(day.current.plan, job.result(), number)
    except ElvError as error:
        return row(str(error))
    return row(answer, action(_("Use that plan"), take_ourselves, number=number))


@verb
def try_ourselves(day: Day, number: int) -> None:
    assert day.current
    task = (day.current.plan, decisions.keep_off_brokers(board_of(day), number), background.options(good_enough=0.0))
    background.ask(day.key, _OURSELVES, (day.current.serial, number), try_a_change, *task)


@verb
def take_ourselves(day: Day, number: int) -> None:
    assert day.current
    job = background.asked(day.key, _OURSELVES, (day.current.serial, number))

    def answer(board: Plan) -> Plan:
        # A trip may have left since the question was asked.
        if not (job and job.done and set(board.problem.choices.locked) <= set(job.result().trips)):
            raise InputError(PLAN_HAS_CHANGED)
        found: Plan = job.result()
        return found

    do.arrange(day, answer, _("Kept {car} off brokers", car=car_name(day.current.plan.problem, number)))


@card("find")
def _cars_elsewhere(day: Day, paper: str) -> Json:
    fates = [office().car(booking.id) for booking in office().cars_named(paper)]
    rows = [
        row(
            " · ".join(filter(None, [fate.booking.label, fate.day.label, status_of(fate)])),
            action(_("Open that day"), do.open_day, to=fate.day.address),
        )
        for fate in fates
    ]
    return {"title": paper, "rows": rows or [row(_("No car has this stock number or VIN."))]}


# A trip, a truck, a broker


@card("trip")
def _trip(day: Day, position: str) -> Json:
    assert day.current
    shown, board = day.current.plan.trips[int(position)], board_of(day)
    fates = [day.fate(day.current.car_ids[car]) for car in shown.load]
    rows = [row("", tick_all(day, _("All collected"), [fate for fate in fates if fate.truck == shown.truck]))]
    if (trip := same_trip(board, shown)) and not board.problem.choices.has_left(trip):
        is_locked = trip in board.problem.choices.locked
        label = _("Unlock and re-plan") if is_locked else _("Lock this trip")
        meaning = _("A locked trip keeps its truck, its cars, their order and its times in every re-plan.")
        rows.append(row(meaning, action(label, do.lock, position=int(position), locked=not is_locked), looks="part"))
    return {"rows": rows}


@card("truck")
def _truck(day: Day, name: str) -> Json:
    truck = next((truck for truck in day.settings.trucks if truck.name == name), None)
    own = [fate for fate in day.cars if fate.truck == name]
    heard = day.outcome.last_heard.get(name) if day.outcome else None
    rows = [
        row(
            "",
            truck and call(_("Call"), truck.phone),
            day.sent and action(_("Driver’s link"), do.show, dialog="link", about=["truck", name]),
            day.sent and day.minute is not None and menu(_("Where is he?"), _whereabouts(day, name)),
            *(_service(day, name, is_off=truck.off) if truck and not day.is_past else ()),
            tick_all(day, _("Whole day collected"), own),
            looks="part",
        ),
        *([] if heard is None else [row(_("Last heard from at {time}", time=clock(heard)))]),
        *message_rows(day, Holder("truck", name)),
        *_news(day, Holder("truck", name)),
    ]
    for number, run in enumerate(day.outcome.runs_of(name) if day.outcome and day.sent else (), 1):
        assert day.outcome
        if trip := run.trip or run.planned:
            fates = [day.outcome.cars[car] for car in dict.fromkeys([*trip.path, *(run.planned or trip).path])]
            heading = _("Trip {number}, {time}", number=number, time=clock((run.planned or trip).depart))
            in_one = tick_all(day, _("All collected"), [fate for fate in fates if fate.truck == name])
            rows += [row(heading, in_one, looks="heading"), *(tick_row(day, fate, name) for fate in fates)]
    return {"rows": rows}


def _service(day: Day, truck: str, *, is_off: bool) -> Iterator[Json]:
    if day.outcome and (report := day.outcome.trucks_out.get(truck)):
        yield action(_("Back in service"), do.repaired, truck=truck)
        yield action(_("Undo this report"), do.undo_reports, ids=[report.id], stays=True)
    elif is_off or not day.is_under_way:
        yield action(_("Back in service") if is_off else _("Out of service"), do.set_working, truck=truck, works=is_off)
    else:
        yield menu(_("Out of service…"), _breakdown(day, truck))


def _breakdown(day: Day, truck: str) -> list[Json]:
    places = answers(day, truck)[:-1]
    options = [(place.words, place.key, place.is_expected) for place in places]
    takes, may_be_loaded = ["where"] * bool(places), any(place.aboard for place in places)
    label = _("It can drive home") if may_be_loaded else _("Take it out, and plan again")
    rows = [row(fields=[{**field("where", _("Where is it?")), "options": options}])] * bool(places)
    rows.append(row("", action(label, do.broke_down, truck=truck, can_drive_home=True, takes=takes, looks="first")))
    if may_be_loaded:
        takes = [*takes, "postal_code"]
        stuck = action(_("It cannot move"), do.broke_down, truck=truck, can_drive_home=False, takes=takes)
        rows.append(row(_("If it cannot, the cars on it are collected again where it stands."), looks="part"))
        rows.append(row("", stuck, fields=[field("postal_code", _("Postal code, if known"))]))
    return rows


def _whereabouts(day: Day, truck: str) -> list[Json]:
    return [
        row(
            "",
            action(one.words, do.heard_from, truck=truck, where=one.key, looks="first" * one.is_expected),
            looks="minor",
        )
        for one in answers(day, truck)
    ]


@card("driver")
def _driver_on_the_phone(day: Day, truck: str) -> Json:
    return {"title": truck, "lines": [_("Where is he?")], "rows": _whereabouts(day, truck)}


def _news(day: Day, holder: Holder) -> list[Json]:
    if day.current is None or (before := told_before(day)) is None:
        return []
    news = news_between(before, day.current, day)
    lines = news.drivers.get(holder.name) if holder.role == "truck" else news.by_broker.get(holder.name or None)
    heading = _("What to tell, against version {number}", number=before.number)
    return [row(heading, looks="heading"), *(row(line, looks="minor") for line in lines)] if lines else []


@card("broker")
def _broker(day: Day, name: str) -> Json:
    order = [fate for fate in day.cars if (offer := _offer(day, fate)) and (offer.broker or "") == name]
    still_open, answer = [fate for fate in order if fate.is_open], orders_of(day).get(name)
    has_news = answer and (answer.accepted or Holder("broker", name) in office().links_in_use(day))
    buttons = row(
        "",
        tick_all(day, _("All collected"), order),
        call(_("Call"), day.rates.contact_of(name).phone),
        day.sent and name and action(_("Broker’s link"), do.show, dialog="link", about=["broker", name]),
        answer and answer.unanswered and action(_("He accepts"), do.accepted, broker=name, stays=True),
        still_open
        and not day.is_past
        and menu(_("Refuses the whole order…"), _after_a_refusal(day, still_open, name or None)),
        looks="part",
    )
    prices = [offer.price for fate in order if fate.status != "failed" and (offer := _offer(day, fate))]
    return {
        "lines": [joined([sentences.cars(len(prices)), dollars(sum(prices))], by="commas")],
        "rows": [
            *([row(answer.words)] if answer and has_news else []),
            buttons,
            *message_rows(day, Holder("broker", name)),
            *_news(day, Holder("broker", name)),
            *(tick_row(day, fate) for fate in order),
        ],
    }


def tick_all(day: Day, label: str, fates: Sequence[Fate], looks: str = "") -> Json | None:
    cars = [fate.id for fate in fates if fate.is_open and (fate.truck or fate.offer)]
    if not cars or day.key.date > day.now.date():
        return None
    return action(label, do.collected, cars=cars, on=day.key.address, looks=looks, stays=True)


def tick_row(day: Day, fate: Fate, truck: str | None = None) -> Json:
    start, went_as_sent = fate.assignment.start, fate.status == "collected" and fate.truck == truck
    words = [start is not None and clock(start), fate.booking.label, not went_as_sent and status_of(fate)]
    return row(
        " · ".join(str(part) for part in words if part),
        action(pgettext("short", "Undo"), do.undo_reports, ids=[fate.ending.id], stays=True) if fate.ending else None,
        tick_all(day, pgettext("one car", "Collected"), [fate]),
        looks={"collected": "minor done", "failed": "minor grave"}.get(fate.status, "minor"),
        opens=card_id(day, fate.id),
    )


@card("money")
def _money(day: Day, _rest: str) -> Json:
    choices = tuple(standing_choices(day.current.plan)) if day.current else ()
    respects = [row(_("Every re-plan respects: {choices:commas}.", choices=choices), looks="part")] if choices else []
    return {"rows": [*respects, row("", action(_("Trips, brokers and the day’s record"), do.show, dialog="record"))]}
