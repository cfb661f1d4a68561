"""Which language is being spoken. It belongs to the thread at work, so two readers never get each other's."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, ParamSpec, TypeVar

# "pseudo" is English in brackets: what shows outside them never went through the catalogue.
Language = Literal["en", "fr", "pseudo"]
LANGUAGES: dict[Language, str] = {"en": "English", "fr": "Français"}

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_spoken: ContextVar[Language | None] = ContextVar("language", default=None)
_ways_to_ask: list[Callable[[], Language | None]] = []


def current_language() -> Language:
    return _spoken.get() or next(filter(None, (ask() for ask in _ways_to_ask)), None) or default_language()


def language_tag() -> str:
    """For the `lang` of a page."""
    return "fr" if current_language() == "fr" else "en"


def default_language() -> Language:
    return language_named(os.environ.get("ELV_LANGUAGE", "")) or "en"


def language_named(tag: str) -> Language | None:
    """Ours for a tag such as "fr-CA" or "fr_CA.UTF-8", if we speak it."""
    return next((language for language in LANGUAGES if tag.strip().lower()[:2] == language), None)


def ask_reader_with(ask: Callable[[], Language | None]) -> None:
    """For a server that starts its own threads, and can tell whose request each one serves."""
    _ways_to_ask[:] = [ask]


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    token = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(token)


def in_this_language(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """The function, bound to the language of now, for another thread to call later."""
    return speaking(current_language())(function)
