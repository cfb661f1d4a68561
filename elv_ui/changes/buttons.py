"""The one way to change the day's plan, with or without a re-plan, and what the buttons that do so share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import streamlit as st

from elv_core.dispatch.drafts import car_name
from elv_core.errors import ElvError
from elv_core.jobs.changes import change_the_day, draw_the_trips
from elv_core.language import _
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.solvers.contract import Options
from elv_core.workdays.under_way import as_things_stand
from elv_ui.day.on_screen import pinned_refusals, today
from elv_ui.shell.safe_text import show_error
from elv_ui.solving import job as solving_job
from elv_ui.solving.job import busy as busy


def as_it_stands(plan: Plan, now: int | None = None) -> Plan:
    """What to make a change on: once the day is sent, trips that have left and what was reported are fast."""
    return as_things_stand(today(), plan, now)


def plan_again(before: Plan, draft: Plan, added: Sequence[Car] = (), *, why: str = "") -> None:
    """Plan the rest of the day around a draft, and save that as its next version. `why` has no full stop."""
    options = replan_options()
    with pinned_refusals():
        why = why or _("Planned again")
        solving_job.start(change_the_day, today(), before, draft, options, added, why=why, options=options)
    st.rerun()


def show_as_it_is(plan: Plan, *, why: str = "") -> None:
    """Save a finished plan as the next version. Its new legs may need the road service, so this is a job too."""
    with pinned_refusals():
        solving_job.start(draw_the_trips, plan, why=why or _("Changed by hand"))
    st.rerun()


@contextmanager
def refusals() -> Iterator[None]:
    """Show a refused change beside its button."""
    try:
        yield
    except ElvError as error:
        show_error(error)


def pressed(label: str, *, primary: bool = True, ready: bool = True, key: str | None = None) -> bool:
    return st.button(label, key, type="primary" if primary else "secondary", disabled=busy() or not ready)


def replan_options() -> Options:
    return Options(time_limit=solving_job.time_limit())


def pick_car(plan: Plan, label: str, cars: Sequence[int], key: str) -> int | None:
    named = partial(car_name, plan.problem)
    return st.selectbox(label, cars, None, named, key, placeholder=_("Choose, or type a dealer"))


def trucks_in_service(plan: Plan) -> list[str]:
    return [truck for truck in plan.problem.trucks if truck not in plan.problem.choices.trucks_out]
