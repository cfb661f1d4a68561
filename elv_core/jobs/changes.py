"""A change to the day's plan as a job. It reports as `day` does."""

from collections.abc import Sequence

from elv_core.dispatch.events import add_cars
from elv_core.dispatch.replan import replan
from elv_core.jobs.day import Step
from elv_core.jobs.job import Channel
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.planning import with_shapes
from elv_core.solvers.contract import Options


def replan_the_day(channel: Channel, before: Plan, draft: Plan, options: Options, added: Sequence[Car] = ()) -> Plan:
    if added:
        draft = add_cars(draft, added, lambda words, share: channel.report(Step(words, share)))
    plan = replan(before, draft, options, report=channel.report, stop_requested=channel.stop_requested)
    return draw_the_trips(channel, plan)


def draw_the_trips(channel: Channel, plan: Plan) -> Plan:
    return with_shapes(plan, lambda words, share: channel.report(Step(words, share)))
