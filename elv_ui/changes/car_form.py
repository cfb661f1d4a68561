"""One car, typed in. The fields make a row of the day's list, so that the list's reader judges it."""

import csv
import io

import streamlit as st

from elv_core.errors import InputError, Remark
from elv_core.intake.car_list.reading import read_list
from elv_core.language import _
from elv_core.model.cars import Car, Size
from elv_core.model.settings import Settings
from elv_ui.shell.safe_text import plain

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
        read = read_list(text.getvalue().encode(), settings=settings)
    except InputError as error:
        raise InputError(Remark(fault.message) for fault in error.faults) from None
    for warning in read.warnings:
        st.toast(plain(warning.message), icon=":material/warning:", duration="infinite")
    return read.cars
