"""The guided set-up of the address at which phones reach the office."""

from collections.abc import Callable
from urllib.parse import urlsplit

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _
from elv_core.office import reach
from elv_core.office.reach import Reach
from elv_ui.reach.link_card import show_link
from elv_ui.shell.help import help_link
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import office
from elv_ui.shell.upkeep import upkeep

_FAULT, _CHANGING = "reach.fault", "reach.changing"


def reach_panel(key: str) -> None:
    """`key` tells it from another on the same page."""
    store = office().store
    if given := reach.address_given():
        st.markdown(plain(_("Phones reach the office at {address}, which ELV_PHONE_URL fixes.", address=given)))
        return
    saved = reach.in_use(store)
    if saved.address:
        _in_use(saved, key)
    else:
        st.write(
            _("Drivers and brokers get their links once phones can reach this computer. The dashboard stays private.")
        )
    if not saved.is_open or st.session_state.get(_CHANGING) == saved.check:
        _choose(key)
    trial, fault = reach.on_trial(store), st.session_state.get(_FAULT)
    if fault and not (isinstance(fault, reach.NotReached) and saved.is_open and not trial.address):  # a phone got there
        show_error(fault)
    if trial.address:
        st.write(
            _("Some routers keep an office from its own address. If a phone opens this code, that is proof enough.")
        )
        show_link(trial.check_link, f"{key}.trial")
        with st.container(horizontal=True):
            st.button(_("The phone has opened it"), key=f"{key}.opened")
            st.button(_("Cancel"), key=f"{key}.cancel", on_click=_attempt, args=(upkeep().links.end_trial,))
    help_link(_("How phones reach the office"), "office", "let-phones-reach-the-office")


def _in_use(saved: Reach, key: str) -> None:
    if saved.has_moved:
        words = _(
            "This computer is no longer at {address}, so no links are handed out. Set it up again.", address=saved.host
        )
        st.warning(plain(words))
    elif saved.is_down:
        words = _(
            "{address} has stopped leading here, so no links are handed out until it does.", address=saved.address
        )
        st.warning(plain(words))
    else:
        st.success(plain(_("Phones reach this office at {address}.", address=saved.address)), icon=":material/check:")
        if saved.on_wifi:
            st.caption(_("If a phone on the Wi-Fi cannot open it, let Python through this computer’s firewall."))
        if st.toggle(_("Try it on a phone"), key=f"{key}.try"):
            show_link(saved.check_link, f"{key}.check")
    links = upkeep().links
    with st.container(horizontal=True):
        if saved.is_down:
            st.button(_("Check again"), key=f"{key}.again", on_click=_attempt, args=(links.check_again,))
        elif saved.is_open:
            st.button(
                _("Change the address"),
                key=f"{key}.change",
                on_click=st.session_state.update,
                args=({_CHANGING: saved.check},),
            )
        st.button(_("Stop serving the links"), key=f"{key}.off", on_click=_attempt, args=(links.switch_off,))


def _choose(key: str) -> None:
    ways = {"wifi": _("On the yard’s Wi-Fi"), "public": _("From anywhere")}
    captions = [
        _("For drivers alone, with nothing to install. Taps made on the road wait until the truck is back."),
        _("For the road, and for brokers. It needs a tunnel."),
    ]
    way = st.radio(_("Where will phones reach the office?"), ways, None, ways.get, f"{key}.way", captions=captions)
    if way and reach.in_use(office().store).address:
        st.caption(_("With another address, everyone needs their link again. Let the phones send their taps first."))
    if way == "wifi":
        _wifi(key)
    elif way == "public":
        _public(key)


def _wifi(key: str) -> None:
    if not (addresses := reach.own_addresses()):
        st.info(_("This computer is on no network. Connect it to the yard’s, and come back."))
        return
    address = addresses[0]
    if len(addresses) > 1:
        address = st.selectbox(_("This computer’s address on the Wi-Fi"), addresses, key=f"{key}.own")
    st.caption(
        _(
            "Have the router reserve {address} for this computer, or the links will break when it changes.",
            address=address,
        )
    )
    st.button(
        _("Open to the Wi-Fi"),
        key=f"{key}.wifi",
        type="primary",
        on_click=_attempt,
        args=(upkeep().links.try_wifi, address),
    )


def _public(key: str) -> None:
    links = upkeep().links
    port = str(links.port)
    tailscale, cloudflare, own = st.tabs(["Tailscale", "Cloudflare", _("Your own proxy")])
    tailscale.markdown(
        _steps(
            _("Install Tailscale on this computer from tailscale.com, and sign in. A business needs a paid plan."),
            _("In a terminal, run {command}, and allow Funnel if it asks.", command=f"`tailscale funnel --bg {port}`"),
            _("Copy here the address that it prints, which ends in ts.net."),
        )
    )
    cloudflare.markdown(
        _steps(
            _("You need a domain on Cloudflare. A quick tunnel will not do, as its address changes."),
            _("In Cloudflare’s dashboard, create a tunnel, and run the command that it gives on this computer."),
            _(
                "Give the tunnel a public hostname, such as trucks.example.com, for the service {service}.",
                service=f"`http://127.0.0.1:{port}`",
            ),
            _("Type that hostname here."),
        )
    )
    own.markdown(
        _(
            "Have it pass {path} to {service}, and type its address here.",
            path=f"`{reach.LINKS_PATH}/`",
            service=f"`http://127.0.0.1:{port}`",
        )
    )
    with st.form(f"{key}.public", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(_("Public address"), _browsers_address(), key=f"{key}.address", placeholder="trucks.example.com")
        st.form_submit_button(
            _("Check and use it"),
            type="primary",
            on_click=lambda: _attempt(links.try_public, st.session_state[f"{key}.address"]),
        )


def _steps(*steps: str) -> str:
    return "\n".join(f"{number}. {step}" for number, step in enumerate(steps, 1))


def _browsers_address() -> str:
    """An office that has put the dashboard behind a proxy already has one."""
    here = urlsplit(st.context.url or "")
    if reach.is_this_computer_alone(here.hostname or "localhost"):
        return ""
    return f"{here.scheme}://{here.netloc}/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _attempt(action: Callable[..., None], *arguments: str) -> None:
    st.session_state.pop(_FAULT, None)
    try:
        action(*arguments)
    except ElvError as error:
        st.session_state[_FAULT] = error
