import re
import threading
import time

import psutil
import pytest
from playwright.sync_api import expect

from elv_core.access import PASS_SECONDS
from elv_core.folders import APP_FOLDER
from tests.browser.driving import ELV_DASHBOARD, settle
from tests.browser.login_provider import LoginProvider
from tests.ports import free_port
from tests.waiting import has_ended, wait_until

PATHS = ["", *(script.stem.partition("_")[2] for script in sorted(APP_FOLDER.glob("pages/*.py")))]


def sign_in(page, password):
    page.get_by_role("textbox", name="Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def page_bar(page):
    return page.locator(".st-key-page_bar")


def test_plain_streamlit_listens_on_loopback_alone_and_sends_nothing_out(dashboard, page):
    for path in PATHS:
        page.goto(f"{dashboard.url}/{path}")
        expect(page.get_by_test_id("stMarkdownContainer").first).to_be_visible()
        settle(page)
        expect(page.get_by_test_id("stException")).to_have_count(0)
    assert {link.laddr.ip for link in psutil.Process(dashboard.process.pid).net_connections()} == {"127.0.0.1"}
    assert page.blocked == []


def test_every_page_asks_for_the_password_once_a_browser(start_dashboard, visitor):
    dashboard, page = start_dashboard(ELV_PASSWORD="winch"), visitor()
    for path in PATHS:
        page.goto(f"{dashboard.url}/{path}?plan=any")
        expect(page.get_by_role("button", name="Sign in")).to_be_visible()
        settle(page)
        expect(page.get_by_test_id("stMain")).to_have_text(
            re.compile(r"^\s*Français\s*ELV Planner\s*Password\W*\w*\W*Sign in\s*$")
        )

    page.goto(dashboard.url)
    sign_in(page, "winch")
    expect(page_bar(page)).to_be_visible()
    wait_until(lambda: any(cookie["name"] == "elv_pass" for cookie in page.context.cookies()))
    (ends,) = (cookie["expires"] for cookie in page.context.cookies() if cookie["name"] == "elv_pass")
    assert ends - time.time() == pytest.approx(PASS_SECONDS, abs=600)
    page.reload()
    expect(page_bar(page)).to_be_visible()

    stranger = visitor()
    stranger.goto(dashboard.url)
    sign_in(stranger, "wrench")
    expect(stranger.get_by_text("That is not the password")).to_be_visible()
    expect(page_bar(stranger)).to_have_count(0)

    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()
    page.reload()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()


@pytest.fixture
def provider():
    with LoginProvider("dispatch@yard.example") as provider:
        threading.Thread(target=provider.serve_forever).start()
        yield provider
        provider.shutdown()


def test_an_oidc_login_admits_the_listed_users_alone(start_dashboard, elv_home, provider, visitor):
    port = free_port()
    (elv_home / ".streamlit").mkdir(parents=True)
    (elv_home / ".streamlit" / "secrets.toml").write_text(
        f'[auth]\nredirect_uri = "http://127.0.0.1:{port}/oauth2callback"\ncookie_secret = "{"s" * 40}"\n'
        f'client_id = "elv"\nclient_secret = "secret"\nserver_metadata_url = "{provider.url}/configuration"\n'
    )
    dashboard = start_dashboard(port=port, ELV_ALLOWED_USERS="@yard.example", NO_PROXY="127.0.0.1")

    def signed_in():
        page = visitor()
        page.goto(f"{dashboard.url}/History")
        page.get_by_role("button", name="Sign in").click()
        return page

    expect(signed_in().get_by_text("Plan against fact")).to_be_visible()
    del provider.claims["email_verified"]
    stranger = signed_in()
    expect(stranger.get_by_text(re.compile("not among those allowed.*id:1"))).to_be_visible()
    expect(page_bar(stranger)).to_have_count(0)


@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_no_process_outlives_the_dashboard(start_dashboard, how):
    dashboard = start_dashboard(command=ELV_DASHBOARD)
    server = psutil.Process(dashboard.process.pid)
    wait_until(server.children)
    family = [server, *server.children(recursive=True)]
    getattr(dashboard.process, how)()
    wait_until(lambda: all(has_ended(process.pid) for process in family))
