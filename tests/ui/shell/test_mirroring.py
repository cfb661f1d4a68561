from streamlit.testing.v1 import AppTest


def page():
    import streamlit as st

    from elv_ui.shell.mirroring import mirroring

    saved = st.session_state.setdefault("saved", {"trucks": 3})
    st.number_input("Trucks", min_value=0, **mirroring("field", saved["trucks"], lambda n: saved.update(trucks=n)))


def test_a_browser_that_missed_a_run_is_still_told_the_saved_value():
    app = AppTest.from_function(page).run().run()
    assert app.number_input[0].proto.default == 3
    app.number_input[0].set_value(5).run().run()
    assert (app.session_state["saved"], app.number_input[0].proto.default) == ({"trucks": 5}, 5)
    app.session_state["saved"]["trucks"] = 2
    field = app.run().run().number_input[0]
    assert (field.value, field.proto.default) == (2, 2)
