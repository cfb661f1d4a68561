"""Studies under way. They belong to the server, so leaving a page or closing the browser does not stop them."""

import contextlib
import threading
from collections.abc import Callable, Iterator
from typing import NamedTuple

import streamlit as st

from elv_core.errors import ElvError, InputError
from elv_core.intake.car_list.reading import CarList
from elv_core.language import _
from elv_core.model.settings import Settings
from elv_core.solvers.contract import Options
from elv_core.storage import codec
from elv_core.studies.running.study_run import StudyRun
from elv_core.studies.running.workers import Queued
from elv_core.studies.saved_studies import Archive, Recorder
from elv_core.studies.scenarios.fleets import FleetQuestion
from elv_core.studies.scenarios.scenario import Scenario
from elv_core.studies.scenarios.usual import as_in_the_thesis
from elv_core.studies.study import Brief, Kind, Study, base_settings
from elv_ui.shell.numbers import Number, number_field
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.session import desk, job_queue

_MOST_AT_ONCE = 4  # with a job a worker each, they always fit in the queue


class Choice(NamedTuple):
    """A button that starts a study."""

    label: str
    scenarios_of: Callable[[Settings], tuple[Scenario, ...]] | None  # None disables it
    help: str | None = None
    first_cars: int | None = None  # None is the whole list


@st.cache_resource(show_spinner=False)
def under_way() -> dict[str, StudyRun]:
    """By the id under which each is saved."""
    return {}


def archive() -> Archive:
    return Archive(desk().store, codec)


def study_of(study_id: str) -> Study:
    if run := under_way().get(study_id):
        return run.study
    loaded_id, loaded = st.session_state.get("study.loaded", ("", None))
    study: Study = loaded if loaded_id == study_id else archive().load(study_id)
    if study.state == "finished":  # anybody may resume a stopped one
        st.session_state["study.loaded"] = study_id, study
    return study


@contextlib.contextmanager
def new_study(label: str, key: str, *, unfolded: bool) -> Iterator[None]:
    """The place for a study's questions. A new key folds it away as each starts, so that the answer comes first."""
    started = st.session_state.get(f"{key}.started")
    with st.container(key=f"{key}_{started}"), st.expander(label, unfolded, icon=":material/add:"):
        yield


def _ask_time_limit(key: str) -> Callable[[], float]:
    with st.popover(_("Advanced"), type="tertiary", key=f"{key}.advanced"):
        return number_field(
            _("Time limit for each plan (seconds)"),
            Options.time_limit,
            Number(1, 600),
            key=f"{key}.time_limit",
            persist_state="session",
            help=_("Most plans are proven sooner. A longer limit leaves fewer results too close to call."),
        )


def run_buttons(
    key: str,
    kind: Kind,
    cars: CarList | None,
    *choices: Choice,
    swept: str | None = None,
    fleets: Callable[[], FleetQuestion | None] = lambda: None,
) -> None:
    """A button for each choice. It starts its study, and makes it the one shown under `key`."""
    pressed = None
    with st.container(horizontal=True, vertical_alignment="center"):
        for number, choice in enumerate(choices):
            if st.button(
                plain(choice.label),
                key=f"{key}.run.{number}",
                type="secondary" if number else "primary",
                icon=":material/play_arrow:",
                disabled=not (cars and choice.scenarios_of),
                help=choice.help,
            ):
                pressed = choice
        time_limit = _ask_time_limit(key)
    if not (pressed and pressed.scenarios_of and cars):
        return
    try:
        chosen = cars.cars[: pressed.first_cars]
        settings = base_settings(desk().settings, kind, chosen)
        if kind == "methods":
            chosen, settings = as_in_the_thesis(chosen, settings)
        scenarios = pressed.scenarios_of(settings)
        run = StudyRun(
            Brief(kind, cars.name, scenarios, settings, desk().rates, time_limit(), swept, fleets=fleets()), chosen
        )
        _check_room()
        st.session_state[f"{key}.shown"] = st.session_state[f"{key}.started"] = _start(run, archive().begin(run))
    except ElvError as error:
        show_error(error)
    else:
        st.rerun()


def resume(study_id: str) -> None:
    _check_room()
    _start(*archive().resume(study_id))


def _check_room() -> None:
    if len(under_way()) >= _MOST_AT_ONCE:
        raise InputError(_("{most} studies are running already. Wait for one to end, or stop it.", most=_MOST_AT_ONCE))


def _start(run: StudyRun, recorder: Recorder) -> str:
    runs, workers = under_way(), Queued(job_queue())

    def work() -> None:
        try:
            run.run(workers, recorder)
        finally:
            del runs[recorder.study_id]

    if runs.setdefault(recorder.study_id, run) is run:  # two people may press Resume at once
        threading.Thread(target=work, name="study", daemon=True).start()
    return recorder.study_id
