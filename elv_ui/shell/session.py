"""The office's settings as one person has them, and the job queue that the whole server shares."""

import atexit
import functools
import threading
from pathlib import Path

import streamlit as st

from elv_core.folders import home
from elv_core.jobs import JobQueue
from elv_core.model.brokers import RateCard
from elv_core.model.settings import Settings
from elv_core.office import Office
from elv_core.office.days.planning import warm_up
from elv_core.storage import Store

_STARTING_QUEUE, _OPENING = threading.Lock(), threading.Lock()


class Desk:
    """A save is refused if someone else has saved since this desk last loaded."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.reload()

    def reload(self) -> None:
        """Take the settings and the rate card as they are saved now."""
        settings, rates = self.store.load_settings(), self.store.load_rates()
        self.settings: Settings = settings.value
        self.rates: RateCard = rates.value
        self._settings_version, self._rates_version = settings.version, rates.version

    def save_settings(self, settings: Settings) -> None:
        self._settings_version = self.store.save_settings(settings, self._settings_version)
        self.settings = settings

    def save_rates(self, rates: RateCard) -> None:
        self._rates_version = self.store.save_rates(rates, self._rates_version)
        self.rates = rates


def desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state["desk"] = Desk(shared_office().store)
    own: Desk = st.session_state["desk"]
    return own


def who() -> str:
    """The person at this desk, where the office has a login."""
    return str(st.user.get("email") or "") if st.user.get("is_logged_in") else ""


def office() -> Office:
    """As the person at this desk."""
    return shared_office().as_person(who())


def shared_office(folder: Path | None = None) -> Office:
    """The server's one, for the pages, the phones and the API."""
    with _OPENING:
        return _open_office(folder or home())


@functools.cache
def _open_office(folder: Path) -> Office:
    return Office(folder, submit=lambda function, *args: job_queue().submit(function, *args, urgent=True))


def job_queue() -> JobQueue:
    with _STARTING_QUEUE:
        return _start_queue()


@functools.cache
def _start_queue() -> JobQueue:
    queue = JobQueue(warm_up=warm_up)
    atexit.register(queue.close)
    return queue
