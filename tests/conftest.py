import pytest


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Leave out the browser, and the tests marked slow.")


def pytest_ignore_collect(collection_path, config):
    return True if config.getoption("quick") and collection_path.name == "browser" else None


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture(autouse=True)
def elv_home(tmp_path, monkeypatch):
    """Keep each test's saved work and caches away from the user's own."""
    monkeypatch.setenv("ELV_HOME", str(tmp_path / "home"))
    for setting in ("ELV_LANGUAGE", "ELV_BACKUP_FOLDER", "ELV_MAIL_URL", "ELV_SMS_URL"):
        monkeypatch.delenv(setting, raising=False)
    return tmp_path / "home"


@pytest.fixture
def mail():
    from tests.messages.services import MailServer

    yield (server := MailServer())
    server.stop()


@pytest.fixture
def sms():
    from tests.messages.services import SmsService

    yield (service := SmsService())
    service.stop()
