"""The cards of a trip, a truck and a broker."""

from collections.abc import Iterator

from elv_core.exports.itinerary import sentences
from elv_core.language import _, joined
from elv_core.model.units import clock, dollars
from elv_core.office import Day
from elv_core.office.days.links import Holder
from elv_core.office.days.news import news_between, told_before
from elv_core.office.days.orders import orders_of
from elv_core.office.tracking.answers import answers
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, call, field, menu, row
from elv_ui.plan.cards.rows import after_a_refusal, offer_for, tick_all, tick_row
from elv_ui.plan.drop_targets import board_of, same_trip
from elv_ui.plan.messages import message_rows
from elv_ui.plan_view.board import Json
from elv_ui.shell.session import office


def trip_card(day: Day, position: str) -> Json:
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


def truck_card(day: Day, name: str) -> Json:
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


def driver_card(day: Day, truck: str) -> Json:
    return {"title": truck, "lines": [_("Where is he?")], "rows": _whereabouts(day, truck)}


def broker_card(day: Day, name: str) -> Json:
    order = [fate for fate in day.cars if (offer := offer_for(day, fate)) and (offer.broker or "") == name]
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
        and menu(_("Refuses the whole order…"), after_a_refusal(day, still_open, name or None)),
        looks="part",
    )
    prices = [offer.price for fate in order if fate.status != "failed" and (offer := offer_for(day, fate))]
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


def _news(day: Day, holder: Holder) -> list[Json]:
    if day.current is None or (before := told_before(day)) is None:
        return []
    news = news_between(before, day.current, day)
    lines = news.drivers.get(holder.name) if holder.role == "truck" else news.by_broker.get(holder.name or None)
    heading = _("What to tell, against version {number}", number=before.number)
    return [row(heading, looks="heading"), *(row(line, looks="minor") for line in lines)] if lines else []
