"""The road server behind `source = "local"`.

Each process starts its own when it first needs one, and it ends with that process, so no two have to agree on who
stops it. They read the map straight from its files, so the system holds one copy in memory for all of them.
"""

import atexit
import socket
import threading
import time
from pathlib import Path

from elv_core.errors import RoadError
from elv_core.invocation import command
from elv_core.language import _
from elv_core.roads.local import programs
from elv_core.roads.local.maps import LocalMap, current_map, roads_folder
from elv_core.roads.local.process import KeptProcess

LOOPBACK = "127.0.0.1"
_START_SECONDS = 120


def start_server(network: Path, port: int, log: Path) -> KeptProcess:
    """Returns once it takes requests."""
    # Its usual log would hold every request, and so every dealer's place.
    options = ["--algorithm", "MLD", "--mmap=1", "--ip", LOOPBACK, "--port", str(port), "--verbosity", "WARNING"]
    if not network.parent.is_dir():
        raise RoadError(_("The road map has just been replaced. Try again."))
    server = programs.start("routed", [*options, network.name], network, log)
    deadline = time.monotonic() + _START_SECONDS
    while not _listening(port):
        if not server.running or time.monotonic() > deadline:
            server.stop()
            raise RoadError(_("The road server did not start. {reason}", reason=server.last_words()))
        time.sleep(0.02)
    return server


def required_map() -> LocalMap:
    if local_map := current_map():
        return local_map
    raise RoadError(
        _(
            "Real roads are not set up on this computer. Press “Use real roads” in Fleet and brokers, or run: {line}",
            line=command("roads setup"),
        )
    )


class LocalServer:
    """Started on demand, and again whenever it has died or the map has changed."""

    def __init__(self) -> None:
        self._starting = threading.Lock()
        self._process: KeptProcess | None = None
        self._network, self._port = Path(), 0

    def url(self, local_map: LocalMap) -> str:
        with self._starting:
            if not (self._process and self._process.running and self._network == local_map.network):
                self.stop()
                self._network, self._port = local_map.network, _free_port()
                self._process = start_server(self._network, self._port, roads_folder() / "server.log")
            return f"http://{LOOPBACK}:{self._port}"

    def stop(self) -> None:
        if self._process:
            self._process.stop()


own_server = LocalServer()
atexit.register(own_server.stop)


def _free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as listener:
        return int(listener.getsockname()[1])


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0
