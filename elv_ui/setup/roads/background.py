"""The dashboard's one set-up of real roads. It runs in a thread, so it outlasts a reload and everyone sees it."""

import contextlib
import logging
import threading
from collections.abc import Callable

from elv_core.errors import ElvError
from elv_core.language import _
from elv_core.log import log_path
from elv_core.model.settings import Travel
from elv_core.roads.local.area import Area
from elv_core.roads.local.setup import set_up
from elv_core.storage import SaveConflict, Store


class _StoppedError(Exception):
    pass


class RoadsSetup:
    def __init__(self) -> None:
        self.words: str = ""
        self.share = 0.0
        self.notes: list[str] = []
        self.failure: str | None = None
        self.succeeded = False
        self._thread: threading.Thread | None = None
        self._starting, self._stop = threading.Lock(), threading.Event()

    @property
    def running(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def start(self, source: str, area: Area, then: Callable[[Travel], Travel]) -> None:
        """Once the roads work, `then` changes the office's settings. A second start joins the first."""
        with self._starting:
            if not self.running:
                self.words, self.share, self.notes, self.failure, self.succeeded = _("Starting"), 0.0, [], None, False
                self._stop.clear()
                self._thread = threading.Thread(target=self._run, args=(source, area, then), daemon=True)
                self._thread.start()

    def stop(self) -> None:
        self._stop.set()

    def dismiss_failure(self) -> None:
        self.failure = None

    def _run(self, source: str, area: Area, then: Callable[[Travel], Travel]) -> None:
        try:
            set_up(source, area, self._progress, self.notes.append)
            save_travel(then)
            self.succeeded = True
        except _StoppedError:
            pass
        except ElvError as error:
            self.failure = error.text
        except Exception:
            logging.getLogger(__name__).exception("Setting up real roads failed.")
            self.failure = _("Something unexpected went wrong. The details are in {log}.", log=str(log_path()))

    def _progress(self, words: str, share: float) -> None:
        if self._stop.is_set():
            raise _StoppedError
        self.words, self.share = words, min(share, 1.0)


roads_setup = RoadsSetup()


def save_travel(change: Callable[[Travel], Travel]) -> None:
    """On top of whatever has been saved meanwhile."""
    store = Store()
    while True:
        saved = store.load_settings()
        with contextlib.suppress(SaveConflict):
            store.save_settings(saved.value.changed(travel=change(saved.value.travel)), saved.version)
            return
