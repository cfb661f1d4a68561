"""Work for the day on screen that runs in a worker: its next version, and questions whose answers are not saved."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from elv_core.errors import ElvError, RoadError
from elv_core.jobs import Job, JobStoppedError
from elv_core.language import _, joined, ngettext
from elv_core.model.units import dollars
from elv_core.office import Day, DayKey
from elv_core.office.days.planning import Step
from elv_core.office.days.verbs import Solve
from elv_core.solvers.contract import LITTLE_TO_GAIN, Options, Progress
from elv_ui.day.on_screen import refuse, shown_key
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import job_queue, office

T = TypeVar("T")

TIME_LIMIT, METHOD = "planner.time_limit", "planner.method"
ROADS_FAILED = "planner.roads_failed"  # for which day
_MOST_QUESTIONS_KEPT = 24
_IDLE_SECONDS, _BUSY_SECONDS = 2.0, 0.2

_questions: dict[tuple[DayKey, str], tuple[object, Job[Any], bool]] = {}  # shared by everyone on a day
_asking = threading.Lock()


def options(*, good_enough: float = LITTLE_TO_GAIN) -> Options:
    state = st.session_state
    return Options(state.get(METHOD, "best"), float(state.get(TIME_LIMIT, Options.time_limit)), good_enough=good_enough)


def start(key: DayKey, begin: Callable[[], Solve]) -> None:
    """A second click on what this person has already begun does nothing. Another's solve is the office's to refuse."""
    if not is_busy(key):
        st.session_state.pop(ROADS_FAILED, None)
        _mine()[key] = begin()


def is_busy(key: DayKey) -> bool:
    return key in _mine() and not _mine()[key].saved.done()


def collect() -> None:
    """Tell this person how the solve that they began has failed, if it has."""
    key = shown_key()
    if key in _mine() and _mine()[key].saved.done():
        error = _mine().pop(key).saved.exception()
        if isinstance(error, JobStoppedError):
            st.toast(plain(error))
        elif isinstance(error, RoadError):
            st.session_state[ROADS_FAILED] = (key, error)
        elif isinstance(error, ElvError):
            refuse(error)


def ask(key: DayKey, topic: str, about: object, work: Callable[..., T], *args: object, urgent: bool = True) -> Job[T]:
    """A day has one question on each topic. It is asked again only when it is about something else."""
    with _asking:
        was_about, job, _urgent = _questions.pop((key, topic), (None, None, False))
        if job is None or was_about != about:
            if job:
                job.stop()
            job = job_queue().submit(work, *args, urgent=urgent)
        _questions[key, topic] = about, job, urgent
        for stale in list(_questions)[:-_MOST_QUESTIONS_KEPT]:
            _questions.pop(stale)[1].stop()
    return job


def asked(key: DayKey, topic: str, about: object) -> Job[Any] | None:
    was_about, job, _urgent = _questions.get((key, topic), (None, None, False))
    return job if was_about == about else None


def drop_question(key: DayKey, topic: str) -> None:
    with _asking:
        if question := _questions.pop((key, topic), None):
            question[1].stop()


def state_of(key: DayKey) -> tuple[object, ...]:
    """Take it before reading the day, so that nothing can change unseen between the two."""
    now = office().now()
    minute = (now.hour, now.minute) if now.date() == key.date else now.date()
    return office().stamp(), minute, _solve(key), [job for job in _jobs(key) if job.done]


def keep_up(day: Day, drawn: tuple[object, ...]) -> None:
    """Run the page again when anything changes, and meanwhile show the solve's progress."""
    is_waiting = drawn[2] or not all(job.done for job in _jobs(day.key, only_urgent=True))
    st.fragment(_watch, run_every=_BUSY_SECONDS if is_waiting else _IDLE_SECONDS)(day.key, drawn)


def _watch(key: DayKey, drawn: tuple[object, ...]) -> None:
    if state_of(key) != drawn:
        st.rerun()
    if solve := _solve(key):
        with st.container(horizontal=True, vertical_alignment="center", key="planner_panel"):
            step, has_plan = _step(solve.job), any(isinstance(report, Progress) for report in solve.job.reports)
            st.progress(min(1.0, max(0.0, step.share)), plain(step.words))
            label = _("Stop and keep the best plan") if has_plan else _("Stop")
            st.button(label, key="planner.stop", icon=":material/stop:", on_click=solve.job.stop)


def _solve(key: DayKey) -> Solve | None:
    return _mine()[key] if is_busy(key) else office().solves.get(key)


def _jobs(key: DayKey, *, only_urgent: bool = False) -> list[Job[Any]]:
    with _asking:
        own = sorted((topic, question) for (day, topic), question in _questions.items() if day == key)
    return [job for _topic, (_about, job, urgent) in own if urgent or not only_urgent]


def _mine() -> dict[DayKey, Solve]:
    mine: dict[DayKey, Solve] = st.session_state.setdefault("planner.mine", {})
    return mine


def _step(job: Job[Any]) -> Step:
    latest = job.reports[-1] if job.reports else None
    if job.done:
        return Step(_("Saving the plan"), 1.0)
    if job.stop_requested:
        return Step(_("Stopping"), 1.0)
    if isinstance(latest, Progress):
        return Step(_search_in_words(latest), _solver_seconds(job, latest) / options().time_limit)
    if isinstance(latest, Step):
        return latest
    if job.running:
        return Step(_("Planning"), 0.0)
    return Step(_("Waiting for the planner: it is finishing another plan, or starting (a minute, the first time)"), 0.0)


def _solver_seconds(job: Job[Any], latest: Progress) -> float:
    """The solver's clock, which runs on between its reports."""
    known, began = st.session_state.get("planner.clock", (None, 0.0))
    if known is not job:
        began = time.monotonic() - latest.seconds
        st.session_state["planner.clock"] = (job, began)
    return time.monotonic() - float(began)


def _search_in_words(latest: Progress) -> str:
    sentences = [_("Best plan so far: {total} in total.", total=dollars(latest.total))]
    if latest.lower_bound is not None:
        sentences.append(_("No plan can cost less than {floor}.", floor=dollars(latest.lower_bound)))
    if count := latest.uncollected:
        sentences.append(ngettext("{count} car is not collected yet.", "{count} cars are not collected yet.", count))
    return joined(sentences, by="spaces")
