"""The day's link and its files. Each file is built when its button is pressed."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import streamlit as st

from elv_core.exports.itinerary.trucks_and_brokers import brokers_of
from elv_core.exports.plan.all_files import File, broker_files, driver_files, plan_files, zipped
from elv_core.language import _, in_this_language
from elv_core.office import Day
from elv_core.office.days.links import Holder, day_path
from elv_ui.day.on_screen import open_dialog
from elv_ui.plan.cards.whole_day import news_card
from elv_ui.plan.messages import messages_of_day
from elv_ui.reach.link_card import link_card
from elv_ui.reach.panel import reach_panel
from elv_ui.shell.copy_link import copy_link
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import office

_ICON = ":material/download:"


def hand_out(day: Day) -> None:
    """Once a version is sent, it is what the papers show, whatever draft is on screen."""
    version, address = day.sent or day.current, (st.context.url or "").rstrip("/")
    if version is None:
        return
    if day.sent is None:
        st.caption(_("These papers are marked as a draft. Send the plan before you hand them out."))
    elif day.is_draft:
        st.caption(_("These are of version {number}, the one sent, until you send the draft.", number=version.number))
    plan, edition = version.plan, office().edition(day, version)
    report, workbook, *data = plan_files(plan, edition)
    with st.container(key="downloads", horizontal=True):
        _menu(_("Driver sheets"), driver_files(plan, edition))
        _menu(_("Broker orders"), broker_files(plan, edition))
        _button(report)
        _button(workbook)
        _menu(_("Data"), data)
        _button(File("plan.zip", _("Everything (ZIP)"), "application/zip", partial(zipped, plan, edition)))
    if day.sent:
        st.caption(_("The day’s read-only link. It always shows the version sent."))
        copy_link(address + day_path(day), key="link")
    _links(day)
    messages_of_day(day)
    if (news := news_card(day, ""))["rows"]:
        st.subheader(news["title"], anchor=False)
        marks = {"heading": "\n**{}**", "minor": "- {}"}
        lines = (marks.get(one.get("looks"), "{}").format(plain(one["text"])) for one in news["rows"])
        st.markdown("\n".join([plain(news["lines"][0]), "", *lines]))


def _links(day: Day) -> None:
    if office().phone_address() is None:
        label = _("Drivers and brokers have no links yet: set up their phones")
        with st.expander(label, icon=":material/smartphone:"):
            reach_panel("hand_out")
    elif day.sent:
        st.caption(_("Links for drivers and brokers"))
        people = [("truck", truck) for truck in day.sent.busy_trucks]
        people += [("broker", broker) for broker in brokers_of(day.sent.plan) if broker]
        with st.container(horizontal=True, gap="xsmall"):
            for role, name in people:
                opening = ("link", role, name)
                st.button(
                    plain(name), f"links.{role}.{name}", icon=":material/qr_code:", on_click=open_dialog, args=opening
                )


def link_of(day: Day, role: Literal["truck", "broker"], name: str) -> None:
    st.markdown(f"**{plain(name)}**")
    if office().phone_address() is None:
        reach_panel("link")
    else:
        link_card(Holder(role, name), day)


def _menu(label: str, files: Sequence[File]) -> None:
    with st.popover(label, icon=_ICON, disabled=not files):
        for file in files:
            _button(file, width="stretch")


def _button(file: File, **looks: Any) -> None:
    st.download_button(
        plain(file.title),
        in_this_language(file.build),
        file.name,
        file.mime,
        key=f"download.{file.name}",
        on_click="ignore",
        icon=_ICON,
        **looks,
    )
