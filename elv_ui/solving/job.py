"""A day's plan being made. It runs in a worker, is saved even if its browser has gone, and shows to all on that day."""

import logging
import secrets
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

import streamlit as st

from elv_core.errors import ElvError, InputError, RoadError, SolverError
from elv_core.jobs import Job, JobStoppedError
from elv_core.language import _
from elv_core.log import log_path
from elv_core.solvers.contract import Options
from elv_core.workdays import Day, DayKey, Workdays
from elv_core.workdays.in_words import when_and_who
from elv_core.workdays.versions import Planned
from elv_ui.day.on_screen import as_seen, refresh, today, workdays
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import job_queue, who
from elv_ui.solving.progress import show_progress

TIME_LIMIT = "planner.time_limit"  # the key of the field under Advanced
_REFRESH_SECONDS = 0.4
_USUAL = Options()
_THIS_RUN = secrets.token_hex(8)  # a solve that another run left open was cut short


@dataclass(frozen=True)
class _Solve:
    job: Job[Planned]
    why: str
    time_limit: float
    without_roads: Callable[[], None] | None  # the same again on the estimate, should the roads fail
    saved: Future[Planned] = field(default_factory=Future)

    def save(self, record: Workdays, seen: Day, begun: int, by: str) -> None:
        """Runs off the page."""
        try:
            try:
                record.save_version(seen, planned := self.job.result(), self.why, who=by)
            finally:
                del _solves[seen.key]
                if not job_queue().closed:  # else the next start must say that it was cut short
                    record.end_solve(seen.key, begun)
            self.saved.set_result(planned)
        except ElvError as error:
            self.saved.set_exception(error)
        except Exception:
            logging.getLogger(__name__).exception("A plan could not be made or saved.")
            failure = _("The plan could not be made. The details are in {log}.", log=str(log_path()))
            self.saved.set_exception(SolverError(failure))


_solves: dict[DayKey, _Solve] = {}  # one a day, for the whole server
_starting = threading.Lock()


def busy() -> bool:
    """Whether this person began the solve. Another's leaves the buttons alive, so that a click gets an answer."""
    return today().key in _mine()


def time_limit() -> float:
    return float(st.session_state.get(TIME_LIMIT, _USUAL.time_limit))


def require_no_solve() -> None:
    if solve := _solves.get(today().key):
        raise _refusal(solve)


def start(
    function: Callable[..., Planned],
    *args: object,
    why: str,
    options: Options = _USUAL,
    without_roads: Callable[[], None] | None = None,
) -> None:
    """Run `function(channel, *args)` for the day's next version. Raises if someone else's change came first."""
    # Streamlit may end a run wherever it reads the session's state, so all of that is read first.
    record, seen, by, watched, mine = workdays(), as_seen(), who(), _watched(), _mine()
    with _starting:
        if running := _solves.get(seen.key):
            if seen.key in mine and running.why == why:
                return  # the same click, delivered twice
            raise _refusal(running)
        begun = record.begin_solve(seen, why, _THIS_RUN, who=by)
        try:
            job = job_queue().submit(function, *args, urgent=True)
        except ElvError:
            record.end_solve(seen.key, begun)
            raise
        solve = _solves[seen.key] = watched[seen.key] = _Solve(job, why, options.time_limit, without_roads)
        mine.add(seen.key)
    job.add_done_callback(lambda job: solve.save(record, seen, begun, by))


def collect() -> bool:
    """Take note of a solve that has ended. True if it was this person's, and a new plan of the list."""
    key, watched, mine = today().key, _watched(), _mine()
    if (running := _solves.get(key)) and key not in mine:
        watched[key] = running
    if (solve := watched.get(key)) is None or not solve.saved.done():
        return False
    refresh()
    was_mine, error = key in mine, solve.saved.exception()
    mine.discard(key)
    if error is None or isinstance(error, JobStoppedError):
        del watched[key]  # any other failure stays until it is closed
    if isinstance(error, JobStoppedError):
        st.toast(str(error))
    return error is None and was_mine and solve.saved.result().listed is not None


def status_panel() -> None:
    """The progress or the failure, pinned where it is seen whichever button began the work."""
    if solve := _watched().get(today().key):
        with st.bottom.container(border=True, key="planner_panel"):
            if solve.saved.done() and not busy() and isinstance(error := solve.saved.exception(), ElvError):
                _show_failure(solve, error)
            else:
                _follow(solve)


def cut_short_notice() -> None:
    for solve in today().open_solves:
        if solve.run != _THIS_RUN:
            words = _(
                "A restart cut planning short ({when}), so this change was not made: {why}. All else is as it was.",
                when=when_and_who(solve),
                why=solve.why,
            )
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(plain(words), icon=":material/restart_alt:")
                st.button(_("Close"), key="cut_short", on_click=workdays().end_solve, args=(today().key, solve.serial))


def _refusal(running: _Solve) -> InputError:
    return InputError(
        _("Your change was not made, because another is being planned: {why}. Wait, then try again.", why=running.why)
    )


def _watched() -> dict[DayKey, _Solve]:
    """The solves whose end this person has yet to see."""
    watched: dict[DayKey, _Solve] = st.session_state.setdefault("planner.watched", {})
    return watched


def _mine() -> set[DayKey]:
    mine: set[DayKey] = st.session_state.setdefault("planner.mine", set())
    return mine


@st.fragment(run_every=_REFRESH_SECONDS)
def _follow(solve: _Solve) -> None:
    if solve.saved.done():
        st.rerun()
    st.caption(plain(solve.why))
    show_progress(solve.job, solve.time_limit)


def _show_failure(solve: _Solve, error: ElvError) -> None:
    st.caption(plain(_("Not done: {why}", why=solve.why)))
    show_error(error)
    with st.container(horizontal=True):
        if isinstance(error, RoadError) and solve.without_roads:
            st.button(_("Plan with estimated distances"), type="primary", on_click=solve.without_roads)
        st.button(_("Close"), key="planner.close", on_click=_forget)


def _forget() -> None:
    _watched().pop(today().key, None)
