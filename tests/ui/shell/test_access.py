"""The page's own check, with Streamlit told that it listens elsewhere. No socket is opened."""

import pytest
import streamlit as st
from streamlit.runtime.context import ContextProxy
from streamlit.testing.v1 import AppTest

from elv_core.folders import APP_FOLDER

SCRIPTS = [APP_FOLDER / "app.py", *sorted(APP_FOLDER.glob("pages/*.py"))]


@pytest.mark.slow
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.name)
@pytest.mark.parametrize(
    ("address", "asked_for"), [("0.0.0.0", "localhost"), (None, "localhost"), ("127.0.0.1", "office.example:8501")]
)
def test_with_no_password_a_page_serves_its_own_machine_alone(monkeypatch, script, address, asked_for):
    get_option = st.get_option
    monkeypatch.delenv("ELV_PASSWORD", raising=False)
    monkeypatch.setattr(st, "get_option", lambda name: address if name == "server.address" else get_option(name))
    monkeypatch.setattr(ContextProxy, "headers", {"Host": asked_for})
    page = AppTest.from_file(str(script), default_timeout=120).run()
    assert [element.type for element in page.main.children.values()] == ["error"]
    assert "only serves its own machine" in page.error[0].value
