"""The question "What if we take it ourselves?". Its plan stays off the desk unless it is asked for."""

from dataclasses import dataclass

import streamlit as st

from elv_core.dispatch.decisions import keep_off_brokers
from elv_core.dispatch.own_truck_verdict import verdict
from elv_core.jobs import Job
from elv_core.jobs.changes import replan_the_day
from elv_core.model.plan import Plan
from elv_ui.changes.buttons import pressed, refusals, replan_options, show_as_it_is
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import job_queue

_ASKED = "changes.ourselves"


@dataclass(frozen=True)
class _Question:
    plan: Plan
    car: int
    job: Job[Plan]


def ourselves(plan: Plan, car: int) -> None:
    asked: _Question | None = st.session_state.get(_ASKED)
    if asked and (asked.plan, asked.car) != (plan, car):
        st.session_state.pop(_ASKED).job.stop()
        asked = None
    with st.container(), refusals():
        if asked and asked.job.done:
            _answer(asked)
        elif asked:
            _wait(asked.job)
        elif car in plan.brokered and car not in plan.problem.choices.on_broker:
            _offer_to_ask(plan, car)


def _offer_to_ask(plan: Plan, car: int) -> None:
    if pressed("What if we take it ourselves?", primary=False):
        job = job_queue().submit(replan_the_day, plan, keep_off_brokers(plan, car), replan_options(), urgent=True)
        st.session_state[_ASKED] = _Question(plan, car, job)
        st.rerun()


@st.fragment(run_every=0.5)
def _wait(job: Job[Plan]) -> None:
    if job.done:
        st.rerun()
    st.info("Planning the day with this car on one of our trucks…", icon=":material/hourglass_top:")


def _answer(asked: _Question) -> None:
    ours = asked.job.result()
    st.info(plain(verdict(asked.plan, ours, asked.car)))
    if pressed("Use that plan", primary=False):
        show_as_it_is(ours)
