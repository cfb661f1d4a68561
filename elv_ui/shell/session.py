"""What one person has in front of them, and the little that the whole server shares."""

import atexit
import contextlib
import datetime
import functools
import threading
from dataclasses import dataclass

import streamlit as st

from elv_core.errors import InputError
from elv_core.intake.car_list.reading import CarList
from elv_core.jobs import JobQueue
from elv_core.jobs.day import warm_up
from elv_core.model.brokers import RateCard
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings
from elv_core.storage import Saved, Store

_MOST_UNDOS = 30
_CURRENT_PLAN = ("desk", "current plan")
_STARTING_QUEUE = threading.Lock()


@dataclass(frozen=True)
class SavedPlan:
    plan: Plan
    id: str
    name: str
    made: datetime.datetime  # on this machine's clock
    listed_cars: int  # how many of its cars came from the list; the rest were added during the day


class Desk:
    """One browser session's work. It starts from what was last saved, and saves as it goes."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.reload()
        self.car_list: CarList | None = store.last_cars(self.settings)
        self.shown: SavedPlan | None = None
        self.earlier: list[SavedPlan] = []
        if current := store.get(*_CURRENT_PLAN):
            with contextlib.suppress(InputError):  # the plan has since been deleted
                self.shown = self._load(current.value["id"], current.value["listed_cars"])

    @property
    def plan(self) -> Plan | None:
        return self.shown.plan if self.shown else None

    def reload(self) -> None:
        """Take the settings and the rate card as they are saved now."""
        self._saved_settings, self._saved_rates = self.store.load_settings(), self.store.load_rates()
        self.settings: Settings = self._saved_settings.value
        self.rates: RateCard = self._saved_rates.value

    def save_settings(self, settings: Settings) -> None:
        version = self.store.save_settings(settings, self._saved_settings.version)
        self.settings, self._saved_settings = settings, Saved(settings, version)

    def save_rates(self, rates: RateCard) -> None:
        version = self.store.save_rates(rates, self._saved_rates.version)
        self.rates, self._saved_rates = rates, Saved(rates, version)

    def settle(self) -> None:
        """Save the settings if they were changed here, then catch up with what others have saved."""
        try:
            if self.settings != self._saved_settings.value:
                self.save_settings(self.settings)
        finally:
            self.reload()

    def keep(self, plan: Plan, list_name: str | None = None) -> SavedPlan:
        """Save a new plan for the named list, or else a change to the one on screen, as the plan to come back to."""
        if list_name is None and self.shown:
            name, listed_cars = self.shown.name, self.shown.listed_cars
        else:
            name, listed_cars = list_name or "Plan", len(plan.problem.cars)
        saved = SavedPlan(plan, self.store.save_plan(plan, name), name, datetime.datetime.now(), listed_cars)
        self._come_back_to(saved)
        return saved

    def show(self, saved: SavedPlan) -> None:
        if self.shown:
            self.earlier = [*self.earlier, self.shown][-_MOST_UNDOS:]
        self.shown = saved

    def undo(self) -> None:
        if self.earlier:
            self.shown = self.earlier.pop()
            self._come_back_to(self.shown)

    def open_plan(self, plan_id: str) -> None:
        saved = self._load(plan_id)
        self._come_back_to(saved)
        self.show(saved)

    def _load(self, plan_id: str, listed_cars: int | None = None) -> SavedPlan:
        entries = {entry.id: entry for entry in self.store.plans()}
        plan, entry = self.store.load_plan(plan_id), entries[plan_id]
        listed_cars = len(plan.problem.cars) if listed_cars is None else listed_cars
        return SavedPlan(plan, plan_id, entry.name, entry.saved_at, listed_cars)

    def _come_back_to(self, saved: SavedPlan) -> None:
        self.store.put(*_CURRENT_PLAN, {"id": saved.id, "listed_cars": saved.listed_cars})


def desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state["desk"] = Desk(Store())
    own: Desk = st.session_state["desk"]
    return own


def job_queue() -> JobQueue:
    with _STARTING_QUEUE:
        return _start_queue()


@functools.cache
def _start_queue() -> JobQueue:
    queue = JobQueue(warm_up=warm_up)
    atexit.register(queue.close)
    return queue
