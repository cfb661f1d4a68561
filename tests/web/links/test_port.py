"""Loopback stands in for the Wi-Fi and for a tunnel."""

import socket
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import requests

from elv_core.errors import InputError
from elv_core.office import Office, reach
from elv_core.web.links import port
from elv_core.web.links.port import LinksPort, host_for
from tests.ports import free_port


@pytest.fixture
def links(office, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(reach, "own_addresses", lambda: ["127.0.0.1"])
    monkeypatch.setattr(reach, "is_this_computer_alone", lambda host: False)
    monkeypatch.setattr(port, "USUAL_PORT", min(free_port(), 65_000))
    with closing(LinksPort(lambda: office)) as links:
        yield links


def test_the_wifi_gets_the_links_and_nothing_else_also_after_a_restart(office, day, links):
    links.try_wifi("127.0.0.1")
    links.close()
    with closing(LinksPort(lambda: office)) as restarted:
        restarted.follow()
        link = office.driver_link(day, "T1")
        assert "Alpha" in requests.get(link, timeout=30).text
        for path in ("/", "/History", "/Shared_plan", "/_stcore/health", "/api/cars", "/media/x.jpg"):
            assert requests.get(office.phone_address() + path, timeout=30).status_code == 404
        assert office.broker_link(day, "Nord") is None
        restarted.switch_off()
        assert office.phone_address() is None
        with pytest.raises(requests.ConnectionError):
            requests.get(link, timeout=30)


def test_no_link_is_handed_out_once_the_computer_has_another_address(office, day, links, monkeypatch):
    links.try_wifi("127.0.0.1")
    monkeypatch.setattr(reach, "own_addresses", list)
    assert not office.edition(day, day.sent).truck_links


def test_nor_once_a_tunnel_has_missed_twice_and_until_it_is_back(office, day, links):
    tunnel_port = free_port()
    with closing(LinksPort(lambda: office)) as tunnel:
        tunnel.fix("127.0.0.1", tunnel_port)
        links.try_public(f"http://127.0.0.1:{tunnel_port}/")
        tunnel.close()
        for minute, has_link in ((0, True), (1, False), (2, False)):
            links.look(60 * minute)
            assert bool(office.broker_link(day, "Nord")) == has_link
        tunnel.fix("127.0.0.1", tunnel_port)
        links.look(180)
    assert office.broker_link(day, "Nord")


def test_another_office_or_another_server_is_not_taken_for_this_one(office, links, tmp_path):
    class Agreeable(BaseHTTPRequestHandler):
        def do_POST(self):
            self.send_response(200)
            self.end_headers()

    links.try_wifi("127.0.0.1")
    proven, other_port = office.phone_address(), free_port()
    (tmp_path / "other").mkdir()
    with closing(LinksPort(lambda: Office(tmp_path / "other"))) as other:
        other.fix("127.0.0.1", other_port)
        with pytest.raises(InputError, match="another ELV Planner"):
            links.try_public(f"http://127.0.0.1:{other_port}")
    with ThreadingHTTPServer(("127.0.0.1", 0), Agreeable) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        with pytest.raises(InputError, match="other than ELV Planner"):
            links.try_public(f"http://127.0.0.1:{server.server_port}")
    assert office.phone_address() == proven


def test_a_phone_proves_an_address_that_the_office_cannot_reach_itself(office, client, links):
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(reach.NotReached):
            links.try_public(address := f"http://127.0.0.1:{silent.getsockname()[1]}")
    assert client.get("/truck/check/wrong").status_code == 404
    assert office.phone_address() is None
    assert "reaches the office" in client.get(reach.on_trial(office.store).check_link.removeprefix(address)).text
    assert office.phone_address() == address


@pytest.mark.parametrize(
    "typed", ["", "two words", "ftp://a.example", "a.example:x", "localhost:8600", "http://127.1", "[::1]", "0.0.0.0"]
)
def test_what_no_phone_could_open_is_refused_untried(office, typed):
    with pytest.raises(InputError, match=r"not a web address|the phone itself"):
        reach.begin_trial(office.store, typed, 8600)


def test_the_flags_port_stays_on_this_computer_unless_phones_are_sent_straight_to_it(monkeypatch):
    for given, host in (("", "127.0.0.1"), ("trucks.example", "127.0.0.1"), ("http://office.example:8600", "0.0.0.0")):
        monkeypatch.setenv("ELV_PHONE_URL", given)
        assert host_for("127.0.0.1", 8600) == host
