"""Changing the plan on the board: what its cards and its drags ask of Python, and the answers.

`shown` is the plan on the board. Changes are made on `plan`: the same as it stands now, with what has left made fast.
"""

from typing import Any

import streamlit as st

from elv_core.errors import ElvError, InputError
from elv_core.exports.itinerary.progress import Progress
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_ui.changes import own_truck_question
from elv_ui.changes.buttons import as_it_stands, busy
from elv_ui.changes.card_actions import change_car, change_trip, choices_of, notes_on
from elv_ui.changes.drop_targets import drop_targets
from elv_ui.plan_view.board import BROWSER_FILES, PLAN_HAS_CHANGED, Json, show_board, stamp_of, text_of

_RELAY, _QUESTION, _ANSWER = "board_relay", "board.question", "board.answer"


def board_to_change(plan: Plan, progress: Progress | None = None) -> None:
    show_board(plan, progress, choices_of(plan, as_it_stands(plan)))
    with st.container(key="unseen_relay"):
        _relay(plan)


@st.fragment
def _relay(plan: Plan) -> None:
    """A question runs only this, so the board is not sent again."""
    if question := st.session_state.pop(_QUESTION, None):
        # Noted first, as a change that is accepted ends this run.
        answer = st.session_state[_ANSWER] = {"serial": question["serial"], "stamp": question["stamp"]}
        try:
            answer.update(_answer(plan, question))
        except ElvError as error:
            answer["refusal"] = str(error)
    relay = st.components.v2.component("elv_relay", js=text_of(BROWSER_FILES / "relay.js"), isolate_styles=False)
    relay(key=_RELAY, data={"answer": st.session_state.get(_ANSWER), "busy": busy()}, on_asked_change=_note_question)


def _note_question() -> None:
    st.session_state[_QUESTION] = st.session_state[_RELAY].get("asked")


def _answer(shown: Plan, question: dict[str, Any]) -> Json:
    action, (kind, number) = question.get("action"), question["id"].split("-")
    if question["stamp"] != stamp_of(shown):
        raise InputError(PLAN_HAS_CHANGED)
    if action and busy():
        raise InputError(_("Another change is still being planned. Wait for it, then make yours."))
    plan, index = as_it_stands(shown), int(number)
    if kind == "trip":
        change_trip(shown, plan, shown.trips[index], lock=action == "lock")
        return {}
    if action:
        change_car(shown, plan, index, action, question.get("value"))
    asked = own_truck_question.state(shown, plan, index)
    return {
        "id": question["id"],
        "places": drop_targets(shown, plan, index),
        "notes": [*notes_on(plan, index), *asked.notes],
        "groups": asked.groups,
        "askAgain": asked.is_waiting,
    }
