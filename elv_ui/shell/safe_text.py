"""Users' text stays text: Streamlit would read it as Markdown, maths, links and emoji."""

import re

import streamlit as st

from elv_core.errors import ElvError
from elv_core.language import _

_MOST_LINES = 20
_BREAKING_SPACE = re.compile(r"[^\S\u00a0\u202f]+")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit makes links, emoji and arrows after it has read the escapes. An invisible joiner keeps those apart.
_LIVE_AFTER_ESCAPING = re.compile(
    r"(?<=:)(?=[\w+-]+(?:/\w+)?:|//)|(?<=\bwww)(?=\.)|(?<=\S)(?=@\S)|(?<=[<>~-])(?=[-=>])", re.IGNORECASE
)


def plain(text: object) -> str:
    """The text, escaped so that Streamlit's Markdown shows it as typed, on one line."""
    line = _LIVE_AFTER_ESCAPING.sub("\N{WORD JOINER}", _BREAKING_SPACE.sub(" ", str(text)).strip())
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def show_error(error: ElvError | str) -> None:
    lines = [plain(line) for line in str(error).splitlines() if line.strip()]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [_("and {count:,} more", count=len(lines) - _MOST_LINES)]
    st.error("\n".join(f"- {line}" for line in lines) if len(lines) > 1 else "".join(lines), icon=":material/error:")
