"""A second port with the secret links and nothing else, so that phones reach it while the dashboard stays private."""

import logging
import os
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self
from urllib.parse import urlsplit

import uvicorn
from starlette.applications import Starlette

from elv_core.access import is_loopback
from elv_core.errors import ElvError, InputError
from elv_core.language import _
from elv_core.office import Office, reach
from elv_core.web.links.routes import phone_routes

USUAL_PORT = 8600
_LOOPBACK, _EVERY_ADDRESS = "127.0.0.1", "0.0.0.0"
_LOOK_EVERY_SECONDS = 60
_PROVE_EVERY_SECONDS = 900  # a free tunnel counts its requests

Where = tuple[str, int]


class LinksPort:
    """Listens where the saved set-up needs it, and where `--links-port` says. Nowhere, until one of them does."""

    def __init__(self, office: Callable[[], Office]) -> None:
        self._office, self._app = office, Starlette(routes=phone_routes(office))
        self._lock = threading.RLock()
        self._listeners: dict[Where, _Listener] = {}
        self._fixed: Where | None = None
        self._next_proof, self._has_missed = float("-inf"), False

    def start(self) -> Self:
        """For as long as this process lives."""
        threading.Thread(target=self._watch, name="links port", daemon=True).start()
        return self

    def fix(self, dashboard_host: str, port: int) -> None:
        with self._lock:
            self._fixed = (host_for(dashboard_host, port), port)
            try:
                self.follow()
            except InputError:  # one that the panel chose must not keep the dashboard, and so the panel, from starting
                if not self._listeners.keys() & {self._fixed, (_EVERY_ADDRESS, port)}:
                    raise

    @property
    def port(self) -> int:
        """The one to point a tunnel at, whether or not it is open yet."""
        store = self._office().store
        chosen = self._fixed[1] if self._fixed else reach.in_use(store).port or reach.on_trial(store).port
        return chosen or next(filter(_is_free, range(USUAL_PORT, USUAL_PORT + 100)), USUAL_PORT)

    def try_wifi(self, own_address: str) -> None:
        self._try(f"http://{own_address}:{self.port}", on_wifi=True)

    def try_public(self, typed: str) -> None:
        self._try(typed, on_wifi=False)

    def check_again(self) -> None:
        self.follow()
        reach.prove(store := self._office().store, reach.in_use(store))

    def end_trial(self) -> None:
        reach.end_trial(self._office().store)
        self.follow()

    def switch_off(self) -> None:
        reach.switch_off(self._office().store)
        self.follow()

    def follow(self) -> None:
        """Raises for a port that cannot be opened, once the others are."""
        with self._lock:
            wanted, faults = self._wanted(), []
            for where in self._listeners.keys() - wanted:
                self._listeners.pop(where).close()
            for where in wanted - self._listeners.keys():
                try:
                    self._listeners[where] = _Listener(self._app, where)
                except InputError as error:
                    faults.append(error)
        if faults:
            raise faults[0]

    def close(self) -> None:
        with self._lock:
            while self._listeners:
                self._listeners.popitem()[1].close()

    def _try(self, typed: str, *, on_wifi: bool) -> None:
        """Raises unless the address is now the one in use. After NotReached, a phone can still prove it."""
        store = self._office().store
        trial = reach.begin_trial(store, typed, self.port, on_wifi=on_wifi)
        try:
            self.follow()
            reach.prove(store, trial)
        except reach.NotReached:
            raise
        except InputError:
            reach.end_trial(store)
            raise
        finally:
            with suppress(InputError):
                self.follow()

    def _wanted(self) -> set[Where]:
        wanted = {self._fixed} if self._fixed else set()
        with suppress(ElvError):  # while the saved work does not open, the flag's port still says so to phones
            store = self._office().store
            for saved in (reach.in_use(store), reach.on_trial(store)):
                if saved.port and not saved.has_moved:
                    wanted.add((saved.host if saved.on_wifi else _LOOPBACK, saved.port))
        return {(host, port) for host, port in wanted if host == _EVERY_ADDRESS or (_EVERY_ADDRESS, port) not in wanted}

    def look(self, now: float) -> None:
        """The Wi-Fi may come up after this program, and a tunnel may stop, or move. One miss alone is forgiven."""
        with suppress(ElvError):  # the panel tells of it, as the proof then fails
            self.follow()
        with suppress(ElvError):
            saved = reach.in_use(store := self._office().store)
            if not saved.answers_here or saved.has_moved or (now < self._next_proof and not saved.is_down):
                return
            if saved.is_down or self._has_missed:
                self._has_missed = False
                reach.prove(store, saved)
            elif not reach.answers(saved):
                self._has_missed = True
                return
            self._next_proof = now + _PROVE_EVERY_SECONDS

    def _watch(self) -> None:
        while True:
            try:
                self.look(time.monotonic())
            except Exception:  # whatever it is, the next look must come
                logging.getLogger(__name__).exception("The phones' address could not be checked.")
            time.sleep(_LOOK_EVERY_SECONDS)


def host_for(dashboard_host: str, port: int) -> str:
    """Where `--links-port` listens: as the dashboard does, unless ELV_PHONE_URL sends phones straight to it."""
    with suppress(ValueError):
        if (given := urlsplit(reach.address_given() or "")).port == port and not is_loopback(given.hostname):
            return _EVERY_ADDRESS
    return dashboard_host


class _Listener:
    def __init__(self, app: Starlette, where: Where) -> None:
        try:
            listening = socket.create_server(where, family=socket.AF_INET6 if ":" in where[0] else socket.AF_INET)
        except OSError as error:
            reason = os.strerror(error.errno).lower() if error.errno else str(error)
            words = _("The links cannot be served on port {port}: {reason}.", port=str(where[1]), reason=reason)
            raise InputError(words) from error
        listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        config = uvicorn.Config(
            app,
            loop="asyncio:SelectorEventLoop",  # Windows' usual one stops listening when a phone drops as it connects
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,  # it would hold the secrets
            server_header=False,
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, args=([listening],), name="links", daemon=True)
        self._thread.start()
        while self._thread.is_alive() and not self._server.started:
            time.sleep(0.01)

    def close(self) -> None:
        self._server.should_exit = True
        self._thread.join(5)


def _is_free(port: int) -> bool:
    try:
        socket.create_server((_LOOPBACK, port)).close()
    except OSError:
        return False
    return True
