"""The brokers' rate card: upload it, edit it, switch a broker off, give it a language and a contact, move prices."""

from dataclasses import replace

import pandas as pd
import streamlit as st
from streamlit.column_config import TextColumn
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elv_core.errors import InputError
from elv_core.folders import DATA_FOLDER
from elv_core.intake.rates import RateFile, read_rate_file, read_rates
from elv_core.intake.rates.editing import adjusted_to_the_cent, rate_rows, rates_workbook, replaced_by, with_rates
from elv_core.language import LANGUAGES, _, ngettext
from elv_core.limits import MAX_DOLLARS
from elv_core.model.units import dollars
from elv_core.storage.names import with_broker_renamed
from elv_ui.cars.file_buttons import excel_button, upload_button
from elv_ui.cars.warnings_box import show_warnings
from elv_ui.setup.saving import save, saving_grid, show_fault, undo_button
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.numbers import Number, NumberCells, number_field
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk

_EXAMPLE = DATA_FOLDER / "example-rates.csv"
_UPLOADED = "rates.uploaded"  # the file's name and what was read of it, until it is saved or dropped


def rates_section() -> None:
    own = desk()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(_("Brokers’ rate card"), anchor=False, width="stretch")
        undo_button("card", own.rates)
        _card_file()
    show_fault("card")
    with st.container(key="rates_preview"):
        if _UPLOADED in st.session_state:
            _preview(*st.session_state[_UPLOADED])
    prices, brokers = st.columns(2, gap="large")
    with prices:
        _prices()
    with brokers:
        if own.rates.rates:
            st.markdown("**{}**".format(_("Brokers in use, and the language of their orders")))
            for broker in own.rates.brokers:
                _broker(broker)
            _adjustment()
        else:
            st.info(_("There is no rate card yet. Upload yours, type its first row, or try the invented example."))
            st.button(_("Load the invented example"), key="rates.example", on_click=_load_example)


def _prices() -> None:
    own = desk()
    columns = {
        "broker": TextColumn(_("Broker"), required=True),
        "postal_prefix": TextColumn(
            _("Postal prefix"), required=True, help=_("H, H7, H7E, H1-H4 or a whole code; * for everywhere")
        ),
        "price": NumberCells(_("Price ($)"), Number(decimals=2)),
    }
    saving_grid("rates", rate_rows(own.rates), columns, lambda rows: with_rates(own.rates, rows), numbered=True)
    st.caption(
        _(
            "A car with no price on the day’s list costs the cheapest broker’s. For each broker, the longest prefix "
            "that matches counts."
        )
    )


def _load_example() -> None:
    save("card", lambda: read_rates(_EXAMPLE))


def _card_file() -> None:

    def take_file(file: UploadedFile) -> None:
        try:
            st.session_state[_UPLOADED] = (file.name, read_rate_file(file.getvalue()))
        except InputError as error:
            st.session_state[_UPLOADED] = (file.name, error)

    hint = _("The columns broker, postal prefix and price; or a postal prefix and a column for each broker")
    upload_button(_("Upload a card"), hint, "rates", take_file)
    if (card := desk().rates).rates:
        excel_button(lambda: rates_workbook(card), "rate-card.xlsx")


def _preview(name: str, found: RateFile | InputError) -> None:
    if isinstance(found, InputError):
        show_error(_("{name} was not read. {cause}", name=name, cause=found.text))
        del st.session_state[_UPLOADED]
        return

    def use() -> None:
        if save("card", lambda: replaced_by(desk().rates, found.card)):
            st.session_state.pop(_UPLOADED, None)

    with st.container(border=True):
        count = len(found.card.brokers)
        read = ngettext("{name}: {count} broker.", "{name}: {count} brokers.", count, name=name)
        hint = _("Check the prices. Nothing is saved yet, and this card will replace the one below.")
        st.markdown(f"**{plain(read)}** {hint}")
        with st.container(horizontal=True):
            st.button(_("Use this card"), key="rates.use", type="primary", on_click=use, disabled=not count)
            st.button(_("Cancel"), key="rates.cancel", on_click=st.session_state.pop, args=[_UPLOADED, None])
        show_warnings(found.warnings)
        by_broker: dict[str, dict[str, str]] = {}
        for rate in found.card.rates:
            by_broker.setdefault(rate.broker, {})[rate.postal_prefix or _("Elsewhere")] = str(dollars(rate.price))
        st.dataframe(pd.DataFrame(by_broker).rename_axis(str(_("Postal prefix"))), placeholder="", width="content")


def _broker(broker: str) -> None:
    card, state = desk().rates, st.session_state
    uses, speaks = f"rates.uses.{broker}", f"rates.speaks.{broker}"

    def switch() -> None:
        save("card", lambda: replace(card, switched_off=card.switched_off ^ {broker}))

    def set_language() -> None:
        save("card", lambda: card.with_language(broker, state[speaks] or None))

    names = {"": _("The office’s language"), "en": LANGUAGES["en"], "fr": LANGUAGES["fr"]}
    state[uses], state[speaks] = broker not in card.switched_off, card.language_of(broker) or ""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.toggle(plain(broker), key=uses, on_change=switch, width="stretch")
        st.selectbox(
            plain(_("Language of {broker}", broker=broker)),
            list(names),
            format_func=names.__getitem__,
            key=speaks,
            on_change=set_language,
            label_visibility="collapsed",
            width=200,
        )
        _name_and_contact(broker)


def _name_and_contact(broker: str) -> None:
    key, contact = f"rates.contact.{broker}", desk().rates.contact_of(broker)

    def change(**typed: str) -> None:
        card = desk().rates
        save("card", lambda: card.with_contact(broker, replace(card.contact_of(broker), **typed)))

    def rename(name: str) -> None:
        save("card", lambda: with_broker_renamed(desk().rates, broker, name))

    icon = ":material/contact_mail:" if contact.email or contact.phone else ":material/edit:"
    with st.popover(_("Name and contact"), icon=icon, key=key), st.container(width=320):
        st.text_input(_("Broker’s name"), **mirroring(f"{key}.name", broker, rename))
        st.text_input(
            _("Broker’s email"), **mirroring(f"{key}.email", contact.email, lambda to: change(email=to.strip()))
        )
        st.text_input(
            _("Broker’s mobile"), **mirroring(f"{key}.phone", contact.phone, lambda to: change(phone=to.strip()))
        )


def _adjustment() -> None:
    card, state = desk().rates, st.session_state

    def adjust() -> None:
        save("card", lambda: adjusted_to_the_cent(card, state["rates.whose"] or None, amount(), percent()))

    with st.form("rates.adjust", clear_on_submit=True):
        st.markdown("**{}**".format(_("Raise or lower prices")))
        everyone = _("All brokers")
        st.selectbox(_("Broker"), ["", *card.brokers], format_func=lambda name: name or everyone, key="rates.whose")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            amount = number_field(_("By dollars"), 0, Number(-MAX_DOLLARS, MAX_DOLLARS), key="rates.dollars")
            percent = number_field(_("By percent"), 0, Number(-100, 1000), key="rates.percent")
            st.form_submit_button(_("Change prices"), key="rates.change", on_click=adjust)
