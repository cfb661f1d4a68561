"""The cost of the best plan and the proven floor under it, closing in as the solver runs."""

import html
import time
from typing import Any
from urllib.parse import quote

import streamlit as st

from elv_core.jobs import Job
from elv_core.office.days.planning import Step
from elv_core.language import _, ngettext
from elv_core.model.units import dollars
from elv_core.solvers.contract import Progress
from elv_ui.shell.safe_text import plain

_BLUE, _ORANGE = "#2b7fc4", "#d9820b"


def show_progress(job: Job[Any], time_limit: float) -> None:
    reports = list(job.reports)
    solved = [report for report in reports if isinstance(report, Progress)]
    seconds = _solver_seconds(job, solved[-1]) if solved else 0.0
    step = _step(job, reports[-1] if reports else None, seconds / time_limit)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(1.0, max(0.0, step.share)), plain(step.words))
        label = _("Stop and keep the best plan") if solved else _("Stop")
        st.button(label, key="planner.stop", icon=":material/stop:", on_click=job.stop, disabled=job.stop_requested)
    if solved:
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            _figures(solved[-1])
            st.html(_closing_in(solved, seconds))


def _solver_seconds(job: Job[Any], latest: Progress) -> float:
    """The solver's clock, which runs on between its reports."""
    known, began = st.session_state.get("planner.clock", (None, 0.0))
    if known is not job:
        began = time.monotonic() - latest.seconds
        st.session_state["planner.clock"] = (job, began)
    return max(latest.seconds, time.monotonic() - float(began))


def _step(job: Job[Any], latest: object, share_of_time: float) -> Step:
    if job.done:
        return Step(_("Saving the plan"), 1.0)
    if isinstance(latest, Step):
        return latest
    if isinstance(latest, Progress):
        return Step(_("Stopping") if job.stop_requested else _searching(latest.uncollected), share_of_time)
    if job.running:
        return Step(_("Planning"), 0.0)
    return Step(_("Waiting for the planner: it is finishing another plan, or starting (a minute, the first time)"), 0.0)


def _searching(uncollected: int) -> str:
    if not uncollected:
        return _("Looking for a cheaper plan")
    return ngettext(
        "Looking for a cheaper plan ({count} car not collected yet)",
        "Looking for a cheaper plan ({count} cars not collected yet)",
        uncollected,
    )


def _figures(latest: Progress) -> None:
    st.metric(f":blue[●] {_('Best plan so far')}", plain(dollars(latest.total)), width="content")
    if latest.lower_bound is not None:
        floor = _("No plan can cost less than")
        st.metric(f":orange[●] {floor}", plain(dollars(latest.lower_bound)), width="content")


def _closing_in(solved: list[Progress], seconds: float) -> str:
    """Two stepped lines, as a plain picture: a chart drawn this often would take a core from the solver."""
    latest = solved[-1]
    # The first plan and the first floor are far apart, and would flatten all that follows.
    low = latest.total if latest.lower_bound is None else latest.lower_bound
    margin = max(latest.total - low, 0.01 * abs(latest.total), 1.0)
    top, span = latest.total + 2 * margin, latest.total - low + 3 * margin

    def line(amounts: list[tuple[float, float]], colour: str) -> str:
        steps = " ".join(f"H{at:.2f} V{top - amount:.2f}" for at, amount in amounts)
        path = f"M{amounts[0][0]:.2f} {top - amounts[0][1]:.2f} {steps} H{seconds:.2f}" if amounts else ""
        return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="2" vector-effect="non-scaling-stroke"/>'

    costs = line([(report.seconds, report.total) for report in solved], _BLUE)
    floors = line([(report.seconds, report.lower_bound) for report in solved if report.lower_bound], _ORANGE)
    frame = f'xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {seconds:.2f} {span:.2f}" preserveAspectRatio="none"'
    picture = quote(f"<svg {frame}>{costs}{floors}</svg>")
    described = html.escape(_("The two amounts over time"))
    return f'<img class="closing-in" alt="{described}" src="data:image/svg+xml,{picture}">'
