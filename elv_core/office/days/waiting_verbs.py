"""What the dispatcher decides about a car's day."""

import datetime

from elv_core.dispatch.drafts import draft, require_movable, undecided
from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.choices import Wait
from elv_core.model.plan import Plan
from elv_core.office.book.verbs import BookVerbs
from elv_core.office.days.day import Day
from elv_core.office.days.verbs import PlanVerbs, Solve
from elv_core.office.days.waiting import arriving, catch_up, overnight
from elv_core.office.entries import DayKey
from elv_core.office.tracking.fates import Fate
from elv_core.solvers.contract import Options
from elv_core.waiting.leeway import days_after, last_day


class WaitingVerbs(BookVerbs, PlanVerbs):
    _caught_up: object = None  # the state of the office when it last looked for cars left over

    def next_working_day(self, key: DayKey) -> DayKey:
        return DayKey(next(days_after(key.date, self.settings), key.date), key.yard)

    def arriving(self, key: DayKey) -> list[Fate]:
        """The cars that wait on earlier days, and will join this one when it is planned or its list comes."""
        with self.reading() as ledger:
            return arriving(ledger, key)

    def let_wait(
        self, seen: Day, car_id: int, options: Options | None = None, *, until: datetime.date | None = None
    ) -> Solve:
        """Leave the car for a later day, and plan the rest. `until` is a last date that its dealer has just given."""
        number, booking = _number(seen, car_id), self.day(seen.key).fate(car_id).booking
        if until and until > (booking.car.last_date or seen.key.date):
            booking = self.edit(car_id, {"last_date": until.isoformat()})
        if (last := last_day(booking.car, seen.key.date, seen.settings)) is None:
            if booking.car.urgent:
                raise InputError(_("{car} is urgent, so it cannot wait.", car=booking.label))
            raise InputError(_("{car} cannot wait: it has no later day. Give it a later last date.", car=booking.label))

        def decision(plan: Plan) -> Plan:
            require_movable(plan, number)
            wait = Wait(last, by_dispatcher=True)
            return draft(undecided(plan, number), waiting={**plan.problem.choices.waiting, number: wait})

        return self.decide(seen, decision, _("{car} waits", car=booking.label), options)

    def take_today(self, seen: Day, car_id: int, options: Options | None = None) -> Solve:
        """Keep the car on this day, whoever collects it. One that has gone on to a later day is brought back."""
        number, fate = _number(seen, car_id), self.day(seen.key).fate(car_id)
        if fate.has_gone_on:
            if (later := self.day(fate.whereabouts)).sent and later.sent.gives_out(car_id):
                names = {"car": fate.booking.label, "day": later.key.label}
                raise InputError(_("{car} was sent out for {day}. Move it from there.", **names))
            self.move([car_id], seen.key)

        def decision(plan: Plan) -> Plan:
            require_movable(plan, number)
            return draft(undecided(plan, number), kept_today=plan.problem.choices.kept_today | {number})

        return self.decide(seen, decision, _("{car} is collected on this day", car=fate.booking.label), options)

    def bring_back_waiting_cars(self, key: DayKey) -> None:
        """Those of past days. Looking at a past day leaves them alone, as that day may be about to be planned."""
        today = self.today()
        if key.date < today or (state := (self.stamp(), today)) == self._caught_up:
            return
        with self.reading() as ledger:
            has_some = bool(overnight(ledger))
        if has_some:
            with self.writing() as ledger:
                catch_up(ledger)
        self._caught_up = state


def _number(day: Day, car_id: int) -> int:
    if day.current is None or (number := day.current.number_of(car_id)) is None:
        raise InputError(_("{car} is not in this day’s plan. Plan the day again.", car=day.fate(car_id).booking.label))
    return number
