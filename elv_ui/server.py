"""`streamlit run`, with the phones' pages and the API beside it. It first does the slow part of starting up."""

import importlib
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import click
import streamlit as st
from streamlit import cli_util
from streamlit.web import cli
from streamlit.web.server import server_util
from streamlit.web.server.starlette import starlette_server

from elv_core.errors import InputError
from elv_core.web.api.routes import api_routes
from elv_core.web.links.routes import phone_routes
from elv_ui.shell.session import shared_office
from elv_ui.shell.upkeep import upkeep

_SLOW_TO_IMPORT = ("pandas", "elv_core.exports.plan.all_files", "elv_core.exports.map.folium_map")


@click.group()
def main() -> None:
    pass


# Streamlit's own options, since it is they that read variables such as STREAMLIT_SERVER_SSL_CERT_FILE.
@main.command()
@cli.configurator_options
@click.option("--links-port", type=int)
@click.argument("script", type=click.Path(exists=True, resolve_path=True))
def run(script: str, links_port: int | None, **options: object) -> None:
    links = upkeep().links
    if links_port:
        try:
            links.fix(str(options["server_address"] or "127.0.0.1"), links_port)
        except InputError as error:
            raise click.ClickException(str(error)) from error
    for module in _SLOW_TO_IMPORT:
        importlib.import_module(module)
    _answer_without_delay()
    _keep_listening()
    sys.argv = [script]  # `App.run` looks beside it for .streamlit/config.toml, which holds the safety settings
    given = {name.replace("_", "."): value for name, value in options.items() if value not in (None, ())}
    with suppress(KeyboardInterrupt):
        st.App(
            script, routes=[*phone_routes(shared_office), *api_routes(shared_office)], lifespan=_opening_a_browser
        ).run(config=given)


def _answer_without_delay() -> None:
    """Streamlit's socket keeps Nagle's algorithm, which holds back each of a page's hundred files for 40 ms."""
    bind = starlette_server._bind_socket

    def bind_without_delay(address: str, port: int, backlog: int) -> socket.socket:
        listener = bind(address, port, backlog)
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)  # each connection inherits it
        return listener

    starlette_server._bind_socket = bind_without_delay


def _keep_listening() -> None:
    """Windows' usual event loop closes the listening socket for good when a phone drops while it connects."""
    usual = starlette_server._get_uvicorn_config_kwargs
    starlette_server._get_uvicorn_config_kwargs = lambda: usual() | {"loop": "asyncio:SelectorEventLoop"}


@asynccontextmanager
async def _opening_a_browser(app: st.App) -> AsyncIterator[None]:
    if not st.get_option("server.headless"):
        host = st.get_option("server.address")
        host = "localhost" if host in (None, "0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        cli_util.open_browser(server_util.get_url(host))
    yield


if __name__ == "__main__":
    main()
