import asyncio
import os
import select
import signal
import socket
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest
import uvicorn
import uvicorn.loops.asyncio
from streamlit.web.server.starlette import starlette_server

from elv_core.folders import APP_FOLDER, home
from elv_core.log import log_path
from elv_core.storage.backups.places import last_good_backup
from elv_core.storage.documents import Documents
from elv_ui import server
from tests.browser.driving import ELV_DASHBOARD
from tests.ports import free_port
from tests.waiting import has_ended, wait_until


def test_connections_to_the_dashboard_do_not_wait_for_nagle(monkeypatch):
    monkeypatch.setattr(starlette_server, "_bind_socket", starlette_server._bind_socket)  # to be put back
    server._answer_without_delay()
    listener, _ = starlette_server._bind_server_socket("127.0.0.1", "127.0.0.1", 0, 1)
    with listener, socket.create_connection(listener.getsockname()):
        select.select([listener], [], [], 30)
        with listener.accept()[0] as connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_on_windows_the_server_takes_the_loop_that_outlives_a_dropped_phone(monkeypatch):
    monkeypatch.setattr(starlette_server, "_get_uvicorn_config_kwargs", starlette_server._get_uvicorn_config_kwargs)
    monkeypatch.setattr(uvicorn.loops.asyncio, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(asyncio, "ProactorEventLoop", "the loop that closes its socket", raising=False)
    server._keep_listening()
    config = uvicorn.Config("app", log_config=None, **starlette_server._get_uvicorn_config_kwargs())
    assert config.get_loop_factory() is asyncio.SelectorEventLoop


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it needs process groups")
def test_the_server_backs_up_with_no_page_open_and_stops_quietly_while_the_solver_warms_up():
    Documents().put("note", "only", "work")
    command = [sys.executable, "-m", *ELV_DASHBOARD, str(free_port())]
    with subprocess.Popen(command, cwd=APP_FOLDER, stderr=subprocess.PIPE, text=True, process_group=0) as process:
        try:
            workers = wait_until(psutil.Process(process.pid).children)
            wait_until(lambda: last_good_backup(home()))
            assert process.pid not in [os.getpgid(worker.pid) for worker in workers]
        finally:
            os.killpg(process.pid, signal.SIGTERM)
        assert "failed" not in process.communicate()[1] + log_path().read_text()
    wait_until(lambda: all(has_ended(worker.pid) for worker in workers))
