"""What a brokered car would cost on one of our trucks. The answer is not saved unless it is taken."""

from elv_core.dispatch import decisions
from elv_core.dispatch.drafts import car_name
from elv_core.dispatch.own_truck_verdict import verdict
from elv_core.errors import ElvError, InputError
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.office import Day
from elv_core.office.days.planning import try_a_change
from elv_core.office.tracking.fates import Fate
from elv_ui.day import background
from elv_ui.plan import actions as do
from elv_ui.plan.actions import action, row, verb
from elv_ui.plan.drop_targets import board_of
from elv_ui.plan_view.board import PLAN_HAS_CHANGED, Json

_OURSELVES = "ourselves"


def own_truck_question(day: Day, fate: Fate, number: int) -> Json:
    assert day.current
    if (job := background.asked(day.key, _OURSELVES, (day.current.serial, number))) is None:
        return row("", action(_("What if we take it ourselves?"), try_ourselves, number=number, stays=True))
    if not job.done:
        return row(_("Planning the day with this car on one of our trucks…"))
    try:
        answer = verdict(day.current.plan, job.result(), number)
    except ElvError as error:
        return row(str(error))
    return row(answer, action(_("Use that plan"), take_ourselves, number=number))


@verb
def try_ourselves(day: Day, number: int) -> None:
    assert day.current
    task = (day.current.plan, decisions.keep_off_brokers(board_of(day), number), background.options(good_enough=0.0))
    background.ask(day.key, _OURSELVES, (day.current.serial, number), try_a_change, *task)


@verb
def take_ourselves(day: Day, number: int) -> None:
    assert day.current
    job = background.asked(day.key, _OURSELVES, (day.current.serial, number))

    def answer(board: Plan) -> Plan:
        # A trip may have left since the question was asked.
        if not (job and job.done and set(board.problem.choices.locked) <= set(job.result().trips)):
            raise InputError(PLAN_HAS_CHANGED)
        found: Plan = job.result()
        return found

    do.arrange(day, answer, _("Kept {car} off brokers", car=car_name(day.current.plan.problem, number)))
