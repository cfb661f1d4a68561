"""Each click gets its turn. A browser sends a click once, and Streamlit has four ways to drop it.

- The browser's next message ends the run in hand wherever it is, even halfway through a callback. That message
  may be a second click, a field that lost the focus, or a table that reports its state.
- `st.rerun()` forgets a click on any button that the run had not reached yet, and one that leads to another page.
- A message that comes just as a run ends, such as a fragment's timer, discards what that run had still to show.
- Any two runs, even of other people's timers, delete a download that the browser has yet to fetch.

No setting prevents these, so this module reaches into Streamlit, whose version is pinned. It needs
`runner.fastReruns = false`. tests/browser/test_clicks.py shows whether another version still needs it.
"""

import math
import time
from dataclasses import replace

from streamlit.delta_generator_singletons import context_dg_stack, get_default_dg_stack_value
from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.runtime import media_file_manager
from streamlit.runtime.app_session import AppSession, AppSessionState
from streamlit.runtime.scriptrunner import get_script_run_ctx, script_runner
from streamlit.runtime.scriptrunner_utils.script_requests import (
    RerunData,
    ScriptRequest,
    ScriptRequests,
    ScriptRequestType,
)
from streamlit.runtime.state.session_state import SessionState

from elv_ui.shell.echoes import at_the_pages_address, take_fields_once

_DOWNLOAD_KEPT_SECONDS = 60
_start_runner = AppSession._create_scriptrunner


def take_clicks_in_turn() -> None:
    script_runner.ScriptRequests = _RequestsInTurn  # type: ignore[attr-defined]
    AppSession._create_scriptrunner = _start_after_the_last  # type: ignore[method-assign,assignment]
    SessionState.on_script_will_rerun = take_fields_once  # type: ignore[method-assign,assignment]
    media_file_manager.MediaFileMetadata = _KeptUntilFetched  # type: ignore[misc]


class _RequestsInTurn(ScriptRequests):
    """Only the page itself may cut a run short. What the browser sends meanwhile is merged, and runs next."""

    _running = RerunData()
    _page_asked = False

    def _request_rerun_locked(self, new_data: RerunData) -> bool:
        context = get_script_run_ctx(suppress_warning=True)
        if context and context.script_requests is self:
            self._page_asked = True
            if self._is_asked_to_leave(context.page_script_hash):
                return True
            if new_data.page_script_hash == context.page_script_hash and not new_data.replay_trigger_states:
                unseen = self._clicks_but(context.shared.widget_ids_this_run.snapshot())
                new_data = replace(new_data, replay_trigger_states=unseen)
        return super()._request_rerun_locked(new_data)

    def _is_asked_to_leave(self, page: str) -> bool:
        asked = self._rerun_data
        is_waiting = self._state is ScriptRequestType.RERUN and not asked.fragment_id_queue
        return is_waiting and (asked.is_history_navigation or asked.page_script_hash not in ("", page))

    def _clicks_but(self, drawn: frozenset[str]) -> WidgetStates:
        sent = self._running.widget_states.widgets if self._running.widget_states else ()
        return WidgetStates(widgets=[state for state in sent if state.trigger_value and state.id not in drawn])

    def on_scriptrunner_yield(self) -> ScriptRequest | None:
        if self._state is ScriptRequestType.RERUN and not self._page_asked:
            return None
        request = super().on_scriptrunner_yield()
        return request and self._taken(request)

    def on_scriptrunner_ready(self) -> ScriptRequest:
        # A fragment leaves its container as the thread's, and the page that waited would be drawn inside it.
        context_dg_stack.set(get_default_dg_stack_value())
        request = super().on_scriptrunner_ready()
        if request.type is ScriptRequestType.RERUN and not self._page_asked:
            request = ScriptRequest(request.type, at_the_pages_address(request.rerun_data))
        return self._taken(request)

    def _taken(self, request: ScriptRequest) -> ScriptRequest:
        if request.type is ScriptRequestType.RERUN:
            self._running, self._page_asked = request.rerun_data, False
        return request


def _start_after_the_last(session: AppSession, asked: RerunData) -> None:
    """A session heeds only its newest runner, so the last one's messages must first leave the event loop's queue."""

    def start() -> None:
        is_open = session._state is not AppSessionState.SHUTDOWN_REQUESTED
        if is_open and not (session._scriptrunner and session._scriptrunner.request_rerun(asked)):
            _start_runner(session, asked)

    if session._scriptrunner is None:
        start()
    else:
        session._event_loop.call_soon_threadsafe(start)


class _KeptUntilFetched(media_file_manager.MediaFileMetadata):
    _unused_since = math.inf

    def mark_for_delete(self) -> None:
        self._unused_since = min(self._unused_since, time.monotonic())

    @property
    def is_marked_for_delete(self) -> bool:
        return time.monotonic() - self._unused_since > _DOWNLOAD_KEPT_SECONDS
