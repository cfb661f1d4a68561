"""The manual's nginx configuration, run by a real nginx on loopback."""

import http.client
import shutil
import socket
import ssl
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from playwright.sync_api import expect

from elv_core.folders import APP_FOLDER
from tests.browser.driving import ELV_DASHBOARD
from tests.certificates import self_signed
from tests.ports import free_port
from tests.waiting import wait_until

NGINX = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
pytestmark = pytest.mark.skipif(not NGINX, reason="nginx is not installed")

NAME = "planner.example.com:8443"
UPGRADE = {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}


@pytest.fixture
def nginx(tmp_path):
    """Its own port, and the one that it passes to."""
    front, back = free_port(), free_port()
    self_signed(tmp_path)
    site = (APP_FOLDER / "docs" / "nginx.conf").read_text(encoding="utf-8")
    site = site.replace("listen 443", f"listen 127.0.0.1:{front}").replace(":8501", f":{back}")
    for folder in ("/etc/letsencrypt/live/planner.example.com", "/var/log/nginx"):
        site = site.replace(folder, str(tmp_path))
    scratch = "".join(f"{use}_temp_path {use};" for use in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    whole = f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {scratch}\n{site} }}"
    (tmp_path / "nginx.conf").write_text(whole, encoding="utf-8")
    with subprocess.Popen([NGINX, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            wait_until(lambda: process.poll() is not None or is_listening(front))
            yield front, back
        finally:
            process.terminate()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def get(port, path, **headers):
    connection = http.client.HTTPSConnection("127.0.0.1", port, context=ssl._create_unverified_context())
    connection.request("GET", path, headers={"Host": NAME, **headers})
    with connection.getresponse() as reply:
        return reply


class Echo(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200, f"{self.headers['Host']} {self.headers['X-Forwarded-For']}")
        self.end_headers()


def test_the_dashboard_works_behind_the_manuals_nginx(nginx, start_dashboard, visitor):
    front, back = nginx
    with HTTPServer(("127.0.0.1", back), Echo) as echo:
        threading.Thread(target=echo.handle_request, daemon=True).start()
        assert get(front, "/", **{"X-Forwarded-For": "made up"}).reason == f"{NAME} 127.0.0.1"

    start_dashboard(command=ELV_DASHBOARD, port=back, ELV_PASSWORD="winch")
    handshake = UPGRADE | {"Origin": f"https://{NAME}", "Sec-WebSocket-Key": "A" * 22 + "=="}
    assert get(front, "/_stcore/stream", **handshake).status == 101
    assert get(front, "/truck/worker.js").status == 200

    page = visitor(ignore_https_errors=True)
    page.goto(f"https://localhost:{front}/Fleet_and_brokers")
    page.get_by_role("textbox", name="Password").fill("winch")
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("button", name="Import settings").click()
    settings = b"# over nginx's usual limit of 1 MB\n" * 40_000 + b"[rules]\nloading_minutes = 17"
    upload = {"name": "settings.toml", "mimeType": "text/plain", "buffer": settings}
    page.locator(".st-key-settings_file input[type=file]").set_input_files(upload)
    expect(page.get_by_role("textbox", name="Loading a car (min)", exact=True)).to_have_value("17")
