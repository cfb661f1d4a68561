"""What the buttons that change a plan share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import streamlit as st

from elv_core.dispatch.drafts import car_name, trip_name
from elv_core.errors import ElvError
from elv_core.jobs.changes import draw_the_trips, replan_the_day
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.trips import Trip
from elv_core.solvers.contract import Options
from elv_ui.shell.safe_text import show_error
from elv_ui.solving import job as solving_job


@contextmanager
def refusals() -> Iterator[None]:
    """Show a refused change beside its button."""
    try:
        yield
    except ElvError as error:
        show_error(error)


def pressed(label: str, *, primary: bool = True, ready: bool = True) -> bool:
    return st.button(label, type="primary" if primary else "secondary", disabled=solving_job.busy() or not ready)


def replan_options() -> Options:
    return Options(time_limit=solving_job.time_limit())


def plan_again(before: Plan, draft: Plan, added: Sequence[Car] = ()) -> None:
    options = replan_options()
    solving_job.start(replan_the_day, before, draft, options, added, options=options)
    st.rerun()


def show_as_it_is(plan: Plan) -> None:
    """Put a finished plan on the desk. Its new legs may need the road service, so this is a job too."""
    solving_job.start(draw_the_trips, plan)
    st.rerun()


def pick_car(plan: Plan, label: str, cars: Sequence[int], key: str) -> int | None:
    return st.selectbox(label, cars, None, partial(car_name, plan.problem), key, placeholder="Choose, or type a dealer")


def trip_label(plan: Plan, trip: Trip) -> str:
    return f"{trip_name(trip)}: {', '.join(car_name(plan.problem, car) for car in trip.load)}"


def trucks_in_service(plan: Plan) -> list[str]:
    return [truck for truck in plan.problem.trucks if truck not in plan.problem.choices.trucks_out]
