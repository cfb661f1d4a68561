"""Each person's language: the one that they chose, else the office's, else their browser's."""

import os
from dataclasses import dataclass
from datetime import date
from enum import Enum
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from elv_core.language import LANGUAGES, Language, language_tag
from elv_core.language.choice import ask_reader_with, language_named
from elv_ui.shell.browser import cookie_script, run_script

_COOKIE = "elv_language"
_A_YEAR_SECONDS = 365 * 24 * 3600


@dataclass
class _Reader:
    language: Language
    has_chosen: bool = False


# Reading the session's state may end a page that is to be run again, which no message should do. So it is read once.
_readers: WeakValueDictionary[str, _Reader] = WeakValueDictionary()


def language_switch() -> None:
    """A button that offers the other language, in that language."""
    reader = _reader()
    other = next(language for language in LANGUAGES if language != reader.language)
    st.button(LANGUAGES[other], key="language", type="tertiary", on_click=_choose, args=(other,))
    script = f'document.documentElement.lang = "{language_tag()}";'
    if reader.has_chosen:
        script += cookie_script(_COOKIE, reader.language, _A_YEAR_SECONDS)
    run_script(script, "language")


def _choose(language: Language) -> None:
    reader = _reader()
    reader.language, reader.has_chosen = language, True
    # The browser knows a choice by its words. Unless it is told the new ones, it shows none and then sends the default.
    for key, value in st.session_state.to_dict().items():
        if isinstance(value, str | int | Enum | date) and not isinstance(value, bool) and value != "":
            st.session_state[key] = value


def _reader() -> _Reader:
    if "reader" not in st.session_state:
        st.session_state["reader"] = _Reader(_first_language())
    reader: _Reader = st.session_state["reader"]
    if context := get_script_run_ctx(suppress_warning=True):
        _readers[context.session_id] = reader
    return reader


def _first_language() -> Language:
    chosen = str(st.context.cookies.get(_COOKIE, ""))
    if chosen == "pseudo":
        return "pseudo"
    accepted = str(st.context.headers.get("Accept-Language", "")).split(",")
    wishes = [chosen, os.environ.get("ELV_LANGUAGE", ""), str(st.context.locale), *accepted]
    return next(filter(None, map(language_named, wishes)), "en")


def _language_of_this_thread() -> Language | None:
    context = get_script_run_ctx(suppress_warning=True)
    return (_readers.get(context.session_id) or _reader()).language if context else None


ask_reader_with(_language_of_this_thread)
