"""Fields that show something saved, which another day or another person may change under them."""

import streamlit as st


def key_showing(name: str, value: object) -> str:
    """The key of a field that shows this value. When the value changes from outside, it is a new field.

    Writing into the old one is not safe: the browser goes on sending what it last showed, and that looks like an edit.
    """
    state, counter = st.session_state, f"{name}.generation"
    generation = state.get(counter, 0)
    shown = state.get(f"{name}.{generation}", value)
    if (set(shown) != set(value)) if isinstance(value, list) else shown != value:
        generation = state[counter] = generation + 1
    key = f"{name}.{generation}"
    if key not in state:
        state[key] = value
    return key
