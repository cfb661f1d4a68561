import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from elv_core.doctor import phones
from elv_core.errors import ElvError
from tests.certificates import self_signed


def test_a_self_signed_certificate_of_the_dashboards_own_is_found(monkeypatch, tmp_path):
    monkeypatch.delenv("ELV_PHONE_URL", raising=False)
    monkeypatch.setenv("STREAMLIT_SERVER_SSL_CERT_FILE", str(self_signed(tmp_path)[0]))
    with pytest.raises(ElvError, match=r"self-signed.*without a signal"):
        phones.reach()


def test_the_certificate_at_the_phones_address_must_be_trusted(monkeypatch, tmp_path):
    certificate, key = self_signed(tmp_path)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(certificate, key)
    with ThreadingHTTPServer(("127.0.0.1", 0), BaseHTTPRequestHandler) as proxy:
        proxy.socket = context.wrap_socket(proxy.socket, server_side=True)
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        monkeypatch.setenv("ELV_PHONE_URL", f"localhost:{proxy.server_port}")
        with pytest.raises(ElvError, match="not trusted"):
            phones.reach()
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert "with a trusted certificate" in phones.reach()
        proxy.shutdown()
    assert "does not answer" in phones.reach()
