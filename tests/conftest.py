import pytest


@pytest.fixture(autouse=True)
def elv_home(tmp_path, monkeypatch):
    """Keep each test's saved work and caches away from the user's own."""
    monkeypatch.setenv("ELV_HOME", str(tmp_path / "home"))
    for setting in ("ELV_LANGUAGE", "ELV_BACKUP_FOLDER"):
        monkeypatch.delenv(setting, raising=False)
    return tmp_path / "home"
