"""The day's plan as a job. It reports the solver's `Progress`, and a `Step` for all other work."""

from dataclasses import dataclass

from elv_core.jobs.job import Channel, JobStoppedError
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car
from elv_core.model.plan import Plan, Routes
from elv_core.model.settings import Settings
from elv_core.planning import build_problem, with_shapes
from elv_core.solvers import load_method, solve
from elv_core.solvers.contract import Options


@dataclass(frozen=True)
class Step:
    words: str
    share: float


def warm_up(channel: Channel) -> None:
    load_method("best")


def plan_the_day(
    channel: Channel, cars: tuple[Car, ...], settings: Settings, rates: RateCard, options: Options, start: Routes | None
) -> Plan:
    def drawing(words: str, share: float) -> None:
        channel.report(Step(words, share))

    def measuring(words: str, share: float) -> None:
        if channel.stop_requested():
            raise JobStoppedError
        drawing(words, share)

    problem = build_problem(cars, settings, rates, progress=measuring)
    measuring("Looking for the cheapest plan", 0.0)
    plan = solve(problem, options, start=start, report=channel.report, stop_requested=channel.stop_requested)
    return with_shapes(plan, drawing)
