"""Backups, and the check of the install."""

import datetime

import streamlit as st

from elv_core.doctor.checkup import checkup
from elv_core.errors import ElvError
from elv_core.folders import DATABASE_NAME, home
from elv_core.invocation import command
from elv_core.language import _
from elv_core.storage.backups.copying import connected, copy_to, holds_work, partial_beside
from elv_core.storage.backups.places import SUFFIX, backup_folder, choose_backup_folder, fixed_backup_folder
from elv_core.storage.failures import last_backup_words
from elv_core.storage.photo_files import PhotoFolder, listed_in
from elv_ui.shell.mirroring import mirroring
from elv_ui.shell.safe_text import plain, show_error
from elv_ui.shell.upkeep import upkeep

_REFUSED = "upkeep.refused"
_MOST_PHOTOS_TO_DOWNLOAD = 1000  # a download is held in memory. The command and the daily backups have no limit


def upkeep_section() -> None:
    with st.expander(_("Backups and check-up"), icon=":material/health_and_safety:", key="upkeep"):
        _daily_folder()
        st.caption(plain(last_backup_words(home())))
        with st.container(horizontal=True):
            if holds_work(home() / DATABASE_NAME):
                name = f"elv-{datetime.date.today()}{SUFFIX}"
                label = _("Download a backup") if _photos_fit() else _("Download a backup without the photos")
                st.download_button(label, _backup, name, on_click="ignore", icon=":material/download:")
            wanted = st.button(_("Check this installation"), key="checkup", icon=":material/stethoscope:")
        st.caption(plain(_("To go back to a backup, run: {command}", command=command("restore FILE"))))
        if wanted:
            _show_checkup()


def _daily_folder() -> None:
    def choose(typed: str) -> None:
        try:
            choose_backup_folder(home(), typed)
            upkeep().backups.try_now()
        except ElvError as error:
            st.session_state[_REFUSED] = error

    st.text_input(
        _("Folder of the daily backups"),
        help=_("Another disk or a network drive keeps them safe if this computer fails. Empty is the usual folder."),
        disabled=fixed_backup_folder() is not None,
        **mirroring("backup_folder", str(backup_folder(home())), choose),
    )
    if fault := st.session_state.pop(_REFUSED, None) or upkeep().backups.trouble():
        show_error(fault)


def _photos_fit() -> bool:
    with connected(home() / DATABASE_NAME) as connection:
        return len(listed_in(connection)) <= _MOST_PHOTOS_TO_DOWNLOAD


def _backup() -> bytes:
    database = home() / DATABASE_NAME
    with partial_beside(database) as copy, connected(database) as source:
        copy_to(copy, source, PhotoFolder(database).pack if _photos_fit() else None)
        return copy.read_bytes()


def _show_checkup() -> None:
    with st.spinner(_("Checking, which takes a minute the first time")):
        for finding in checkup():
            mark = ":green[:material/check_circle:]" if finding.is_sound else ":red[:material/error:]"
            st.markdown(f"{mark} **{plain(finding.subject)}** · {plain(finding.words)}")
