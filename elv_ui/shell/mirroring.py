"""Fields that show something saved, which another day or another person may change under them.

A slow browser goes on sending what it last showed, and Streamlit takes that for an edit, even of a field that has
gone. So a value from outside gets a new field, and only a value other than the one drawn counts as an edit.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st


def mirroring(name: str, value: Any, on_edit: Callable[[Any], None]) -> dict[str, Any]:
    """The `key` and `on_change` of a field that shows this value."""
    state, counter = st.session_state, f"{name}.generation"
    generation = state.get(counter, 0)
    if _differ(state.get(f"{name}.{generation}", value), value):
        generation = state[counter] = generation + 1
    key = f"{name}.{generation}"
    if key not in state:
        state[key] = value

    def on_change() -> None:
        if state.get(counter, 0) == generation and (edited := state.get(key)) is not None and _differ(edited, value):
            on_edit(edited)

    return {"key": key, "on_change": on_change}


def _differ(shown: Any, value: Any) -> bool:
    return bool(set(shown) != set(value) if isinstance(value, list) else shown != value)
