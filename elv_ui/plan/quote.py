"""A car that is being bought: add it, or first see what collecting it would add on the coming days."""

import streamlit as st

from elv_core.calls.quotes import DayQuotes, Quote
from elv_core.errors import ElvError
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.model.units import clock, dollars, hh_mm
from elv_core.office import Day, DayKey
from elv_core.office.book.booking import Cells
from elv_core.office.book.cells import table_of
from elv_core.office.days.doubts import out_of_date
from elv_core.office.days.quoting import Unplanned, quote_days
from elv_core.office.days.standing import on_the_board
from elv_ui.cars.car_form import car_fields, plain_faults
from elv_ui.day import background
from elv_ui.day.on_screen import close_dialog, coming_days, refusals, toast
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import office

_MOST_DAYS = 3
_PRICED = "quote.priced"


def add_and_price(day: Day) -> None:
    def price() -> None:
        st.session_state.pop(_PRICED, None)
        with refusals(), plain_faults():
            cells = typed()
            (found,) = (
                office().read_list(day.key, table_of({1: {**cells, "opens": "00:00", "closes": "23:59"}})).values()
            )
            keys = [day.key] * (not day.is_past) + coming_days(day, _MOST_DAYS)
            days = {key: _as_it_is(office().day(key)) for key in keys[:_MOST_DAYS]}
            background.drop_question(day.key, "quote")
            job = background.ask(day.key, "quote", None, quote_days, days, found.cars[0], office().ahead(keys[0]))
            st.session_state[_PRICED] = (job, cells)

    if "quote.dealer" not in st.session_state:  # the form is new, so any figures are another car's
        st.session_state.pop(_PRICED, None)
    with st.form("quote.car", border=False, enter_to_submit=False):
        typed = car_fields("quote", {"opens": "08:00", "closes": "16:00"})
        with st.container(horizontal=True):
            st.form_submit_button(_("Add to this day"), type="primary", on_click=lambda: _add(day.key, typed()))
            st.form_submit_button(_("Price it"), on_click=price, icon=":material/sell:")
    if _PRICED not in st.session_state:
        return
    job, cells = st.session_state[_PRICED]
    if not job.done:
        st.caption(_("Trying it in each window"))
        return
    try:
        _show(job.result(), cells)
    except ElvError as error:
        show_error(error)


def _as_it_is(day: Day) -> Plan | Unplanned:
    if day.current and (day.sent or not out_of_date(day)):
        return on_the_board(day)
    return Unplanned(tuple(fate.car for fate in day.book.values() if fate.is_open), day.settings, day.rates)


def _show(quoted: dict[DayKey, DayQuotes], cells: Cells) -> None:
    for key, day in quoted.items():
        price = day.broker and _("A broker asks {price}.", price=dollars(day.broker.price, cents=False))
        st.markdown(f"**{plain(key.label)}** · {plain(price or _('No broker has a price for it.'))}")
        with st.container(horizontal=True, gap="xsmall"):
            for quote in day.quotes:
                st.button(
                    plain(_words(quote)),
                    f"quote.{key.date}.{quote.car.opens}",
                    type="primary" if quote is day.cheapest_on_our_trucks else "secondary",
                    on_click=_add,
                    args=(key, {**cells, "opens": hh_mm(quote.car.opens), "closes": hh_mm(quote.car.closes)}),
                )
        if leeway := day.leeway:
            waiting = {**cells, "last_date": str(leeway.last_date)}
            st.button(plain(leeway.words), f"quote.{key.date}.wait", on_click=_add, args=(key, waiting))
        if (known := office().day(key)).sent and out_of_date(known):
            st.caption(_("That day’s plan is out of date, and so are these figures. Plan it again first."))
    st.caption(
        _(
            "What it would change on your own trucks. The total falls where the car uses idle time that you pay for "
            "anyway. Choose a window to put it on that list."
        )
    )


def _words(quote: Quote) -> str:
    window = {"opens": clock(quote.car.opens), "closes": clock(quote.car.closes)}
    if quote.added is None:
        return _("{opens}–{closes}, no room found", **window)
    paid, total = (dollars(amount, cents=False, signed=True) for amount in (quote.paid, quote.added))
    return _("{opens}–{closes}, about {paid} to pay, {total} in total", paid=paid, total=total, **window)


def _add(key: DayKey, cells: Cells) -> None:
    with refusals(), plain_faults():
        booking, *_others = office().add_car(key, {column: cell for column, cell in cells.items() if cell})
        st.session_state.pop(_PRICED, None)
        toast(_("{dealer} is now on the list for {day}.", dealer=booking.car.dealer_label, day=key.label))
        close_dialog()
