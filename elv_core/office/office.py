"""The one office behind every screen. Pages, commands, phones and the API only parse, call it, and show the result."""

from pathlib import Path

from elv_core.jobs.job import Submit, run_here
from elv_core.office.attention import Alert, alerts_of
from elv_core.office.clock import Clock, real_time
from elv_core.office.days.day import Day
from elv_core.office.days.orders import OrderVerbs
from elv_core.office.days.waiting_verbs import WaitingVerbs
from elv_core.office.entries import DayKey
from elv_core.office.forgetting.verbs import ForgettingVerbs
from elv_core.office.setbacks import SetbackVerbs
from elv_core.office.telling.verbs import TellingVerbs
from elv_core.office.upgrading import upgrade


class Office(WaitingVerbs, SetbackVerbs, TellingVerbs, OrderVerbs, ForgettingVerbs):
    """`folder` holds the saved work, by default ELV_HOME. `submit` runs a solve, by default in the caller's thread."""

    def __init__(self, folder: Path | None = None, clock: Clock = real_time, submit: Submit = run_here) -> None:
        super().__init__(folder, clock, submit)
        self.store.start_new_office()
        upgrade(self)

    def day(self, key: DayKey) -> Day:
        self.follow_dealer_book()
        self.bring_back_waiting_cars(key)
        return super().day(key)

    def alerts(self, day: Day) -> list[Alert]:
        return [*self.undelivered(day), *alerts_of(day, self.left_behind(day), self.brokers_who_answer(day))]
