"""The plan's files. Each is built when its button is pressed."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from elv_core.exports.plan.all_files import File, broker_files, driver_files, plan_files, zipped
from elv_core.model.plan import Plan
from elv_ui.shell.safe_text import plain

_ICON = ":material/download:"


def downloads(plan: Plan) -> None:
    report, workbook, *data = plan_files(plan)
    with st.container(key="downloads", horizontal=True):
        _button(report, type="primary")
        _button(workbook)
        _menu("Driver sheets", driver_files(plan))
        _menu("Broker orders", broker_files(plan))
        _menu("Data", data)
        _button(File("plan.zip", "Everything (ZIP)", "application/zip", partial(zipped, plan)))


def _menu(label: str, files: Sequence[File]) -> None:
    with st.popover(label, icon=_ICON, disabled=not files):
        for file in files:
            _button(file, width="stretch")


def _button(file: File, **looks: Any) -> None:
    st.download_button(
        plain(file.title),
        file.build,
        file.name,
        file.mime,
        key=f"download.{file.name}",
        on_click="ignore",
        icon=_ICON,
        **looks,
    )
