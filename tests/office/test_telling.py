import re
import subprocess
import sys
import threading
from urllib.parse import unquote

import pytest

from elv_core.messages.gateways import Gateway
from elv_core.model.brokers import Contact
from elv_core.model.settings import Truck
from elv_core.office import Office, reach
from elv_core.office.days.links import Holder
from elv_core.office.telling.courier import deliver_now
from elv_core.office.telling.people import Preferences
from elv_core.office.tracking.reports import Kind
from elv_core.storage.backups.copying import back_up
from elv_core.storage.backups.restoring import restore
from elv_core.storage.names import with_broker_renamed
from tests.office.working import (
    HEADER,
    MONDAY,
    QUICK,
    RATES,
    ROWS,
    SETTINGS,
    TUESDAY,
    csv_of,
    fate,
    new_office,
    send,
    tap,
    upload,
)

NORD, SUD, DRIVER, SELLER = "nord@tow.example", "sud@tow.example", "+15145550111", "late@cars.example"
FLEET = SETTINGS.changed(trucks=[Truck(name="T1", phone="514 555-0111")])
CARD = RATES.with_contact("Nord", Contact(NORD)).with_contact("Sud", Contact(SUD)).with_language("Sud", "fr")


@pytest.fixture
def office(elv_home, mail, sms, monkeypatch):
    monkeypatch.setenv("ELV_PHONE_URL", "https://links.yard.example")
    elv_home.mkdir()
    office = new_office(elv_home, FLEET, CARD)
    office.set_gateway("mail", mail.url)
    office.set_gateway("sms", sms.url)
    rows = [f"{ROWS[name]}," for name in ("Early", "Far", "Farther")]
    upload(office, *rows, f"{ROWS['Late']},{SELLER}", header=f"{HEADER},email")
    return office


def sent_and_delivered(office):
    send(office)
    office.deliver_messages()
    return office.day(MONDAY)


def pass_on(office, *dealers):
    ids = [fate(office, dealer).id for dealer in dealers]
    office.send(office.pass_on(office.day(MONDAY), ids, "Sud", QUICK).result())


def undelivered(office):
    return [str(alert.text) for alert in office.alerts(office.day(MONDAY)) if alert.kind == "undelivered"]


def test_each_is_told_his_own_work_once(office, mail, sms):
    send(office)
    assert (mail.mails, sms.texts) == ([], []), "Send itself waits for no server"
    office.deliver_messages()
    day, (order,), (text,) = office.day(MONDAY), mail.mails, sms.to(DRIVER)
    assert order.recipients == [NORD]
    for words in ("Stock no. S-105: $40.00", "S-106", "Total: $85.00", "Laval (H7E 4P2)"):
        assert words in order.text
    assert office.broker_link(day, "Nord") in order.text
    assert "Early" not in order.text
    assert office.driver_link(day, "T1") in text
    assert "$" not in text
    assert Holder("broker", "Nord") in office.links_in_use(day)
    sent_and_delivered(office)
    assert (len(mail.mails), len(sms.texts)) == (1, 1)


def test_a_refused_car_is_news_for_the_next_broker_alone_in_his_language(office, mail, sms):
    sent_and_delivered(office)
    pass_on(office, "Far")
    office.deliver_messages()
    (order,) = mail.to(SUD)
    assert order["Subject"] == "Commande du lundi 8 mars 2027 : 1 véhicule"
    assert "S-105" in order.text
    assert not re.search("Nord|S-106", order.text)
    assert (len(mail.to(NORD)), len(sms.texts)) == (1, 1)


def test_one_who_loses_all_his_cars_is_told_so(office, mail, sms):
    sent_and_delivered(office)
    office.cancel([fate(office, dealer).id for dealer in ("Far", "Farther", "Early", "Late")])
    upload(office, "S-9,Other,J7Z 5T3,08:00,18:00,large,10,Sud", whole=False)
    sent_and_delivered(office)
    assert "Called off: stock no. S-105 at Far." in mail.to(NORD)[1].text
    assert all("no cars left" in words for words in (mail.to(NORD)[1].text, sms.to(DRIVER)[1]))


def test_a_server_that_was_down_gets_only_what_holds_by_then(office, mail, sms):
    mail.stop()
    sent_and_delivered(office)
    assert undelivered(office) == ["No message has reached Nord. The service did not answer."]
    assert len(sms.texts) == 1
    office.cancel([fate(office, "Far").id])
    send(office)
    mail.start()
    Office(office.store.database.path.parent, office.clock).deliver_messages()
    (order,) = mail.mails
    assert "S-106" in order.text
    assert "S-105" not in order.text
    assert undelivered(office) == []


def test_a_send_during_a_delivery_follows_it(office, mail):
    send(office)
    office.cancel([fate(office, "Far").id])
    draft = office.plan(office.day(MONDAY), QUICK).result()
    mail.on_mail = lambda: (office.send(draft), office.deliver_messages())
    office.deliver_messages()
    mail.on_mail = lambda: None
    office.deliver_messages()
    assert ["Called off" in order.text for order in mail.to(NORD)] == [False, True]


def test_several_couriers_deliver_each_message_once(office, mail, sms, elv_home):
    send(office)
    couriers = [threading.Thread(target=Office(elv_home, office.clock).deliver_messages) for _ in range(4)]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, couriers))
    assert (len(mail.mails), len(sms.texts)) == (1, 1)


def test_a_message_outlives_the_process_that_was_killed_delivering_it(office, mail, sms):
    send(office)
    dying = """import datetime, os
from elv_core.messages.gateways import Gateway
from elv_core.office import Office
Gateway.deliver = lambda *message: os._exit(9)
Office(clock=lambda: datetime.datetime(2027, 3, 8, 7)).deliver_messages()"""
    assert subprocess.run([sys.executable, "-c", dying], check=False).returncode == 9
    office.deliver_messages()
    assert (len(mail.mails), len(sms.texts)) == (1, 1)


def test_a_bad_address_is_an_alert_until_it_is_mended_or_he_is_told(office, mail):
    office.store.save_rates(CARD.with_contact("Nord", Contact("nord at tow")), 1)
    sent_and_delivered(office)
    assert undelivered(office) == ['No message has reached Nord. "nord at tow" is not one plain email address.']
    office.store.save_rates(CARD, 2)
    office.send_messages_again(MONDAY)
    office.deliver_messages()
    assert (undelivered(office), len(mail.mails)) == ([], 1)

    mail.stop()
    office.cancel([fate(office, "Far").id])
    office.told_by_hand(sent_and_delivered(office), Holder("broker", "Nord"))
    mail.start()
    office.send_messages_again(MONDAY)
    office.deliver_messages()
    assert (undelivered(office), len(mail.mails)) == ([], 1)


def test_a_renamed_broker_is_not_told_again(office, mail):
    sent_and_delivered(office)
    office.store.save_rates(with_broker_renamed(CARD, "Nord", "Boréal"), 1)
    day = sent_and_delivered(office)
    assert len(mail.mails) == 1
    assert "Boréal" in {telling.person.name for telling in office.tellings(day)}


def test_neither_a_past_day_nor_a_restored_backup_is_mailed(office, mail, elv_home, tmp_path):
    send(office)
    back_up(office.store.database.path, backup := tmp_path / "backup.sqlite3")
    assert b"sms-s3cret" not in backup.read_bytes()
    office.stop_notices(["a mark"])
    restore(backup, elv_home)
    office.deliver_messages()
    assert "A backup was restored" in undelivered(office)[0]
    assert office.has_stopped_notices(["a mark"])
    office.send_messages_again(MONDAY)
    office.clock.set("08:00", TUESDAY)
    office.deliver_messages()
    assert mail.mails == []


@pytest.mark.parametrize("on_wifi", [False, True])
def test_no_message_has_a_link_that_its_reader_cannot_open(office, mail, sms, monkeypatch, on_wifi):
    monkeypatch.delenv("ELV_PHONE_URL")
    if on_wifi:
        monkeypatch.setattr(reach, "own_addresses", lambda: ["192.168.1.20"])
        reach.take_visit(
            office.store, reach.begin_trial(office.store, "http://192.168.1.20:8502", 8502, on_wifi=True).check
        )
    office.set_message_preferences(Preferences("mail"))
    sent_and_delivered(office)
    assert ["http" in order.text for order in mail.mails] == [False, False]
    assert "To stop these notices" in mail.to(SELLER)[0].text
    assert ("http" in sms.to(DRIVER)[0], "Early" in sms.to(DRIVER)[0]) == (on_wifi, not on_wifi)


def test_a_seller_is_told_the_hour_and_again_when_it_moves_much_until_he_stops_it(office, mail):
    office.set_message_preferences(Preferences("mail", "Pièces Laval, 450 555-0100"))
    office.edit(fate(office, "Early").id, {"email": "early@cars.example", "closes": "14:00"})
    sent_and_delivered(office)
    (notice,) = mail.to("early@cars.example")
    assert re.search(r"We expect to come at about \d\d:\d[05] for stock no. S-101.\nThis is an estimate", notice.text)
    assert notice.text.strip().endswith("450 555-0100")

    def told_after(change):
        before = len(mail.to("early@cars.example"))
        change()
        office.follow_up_sellers()
        office.deliver_messages()
        return len(mail.to("early@cars.example")) - before

    def leave(minutes_late):
        depart = (
            office.day(MONDAY).sent.plan.carried[office.day(MONDAY).sent.number_of(fate(office, "Early").id)].depart
        )
        office.clock.set("{:02}:{:02}".format(*divmod(depart + minutes_late, 60)))
        office.undo_reports(MONDAY, [report.id for report in office.day(MONDAY).reports])
        tap(office, Kind.LEFT, "Early")

    assert told_after(lambda: leave(15)) == 0
    assert told_after(lambda: leave(50)) == 1
    office.stop_notices(office.notice_with(re.search(r"/stop/(\S+)", notice.text)[1]).marks)
    assert office.has_stopped_notices(office.sellers_named("early")[0].marks)
    assert told_after(lambda: leave(100)) == 0


def test_with_nothing_set_up_the_same_words_are_offered_as_links(office, mail):
    sent_and_delivered(office)
    offered = office.by_hand(office.day(MONDAY), Holder("broker", "Nord"))
    assert unquote(offered.links["mail"].partition("&body=")[2]).replace("\r\n", "\n") == mail.mails[0].text.strip()
    for channel in ("mail", "sms"):
        office.set_gateway(channel, "")
    office.cancel([fate(office, "Far").id])
    day = sent_and_delivered(office)
    assert len(office.tellings(day)) == 2
    assert "Called off" in unquote(office.by_hand(day, Holder("broker", "Nord")).links["mail"])
    assert office.by_hand(day, Holder("truck", "T1")).links["sms"].startswith(f"sms:{DRIVER}?")


def test_a_gateway_that_hangs_does_not_hold_a_command(office, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(Gateway, "deliver", lambda *message: released.wait())
    tellings = deliver_now(office, send(office), most_seconds=0.5)
    released.set()
    assert [telling.message.is_told for telling in tellings] == [False, False]


def test_the_command_delivers_before_it_exits_and_says_what_failed(office, mail, sms, tmp_path, monkeypatch):
    sms.status = 401
    (file := tmp_path / "day.csv").write_bytes(csv_of("Early", "Far"))
    (clock := tmp_path / "clock").write_text("2027-03-08T07:00")
    monkeypatch.setenv("ELV_CLOCK", str(clock))
    command = [sys.executable, "-m", "elv_core.cli", "plan", file, "--send", "--replace", "--json"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert len(mail.to(NORD)) == 1
    assert f"Nord: Sent to {NORD}" in done.stderr
    assert "T1: Not delivered. The service refused the user name or the password." in done.stderr
    assert "s3cret" not in done.stdout + done.stderr


def test_a_broker_is_told_of_a_new_car_a_changed_one_and_their_notes(office, mail):
    sent_and_delivered(office)
    office.edit(fate(office, "Far").id, {"closes": "17:00", "notes": "Ring twice"})
    upload(office, ",Other,J7Z 5T3,08:00,18:00,large,10,Nord", whole=False)
    sent_and_delivered(office)
    news = mail.to(NORD)[1].text
    for words in ("Changed: stock no. S-105 at Far, at $40.00.", "New: the car at Other, at $10.00.", "Note: Ring twi"):
        assert words in news


def test_a_seller_hears_of_a_partner_then_that_nobody_comes(office, mail):
    office.set_message_preferences(Preferences("mail"))
    office.edit(far := fate(office, "Far").id, {"email": "far@cars.example"})
    sent_and_delivered(office)
    office.move([far], TUESDAY)
    sent_and_delivered(office)
    first, second = mail.to("far@cars.example")
    assert "We expect a partner to come for stock no. S-105, within 08:00–18:00." in first.text
    assert "We no longer expect to come that day for stock no. S-105." in second.text


def test_an_order_that_was_taken_back_before_it_left_is_called_off_and_never_placed(office, mail):
    send(office)
    office.cancel([fate(office, dealer).id for dealer in ("Far", "Farther")])
    sent_and_delivered(office)
    assert [order["Subject"] for order in mail.to(NORD)] == ["Order called off for Monday 8 March 2027"]


def test_a_message_that_waited_is_dropped_once_it_has_nothing_to_say(office, mail):
    sent_and_delivered(office)
    office.edit(far := fate(office, "Far").id, {"closes": "17:00"})
    send(office)
    office.edit(far, {"closes": "18:00"})
    day = sent_and_delivered(office)
    assert (len(mail.to(NORD)), {telling.message.state for telling in office.tellings(day)}) == (1, {"sent"})


def test_a_message_waits_while_its_gateway_is_not_set_up(office, mail):
    send(office)
    office.set_gateway("mail", "")
    office.deliver_messages()
    assert undelivered(office) == ["No message has reached Nord. This kind of message is not set up yet."]
    office.set_gateway("mail", mail.url)
    office.deliver_messages()
    assert (undelivered(office), len(mail.to(NORD))) == ([], 1)


def test_a_server_that_is_down_is_tried_once_a_round_and_makes_one_alert(office, mail, monkeypatch):
    send(office)
    pass_on(office, "Far")
    mail.stop()
    tried, deliver = [], Gateway.deliver
    monkeypatch.setattr(
        Gateway, "deliver", lambda gateway, to, *words: (tried.append(to), deliver(gateway, to, *words))
    )
    office.deliver_messages()
    assert len({NORD, SUD}.intersection(tried)) == 1
    assert undelivered(office) == ["No message has reached Nord and Sud. The service did not answer."]


def test_one_who_was_told_an_old_version_by_hand_still_gets_the_news(office, mail):
    seen = send(office)
    assert [str(telling.words) for telling in office.tellings(seen)] == ["Being sent…"] * 2
    office.cancel([fate(office, "Far").id])
    send(office)
    office.told_by_hand(seen, Holder("broker", "Nord"))
    office.deliver_messages()
    (news,) = mail.to(NORD)
    assert "Called off: stock no. S-105 at Far." in news.text
