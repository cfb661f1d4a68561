"""Ticking off in the office what a driver or a broker reports by phone call."""

import datetime
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.units import clock, dollars
from elv_core.workdays import Day
from elv_core.workdays.facts.day_clock import minute_now
from elv_core.workdays.facts.outcome import Outcome
from elv_core.workdays.facts.recording import record
from elv_core.workdays.facts.reports import LONGEST_NOTE, Kind, Reason, Report, ending_of, first_of
from elv_core.workdays.facts.ticking import CarToTick, Subject, brokers_cars_to_tick, trips_to_tick
from elv_ui.day.on_screen import pinned_refusals, who, workdays
from elv_ui.progress.in_words import car_name, reported, what_happened
from elv_ui.shell.safe_text import plain

_TICK = ":material/check:"
_ICONS = {Kind.LOADED: ":green[:material/check_circle:] ", Kind.FAILED: ":red[:material/cancel:] "}


@dataclass(frozen=True)
class Ticks:
    """The list of one truck, or with none the brokers'."""

    day: Day
    version: int
    outcome: Outcome
    truck: str | None

    def show(self) -> None:
        self._ask_when()
        if self.truck is None:
            self._brokers()
            return
        for number, trip in enumerate(trips_to_tick(self.outcome, self.version, self.truck), 1):
            self._at_the_yard(_("Trip {number}", number=number), Kind.LEFT, trip.about, trip.outcome.leaving)
            for car in trip.cars:
                self._car(car)
            self._at_the_yard(_("End of trip {number}", number=number), Kind.BACK, trip.about, trip.outcome.returning)

    def _brokers(self) -> None:
        for broker, order in groupby(sorted(brokers_cars_to_tick(self.outcome, self.version), key=_broker), _broker):
            cars = list(order)
            waiting = [car.about for car in cars if car.outcome.status == "planned"]
            ticked = [end for car in cars if (end := ending_of(car.reports)) and end.kind is Kind.LOADED]
            with _row(f"**{plain(broker or _('Broker not named'))}**", ""):
                if len(waiting) > 1:
                    st.button(
                        _("All collected"), f"tick_all_{broker}", on_click=self._tick, args=(Kind.LOADED, waiting)
                    )
                elif len(ticked) > 1 and not waiting:
                    st.button(_("Undo all"), f"untick_all_{broker}", type="tertiary", on_click=self._undo, args=ticked)
            for car in cars:
                self._car(car)

    def _at_the_yard(self, name: str, kind: Kind, about: Subject, report: Report | None) -> None:
        key = self._key(kind, about)
        with _row(f"**{plain(name)}**", reported(report) if report else _("Not reported")):
            if report:
                self._undo_button(report)
            else:
                st.button(what_happened(kind), key, icon=_TICK, on_click=self._tick, args=(kind, [about]))

    def _car(self, car: CarToTick) -> None:
        ending, arrival = ending_of(car.reports), first_of(Kind.ARRIVED, car.reports)
        last, key = ending or arrival, self._key(Kind.LOADED, car.about)
        unreported = _("Cancelled") if car.called_off else _("Not reported")
        state = last or car.outcome.ending
        with _row(plain(_title(car)), reported(state) if state else unreported, ending.kind if ending else None):
            if last:
                self._undo_button(last)
            if not ending and car.outcome.status != "collected":
                label = _("Loaded") if self.truck else what_happened(Kind.LOADED)
                st.button(label, key, icon=_TICK, on_click=self._tick, args=(Kind.LOADED, [car.about]))
                self._other_news(car.about, can_arrive=bool(self.truck and not arrival))

    def _other_news(self, about: Subject, *, can_arrive: bool) -> None:
        key = self._key(Kind.NOTE, about)
        with st.popover(_("Other"), key=f"{key}_open"):
            if can_arrive:
                st.button(_("Arrived"), f"{key}_arrived", on_click=self._tick, args=(Kind.ARRIVED, [about]))
            with st.form(key, clear_on_submit=True, border=False, enter_to_submit=False):
                st.text_input(_("Note"), max_chars=LONGEST_NOTE, key=f"{key}_text")
                choices = [*((Kind.FAILED, reason) for reason in Reason), (Kind.NOTE, None)]
                for kind, reason in choices:
                    label = reason.label if reason else _("Save only the note")
                    args = (kind, [about], reason, f"{key}_text")
                    st.form_submit_button(label, key=f"{key}_{reason}", on_click=self._tick, args=args, width="stretch")

    def _undo_button(self, report: Report) -> None:
        st.button(_("Undo"), f"untick_{report.id}", type="tertiary", on_click=self._undo, args=(report,))

    def _ask_when(self) -> None:
        """A tick made hours later must not pass for the time of the event."""
        ways = {"now": _("Just now"), "at": _("At a given time"), "unknown": _("Time not known")}
        if minute_now(self.day.key.date) is None:
            del ways["now"]
        default = "now" if "now" in ways and self.truck else "unknown"
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label = _("When did it happen?")
            way = st.radio(label, ways, list(ways).index(default), ways.__getitem__, self._when_key, horizontal=True)
            if way == "at":
                st.time_input(_("Time"), None, key="ticked_at", step=300, width=120)

    @property
    def _when_key(self) -> str:
        return f"ticked_when_{self.day.key.date}_{bool(self.truck)}"

    def _minute(self) -> int | None:
        way, now = st.session_state[self._when_key], minute_now(self.day.key.date)
        time: datetime.time | None = st.session_state.get("ticked_at")
        if way != "at":
            return now if way == "now" else None
        if time is None:
            raise InputError(_("Give the time first."))
        if datetime.datetime.combine(self.day.key.date, time) > datetime.datetime.now():
            raise InputError(_("It is not {time} yet.", time=clock(60 * time.hour + time.minute)))
        return 60 * time.hour + time.minute

    def _tick(self, kind: Kind, subjects: Iterable[Subject], reason: Reason | None = None, note_key: str = "") -> None:
        note = st.session_state[note_key].strip() if note_key else ""
        with pinned_refusals():
            event = Report(kind, self.version, self._minute(), self.truck, reason=reason, note=note, who=who())
            # Named by the button and the page that showed it, so that a double click counts once.
            drawn = f"{self.day.stamp}:{reason}:{zlib.crc32(note.encode())}"
            reports = [replace(event, **vars(about), id=f"{self._key(kind, about)}:{drawn}") for about in subjects]
            if note or kind is not Kind.NOTE:
                record(workdays(), self.day, reports)

    def _undo(self, *reports: Report) -> None:
        with pinned_refusals():
            record(workdays(), self.day, [report.undoing(who()) for report in reports])

    def _key(self, kind: Kind, about: Subject) -> str:
        return f"tick_{kind}_{self.day.key.date}_{self.truck}_{about.version}_{about.trip}_{about.car}"


def _broker(car: CarToTick) -> str:
    return (car.outcome.offer and car.outcome.offer.broker) or ""


def _title(car: CarToTick) -> str:
    name = car_name(car.outcome)
    if car.start is not None:
        return _("{time} {dealer}", time=clock(car.start), dealer=name)
    return _("{car}, {price}", car=name, price=dollars(offer.price)) if (offer := car.outcome.offer) else name


def _row(title: str, state: str, ending: Kind | None = None) -> DeltaGenerator:
    icon = _ICONS[ending] if ending else ""
    row = st.container(horizontal=True, vertical_alignment="center")
    row.markdown(f"{icon}{title}" + (f" · {plain(state)}" if state else ""), width="stretch")
    return row
