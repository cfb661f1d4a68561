"""A car that is being bought: what collecting it would add on the coming days, window by window."""

import datetime
from dataclasses import replace

import streamlit as st

from elv_core.calls.quotes import DayQuotes, Quote
from elv_core.intake.car_list.editing import with_car
from elv_core.office.days.quoting import Unplanned, quote_days
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.model.units import clock, dollars
from elv_core.workdays import Day, DayKey
from elv_core.workdays.lists import carried_beside
from elv_core.workdays.out_of_date import changed_since
from elv_core.workdays.trucks import settings_of
from elv_ui.cars.working_list import read_saved
from elv_ui.changes.buttons import refusals
from elv_ui.changes.car_form import car_fields, read_car
from elv_ui.day.on_screen import day_settings, refresh, today, workdays
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk, job_queue, who

_MOST_DAYS = 3
_AHEAD = datetime.timedelta(days=14)
_QUOTED = "quote.quoted"


def quote_section() -> None:
    if not (days := _coming_days()):
        return
    panel = st.expander(_("Price a car that you are buying"), key="quote", on_change="rerun", icon=":material/sell:")
    if not panel.open:
        return
    with panel, refusals():
        with st.form("quote.car", border=False):
            row = car_fields("quote", window=False)
            if st.form_submit_button(_("Price it")):
                st.session_state.pop(_QUOTED, None)
                (car,) = read_car(row, day_settings())
                known = {day.key: inputs for day in days if (inputs := _as_it_is(day))}
                with st.spinner(_("Trying it in each window")):
                    st.session_state[_QUOTED] = job_queue().submit(quote_days, known, car, urgent=True).result()
        if _QUOTED in st.session_state:
            _show(st.session_state[_QUOTED])


def _coming_days() -> list[Day]:
    """This yard's next days that have a list. Once today's is sent, a car is added under "During the day"."""
    now, yard = datetime.date.today(), today().key.yard
    days = [day for day in workdays().between(now, now + _AHEAD) if day.key.yard == yard and day.list_edit]
    return [day for day in days if day.key.date > now or not day.sent][:_MOST_DAYS]


def _as_it_is(day: Day) -> Plan | Unplanned | None:
    """None for a list with faults, to which nothing should be added."""
    settings = settings_of(day, desk().settings)
    saved = day.list_edit.saved if day.list_edit else None
    if saved is None or saved.last_good or not (listed := read_saved(saved, settings, day.key.date)):
        return None
    cars = (*listed.cars, *carried_beside(day, listed.cars))
    if day.current and not changed_since(day.current, cars, settings, desk().rates):
        return day.current.plan
    return Unplanned(cars, settings, desk().rates)


def _show(quoted: dict[DayKey, DayQuotes]) -> None:
    for key, day in quoted.items():
        best = day.cheapest_on_our_trucks
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{plain(key.label)}**", width=240)
            for quote in day.quotes:
                button = f"quote.{key.date}.{quote.car.opens}"
                if st.button(plain(_words(quote)), button, type="primary" if quote is best else "secondary"):
                    _add(key, quote)
            price = day.broker and _("A broker asks {price}.", price=dollars(day.broker.price, cents=False))
            st.caption(plain(price or _("No broker has a price for it.")), width="content")
    if quoted:
        st.caption(
            _("What it would add to the day’s total on your own trucks. Choose a window to put it on that list.")
        )
    else:
        st.caption(_("The coming days’ lists have faults. Mend them first."))


def _words(quote: Quote) -> str:
    window = {"opens": clock(quote.car.opens), "closes": clock(quote.car.closes)}
    if quote.added is None:
        return _("{opens}–{closes}, no room found", **window)
    return _("{opens}–{closes}, about {amount}", amount=dollars(quote.added, cents=False), **window)


def _add(key: DayKey, quote: Quote) -> None:
    day = workdays().day(key)
    assert day.list_edit
    saved = replace(day.list_edit.saved, table=with_car(day.list_edit.saved.table, quote.car))
    listed = read_saved(saved, settings_of(day, desk().settings), key.date)
    workdays().save_list(day, saved, listed.cars if listed else (), who=who())
    del st.session_state[_QUOTED]
    st.toast(plain(_("{dealer} is now on the list for {day}.", dealer=quote.car.dealer_label, day=key.label)))
    refresh()
    st.rerun()
