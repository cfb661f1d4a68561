"""Setting up mail and SMS. A password goes in here, and is never shown again."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _
from elv_core.messages.addresses import CHANNELS, Channel
from elv_core.messages.gateways import VARIABLES, Gateway, mail_url
from elv_core.office.telling.people import SellerNotices
from elv_ui.shell.help import help_link
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.numbers import Number, number_field
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import office

_OUTCOME = "messages.outcome"


def messages_section() -> None:
    with st.expander(_("Messages"), icon=":material/mail:", key="messages"):
        st.caption(_("Once mail or text messages are set up, Send tells each driver and broker what is new for him."))
        gateways = office().gateways()
        for channel, column in zip(CHANNELS, st.columns(2, gap="large"), strict=True):
            with column, st.container(key=f"messages_{channel}"):
                st.markdown("**{}**".format(_("Email") if channel == "mail" else _("Text messages")))
                if channel in gateways:
                    _in_use(gateways[channel])
                else:
                    _set_up(channel)
                _show_outcome(channel)
        if gateways:
            if names := tuple(office().out_of_reach()):
                words = _("No message can reach {names}. Give their email or phone above.", names=names)
                st.info(plain(words), icon=":material/person_off:")
            _preferences()
        help_link(_("Setting up messages"), "messages")


def _set_up(channel: Channel) -> None:
    state = st.session_state
    is_smtp = channel == "mail" and not state.get("messages.by_url")
    with st.form(f"messages.{channel}.form", border=False):
        if is_smtp:
            with st.container(horizontal=True):
                st.text_input(_("Mail server"), placeholder="smtp.gmail.com", key="messages.server")
                port = number_field(_("Port"), 587, Number(1, 65535, whole=True), key="messages.port", width=100)
            with st.container(horizontal=True):
                st.text_input(_("The office’s email"), key="messages.sender")
                st.text_input(_("Its password"), type="password", autocomplete="new-password", key="messages.password")
        else:
            example = "mailtos://…" if channel == "mail" else "twilio://SID:TOKEN@15145550100"
            label = _("URL of the mail service") if channel == "mail" else _("URL of the SMS service")
            st.text_input(
                label, type="password", autocomplete="new-password", placeholder=example, key=f"messages.{channel}.url"
            )

        def turn_on() -> None:
            if is_smtp:
                url = mail_url(
                    state["messages.server"], int(port() or 0), state["messages.sender"], state["messages.password"]
                )
            else:
                url = state[f"messages.{channel}.url"]
            office().set_gateway(channel, url)

        st.form_submit_button(_("Turn on"), key=f"messages.{channel}.on", on_click=_do, args=(channel, turn_on))
    if channel == "mail":
        st.toggle(_("Give an Apprise URL instead"), key="messages.by_url")


def _in_use(gateway: Gateway) -> None:
    channel = gateway.channel

    def test() -> str:
        office().send_a_test(channel, address := st.session_state[f"messages.{channel}.to"])
        return _("The service took the test. Check that it reaches {address}.", address=address)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.badge(plain(_("On, through {service}", service=gateway.service)), icon=":material/check:", color="green")
        if gateway.is_fixed:
            st.caption(plain(_("Set by {variable}", variable=VARIABLES[channel])))
        else:
            turn_off = (channel, lambda: office().set_gateway(channel, ""))
            st.button(_("Turn off"), key=f"messages.{channel}.off", type="tertiary", on_click=_do, args=turn_off)
    with st.form(f"messages.{channel}.trial", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(_("Your email") if channel == "mail" else _("Your mobile number"), key=f"messages.{channel}.to")
        st.form_submit_button(_("Send a test"), key=f"messages.{channel}.test", on_click=_do, args=(channel, test))


def _preferences() -> None:
    saved = office().message_preferences()
    choices: dict[SellerNotices, str] = {
        "off": _("No"),
        "mail": _("By email"),
        "mail or sms": _("By email, or else by text message"),
    }

    def sign(signature: str) -> None:
        office().set_message_preferences(replace(office().message_preferences(), signature=signature.strip()))

    def choose(place: int) -> None:
        office().set_message_preferences(replace(office().message_preferences(), seller_notices=list(choices)[place]))

    signature, sellers = st.columns(2, gap="large")
    signature.text_input(
        _("Sign messages with"),
        placeholder=_("The office’s name and phone"),
        max_chars=120,
        **mirroring("messages.signature", saved.signature, sign),
    )
    sellers.selectbox(
        _("Tell sellers the expected hour"),
        range(len(choices)),
        format_func=lambda place: str(list(choices.values())[place]),
        help=_("And again when it moves by half an hour. Each notice says how to stop them."),
        **mirroring("messages.sellers", list(choices).index(saved.seller_notices), choose, "index"),
    )


def _do(channel: Channel, step: Callable[[], str | None]) -> None:
    try:
        st.session_state[f"{_OUTCOME}.{channel}"] = step()
    except ElvError as error:
        st.session_state[f"{_OUTCOME}.{channel}"] = error


def _show_outcome(channel: Channel) -> None:
    with st.container():
        if isinstance(outcome := st.session_state.pop(f"{_OUTCOME}.{channel}", None), ElvError):
            show_error(outcome)
        elif outcome:
            st.success(plain(outcome))
