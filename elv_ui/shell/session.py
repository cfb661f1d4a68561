"""The office's settings as one person has them, and the job queue that the whole server shares."""

import atexit
import functools
import threading

import streamlit as st

from elv_core.jobs import JobQueue
from elv_core.jobs.day import warm_up
from elv_core.model.brokers import RateCard
from elv_core.model.settings import Settings
from elv_core.storage import Store
from elv_core.workdays import Workdays
from elv_core.workdays.older_work import adopt

_STARTING_QUEUE = threading.Lock()


class Desk:
    """A save is refused if someone else has saved since this desk last loaded."""

    def __init__(self, store: Store) -> None:
        self.store = store
        store.start_new_office()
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
        adopt(Workdays())
        st.session_state["desk"] = Desk(Store())
    own: Desk = st.session_state["desk"]
    return own


def who() -> str:
    """The person at this desk, where the office has a login."""
    return str(st.user.get("email") or "") if st.user.get("is_logged_in") else ""


def job_queue() -> JobQueue:
    with _STARTING_QUEUE:
        return _start_queue()


@functools.cache
def _start_queue() -> JobQueue:
    queue = JobQueue(warm_up=warm_up)
    atexit.register(queue.close)
    return queue
