"""No click is lost, undone or made twice, whatever else reaches the server while it is being handled."""

import shutil

import pytest
from playwright.sync_api import expect

from elv_core.folders import APP_FOLDER
from tests.browser.driving import press, settle

pytestmark = pytest.mark.slow

PAGE = """
import time
import streamlit as st
from elv_ui.shell.turns import take_clicks_in_turn

take_clicks_in_turn()
state = st.session_state
done = state.setdefault("done", [])

def slowly(work, *args):
    time.sleep(1)
    work(*args)

def take(key):
    done.append(state.get(key, "nothing"))
    state["taken"] = state.get("taken", 0) + 1

st.button("callback", on_click=slowly, args=[done.append, "callback"])
st.button("other", on_click=done.append, args=["other"])
st.button("turn", on_click=slowly, args=[st.query_params.update, {"day": "Tuesday"}])
st.button("slow redraw", on_click=slowly, args=[state.update, {"redraw": True}])
st.text_input("field", key=(key := f"field.{state.get('taken')}"), on_change=slowly, args=[take, key])
st.download_button("download", lambda: b"cars", "list.csv", on_click="ignore")
st.page_link("pages/elsewhere.py", label="elsewhere")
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
st.text(f"Day: {st.query_params['day']}.")
with st.container(key="corner"):
    st.fragment(lambda: st.button("part", on_click=time.sleep, args=[1]), run_every=0.3)()
"""


@pytest.fixture
def slow_page(start_dashboard, page, tmp_path):
    (tmp_path / "clicks.py").write_text(PAGE)
    (tmp_path / "pages").mkdir()
    (tmp_path / "pages" / "elsewhere.py").write_text("import time, streamlit as st; time.sleep(1); st.text('Arrived.')")
    shutil.copytree(APP_FOLDER / ".streamlit", tmp_path / ".streamlit")
    command = ["streamlit", "run", tmp_path / "clicks.py", "--server.headless=true", "--server.port"]
    page.goto(f"{start_dashboard(command=command).url}/?day=Monday")
    expect(page.get_by_text("Done: .")).to_be_visible()
    return page


def click_in_a_hurry(page, *names):
    for name in names:
        page.get_by_text(name, exact=True).click()
        page.wait_for_timeout(400)
    settle(page)


def test_a_click_outlives_the_next_click_and_a_redraw(slow_page):
    for clicks in (["callback", "other"], ["body", "other"], ["redrawn"]):
        click_in_a_hurry(slow_page, *clicks)
    assert slow_page.get_by_text("Done:").inner_text() == "Done: callback other body other redrawn."


def test_a_click_that_waited_behind_a_fragment_does_not_draw_the_page_inside_it(slow_page):
    click_in_a_hurry(slow_page, "part", "other")
    assert slow_page.get_by_text("Done:").all_inner_texts() == ["Done: other."]
    assert slow_page.locator(".st-key-corner").all_inner_texts() == ["part"]


def test_the_next_click_does_not_go_back_to_the_old_address_and_the_browsers_button_does(slow_page):
    click_in_a_hurry(slow_page, "turn", "other")
    expect(slow_page.get_by_text("Done: other.")).to_be_visible()
    assert slow_page.get_by_text("Day:").inner_text() == "Day: Tuesday."
    slow_page.go_back()
    expect(slow_page.get_by_text("Day: Monday.")).to_be_visible()


def test_what_was_typed_in_a_field_that_has_gone_counts_once(slow_page):
    for _time in range(2):
        slow_page.get_by_role("textbox").fill("typed")
        slow_page.keyboard.press("Enter")
        click_in_a_hurry(slow_page, "other")
    press(slow_page, "other")
    assert slow_page.get_by_text("Done:").inner_text() == "Done: typed other typed other other."


def test_the_way_back_outlives_a_redraw(slow_page):
    click_in_a_hurry(slow_page, "turn")
    slow_page.get_by_text("slow redraw").click()
    slow_page.wait_for_timeout(400)
    slow_page.go_back()
    expect(slow_page.get_by_text("Day: Monday.")).to_be_visible()


def test_a_click_on_another_page_outlives_a_redraw_of_this_one(slow_page):
    click_in_a_hurry(slow_page, "slow redraw", "elsewhere")
    expect(slow_page.get_by_text("Arrived.")).to_be_visible()
    settle(slow_page)
    assert slow_page.url.endswith("/elsewhere")


def test_a_download_outlives_the_runs_that_come_before_the_browser_fetches_it(slow_page):
    with slow_page.expect_download() as download:
        slow_page.get_by_role("button", name="download").click()
    for _run in range(2):
        press(slow_page, "other")
    assert slow_page.request.get(download.value.url).body() == b"cars"
