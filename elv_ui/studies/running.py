"""Studies under way. They belong to the server, so leaving a page or closing the browser does not stop them."""

import contextlib
import threading
from collections.abc import Callable, Iterator

import streamlit as st

from elv_core.errors import ElvError, InputError
from elv_core.intake.car_list.reading import CarList
from elv_core.model.settings import Settings
from elv_core.solvers.contract import Options
from elv_core.storage import codec
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.running.workers import Queued
from elv_core.studies.saved_studies import Archive
from elv_core.studies.scenarios.scenario import Scenario
from elv_core.studies.study import Brief, Kind, Study, base_settings
from elv_ui.shell.safe_text import show_error
from elv_ui.shell.session import desk, job_queue

_MOST_AT_ONCE = 4  # with a job a worker each, they always fit in the queue

ScenariosOf = Callable[[Settings], tuple[Scenario, ...]]


@st.cache_resource(show_spinner=False)
def under_way() -> dict[str, StudyRun]:
    """By the id under which each is saved."""
    return {}


def archive() -> Archive:
    return Archive(desk().store, codec)


def study_of(study_id: str) -> Study:
    if run := under_way().get(study_id):
        return run.study
    if st.session_state.get("study.loaded", ("",))[0] != study_id:
        st.session_state["study.loaded"] = study_id, archive().load(study_id)
    study: Study = st.session_state["study.loaded"][1]
    return study


@contextlib.contextmanager
def new_study(label: str, key: str, *, unfolded: bool) -> Iterator[None]:
    """The place for a study's questions. A new key folds it away as each starts, so that the answer comes first."""
    started = st.session_state.get(f"{key}.started")
    with st.container(key=f"{key}_{started}"), st.expander(label, unfolded, icon=":material/add:"):
        yield


def _ask_time_limit(key: str) -> float:
    with st.popover("Advanced", type="tertiary"):
        return st.number_input(
            "Time limit for each plan (seconds)",
            1.0,
            600.0,
            Options.time_limit,
            step=1.0,
            format="%g",
            key=f"{key}.time_limit",
            persist_state="session",
            help="Most plans are proven sooner. A longer limit leaves fewer results too close to call.",
        )


def run_button(
    label: str, key: str, kind: Kind, cars: CarList | None, scenarios_of: ScenariosOf, swept: str | None = None
) -> None:
    """Starts the study when pressed, and makes it the one shown under `key`."""
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(label, type="primary", icon=":material/play_arrow:", disabled=cars is None)
        time_limit = _ask_time_limit(key)
    if not (pressed and cars):
        return
    try:
        settings = base_settings(desk().settings, kind, cars.cars)
        brief = Brief(kind, cars.name, scenarios_of(settings), settings, desk().rates, time_limit, swept)
        st.session_state[f"{key}.shown"] = st.session_state[f"{key}.started"] = _start(StudyRun(brief, cars.cars))
    except ElvError as error:
        show_error(error)
    else:
        st.rerun()


def _start(run: StudyRun) -> str:
    runs, workers = under_way(), Queued(job_queue())
    if len(runs) >= _MOST_AT_ONCE:
        raise InputError(f"{_MOST_AT_ONCE} studies are running already. Wait for one to end, or cancel it.")
    recorder = archive().begin(run.study)

    def work() -> None:
        try:
            run.run(workers, recorder)
        finally:
            del runs[recorder.study_id]

    runs[recorder.study_id] = run
    threading.Thread(target=work, name="study", daemon=True).start()
    return recorder.study_id
