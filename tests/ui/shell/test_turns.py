import asyncio
from types import SimpleNamespace

from streamlit.runtime.app_session import AppSessionState
from streamlit.runtime.scriptrunner import RerunData

from elv_ui.shell import turns


def test_what_a_finished_run_has_still_to_show_is_sent_before_the_next_run_starts(monkeypatch):
    order, loop = [], asyncio.new_event_loop()
    finished = SimpleNamespace(request_rerun=lambda asked: False)
    session = SimpleNamespace(_scriptrunner=finished, _event_loop=loop, _state=AppSessionState.APP_IS_RUNNING)
    monkeypatch.setattr(turns, "_start_runner", lambda session, asked: order.append("next run"))
    loop.call_soon(order.append, "end of the page")
    turns._start_after_the_last(session, RerunData())
    loop.run_until_complete(asyncio.sleep(0))
    loop.close()
    assert order == ["end of the page", "next run"]
