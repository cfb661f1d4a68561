"""Planning a day from all that is known. These run in a worker, and report a `Step` or the solver's `Progress`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from elv_core.dispatch.replan import replan, replan_both
from elv_core.intake.matrix import read_matrix
from elv_core.jobs.job import Channel, JobStoppedError
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.office.days.day import Day
from elv_core.office.days.record import Wishes
from elv_core.office.days.renumbering import new_places, renumbered_table
from elv_core.office.days.standing import standing
from elv_core.office.days.waiting import promised, with_those_gone_on
from elv_core.planning import build_problem, with_shapes
from elv_core.roads.calibration import uncalibrated
from elv_core.solvers import load_method
from elv_core.solvers.contract import Options
from elv_core.waiting.choosing import explained, plan_with_waiting
from elv_core.waiting.forecast import Ahead

SENDING_MINUTES = 10  # to read a plan and send it


@dataclass(frozen=True)
class Step:
    words: str
    share: float


@dataclass(frozen=True)
class Request:
    day: Day
    wishes: Wishes
    options: Options
    on_estimate: bool = False  # because the road service has failed
    matrix: bytes | None = None  # a travel table's file
    ahead: Ahead = field(default_factory=Ahead)


@dataclass(frozen=True)
class Planned:
    """A day's next version."""

    plan: Plan
    car_ids: tuple[int, ...]
    wishes: Wishes
    cheapest: Plan | None = None
    as_of: int = 0  # as a version's. 0: when the solve began


def warm_up(channel: Channel) -> None:
    load_method("best")


def steps_to(channel: Channel) -> Callable[[str, float], None]:
    return lambda words, share: channel.report(Step(words, share))


def plan_the_day(channel: Channel, request: Request) -> Planned:
    """A first plan is the cheapest. A later one also moves as little as it can."""

    def measuring(words: str, share: float) -> None:
        if channel.stop_requested():
            raise JobStoppedError
        channel.report(Step(words, share))

    day, wishes, options, ids = request.day, request.wishes, request.options, request.day.car_ids
    problem, now = measured(request, measuring), first_minute(day, wishes)
    draft, cheapest = standing(day, problem, ids, wishes, now), None
    measuring(_("Looking for the cheapest plan"), 0.0)

    def moving_little(chosen: Problem, options: Options) -> Plan:
        nonlocal cheapest
        before = draft if wishes == day.wishes else standing(day, problem, ids, day.wishes, now)
        after = replace(draft, problem=chosen)
        found = replan_both(before, after, options, report=channel.report, stop_requested=channel.stop_requested)
        cheapest = found.cheapest and with_those_gone_on(explained(found.cheapest), day, ids)
        return found.steady

    plan = plan_with_waiting(
        draft.problem,
        day.key.date,
        request.ahead,
        replace(options, method="best") if draft.problem.choices else options,  # the thesis's methods know no clock
        promised=promised(day, ids),
        start=draft.routes if draft.trips else None,  # the plan on screen is a head start
        report=channel.report,
        stop_requested=channel.stop_requested,
        finish=moving_little if day.sent or (day.current and wishes != Wishes()) else None,
    )
    return Planned(with_shapes(with_those_gone_on(plan, day, ids), steps_to(channel)), ids, wishes, cheapest)


def draw_the_trips(channel: Channel, planned: Planned) -> Planned:
    return replace(planned, plan=with_shapes(planned.plan, steps_to(channel)))


def try_a_change(channel: Channel, before: Plan, draft: Plan, options: Options) -> Plan:
    """For a question about the day, whose answer is not saved."""
    return replan(before, draft, options, report=channel.report, stop_requested=channel.stop_requested)


def first_minute(day: Day, wishes: Wishes) -> int:
    """When the plan's first new trip may leave, or 0 for any time.

    A day that was not sent is planned whole if most of it is over, or if it is only the sample, and is then shown as
    being in the past.
    """
    if day.sent:
        return day.reached
    soonest = 0 if day.minute is None else day.minute + SENDING_MINUTES
    cars = [fate.booking for fate in day.book.values() if fate.is_open]
    is_only_to_look_at = 2 * sum(one.is_sample or one.car.closes < soonest for one in cars) > len(cars)
    is_early = soonest <= min((truck.shift_start for truck in day.settings.working_trucks), default=0)
    return 0 if is_early or (is_only_to_look_at if wishes.whole_day is None else wishes.whole_day) else soonest


def measured(request: Request, progress: Callable[[str, float], None] | None = None) -> Problem:
    """The day's cars, trucks and roads, with no choices yet."""
    day, settings = request.day, _with_trucks_that_left(request.day)
    if request.on_estimate:
        settings = settings.changed(travel=uncalibrated(settings.travel).changed(source="estimate"))
    cars = [day.book[car_id].car for car_id in day.car_ids]
    return build_problem(cars, settings, day.rates, table=_own_table(request, settings), progress=progress)


def _with_trucks_that_left(day: Day) -> Settings:
    """A truck that has been out, and is now off or sold, stays in the day with the trips that it has made."""
    settings, outcome = day.settings, day.outcome
    if outcome is None:
        return settings
    been_out = {
        run.truck for run in outcome.runs if run.reports or (run.trip and run.trip.depart < day.reached and day.sent)
    }
    gone = been_out - {truck.name for truck in settings.working_trucks}
    yards = {yard.name for yard in settings.yards}
    kept = {
        name: truck if truck.yard in yards else truck.changed(yard=None)
        for name, truck in outcome.plan.problem.trucks.items()
        if name in gone
    }
    return settings.changed(trucks=list(({truck.name: truck for truck in settings.trucks} | kept).values()))


def _own_table(request: Request, settings: Settings) -> TravelTable | None:
    """A file's figures for the cars still to collect, and the last plan's for any other. None: measure the roads."""
    day, ids, yards = request.day, request.day.car_ids, len(settings.yards)
    last, tables = day.current, []
    if last and last.plan.problem.table.source == "matrix" and len(last.plan.problem.yard_places) == yards:
        tables.append(renumbered_table(last.plan.problem.table, new_places(last.car_ids, ids), len(ids), yards))
    if request.matrix is None:
        has_no_place = any(day.book[car_id].car.place is None for car_id in ids)
        return tables[0] if tables and last and has_no_place and set(ids) <= set(last.car_ids) else None
    wanted = [car_id for car_id in ids if day.book[car_id].is_open and not (tables and day.may_be_collected(car_id))]
    given = read_matrix(request.matrix, [day.book[car_id].car for car_id in wanted], settings)
    new, old = renumbered_table(given, new_places(wanted, ids), len(ids), yards), next(iter(tables), None)
    if old is None:
        return new
    is_given = np.isfinite(new.km)
    return TravelTable(
        np.where(is_given, new.km, old.km), np.where(is_given, new.exact_minutes, old.exact_minutes), "matrix"
    )
