"""The cost of the best plan and the proven floor under it, closing in as the solver runs."""

import time
from typing import Any

import streamlit as st

from elv_core.jobs import Job
from elv_core.jobs.day import Step
from elv_core.model.units import counted, dollars
from elv_core.solvers.contract import Progress
from elv_ui.text import plain

_COST, _FLOOR = "Best plan so far", "No plan can cost less than"
_COLOURS = {_COST: "#2b7fc4", _FLOOR: "#d9820b"}
_MOST_POINTS = 300


def show_progress(job: Job[Any], time_limit: float) -> None:
    reports = list(job.reports)
    solved = [report for report in reports if isinstance(report, Progress)]
    seconds = _solver_seconds(job, solved[-1]) if solved else 0.0
    step = _step(job, reports[-1] if reports else None, seconds / time_limit)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(min(1.0, max(0.0, step.share)), plain(step.words))
        label = "Stop and keep the best plan" if solved else "Stop"
        st.button(label, key="planner.stop", icon=":material/stop:", on_click=job.stop, disabled=job.stop_requested)
    if solved:
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            _figures(solved[-1])
            st.container(key="closing_in").vega_lite_chart(_closing_in(solved, seconds), height=110)


def _solver_seconds(job: Job[Any], latest: Progress) -> float:
    """The solver's clock, which runs on between its reports."""
    known, began = st.session_state.get("planner.clock", (None, 0.0))
    if known is not job:
        began = time.monotonic() - latest.seconds
        st.session_state["planner.clock"] = (job, began)
    return max(latest.seconds, time.monotonic() - float(began))


def _step(job: Job[Any], latest: object, share_of_time: float) -> Step:
    if job.done:
        return Step("Saving the plan", 1.0)
    if isinstance(latest, Step):
        return latest
    if isinstance(latest, Progress):
        left = f" ({counted(latest.uncollected, 'car')} not collected yet)" if latest.uncollected else ""
        return Step("Stopping" if job.stop_requested else f"Looking for a cheaper plan{left}", share_of_time)
    if job.running:
        return Step("Planning", 0.0)
    return Step("Waiting for the planner: it is finishing another plan, or starting (a minute, the first time)", 0.0)


def _figures(latest: Progress) -> None:
    st.metric(f":blue[●] {_COST}", plain(dollars(latest.total)), width="content")
    if latest.lower_bound is not None:
        st.metric(f":orange[●] {_FLOOR}", plain(dollars(latest.lower_bound)), width="content")


def _closing_in(solved: list[Progress], seconds: float) -> dict[str, Any]:
    latest = solved[-1]
    timed = [(report.seconds, report) for report in solved[-_MOST_POINTS:]] + [(seconds, latest)]
    points = [
        {"seconds": at, "line": line, "dollars": amount}
        for at, report in timed
        for line, amount in ((_COST, report.total), (_FLOOR, report.lower_bound))
        if amount is not None
    ]
    # The first plan and the first floor are far apart, and would flatten all that follows.
    low = latest.total if latest.lower_bound is None else latest.lower_bound
    margin = max(latest.total - low, 0.01 * abs(latest.total), 1.0)
    scale = {"domain": [low - margin, latest.total + 2 * margin], "nice": False, "zero": False}
    colours = {"domain": list(_COLOURS), "range": list(_COLOURS.values())}
    return {
        "data": {"values": points},
        "mark": {"type": "line", "interpolate": "step-after", "clip": True},
        "encoding": {
            "x": {
                "field": "seconds",
                "type": "quantitative",
                "axis": {"title": None, "labelExpr": "datum.label + ' s'"},
            },
            "y": {
                "field": "dollars",
                "type": "quantitative",
                "scale": scale,
                "axis": {"title": None, "format": "$,.0f"},
            },
            "color": {"field": "line", "type": "nominal", "scale": colours, "legend": None},
        },
    }
