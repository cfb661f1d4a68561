"""What the office does with a day's plan: make it, change it, undo and send.

Each takes the day as its caller last saw it, and is refused if someone has since changed the plan.
"""

import contextlib
import logging
from collections.abc import Callable, Collection
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from pathlib import Path

from elv_core.dispatch.drafts import require_valid
from elv_core.errors import ElvError, InputError, SolverError
from elv_core.jobs import Job
from elv_core.jobs.job import Submit, run_here
from elv_core.language import _, ngettext
from elv_core.log import log_path
from elv_core.model.plan import Plan
from elv_core.model.units import clock
from elv_core.office.clock import Clock, real_time
from elv_core.office.days.day import Day
from elv_core.office.days.doubts import first_trip_in_the_past, out_of_date, why_impossible
from elv_core.office.days.planning import Planned, Request, draw_the_trips, plan_the_day
from elv_core.office.days.record import Figures, Sending, SolveBegun, SolveEnded, Undo, Version
from elv_core.office.days.standing import on_the_board, wishes_after
from elv_core.office.days.waiting import ahead_of, bring_in
from elv_core.office.entries import DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.processes import is_alive, this_process
from elv_core.office.records import Conflict, Records, require_same
from elv_core.office.telling.outbox import Outbox
from elv_core.solvers.contract import Options
from elv_core.storage.parts import put_plan
from elv_core.waiting.forecast import Ahead


class OutOfDate(InputError):  # noqa: N818
    """Sending needs the dispatcher's word that he means this plan."""


class Impossible(Conflict):
    """A breakdown or a refusal has overtaken the plan, and nobody's word can send it."""


class InThePast(InputError):  # noqa: N818
    """Sending needs the dispatcher's word that the trucks did leave on this plan."""


@dataclass(frozen=True)
class Solve:
    """A version being made. It is saved even if whoever asked for it has gone."""

    job: Job[Planned]  # for its progress, and to stop it
    why: str
    saved: Future[Day] = field(default_factory=Future)

    def result(self) -> Day:
        """Wait for the day with its new version. Every failure arrives as an ElvError."""
        return self.saved.result()


class PlanVerbs(Records):
    def __init__(self, folder: Path | None = None, clock: Clock = real_time, submit: Submit = run_here) -> None:
        super().__init__(folder, clock)
        self._submit = submit
        self.solves: dict[DayKey, Solve] = {}  # those under way in this process

    def plan(
        self,
        seen: Day,
        options: Options | None = None,
        *,
        why: str = "",
        whole_day: bool | None = None,
        on_estimate: bool = False,
        matrix: bytes | None = None,
    ) -> Solve:
        """From all that is known: the book, the reports, the clock and the dispatcher's wishes.

        Before the day is sent, `whole_day` says whether to plan from the morning or from now, and is remembered.
        """

        def request(day: Day) -> Request:
            wishes = day.wishes if whole_day is None else replace(day.wishes, whole_day=whole_day)
            return Request(day, wishes, options or Options(), on_estimate, matrix, ahead)

        with self.writing() as ledger:
            bring_in(ledger, seen.key)
        ahead = self.ahead(seen.key, if_any_may_wait=True)
        return self._start(seen, why or (_("Planned again") if seen.current else _("Planned")), plan_the_day, request)

    def decide(self, seen: Day, decision: Callable[[Plan], Plan], why: str, options: Options | None = None) -> Solve:
        """Make one of `dispatch.decisions` on the plan as it stands, and plan the rest around it."""

        def request(day: Day) -> Request:
            before, ids = _board(day)
            wishes = wishes_after(day.wishes, ids, before, decision(before))
            return Request(day, wishes, options or Options(), ahead=ahead)

        ahead = self.ahead(seen.key, if_any_may_wait=True)
        return self._start(seen, why, plan_the_day, request)

    def arrange(self, seen: Day, by_hand: Callable[[Plan], Plan], why: str) -> Solve:
        """Save the finished plan that `by_hand` makes of the plan as it stands. Nothing else moves."""

        def planned(day: Day) -> Planned:
            before, ids = _board(day)
            after = by_hand(before)
            require_valid(after)
            return Planned(after, ids, wishes_after(day.wishes, ids, before, after))

        return self._start(seen, why, draw_the_trips, planned)

    def take_cheapest(self, seen: Day) -> Solve:
        """The plan that was found beside the current one, by moving more of the cars that were sent out."""
        if not (seen.current and (cheapest := seen.current.cheapest)):
            raise InputError(_("No cheaper plan was found beside this one."))
        planned = Planned(cheapest, seen.current.car_ids, seen.current.wishes, as_of=seen.current.as_of)
        return self._start(seen, _("Took the cheapest plan"), draw_the_trips, lambda day: planned)

    def undo(self, seen: Day) -> Day:
        """Go back to the version before. What was reported stands."""
        with self.writing() as ledger:
            day = _with_same_plan(ledger, seen)
            if day.current is None or not day.can_undo:
                raise InputError(_("There is no change to undo."))
            back = day.versions.get(day.current.before or 0)
            _require_free_trucks(ledger, day.key, back.busy_trucks if back else ())
            if back and day.sent and back.number < day.sent.number:
                # Drivers must never be sent a lower number than the one that they hold.
                why = _("Back to version {number}", number=back.number)
                ledger.append(day.key, replace(back, number=len(day.versions) + 1, why=why))
            else:
                ledger.append(day.key, Undo(undone=day.current.number, back_to=day.current.before))
            return ledger.sum_up(day.key)

    def send(self, seen: Day, *, out_of_date_too: bool = False, already_left: bool = False) -> Day:
        """Send the current version to the drivers and brokers. Raises OutOfDate or InThePast, unless told not to."""
        with self.writing() as ledger:
            if (day := ledger.day(seen.key)).sent and seen.current and day.sent.number == seen.current.number:
                return day  # a second click, or a second person, asks for what is done
            if (day := _with_same_plan(ledger, seen)).current is None:
                raise InputError(_("There is no plan to send yet."))
            if why := why_impossible(day):
                raise Impossible(why)
            if not out_of_date_too and (changed := tuple(out_of_date(day))):
                raise OutOfDate(_("This plan is out of date: {inputs} changed since it was made.", inputs=changed))
            if not already_left and (depart := first_trip_in_the_past(day)) is not None:
                raise InThePast(_("This plan changes or adds a trip at {time}, which is past.", time=clock(depart)))
            ledger.append(day.key, Sending(version=day.current.number))
            Outbox(ledger).queue_news(day := ledger.sum_up(day.key))
            return day

    def ahead(self, key: DayKey, *, if_any_may_wait: bool = False) -> Ahead:
        """What the book knows of the coming days, for a forecast."""
        with self.reading() as ledger:
            day = ledger.day(key)
            is_needed = not if_any_may_wait or any(booking.car.last_date for booking in day.bookings)
            return ahead_of(ledger, day) if is_needed else Ahead()

    def dismiss(self, key: DayKey, solve: SolveBegun) -> None:
        """Take note of a solve that a restart cut short."""
        with self.writing() as ledger:
            ledger.append(key, SolveEnded(begun=solve.serial))

    def _start(self, seen: Day, why: str, work: Callable[..., Planned], task: Callable[[Day], object]) -> Solve:
        """A day has one solve at a time, whichever process asks. It is noted first, so one cut short leaves a trace."""
        with self.writing() as ledger:
            day = _with_same_plan(ledger, seen)
            for earlier in day.open_solves:
                if is_running(earlier):
                    raise Conflict(
                        _(
                            "Your change was not made, because another is being planned: {why}. Wait, then try again.",
                            why=earlier.why,
                        )
                    )
                ledger.append(day.key, SolveEnded(begun=earlier.serial))
            given = task(day)
            begun = SolveEnded(begun=ledger.append(day.key, SolveBegun(why=why, run=this_process())) or 0)
        try:
            solve = self.solves[day.key] = Solve(self._submit(work, given), why)
        except BaseException:
            with self.writing() as ledger:
                ledger.append(day.key, begun)
            raise
        solve.job.add_done_callback(lambda job: self._finish(solve, day, begun))
        return solve

    def _finish(self, solve: Solve, day: Day, ending: SolveEnded) -> None:
        try:
            planned = solve.job.result()
            with self.writing() as ledger:
                add_version(
                    ledger, _with_same_plan(ledger, day), replace(planned, as_of=planned.as_of or day.as_of), solve.why
                )
                ledger.append(day.key, ending)
                saved = ledger.sum_up(day.key)
        except Exception as error:
            if not solve.job.was_cut_short:  # else the next start must say so
                with contextlib.suppress(ElvError), self.writing() as ledger:
                    ledger.append(day.key, ending)
            self._forget(day.key, solve)
            solve.saved.set_exception(_explained(error))
        else:
            self._forget(day.key, solve)
            solve.saved.set_result(saved)

    def _forget(self, key: DayKey, solve: Solve) -> None:
        with self._turn:
            if self.solves.get(key) is solve:
                del self.solves[key]


def is_running(solve: SolveBegun) -> bool:
    """Whether the process that began it is still alive."""
    return is_alive(solve.run)


def add_version(ledger: Ledger, day: Day, planned: Planned, why: str, at: str = "") -> None:
    busy_trucks, to_ids = tuple(dict.fromkeys(trip.truck for trip in planned.plan.trips)), day.setup.names.to_ids
    _require_free_trucks(ledger, day.key, busy_trucks)
    version = Version(
        number=len(day.versions) + 1,
        why=why,
        before=day.current.number if day.current else None,
        car_ids=planned.car_ids,
        busy_trucks=busy_trucks,
        figures=Figures.of(planned.plan),
        digest=put_plan(ledger.connection, to_ids.plan(planned.plan)),
        cheapest_digest=put_plan(ledger.connection, to_ids.plan(planned.cheapest)) if planned.cheapest else None,
        wishes=planned.wishes,
        as_of=planned.as_of,
    )
    ledger.append(day.key, version, at=at)


def _explained(error: Exception) -> ElvError:
    if isinstance(error, ElvError):
        return error
    logging.getLogger(__name__).error("A plan could not be made or saved.", exc_info=error)
    failure = SolverError(_("The plan could not be made. The details are in {log}.", log=str(log_path())))
    failure.__cause__ = error
    return failure


def _board(day: Day) -> tuple[Plan, tuple[int, ...]]:
    if day.current is None:
        raise InputError(_("This day has no plan yet."))
    return on_the_board(day), day.current.car_ids


def _with_same_plan(ledger: Ledger, seen: Day) -> Day:
    """The day as it is now. A sending counts as a change: what was moved freely a moment ago now has a price."""
    day = ledger.day(seen.key)
    require_same(seen.last_change, day.last_change)
    require_same(seen.last_of(Sending), day.last_of(Sending))
    if day.setup.names != seen.setup.names and (day.setup.names or seen.setup.names):
        raise Conflict(_("A truck, a yard or a broker was renamed meanwhile. Try again."))
    return day


def _require_free_trucks(ledger: Ledger, key: DayKey, trucks: Collection[str]) -> None:
    """A truck is in one plan a date."""
    for other in ledger.other_days_of_date(key):
        if taken := sorted(other.booked_trucks.intersection(trucks)):
            raise InputError(
                ngettext(
                    "{trucks} already has trips that day in the plan for {yard}. Turn it off there or here.",
                    "{trucks} already have trips that day in the plan for {yard}. Turn them off there or here.",
                    len(taken),
                    trucks=tuple(taken),
                    yard=other.key.yard or _("all yards"),
                )
            )
