"""What was sent to whom, and the same words for the dispatcher to send herself."""

from typing import Literal

import streamlit as st

from elv_core.language import _
from elv_core.office import Day
from elv_core.office.days.links import Holder
from elv_ui.plan.actions import action, link, menu, row, verb
from elv_ui.plan_view.board import Json
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import office


def message_rows(day: Day, holder: Holder) -> list[Json]:
    """For a truck's or a broker's card."""
    if day.is_past or not (by_hand := office().by_hand(day, holder)):
        return []
    last = next((own for own in reversed(office().tellings(day)) if own.person == by_hand.person), None)
    links = [link(_("Email"), by_hand.links["mail"]), link(_("Text message"), by_hand.links["sms"])]
    done = action(_("I have told him"), told, role=holder.role, name=holder.name, stays=True)
    if last and last.has_failed:
        again = action(_("Try again"), send_again, stays=True)
        return [row(last.words, looks="grave"), row("", again, menu(_("Tell him yourself…"), [row("", *links, done)]))]
    if last and not last.message.is_told:
        return [row(last.words, looks="minor")]
    if not by_hand.is_due and last:
        return [row(last.words, menu(_("Tell him yourself…"), [row("", *links)]), looks="minor")]
    now = by_hand.person.channel_among(office().gateways()) and action(_("Send it now"), send_again, stays=True)
    return [row(_("Tell him by"), *links, done, now, looks="minor")]


@verb
def send_again(day: Day) -> None:
    office().send_messages_again(day.key)


@verb
def told(day: Day, role: Literal["truck", "broker"], name: str) -> None:
    office().told_by_hand(day, Holder(role, name))


def messages_of_day(day: Day) -> None:
    """Those that have failed, then the latest first."""
    if not (tellings := office().tellings(day)):
        return
    st.subheader(_("Messages"), anchor=False)
    with st.container(key="messages_sent", gap=None, height=320 if len(tellings) > 7 else "content", border=False):
        for telling in sorted(tellings, key=lambda telling: (not telling.has_failed, -telling.message.id)):
            message = telling.message
            icon = "error" if telling.has_failed else "check" if message.is_told else "schedule"
            label = f"**{plain(telling.person.name)}** · {plain(telling.words)}"
            with st.expander(label, icon=f":material/{icon}:", key=f"message.{message.id}", type="compact"):
                st.text(f"{message.subject}\n\n{message.body}" if message.channel == "mail" else message.body)
