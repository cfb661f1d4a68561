"""Fields that show something saved, which another day or another person may change under them.

A slow browser goes on sending what it last showed, and Streamlit takes that for an edit, even of a field that has
gone. So a value from outside gets a new field, and only a value other than the one drawn counts as an edit.

The value is the field's default. Set through the session's state it would be sent once, and a browser that missed
that run would show the field's least value, and send it back as an edit.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st


def mirroring(
    name: str,
    value: Any,
    on_edit: Callable[[Any], object],
    default: str = "value",
    differs: Callable[[Any], bool] | None = None,
) -> dict[str, Any]:
    """The arguments of a field that shows this value. `default` is what the field calls its default.

    `differs` says whether what the field holds means another value, where there are several ways to write one.
    """
    state, counter, is_other = st.session_state, f"{name}.generation", differs or partial(_differ, value)
    generation = state.get(counter, 0)
    if f"{name}.{generation}" not in state or is_other(state[f"{name}.{generation}"]):
        generation = state[counter] = generation + 1
    key = f"{name}.{generation}"

    def on_change() -> None:
        if state.get(counter, 0) == generation and (edited := state.get(key)) is not None and is_other(edited):
            on_edit(edited)

    return {"key": key, "on_change": on_change, default: value}


def _differ(value: Any, shown: Any) -> bool:
    return bool(set(shown) != set(value) if isinstance(value, list) else shown != value)
