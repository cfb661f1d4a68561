"""The check that every page makes before it shows anything."""

from collections.abc import Callable
from typing import NoReturn
from urllib.parse import urlsplit

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from elv_core.access import HOW_TO_GUARD, PASS_SECONDS, Door, account_id, is_listed, is_loopback, office_password
from elv_core.errors import InputError
from elv_core.language import _, joined
from elv_ui.shell.browser import cookie_script, run_script
from elv_ui.shell.language import language_switch
from elv_ui.shell.safe_text import plain, show_error

_PASS = "elv_pass"  # in the session, and in a cookie so that a reload does not ask again
# A login comes back to the first page, whatever link was followed, so the browser's tab keeps the address.
_KEEP_ADDRESS = 'sessionStorage.setItem("elv_asked", location.href);'
_BACK_TO_ADDRESS = """{
  const asked = sessionStorage.getItem("elv_asked");
  sessionStorage.removeItem("elv_asked");
  if (asked && asked !== location.origin + location.pathname) location.replace(asked);
}"""


def require_access() -> Callable[[], None] | None:
    """End the page here unless the visitor may see it. Returns the way to sign out, where there is one."""
    if st.secrets.load_if_toml_exists() and "auth" in st.secrets:
        _require_login()
        return st.logout
    if password := office_password():
        door = _door(password)
        ticket = _require_password(door)
        return lambda: door.leave(ticket)
    if not _is_private():
        unguarded = _("This dashboard has no password, so it only serves its own machine, on 127.0.0.1.")
        _refuse(joined([unguarded, HOW_TO_GUARD], by="spaces"))
    return None


def _is_private() -> bool:
    # The name asked for counts too: it gives away a proxy, or a site that has pointed its own name at loopback.
    asked_for = urlsplit(f"//{st.context.headers.get('Host', 'localhost')}").hostname
    return is_loopback(st.get_option("server.address")) and is_loopback(asked_for)


@st.cache_resource(show_spinner=False)
def _door(password: str) -> Door:
    return Door(password)


def _require_password(door: Door) -> str:
    cookie = st.context.cookies.get(_PASS, "")
    ticket = str(st.session_state.get(_PASS, cookie))
    if not door.admits(ticket):
        _ask_password(door)
    if ticket != cookie:
        run_script(cookie_script(_PASS, ticket, PASS_SECONDS), "pass")
    return ticket


def _ask_password(door: Door) -> NoReturn:
    with _sign_in_box(), st.form("password", width=380):
        st.title("ELV Planner", anchor=False)
        password = st.text_input(_("Password"), type="password", autocomplete="current-password")
        if st.form_submit_button(_("Sign in"), type="primary", width="stretch"):
            try:
                st.session_state[_PASS] = door.enter(str(st.context.ip_address), password)
                st.rerun()
            except InputError as error:
                show_error(error)
    st.stop()


def _require_login() -> None:
    if not st.user.get("is_logged_in"):
        with _sign_in_box(), st.container(border=True, width=380):
            st.title("ELV Planner", anchor=False)
            st.button(_("Sign in"), type="primary", width="stretch", on_click=st.login)
        run_script(_KEEP_ADDRESS, "keep_address")
        st.stop()
    if not is_listed(claims := st.user.to_dict()):
        st.button(_("Sign out"), on_click=st.logout)
        refusal = _("This account is not among those allowed to use the planner. Ask whoever runs it to add you.")
        _refuse(joined([refusal, _("They will need this: id:{account}", account=account_id(claims))], by="spaces"))
    run_script(_BACK_TO_ADDRESS, "back_to_address")


def _sign_in_box() -> DeltaGenerator:
    with st.container(horizontal=True, horizontal_alignment="right", key="corner"):
        language_switch()
    return st.container(key="sign_in", horizontal_alignment="center")


def _refuse(reason: str) -> NoReturn:
    st.error(plain(reason), icon=":material/lock:")
    st.stop()
