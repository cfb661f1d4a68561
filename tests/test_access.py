import pytest

from elv_core.access import PASS_SECONDS, Door, is_listed, is_loopback
from elv_core.errors import InputError


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.mark.parametrize("host", ["127.0.0.1", "127.8.8.8", "::1", "localhost"])
def test_loopback_is_known(host):
    assert is_loopback(host)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", None, "192.0.2.1", "localhost.example", "127.0.0.1.example"])
def test_all_else_is_not_loopback(host):
    assert not is_loopback(host)


def test_the_password_buys_a_pass_for_one_shift():
    clock = Clock()
    door = Door("clé à molette", clock)
    ticket = door.enter("desk", "clé à molette")
    assert door.admits(ticket)
    assert not door.admits("")
    assert not door.admits("clé à molette")
    clock.now = PASS_SECONDS
    assert not door.admits(ticket)


def test_signing_out_ends_the_pass():
    door = Door("winch")
    ticket = door.enter("desk", "winch")
    door.leave(ticket)
    assert not door.admits(ticket)


def test_each_wrong_try_doubles_the_wait_even_for_the_right_password():
    clock = Clock()
    door = Door("winch", clock)
    for wait in (1, 2, 4, 8, 16, 32, 60, 60):
        with pytest.raises(InputError, match="not the password"):
            door.enter("guesser", "wrench")
        clock.now += wait - 0.5
        with pytest.raises(InputError, match="Wait 1 second"):
            door.enter("guesser", "winch")
        assert door.admits(door.enter("someone else", "winch"))
        clock.now += 0.5
    assert door.admits(door.enter("guesser", "winch"))


@pytest.mark.parametrize(
    ("email", "listed"),
    [
        ("Dispatch@example.com", True),
        ("anyone@yard.example", True),
        ("other@example.com", False),
        ("anyone@notyard.example", False),
        ("yard.example", False),
        (None, False),
    ],
)
def test_a_list_of_users_takes_addresses_and_domains(monkeypatch, email, listed):
    monkeypatch.setenv("ELV_ALLOWED_USERS", "dispatch@example.com, @yard.example")
    assert is_listed({"email": email, "email_verified": True}) == listed


@pytest.mark.parametrize("said", [{}, {"email_verified": False}, {"email_verified": "false"}])
def test_an_address_that_was_not_verified_admits_nobody_but_the_accounts_id_does(monkeypatch, said):
    account = {"email": "dispatch@example.com", "sub": "Ab12", **said}
    for allowed, listed in [("dispatch@example.com @example.com id:ab12", False), ("id:Ab12", True), ("", True)]:
        monkeypatch.setenv("ELV_ALLOWED_USERS", allowed)
        assert is_listed(account) == listed
