"""The board as a dispatcher's desk: what is sent to it beside the plan, and what it says back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

import streamlit as st

from elv_core.errors import ElvError, InputError
from elv_core.language import Language, _, current_language
from elv_core.office import Day
from elv_core.office.attention import Alert
from elv_core.office.days.record import Sending
from elv_core.office.tracking.fates import Fate
from elv_ui.day import background
from elv_ui.day.on_screen import refusals
from elv_ui.plan.actions import VERBS, Notice
from elv_ui.plan.attention import attention, standing
from elv_ui.plan.cards.car import about_car, car_card, planned_car_card, search_card
from elv_ui.plan.cards.carriers import broker_card, driver_card, trip_card, truck_card
from elv_ui.plan.cards.rows import card_id
from elv_ui.plan.cards.whole_day import coming_days_card, money_card, news_card
from elv_ui.plan.drop_targets import board_of, drop_targets, why_fixed
from elv_ui.plan.offers import calls_card, sizes_card
from elv_ui.plan.unsettled import unsettled_card
from elv_ui.plan_view.board import PLAN_HAS_CHANGED, Json, deliver, show_board
from elv_ui.shell.session import office

_MOST_REMEMBERED = 50
_MOST_DAYS_SEEN = 3

# By the first word of a card's id. Each is given the day and the rest of the id.
_CARDS: dict[str, Callable[[Day, str], Json]] = {
    "car": planned_car_card,
    "book": car_card,
    "find": search_card,
    "trip": trip_card,
    "truck": truck_card,
    "driver": driver_card,
    "broker": broker_card,
    "money": money_card,
    "news": news_card,
    "coming": coming_days_card,
    "earlier": unsettled_card,
    "calls": calls_card,
    "sizes": sizes_card,
}


@dataclass
class _Talk:
    seen: dict[str, Day] = field(default_factory=dict)  # by stamp
    said: Json = field(default_factory=dict)
    done: list[float] = field(default_factory=list)  # the serials of the actions that were carried out
    notice: tuple[str, Notice] | None = None  # with the stamp that it is shown under


def show_desk(day: Day, alerts: list[Alert]) -> None:
    talk, stamp = _talk(), _stamp(day)
    talk.seen = dict([*[pair for pair in talk.seen.items() if pair[0] != stamp][1 - _MOST_DAYS_SEEN :], (stamp, day)])
    is_stale = any(alert.kind == "out_of_date" for alert in alerts)
    if day.current:
        progress = day.outcome.progress(day.current.car_ids, day.minute) if day.outcome else None
        if progress and day.is_draft:  # the forecasts are of the version sent, and would contradict this one
            progress = replace(
                progress, cars={car: own for car, own in progress.cars.items() if own.state != "expected"}
            )
        show_board(day.current.plan, progress, stamp=stamp, is_stale=is_stale)
    else:
        show_board(None, stamp=stamp)
    content = {
        "stamp": stamp,
        "done": talk.done,
        "isBusy": background.is_busy(day.key),
        "notice": vars(talk.notice[1]) if talk.notice and talk.notice[0] == stamp else None,
        "attention": attention(day, alerts),
        "standing": standing(day, is_stale=is_stale),
        **_cars(day, current_language()),
        **_answer(day, talk.said, stamp),
    }
    deliver("desk", content, _hear)


def announce(day: Day, notice: Notice | None) -> None:
    """It stays under the timeline until the next action, or the next version."""
    _talk().notice = (_stamp(day), notice) if notice else None


def _talk() -> _Talk:
    talk: _Talk = st.session_state.setdefault("board.talk", _Talk())
    return talk


def _stamp(day: Day) -> str:
    """Names the plan that was on the board."""
    changes = (day.last_change, day.last_of(Sending))
    return " ".join([str(day.key.date), day.key.yard, *(str(entry.serial if entry else 0) for entry in changes)])


def _hear(said: Json) -> None:
    talk = _talk()
    talk.said = said
    for action in said["actions"]:
        if action["serial"] not in talk.done:
            talk.done, talk.notice = [*talk.done[-_MOST_REMEMBERED:], action["serial"]], None
            with refusals():
                if (seen := talk.seen.get(action["stamp"])) is None:
                    raise InputError(PLAN_HAS_CHANGED)
                notice = VERBS[action["verb"]](seen, **action["args"])
                announce(office().day(seen.key), notice)


@lru_cache(maxsize=8)
def _cars(day: Day, language: Language) -> Json:
    """What the book and the reports say of the cars, over what the plan does."""
    planned = day.current.car_ids if day.current else ()
    board = board_of(day) if day.current and not day.is_past else None
    set_aside = day.current.plan.problem.choices.cancelled if day.current else frozenset()
    in_plan = {car for number, car in enumerate(planned) if number not in set_aside}
    ids = {fate.id: card_id(day, fate.id) for fate in day.cars}
    new = [fate for fate in day.cars if fate.is_open and fate.id not in planned]
    return {
        "cards": {ids[fate.id]: about_car(day, fate) for fate in day.cars if not (fate.id in in_plan and fate.is_open)},
        "gone": [ids[fate.id] for fate in day.cars if _is_gone(day, fate)],
        "movable": [
            ids[car]
            for number, car in enumerate(planned)
            if board and day.book[car].is_open and not why_fixed(board, number)
        ],
        "unplanned": {
            "heading": _("Not planned yet"),
            "chips": [{"id": ids[fate.id], "label": fate.car.dealer_label} for fate in new],
        },
    }


def _is_gone(day: Day, fate: Fate) -> bool:
    """Whether it is no longer where the plan on the board draws it."""
    if fate.status != "collected":
        return fate.status in ("cancelled", "moved") and not fate.has_gone_on
    if day.current is None or (number := day.current.number_of(fate.id)) is None:
        return False
    truck, offer = day.current.plan.truck_of(number), day.current.plan.brokered.get(number)
    brokers = [own and (own.broker or "") for own in (offer, fate.offer)]
    return bool(truck or offer) and (truck, brokers[0]) != (fate.truck, brokers[1])


def _answer(day: Day, said: Json, stamp: str) -> Json:
    """The open card is made afresh on every run, so it follows what others report."""
    picked = said.get("picked") or ""
    kind, _dash, rest = picked.partition("-")
    if kind not in _CARDS or said["stamp"] != stamp:
        return {}
    try:
        if said["isMoving"]:
            return {"about": picked, "places": drop_targets(day, int(rest))}
        return {"about": picked, "card": _CARDS[kind](day, rest)}
    except ElvError as error:
        return {"about": picked, "card": {"lines": [str(error)]}, "places": []}
