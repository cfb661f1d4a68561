"""The part of the Plan page that follows a sent day: how far it has got, what went wrong, and each truck's ticks."""

import datetime
from collections import Counter

import streamlit as st

from elv_core.language import _, joined, ngettext
from elv_core.model.units import long_date
from elv_core.workdays import Day
from elv_core.workdays.facts.carrying_over import carry_over, next_day
from elv_core.workdays.facts.outcome import CarOutcome, Outcome
from elv_core.workdays.facts.recording import outcome
from elv_core.workdays.facts.reports import Kind, Report
from elv_ui.day.on_screen import LAST_DATE, pinned_refusals, who, workdays
from elv_ui.progress.in_words import car_name, reported
from elv_ui.progress.links import truck_link
from elv_ui.progress.phone_address import phone_links
from elv_ui.progress.ticks import Ticks
from elv_ui.shell.safe_text import plain

_BROKERS = ""  # no truck has this name


def progress_section(day: Day) -> None:
    if day.sent is None:
        return
    facts = outcome(day)
    with st.container(key="progress"):
        st.subheader(_("Progress"), anchor="progress")
        st.write(plain(_tally(facts)))
        with st.container(key="troubles"):
            for car in facts.cars:
                if facts.is_sent_for_in_vain(car):
                    words = _(
                        "{car} is already collected, but the version sent gives it to someone else. Tell them.",
                        car=car_name(car),
                    )
                    st.warning(plain(words), icon=":material/call:")
                if car.status == "failed" or car.notes:
                    _trouble(day, car)
        _ticks_and_link(day, day.sent.number, facts)
    _announce(day, facts)


def _announce(day: Day, facts: Outcome) -> None:
    """A driver's problem or note, once, wherever on the page the dispatcher is looking."""
    news = {
        report: car
        for car in facts.cars
        for report in car.reports
        if report.by_phone and report.kind in (Kind.FAILED, Kind.NOTE)
    }
    known = st.session_state.setdefault(f"announced_{day.key}", {report.id for report in news})
    for report, car in news.items():
        if report.id not in known:
            known.add(report.id)
            words = [report.truck, car_name(car), reported(report), report.note]
            st.toast(" · ".join(plain(part) for part in words if part), icon=":material/chat:", duration="long")


def _tally(facts: Outcome) -> str:
    cars = Counter(car.status for car in facts.cars if car.ending or car.truck or car.offer)
    parts = [
        ngettext("{count} car collected", "{count} cars collected", cars["collected"]),
        cars["failed"] and ngettext("{count} not collected", "{count} not collected", cars["failed"]),
        cars["planned"] and ngettext("{count} not reported", "{count} not reported", cars["planned"]),
    ]
    return joined([part for part in parts if isinstance(part, str)], by="commas")


def _trouble(day: Day, car: CarOutcome) -> None:
    failure = car.ending if car.status == "failed" else None
    carrier = car.truck or (car.offer and car.offer.broker)
    said = [carrier, failure and reported(failure), *(_("“{note}”", note=note) for note in car.notes)]
    icon = ":red[:material/cancel:]" if failure else ":material/chat:"
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        words = " · ".join(plain(part) for part in said if part)
        st.markdown(f"{icon} **{plain(car_name(car))}** · {words}", width="stretch")
        if car.carried_to:
            st.markdown(plain(_("Carried over to {date}", date=long_date(car.carried_to))), width="content")
        elif failure:
            first, key = day.key.date + datetime.timedelta(days=1), f"carry_to_{failure.id}"
            label, usual = _("Day to carry it over to"), next_day(day.key.date)
            st.date_input(
                label, usual, first, LAST_DATE, key, format="YYYY-MM-DD", label_visibility="collapsed", width=130
            )
            st.button(_("Carry over"), f"carry_{failure.id}", on_click=_carry_over, args=(day, failure, key))


def _carry_over(day: Day, failure: Report, date_key: str) -> None:
    with pinned_refusals():
        carry_over(workdays(), day.key, failure, st.session_state[date_key] or next_day(day.key.date), who())


def _ticks_and_link(day: Day, version: int, facts: Outcome) -> None:
    carriers = [
        *dict.fromkeys(trip.truck for trip in facts.trips),
        *([_BROKERS] * any(car.offer for car in facts.cars)),
    ]
    if not carriers:
        return
    truck = st.segmented_control(
        _("Truck or brokers"),
        carriers,
        default=carriers[0],
        required=True,
        format_func=lambda name: plain(name or _("Brokers")),
        key=f"progress_of_{day.key}",
        label_visibility="collapsed",
    )
    link = phone_links(workdays(), day).get(truck) if truck else None
    ticks, beside = st.columns([3, 1], gap="large")
    with ticks.container(key="ticks", gap="xsmall"):
        Ticks(day, version, facts, truck or None).show()
    if truck and link:
        with beside.container(key="truck_link"):
            truck_link(day, truck, link)
