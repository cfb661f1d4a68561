from streamlit.testing.v1 import AppTest

from tests.office.working import new_office, upload


def section():
    from elv_ui.setup.forgetting import privacy_section

    privacy_section()


def test_old_cars_are_made_anonymous_only_once_it_is_confirmed(elv_home, tmp_path, monkeypatch):
    elv_home.mkdir()
    upload(office := new_office(elv_home), "Early", "Far")
    (clock := tmp_path / "clock").write_text("2031-03-08T07:00")
    monkeypatch.setenv("ELV_CLOCK", str(clock))
    page = AppTest.from_function(section, default_timeout=30).run()
    page.selectbox[0].set_value(3).run()
    page.button(key="privacy.years.no").click().run()
    assert (office.years_remembered(), page.selectbox[0].value, len(office.sellers_named("Early"))) == (None, 0, 1)
    page.selectbox[0].set_value(3).run()
    page.button(key="privacy.years.yes").click().run()
    assert "2 cars are now anonymous" in page.success[0].value
    assert "Backups made earlier" in page.warning[0].value
    assert (office.years_remembered(), page.selectbox[0].value, office.sellers_named("Early")) == (3, 3, [])
