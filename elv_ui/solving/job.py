"""A plan being made: it runs in a worker, shows its progress at the foot of the page, and lands on the desk."""

import logging
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

import streamlit as st

from elv_core.errors import ElvError, RoadError, SolverError
from elv_core.jobs import Job, JobStoppedError
from elv_core.jobs.day import plan_the_day
from elv_core.log import log_path
from elv_core.model.plan import Plan
from elv_core.solvers.contract import Options
from elv_ui.shell.safe_text import show_error
from elv_ui.shell.session import Desk, SavedPlan, desk, job_queue
from elv_ui.solving.progress import show_progress

TIME_LIMIT = "planner.time_limit"  # the key of the field under Advanced
_UNDER_WAY, _FAILURE = "planner.under_way", "planner.failure"
_REFRESH_SECONDS = 0.4
_USUAL = Options()


@dataclass(frozen=True)
class _UnderWay:
    job: Job[Plan]
    options: Options
    list_name: str | None  # None for a change to the plan on screen
    saved: Future[SavedPlan] = field(default_factory=Future)

    def save(self, own: Desk) -> None:
        """Runs off the page, so that a plan is saved even if its browser has gone."""
        try:
            self.saved.set_result(own.keep(self.job.result(), self.list_name))
        except ElvError as error:
            self.saved.set_exception(error)
        except Exception:
            logging.getLogger(__name__).exception("A plan could not be made or saved.")
            self.saved.set_exception(SolverError(f"The plan could not be made. The details are in {log_path()}."))


def busy() -> bool:
    return _UNDER_WAY in st.session_state


def time_limit() -> float:
    return float(st.session_state.get(TIME_LIMIT, _USUAL.time_limit))


def start(
    function: Callable[..., Plan], *args: object, options: Options = _USUAL, list_name: str | None = None
) -> None:
    """Run `function(channel, *args)` for a plan that replaces the one on screen. `options` scale the progress bar."""
    if busy():
        st.toast("A plan is already being made. Wait for it, or press Stop.")
        return
    st.session_state.pop(_FAILURE, None)
    try:
        job = job_queue().submit(function, *args, urgent=True)
    except ElvError as error:
        st.session_state[_FAILURE] = (error, options, list_name)
        return
    own, under_way = desk(), _UnderWay(job, options, list_name)
    st.session_state[_UNDER_WAY] = under_way
    job.add_done_callback(lambda _: under_way.save(own))


def plan_the_list(options: Options) -> None:
    """Plan the desk's list afresh. The plan on screen is a head start, so that planning again never does worse."""
    own = desk()
    if own.car_list is None:
        return
    try:
        own.settle()
    except ElvError as error:
        st.session_state[_FAILURE] = (error, options, own.car_list.name)
        return
    cars = tuple(own.car_list.cars)
    routes = own.plan.routes if own.plan and own.plan.problem.cars == cars else None
    start(plan_the_day, cars, own.settings, own.rates, options, routes, options=options, list_name=own.car_list.name)


def collect() -> bool:
    """Put a finished plan on the desk. True if it is a new plan for the list."""
    under_way: _UnderWay | None = st.session_state.get(_UNDER_WAY)
    if under_way is None or not under_way.saved.done():
        return False
    del st.session_state[_UNDER_WAY]
    try:
        desk().show(under_way.saved.result())
    except JobStoppedError as error:
        st.toast(str(error))
        return False
    except ElvError as error:
        st.session_state[_FAILURE] = (error, under_way.options, under_way.list_name)
        return False
    return under_way.list_name is not None


def status_panel() -> None:
    """The progress or the failure, pinned where it is seen whichever button began the work."""
    if busy():
        with st.bottom.container(border=True, key="planner_panel"):
            _follow()
    elif _FAILURE in st.session_state:
        with st.bottom.container(border=True, key="planner_panel"):
            _show_failure(*st.session_state[_FAILURE])


@st.fragment(run_every=_REFRESH_SECONDS)
def _follow() -> None:
    under_way: _UnderWay | None = st.session_state.get(_UNDER_WAY)
    if under_way is None or under_way.saved.done():
        st.rerun()
    show_progress(under_way.job, under_way.options.time_limit)


def _show_failure(error: ElvError, options: Options, list_name: str | None) -> None:
    show_error(error)
    with st.container(horizontal=True):
        if isinstance(error, RoadError) and list_name is not None:
            st.button("Plan with estimated distances", type="primary", on_click=_plan_on_estimate, args=(options,))
        st.button("Close", on_click=lambda: st.session_state.pop(_FAILURE, None))


def _plan_on_estimate(options: Options) -> None:
    own = desk()
    own.settings = own.settings.changed(travel=own.settings.travel.changed(source="estimate"))
    plan_the_list(options)
