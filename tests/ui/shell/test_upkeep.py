from types import SimpleNamespace

from streamlit.testing.v1 import AppTest

from elv_core.doctor import records
from elv_core.errors import SolverError
from elv_core.jobs.job import Job
from elv_core.storage import Store
from elv_ui.shell import upkeep


def page():
    from elv_ui.shell.upkeep import upkeep_notices

    upkeep_notices()


def test_the_page_says_that_the_solver_is_being_prepared_and_then_only_if_that_failed(monkeypatch):
    state = SimpleNamespace(backups=SimpleNamespace(trouble=lambda: None), solver=Job(print))
    monkeypatch.setattr(upkeep, "upkeep", lambda: state)

    def shown():
        app = AppTest.from_function(page, default_timeout=60).run()
        assert not app.exception
        return "".join(words.value for words in (*app.caption, *app.markdown))

    assert "Preparing the solver" in shown()
    state.solver.future.set_result(None)
    assert shown() == ""
    state.solver = Job(print)
    state.solver.future.set_exception(SolverError("A library is missing."))
    assert "did not start" in shown()


def test_an_old_plan_that_cannot_be_read_is_named_by_the_doctor_and_on_the_page_until_dismissed(monkeypatch):
    with Store().database.writing() as connection:
        connection.execute("INSERT INTO plans VALUES ('a', 'Tuesday', '2026-03-03T12:00:00', 0, 0, 0, 0, 0, '', '{')")
    state = SimpleNamespace(backups=SimpleNamespace(trouble=lambda: None), solver=Job(print))
    monkeypatch.setattr(upkeep, "upkeep", lambda: state)
    app = AppTest.from_function(page, default_timeout=60).run()
    assert "Tuesday" in app.markdown[0].value
    assert not app.button[0].click().run().markdown
    assert not AppTest.from_function(page, default_timeout=60).run().markdown
    assert "not in History: Tuesday" in records.saved_work()
