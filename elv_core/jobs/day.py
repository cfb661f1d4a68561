"""A day's list planned as a job. It reports the solver's `Progress`, and a `Step` for all other work."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from elv_core.dispatch.replan import replan_both
from elv_core.jobs.job import Channel, JobStoppedError
from elv_core.language import _
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.planning import build_problem, with_shapes
from elv_core.solvers import load_method, solve
from elv_core.solvers.contract import Options
from elv_core.workdays import Day
from elv_core.workdays.relisting import relisted
from elv_core.workdays.versions import Planned


@dataclass(frozen=True)
class Step:
    words: str
    share: float


def warm_up(channel: Channel) -> None:
    load_method("best")


def steps_to(channel: Channel) -> Callable[[str, float], None]:
    return lambda words, share: channel.report(Step(words, share))


def plan_the_list(
    channel: Channel,
    day: Day,
    cars: tuple[Car, ...],
    settings: Settings,
    rates: RateCard,
    options: Options,
    table: TravelTable | None = None,
) -> Planned:
    """Afresh until the day is sent. After that, around what has happened, and moving as little as it can."""

    def measuring(words: str, share: float) -> None:
        if channel.stop_requested():
            raise JobStoppedError
        channel.report(Step(words, share))

    if day.sent:
        draft = relisted(day, cars, settings, rates, table=table, progress=measuring)
        return replanned(channel, draft.plan, draft, options)
    problem = build_problem(cars, settings, rates, table=table, progress=measuring)
    measuring(_("Looking for the cheapest plan"), 0.0)
    # The plan on screen is a head start, so that planning again never does worse.
    start = day.current.plan.routes if day.current and day.current.plan.problem.cars == cars else None
    plan = solve(problem, options, start=start, report=channel.report, stop_requested=channel.stop_requested)
    return Planned(with_shapes(plan, steps_to(channel)), listed=len(cars))


def replanned(channel: Channel, before: Plan, draft: Planned, options: Options) -> Planned:
    found = replan_both(before, draft.plan, options, report=channel.report, stop_requested=channel.stop_requested)
    return replace(draft, plan=with_shapes(found.steady, steps_to(channel)), cheapest=found.cheapest)
