"""The pair of buttons by which a table of the office comes from a file and goes to one."""

from collections.abc import Callable

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from elv_core.language import _, in_this_language


def upload_button(label: str, hint: str, name: str, take: Callable[[UploadedFile], object]) -> None:
    """Each file is taken once, and its uploader replaced by an empty one."""
    uploads = st.session_state.get(f"{name}.uploads", 0)
    key = f"{name}.upload.{uploads}"
    with st.popover(label, icon=":material/upload:", key=f"{key}.open"), st.container(key=f"{name}_file"):
        if file := st.file_uploader(hint, key=key):
            take(file)
            st.session_state[f"{name}.uploads"] = uploads + 1
            st.rerun()


def excel_button(workbook: Callable[[], bytes], file_name: str) -> None:
    content = in_this_language(workbook)
    st.download_button(
        _("Save as Excel"), content, file_name, key=f"save.{file_name}", icon=":material/download:", on_click="ignore"
    )
