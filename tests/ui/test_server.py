import select
import socket

from streamlit.web.server.starlette import starlette_server

from elv_ui import server


def test_connections_to_the_dashboard_do_not_wait_for_nagle(monkeypatch):
    monkeypatch.setattr(starlette_server, "_bind_socket", starlette_server._bind_socket)  # to be put back
    server._answer_without_delay()
    listener, _ = starlette_server._bind_server_socket("127.0.0.1", "127.0.0.1", 0, 1)
    with listener, socket.create_connection(listener.getsockname()):
        select.select([listener], [], [], 30)
        with listener.accept()[0] as connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
