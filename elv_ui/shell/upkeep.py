"""What the server does without being asked, and the word in the page bar when that needs attention."""

import functools
import threading
from contextlib import suppress
from dataclasses import dataclass

import streamlit as st

from elv_core.doctor.records import skipped_plans
from elv_core.errors import ElvError
from elv_core.folders import home
from elv_core.invocation import command
from elv_core.jobs.job import Job
from elv_core.language import _
from elv_core.log import log_failures_of
from elv_core.office.chores import start_chores
from elv_core.office.days.planning import warm_up
from elv_core.storage.backups.daily import BackupWatch
from elv_core.web.links.port import LinksPort
from elv_ui.shell.help import help_link
from elv_ui.shell.safe_text import plain
from elv_ui.shell.session import job_queue, shared_office
from elv_ui.shell.turns import take_clicks_in_turn

_STARTING = threading.Lock()
_SKIPPED = "upkeep.skipped_plans"
_TOLD = ("notice", "skipped plans")  # a document that says that the office has read it


@dataclass(frozen=True)
class Upkeep:
    backups: BackupWatch
    solver: Job[None]  # done once a worker has compiled or loaded it
    links: LinksPort


def upkeep() -> Upkeep:
    """The first call starts it: the server's as it starts, or under plain `streamlit run` the first page's."""
    with _STARTING:
        return _start()


@functools.cache
def _start() -> Upkeep:
    log_failures_of("elv_core", "elv_ui", "streamlit.error_util")
    take_clicks_in_turn()
    office = functools.partial(shared_office, home())  # these threads stay with the folder that they began on
    start_chores(office)
    return Upkeep(BackupWatch(home()).start(), job_queue().submit(warm_up, urgent=True), LinksPort(office).start())


def upkeep_notices() -> None:
    """With all well, it takes no room."""
    if trouble := upkeep().backups.trouble():
        with st.popover(f":red[:material/warning: {_('Not backed up')}]", type="tertiary"), st.container(width=420):
            st.markdown(plain(trouble))
            help_link(_("Backups"), "office", "backups")
    _skipped_plans_notice()
    st.fragment(_solver_notice, run_every=None if upkeep().solver.done else 2)()


def _skipped_plans_notice() -> None:
    state = st.session_state
    if _SKIPPED not in state:
        state[_SKIPPED] = None
        with suppress(ElvError):  # the page itself says why the saved work does not open
            state[_SKIPPED] = None if shared_office().store.get(*_TOLD) else skipped_plans(shared_office())

    def dismiss() -> None:
        state[_SKIPPED] = None
        with suppress(ElvError):  # then the next visit tells it again
            shared_office().store.put(*_TOLD, True)

    if state[_SKIPPED]:
        with st.popover(f":red[:material/warning: {_('Old plans')}]", type="tertiary"), st.container(width=420):
            st.markdown(plain(state[_SKIPPED]))
            st.button(_("Do not show this again"), key="upkeep.told", on_click=dismiss)


def _solver_notice() -> None:
    if not upkeep().solver.done:
        hint = _("The first time takes a minute or two. You can load the list meanwhile: a plan will wait for it.")
        st.caption(_("Preparing the solver…"), help=hint, width="content")
        return
    try:
        upkeep().solver.result()
    except ElvError:
        hint = _("To learn why, run: {command}", command=command("doctor"))
        st.markdown(f":red[{_('The solver did not start')}]", help=plain(hint), width="content")
