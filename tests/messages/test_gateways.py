import logging
import sys
from urllib.parse import parse_qs, urlsplit

import apprise
import pytest
from aiosmtpd.smtp import AuthResult

from elv_core.errors import InputError
from elv_core.messages.addresses import address_in, link_to_write
from elv_core.messages.gateways import (
    FILE_NAME,
    Gateway,
    GatewayDown,
    NotDelivered,
    gateways_of,
    mail_url,
    save_gateway,
)
from tests.messages.services import MailServer


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("(514) 555-0123", "+15145550123"),
        ("1 514 555.0123 (Luc)", "+15145550123"),
        ("+1 514 555 0123 / 450 555 0199", "+15145550123"),
        ("+33 6 12 34 56 78", "+33612345678"),
        ("514-555-0123 poste 12", None),
        ("555-0123", None),
    ],
)
def test_a_number_is_read_as_people_type_it(typed, number):
    assert address_in("sms", typed) == number


@pytest.mark.parametrize(
    "typed", ["a@b.example, c@d.example", "a@b.example&bcc=c@d.example", "a@b.ca\nBcc: c", "o'n@b.ca"]
)
def test_only_one_plain_address_is_taken(mail, typed):
    with pytest.raises(InputError):
        Gateway("mail", mail.url).deliver(typed, "Subject", "Body")
    assert mail.mails == []


@pytest.mark.parametrize("address", ["luc+tow@nord.example", "_j.-p.roy-@a-1.nord.example"])
def test_text_stays_text_in_headers_and_bodies(mail, address):
    body = "<b>Côté</b> :smile: \\n {x} %41\n.\nend"
    Gateway("mail", mail.url).deliver(address, "Été\r\nBcc: other@else.example", body)
    (got,) = mail.mails
    assert (got.recipients, got["Bcc"], got["Subject"]) == ([address], None, "Été Bcc: other@else.example")
    assert (got.get_content_type(), got.text.strip()) == ("text/plain", body)


def test_one_refused_address_is_not_a_gateway_down(mail):
    with pytest.raises(NotDelivered, match="refused the message") as fault:
        Gateway("mail", mail.url).deliver("nobody@nord.example", "Subject", "Body")
    assert not isinstance(fault.value, GatewayDown)


def test_no_password_is_in_a_fault_or_a_log(sms, caplog, capfd):
    caplog.set_level(logging.ERROR, "mail.log")  # the server's own
    caplog.set_level(logging.DEBUG)
    refusing = MailServer(authenticator=lambda *login: AuthResult(success=False, handled=False), auth_require_tls=False)
    sms.status, said = 401, []
    for gateway, address in (
        (Gateway("mail", f"{refusing.url}&user=office&pass=s3cret"), "a@b.example"),
        (Gateway("sms", sms.url), "514 555 0123"),
    ):
        with pytest.raises(GatewayDown, match="the password") as fault:
            gateway.deliver(address, "Subject", "Body")
        said += [str(fault.value), repr(gateway)]
    refusing.stop()
    with pytest.raises(GatewayDown, match="cannot be read") as fault:
        Gateway("sms", "nosuch://s3cret").check()
    assert "s3cret" not in " ".join([*said, str(fault.value), caplog.text, *capfd.readouterr()])


@pytest.mark.parametrize("password", ["p@ss/w:rd?&#=", "50%25 + é", "abcd efgh ijkl mnop"])
def test_any_password_survives_its_url(password):
    service = apprise.Apprise.instantiate(mail_url("127.0.0.1", 587, "office@yard.example", password))
    assert (service.user, service.password, service.secure_mode) == ("office@yard.example", password, "starttls")


@pytest.mark.parametrize("url", [f"twilio://AC{'0' * 32}:token@15145550100", "voipms://pw:me@yard.example/5145550100"])
def test_the_documented_sms_urls_are_read(url):
    Gateway("sms", url).check()
    with pytest.raises(GatewayDown, match="names a recipient"):
        Gateway("sms", f"{url}/5145550199").check()


def test_a_variable_wins_over_the_private_file(tmp_path, monkeypatch, mail):
    assert gateways_of(tmp_path) == {}
    save_gateway(tmp_path, "mail", mail.url)
    assert gateways_of(tmp_path) == {"mail": Gateway("mail", mail.url)}
    assert sys.platform == "win32" or (tmp_path / FILE_NAME).stat().st_mode & 0o077 == 0
    monkeypatch.setenv("ELV_MAIL_URL", f"{mail.url}&name=Yard")
    assert gateways_of(tmp_path)["mail"].is_fixed


def test_a_link_to_write_keeps_its_words_in_their_fields():
    link = urlsplit(link_to_write("mail", "a@b.example?cc=c@d.example", "A & B", "one&bcc=x\ntwo"))
    assert (link.path, parse_qs(link.query)) == ("", {"subject": ["A & B"], "body": ["one&bcc=x\r\ntwo"]})
