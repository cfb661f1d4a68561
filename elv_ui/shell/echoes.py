"""A browser sends all that it shows with each message. Until it has had the last answer, some of that is out of date.

Streamlit takes it for news. A second click would go back to the day that the first had left, and what was typed in
a field that has since gone would be saved again.
"""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

import streamlit as st
from streamlit.proto.WidgetStates_pb2 import WidgetState, WidgetStates
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_requests import RerunData
from streamlit.runtime.state.session_state import SessionState

_LAST_HEARD = "echoes.last heard"
_take_fields = SessionState.on_script_will_rerun


def at_the_pages_address(asked: RerunData) -> RerunData:
    """Within a page, the browser changes the address only by Back and Forward, or by the page's own bare link."""
    context = get_script_run_ctx(suppress_warning=True)
    is_same_page = context and asked.page_script_hash and asked.page_script_hash == context.page_script_hash
    if not (is_same_page and asked.query_string) or asked.is_history_navigation:
        return asked
    address = {name: st.query_params.get_all(name) for name in st.query_params}
    return replace(asked, query_string=urlencode(address, doseq=True))


def take_fields_once(state: SessionState, sent: WidgetStates | None, **more: Any) -> None:
    """A new value counts even if its field has gone, since somebody typed it. So does every click."""
    if sent is not None:
        heard = state[_LAST_HEARD] if _LAST_HEARD in state else {}  # noqa: SIM401 (it has no `get`)
        state[_LAST_HEARD] = {own.id: own for own in sent.widgets if not _is_a_click(own)}
        sent = WidgetStates(widgets=[own for own in sent.widgets if own.id in state or own != heard.get(own.id)])
    _take_fields(state, sent, **more)


def _is_a_click(sent: WidgetState) -> bool:
    return (sent.WhichOneof("value") or "").endswith("trigger_value")
