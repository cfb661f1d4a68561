"""What a reader assumed or left out, in a box that scrolls when there is much."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st

from elv_core.errors import Remark
from elv_core.language import _
from elv_ui.shell.safe_text import plain

_MOST_WARNINGS = 200
_LINES_WITHOUT_SCROLLING = 5


def show_warnings(warnings: Sequence[Remark]) -> None:
    lines = [plain(warning) for warning in warnings[:_MOST_WARNINGS]]
    if len(warnings) > _MOST_WARNINGS:
        lines.append(_("and {count:,} more", count=len(warnings) - _MOST_WARNINGS))
    if lines:
        with st.container(height=box_height(len(lines)), border=False):
            st.warning("\n".join(f"- {line}" for line in lines) if len(lines) > 1 else lines[0], icon=":material/info:")


def box_height(lines: int) -> int | Literal["content"]:
    return 170 if lines > _LINES_WITHOUT_SCROLLING else "content"
