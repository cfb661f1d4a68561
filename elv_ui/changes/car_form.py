"""One car, typed in. The fields make a row of the day's list, so that the list's reader judges it."""

import csv
import io

import streamlit as st

from elv_core.errors import InputError, Remark
from elv_core.intake.car_list.car_row import NO_PRICE
from elv_core.intake.car_list.reading import list_table, read_cars
from elv_core.language import _, joined
from elv_core.model.cars import Car, Size
from elv_core.model.settings import Settings
from elv_core.storage.dealer_book import load_book
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk

Row = dict[str, object]


def car_fields(key: str, *, window: bool = True) -> Row:
    """Without `window`, the car can be collected at any time of day."""
    dealer, place = st.columns(2)
    terms, flags = st.container(horizontal=True, vertical_alignment="bottom"), st.container(horizontal=True)
    price_help = _("Leave it empty to use the rate card.")
    return {
        "dealer": dealer.text_input(_("Dealer"), key=f"{key}.dealer"),
        "postal_code": place.text_input(_("Postal code"), placeholder="H7P 5H5", key=f"{key}.postal_code"),
        "opens": terms.text_input(_("Opens"), "12:00", key=f"{key}.opens") if window else "00:00",
        "closes": terms.text_input(_("Closes"), "16:00", key=f"{key}.closes") if window else "23:59",
        "size": terms.selectbox(_("Size"), list(Size), format_func=lambda size: str(size.label), key=f"{key}.size"),
        "broker_price": terms.text_input(_("Broker price"), help=price_help, key=f"{key}.price"),
        "four_wheel_drive": "yes" if flags.checkbox(_("4x4"), key=f"{key}.4x4") else "no",
        "towable": "yes" if flags.checkbox(_("Can be towed"), value=True, key=f"{key}.towable") else "no",
        "phone": dealer.text_input(_("Phone"), key=f"{key}.phone"),
        "address": place.text_input(_("Address"), key=f"{key}.address"),
    }


def read_car(row: Row, settings: Settings) -> tuple[Car, ...]:
    text = io.StringIO()
    csv.writer(text).writerows([row.keys(), row.values()])
    try:
        read = read_cars(list_table(text.getvalue().encode()), settings=settings, book=load_book(desk().store))
    except InputError as error:
        raise InputError(Remark(_sentence(fault)) for fault in error.faults) from None
    # An empty price is no news here, where the field itself says to leave it empty.
    if warnings := [_sentence(warning) for warning in read.warnings if str(warning.message) != str(NO_PRICE)]:
        st.toast(plain(joined(warnings, by="spaces")), icon=":material/warning:", duration="infinite")
    return read.cars


def _sentence(remark: Remark) -> str:
    """The reader's words are made to follow a row's number."""
    words = str(remark.message)
    return words[:1].upper() + words[1:]
