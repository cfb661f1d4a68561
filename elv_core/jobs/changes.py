"""A change to a day's plan as a job. It reports as `day` does."""

from collections.abc import Sequence

from elv_core.dispatch.events import add_cars
from elv_core.dispatch.replan import replan
from elv_core.jobs.day import replanned, steps_to
from elv_core.jobs.job import Channel
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.planning import with_shapes
from elv_core.solvers.contract import Options
from elv_core.workdays import Day
from elv_core.workdays.under_way import with_move_price
from elv_core.workdays.versions import Planned


def change_the_day(
    channel: Channel, day: Day, before: Plan, draft: Plan, options: Options, added: Sequence[Car] = ()
) -> Planned:
    draft = with_move_price(day, draft)
    if added:
        draft = add_cars(draft, added, steps_to(channel))
    return replanned(channel, before, Planned(draft), options)


def draw_the_trips(channel: Channel, plan: Plan) -> Planned:
    return Planned(with_shapes(plan, steps_to(channel)))


def replan_the_day(channel: Channel, before: Plan, draft: Plan, options: Options) -> Plan:
    """For a question about the day, whose answer is not saved."""
    return replan(before, draft, options, report=channel.report, stop_requested=channel.stop_requested)
