"""The little that a page must ask of the browser itself."""

import streamlit as st


def run_script(script: str, key: str) -> None:
    """Run our own JavaScript in the browser. Never give it a user's text."""
    st.container(key=f"unseen_{key}").html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def cookie_script(name: str, value: str, seconds: int) -> str:
    cookie = f"{name}={value}; path=/; Max-Age={seconds}; SameSite=Strict"
    return f'document.cookie = "{cookie}" + (location.protocol === "https:" ? "; Secure" : "");'
