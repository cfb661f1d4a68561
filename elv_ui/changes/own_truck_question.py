"""The question "What if we take it ourselves?". Its plan stays off the board unless it is asked for."""

from dataclasses import dataclass, field

import streamlit as st

from elv_core.dispatch.decisions import keep_off_brokers
from elv_core.dispatch.own_truck_verdict import verdict
from elv_core.errors import ElvError, InputError
from elv_core.jobs import Job
from elv_core.jobs.changes import replan_the_day
from elv_core.language import _
from elv_core.model.plan import Plan
from elv_ui.changes.buttons import replan_options
from elv_ui.plan_view.board import PLAN_HAS_CHANGED, Json, action, group
from elv_ui.shell.session import job_queue

_ASKED = "changes.ourselves"


@dataclass(frozen=True)
class _Question:
    shown: Plan
    car: int
    job: Job[Plan]


@dataclass(frozen=True)
class State:
    """As the car's card shows it."""

    notes: list[str] = field(default_factory=list)
    groups: list[Json] = field(default_factory=list)
    is_waiting: bool = False


def ask(shown: Plan, plan: Plan, car: int) -> None:
    draft = keep_off_brokers(plan, car)
    if earlier := st.session_state.get(_ASKED):
        earlier.job.stop()
    job = job_queue().submit(replan_the_day, shown, draft, replan_options(), urgent=True)
    st.session_state[_ASKED] = _Question(shown, car, job)


def state(shown: Plan, plan: Plan, car: int) -> State:
    job = _job(shown, car)
    if job is None:
        may_ask = car in plan.brokered and car not in plan.problem.choices.on_broker
        return State(groups=group("", [action(_("What if we take it ourselves?"), "ask", stays_open=True)] * may_ask))
    if not job.done:
        return State([_("Planning the day with this car on one of our trucks…")], is_waiting=True)
    try:
        return State([str(verdict(shown, job.result(), car))], group("", [action(_("Use that plan"), "use answer")]))
    except ElvError as error:
        return State([str(error)])


def answer(shown: Plan, plan: Plan, car: int) -> Plan:
    job = _job(shown, car)
    # A trip may have left since the question was asked.
    if job is None or not set(plan.problem.choices.locked) <= set(job.result().trips):
        raise InputError(PLAN_HAS_CHANGED)
    return job.result()


def _job(shown: Plan, car: int) -> Job[Plan] | None:
    asked: _Question | None = st.session_state.get(_ASKED)
    return asked.job if asked and (asked.shown, asked.car) == (shown, car) else None
