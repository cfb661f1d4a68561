"""The brokers' rate card: upload it, edit it, switch a broker off, move prices."""

from dataclasses import replace

import streamlit as st
from streamlit.column_config import NumberColumn, TextColumn

from elv_core.folders import DATA_FOLDER
from elv_core.intake.rates import read_rates
from elv_core.intake.setup_rows import adjusted_to_the_cent, rate_rows, with_rates
from elv_core.intake.writing import rates_workbook
from elv_core.limits import MAX_DOLLARS
from elv_ui.setup.saving import save, saving_grid, show_fault, undo_button
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import desk

_EXAMPLE = DATA_FOLDER / "example-rates.csv"
_COLUMNS = {
    "broker": TextColumn("Broker", required=True),
    "postal_prefix": TextColumn("Postal prefix", required=True, help="H, H7, H7E or a whole code; * for everywhere"),
    "price": NumberColumn("Price", required=True, min_value=0, format="dollar"),
}


def rates_section() -> None:
    own = desk()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Brokers’ rate card", anchor=False, width="stretch")
        undo_button("card", own.rates)
        _card_file()
    show_fault("card")
    prices, brokers = st.columns(2, gap="large")
    with prices:
        saving_grid("rates", rate_rows(own.rates), _COLUMNS, lambda rows: with_rates(own.rates, rows), numbered=True)
        st.caption(
            "A car with no price on the day’s list costs the cheapest broker’s. For each broker, the longest prefix "
            "that matches counts."
        )
    with brokers:
        if own.rates.rates:
            _switches()
            _adjustment()
        else:
            st.info("There is no rate card yet. Upload yours, type its first row, or try the invented example.")
            st.button("Load the invented example", on_click=_load_example)


def _load_example() -> None:
    save("card", lambda: read_rates(_EXAMPLE))


def _card_file() -> None:
    key = f"rates.upload.{st.session_state.get('rates.uploads', 0)}"

    def take_file() -> None:
        st.session_state["rates.uploads"] = st.session_state.get("rates.uploads", 0) + 1
        save("card", lambda: read_rates(st.session_state[key].getvalue()))

    with st.popover("Upload a card", icon=":material/upload:", key=f"{key}.open"), st.container(key="rates_file"):
        label = "The columns broker, postal prefix and price; or a postal prefix and a column for each broker"
        st.file_uploader(label, key=key, on_change=take_file)
    if (card := desk().rates).rates:
        st.download_button(
            "Save as Excel",
            lambda: rates_workbook(card),
            "rate-card.xlsx",
            icon=":material/download:",
            on_click="ignore",
        )


def _switches() -> None:
    card = desk().rates

    def switch(broker: str) -> None:
        save("card", lambda: replace(card, switched_off=card.switched_off ^ {broker}))

    st.markdown("**Brokers in use**")
    with st.container(horizontal=True):
        for broker in card.brokers:
            key = f"rates.uses.{broker}"
            st.session_state[key] = broker not in card.switched_off
            st.toggle(plain(broker), key=key, on_change=switch, args=[broker])


def _adjustment() -> None:
    card, state = desk().rates, st.session_state

    def adjust() -> None:
        broker, dollars, percent = state["rates.whose"] or None, state["rates.dollars"], state["rates.percent"]
        save("card", lambda: adjusted_to_the_cent(card, broker, dollars, percent))

    with st.form("rates.adjust", clear_on_submit=True):
        st.markdown("**Raise or lower prices**")
        st.selectbox("Whose", ["", *card.brokers], format_func=lambda name: name or "All brokers", key="rates.whose")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            most = float(MAX_DOLLARS)
            st.number_input("By dollars", -most, most, 0.0, 5.0, key="rates.dollars", required=True)
            st.number_input("By percent", -100.0, 1000.0, 0.0, 5.0, "%.1f", key="rates.percent", required=True)
            st.form_submit_button("Change prices", on_click=adjust)
