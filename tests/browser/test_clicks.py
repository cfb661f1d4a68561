"""No click is lost, whatever else reaches the server while it is being handled."""

import shutil

import pytest
from playwright.sync_api import expect

from elv_core.folders import APP_FOLDER
from tests.browser.driving import settle

PAGE = """
import time
import streamlit as st
from elv_ui.shell.turns import take_clicks_in_turn

take_clicks_in_turn()
state = st.session_state
done = state.setdefault("done", [])

def slowly(name):
    time.sleep(1)
    state["done"].append(name)

st.button("callback", on_click=slowly, args=["callback"])
st.button("other", on_click=done.append, args=["other"])
if state.pop("redraw", False):
    st.rerun()
if state.get("body"):
    time.sleep(1)
if st.button("body", key="body"):
    done.append("body")
if st.button("redrawn", on_click=state.update, kwargs={"redraw": True}):
    done.append("redrawn")
    st.rerun()
st.text(f"Done: {' '.join(done)}.")
"""


@pytest.mark.slow
def test_a_click_outlives_the_next_click_and_a_redraw(start_dashboard, page, tmp_path):
    (tmp_path / "clicks.py").write_text(PAGE)
    shutil.copytree(APP_FOLDER / ".streamlit", tmp_path / ".streamlit")
    command = ["streamlit", "run", tmp_path / "clicks.py", "--server.headless=true", "--server.port"]
    page.goto(start_dashboard(command=command).url)
    expect(page.get_by_text("Done: .")).to_be_visible()
    for clicks in (["callback", "other"], ["body", "other"], ["redrawn"]):
        for name in clicks:
            page.get_by_role("button", name=name).click()
            page.wait_for_timeout(300)
        settle(page)
    assert page.get_by_text("Done:").inner_text() == "Done: callback other body other redrawn."
