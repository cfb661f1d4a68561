"""Delivering the outbox, and what the dispatcher sees of it and does about it."""

import secrets
import time
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from elv_core.errors import InputError
from elv_core.language import _, current_language, joined, speaking
from elv_core.messages.addresses import CHANNELS, Channel, address_in, link_to_write, required_address
from elv_core.messages.gateways import Gateway, GatewayDown, NotDelivered, gateways_of, save_gateway
from elv_core.model.brokers import Contact
from elv_core.office.attention import Alert
from elv_core.office.days.day import Day
from elv_core.office.days.links import Holder, LinkVerbs
from elv_core.office.entries import DayKey
from elv_core.office.processes import is_alive, this_process
from elv_core.office.reach import LINKS_PATH, phone_address
from elv_core.office.telling.letters import Known, Letter, letter_to
from elv_core.office.telling.outbox import UNSETTLED, Message, Outbox, known_from
from elv_core.office.telling.people import PREFERENCES, Person, Preferences, people_of, preferences_in
from elv_core.storage.codec import to_json

STOP_PATH = "/stop"
_ABANDONED_AFTER_SECONDS = 600  # by a process that is still alive
_SECONDS_BETWEEN_TRIES = (3, 5, 10, 15, 30, *[60] * 15, 300)  # the last, until its day is over


@dataclass(frozen=True)
class Telling:
    """A message as the dispatcher sees it."""

    person: Person
    message: Message

    @property
    def has_failed(self) -> bool:
        return bool(self.message.fault) and not self.message.is_told

    @property
    def words(self) -> str:
        message = self.message
        if self.has_failed:
            retry = [] if message.state == "failed" else [_("It will be tried again.")]
            return joined([_("Not delivered."), message.fault, *retry], by="spaces")
        if not message.is_told:
            return _("Being sent…")
        if message.state == "by_hand":
            return _("Told by the office, {at:d MMM, HH:mm}.", at=message.at)
        return _("Sent to {address}, {at:d MMM, HH:mm}.", address=message.address, at=message.at)


@dataclass(frozen=True)
class ByHand:
    """A person's news, for the dispatcher to send from her own mail or phone."""

    person: Person
    is_due: bool
    links: dict[Channel, str]


class TellingVerbs(LinkVerbs):
    def stamp(self) -> tuple[object, ...]:
        query = f"SELECT count(*), total(json_extract(body, '$.fault') IS NOT NULL) FROM messages WHERE {UNSETTLED}"
        with self.reading() as ledger:
            unsettled = ledger.connection.execute(query).fetchone()
        return (*super().stamp(), *unsettled)

    # Setting up

    def gateways(self) -> dict[Channel, Gateway]:
        return gateways_of(self.store.database.path.parent)

    def set_gateway(self, channel: Channel, url: str) -> None:
        save_gateway(self.store.database.path.parent, channel, url)
        with self.writing() as ledger:
            ledger.connection.execute(f"UPDATE messages SET due = 0 WHERE {UNSETTLED} AND state = 'waiting'")

    def out_of_reach(self) -> list[str]:
        """The trucks and brokers in use that have no address for the gateways that are set up."""
        rates, channels = self.rates, self.gateways()
        brokers = ((name, rates.contact_of(name)) for name in rates.brokers if name not in rates.switched_off)
        trucks = ((own.name, Contact(own.email or "", own.phone or "")) for own in self.settings.working_trucks)
        return [
            name
            for name, contact in (*trucks, *brokers)
            if not any(address_in(way, contact.email if way == "mail" else contact.phone) for way in channels)
        ]

    def message_preferences(self) -> Preferences:
        with self.reading() as ledger:
            return preferences_in(ledger.connection)

    def set_message_preferences(self, preferences: Preferences) -> None:
        self.store.put(*PREFERENCES, to_json(preferences, Preferences))

    def send_a_test(self, channel: Channel, address: str) -> None:
        """At once, outside the outbox. Raises NotDelivered."""
        if not (gateway := self.gateways().get(channel)):
            raise InputError(_("This kind of message is not set up yet."))
        words = str(_("This is a test from ELV Planner. Your messages get through."))
        gateway.deliver(address, str(_("A test from ELV Planner")), words)

    # Sellers who want no notices

    def has_stopped_notices(self, marks: Collection[str]) -> bool:
        with self.reading() as ledger:
            return Outbox(ledger).has_stopped(marks)

    def stop_notices(self, marks: Collection[str], is_stopped: bool = True) -> None:
        with self.writing() as ledger:
            Outbox(ledger).set_stopped(marks, is_stopped)

    def notice_with(self, secret: str) -> Message | None:
        with self.reading() as ledger:
            return next(iter(Outbox(ledger).where("secret = ?", secret)), None)

    # What the dispatcher sees and does

    def tellings(self, day: Day) -> list[Telling]:
        """The oldest first."""
        with self.reading() as ledger:
            messages = Outbox(ledger).of_day(day)
        people = people_of(day) if messages else {}
        return [Telling(people[key], own) for own in messages if (key := (own.role, own.holder)) in people]

    def undelivered(self, day: Day) -> Iterator[Alert]:
        """One for each cause, so that a server that is down makes one alert and not thirty."""
        by_fault: dict[str, list[Telling]] = {}
        for telling in self.tellings(day) if not day.is_past else ():
            if telling.has_failed:
                by_fault.setdefault(telling.message.fault, []).append(telling)
        for fault, failed in by_fault.items():
            first, names = failed[0].person, tuple(dict.fromkeys(telling.person.name for telling in failed))
            shown = names if len(names) <= 5 else (*names[:4], _("{count} others", count=len(names) - 4))
            words = _("No message has reached {names}. {fault}", names=shown, fault=fault)
            truck, broker = (first.name if first.role == role else None for role in ("truck", "broker"))
            yield Alert("undelivered", words, "resend", truck, broker=broker)

    def send_messages_again(self, key: DayKey) -> None:
        """Try now those that failed, and tell anyone who has had no address until now."""
        with self.writing() as ledger:
            outbox, day = Outbox(ledger), ledger.day(key)
            for message in outbox.of_day(day):
                if message.state == "failed":
                    outbox.remove(message)
            outbox.queue_news(day)

    def by_hand(self, day: Day, holder: Holder) -> ByHand | None:
        """None for one to whom there is nothing to say."""
        if not (day.sent and (person := _person(day, holder))):
            return None
        with self.reading() as ledger:
            known = known_from([own for own in Outbox(ledger).of_day(day) if own.is_for(person)])
        with speaking(person.language or current_language()):
            letter = letter_to(person, day, known, day.sent.number)
            link = self._link_of(person, day)
            links = {
                channel: link_to_write(
                    channel, person.contact(channel), str(letter.subject), self._body(letter, person, channel, link)
                )
                for channel in CHANNELS
            }
        return ByHand(person, letter.is_due, links) if letter.news or letter.work else None

    def told_by_hand(self, seen: Day, holder: Holder) -> None:
        """He knows the version that was sent when the day was seen, and his next message starts from it."""
        if not (seen.sent and (person := _person(seen, holder))):
            return
        with self.writing() as ledger:
            outbox = Outbox(ledger)
            for message in outbox.of_day(seen):
                if message.is_for(person) and message.state in ("waiting", "failed"):
                    outbox.remove(message)
            told = outbox.new_message(seen, person)
            outbox.put(replace(told, state="by_hand", known=Known(seen.sent.number), at=ledger.now))
            if (day := ledger.day(seen.key)).sent != seen.sent:
                outbox.queue_news(day)

    # Delivering

    def follow_up_sellers(self) -> None:
        """Queue a notice for each seller whose hour the day's reports have moved much."""
        if not self.gateways() or self.message_preferences().seller_notices == "off":
            return
        for key in self.keys_between(self.today(), self.today()):
            day = self.day(key)
            with self.reading() as ledger:
                has_news = bool(Outbox(ledger).news_to_queue(day, follow_up=True))
            if has_news:
                with self.writing() as ledger:
                    Outbox(ledger).queue_news(ledger.day(key), follow_up=True)

    def deliver_messages(self) -> None:
        """Try each message that is due, once. Any number of threads and processes may do so together."""
        with self.reading() as ledger:
            waiting = Outbox(ledger).where(f"{UNSETTLED} AND state != 'failed'")
        down: dict[Channel, GatewayDown] = {}
        for message in sorted(filter(_is_due, waiting), key=lambda message: message.role == "seller"):
            if claimed := self._claim(message):
                self._deliver(*claimed, down)

    def _claim(self, seen: Message) -> tuple[Message, Person, Day, Letter] | None:
        """Mark it as this process's to deliver, with its words as of now. One that has lost its purpose is dropped."""
        gateways = self.gateways()
        with self.writing() as ledger:
            outbox = Outbox(ledger)
            own = outbox.where("day = ? AND role = ? AND holder = ?", seen.day, seen.role, seen.holder)
            message = next((other for other in own if other.id == seen.id), None)
            if not (message and _is_due(message)) or any(one.state == "leaving" and not _is_due(one) for one in own):
                return None
            for other in own:  # this one will say all that they had to
                if other != message and not other.is_told:
                    outbox.remove(other)
                    message = replace(message, since=min(message.since, other.since))
            day = ledger.day(outbox.key_of(message))
            if day.is_past:
                late = _("Its day ended before it could be sent.")
                outbox.put(replace(message, state="failed", fault=message.fault or late))
                return None
            if (person := people_of(day).get((message.role, message.holder))) is None:
                outbox.remove(message)
                return None
            with speaking(person.language or message.language):
                letter = letter_to(person, day, known_from(own), message.since)
            if not (letter.is_due and outbox.channel_to(person, CHANNELS)):
                outbox.remove(message)
                return None
            if not (channel := outbox.channel_to(person, gateways)):  # another process may have the gateway
                fault = _("This kind of message is not set up yet.")
                outbox.put(replace(message, state="waiting", fault=fault, due=time.time() + 60))
                return None
            message = replace(
                message,
                state="leaving",
                due=time.time() + _ABANDONED_AFTER_SECONDS,
                run=this_process(),
                channel=channel,
                address=person.contact(channel),
                known=letter.known,
                secret=message.secret or (secrets.token_urlsafe(12) if person.role == "seller" else None),
                marks=tuple(person.marks) if person.role == "seller" else (),
            )
            outbox.put(message)
        return message, person, day, letter

    def _deliver(
        self, message: Message, person: Person, day: Day, letter: Letter, down: dict[Channel, GatewayDown]
    ) -> None:
        """`down` has the gateways that have failed in this round, so that nobody waits for them again."""
        assert message.channel
        channel, link = message.channel, self._link_of(person, day, message.secret)
        with speaking(person.language or message.language):
            subject, body = str(letter.subject), self._body(letter, person, channel, link)
        tried = replace(message, subject=subject, body=body, tries=message.tries + 1, run="", at=self.now())
        try:
            address = required_address(channel, message.address)
            if (gateway := self.gateways().get(channel)) is None:
                raise NotDelivered(_("This kind of message is not set up yet."))
            if channel in down:
                raise down[channel]
            gateway.deliver(address, subject, body)
            tried = replace(tried, state="sent", fault="")
        except InputError as error:
            tried = replace(tried, state="failed", fault=error.text)
        except NotDelivered as error:
            down |= {channel: error} if isinstance(error, GatewayDown) else {}
            pause = _SECONDS_BETWEEN_TRIES[min(message.tries, len(_SECONDS_BETWEEN_TRIES) - 1)]
            tried = replace(tried, state="waiting", fault=error.text, due=time.time() + pause)
        with self.writing() as ledger:
            if (outbox := Outbox(ledger)).where("id = ? AND state = 'leaving'", message.id):  # unless forgotten since
                outbox.put(tried)
        if tried.is_told and link and person.role == "broker":
            self.note_link_in_use(Holder("broker", person.name), day)

    def _link_of(self, person: Person, day: Day, secret: str | None = None) -> str | None:
        if person.role == "truck":
            return self.driver_link(day, person.name)
        if person.role == "broker":
            return self.broker_link(day, person.name)
        address = phone_address(self.store, from_outside=True)
        return address and f"{address}{LINKS_PATH}{STOP_PATH}/{secret}"

    def _body(self, letter: Letter, person: Person, channel: Channel, link: str | None) -> str:
        signature = self.message_preferences().signature
        if person.role == "seller":
            asking = _("To stop these notices, reply STOP or tell our office.")
            return letter.body(channel, _("To stop these notices: {link}", link=link) if link else asking, signature)
        if not (link and letter.work):
            return letter.body(channel, "", signature)
        if person.role == "truck":
            return letter.body(channel, _("Your day: {link}", link=link), signature, is_brief=channel == "sms")
        return letter.body(channel, _("Accept or refuse here: {link}", link=link), signature, is_brief=channel == "sms")


def _person(day: Day, holder: Holder) -> Person | None:
    return people_of(day).get((holder.role, holder.named(day.setup.names.to_ids).name))


def _is_due(message: Message) -> bool:
    if message.state == "leaving":
        return message.due <= time.time() or not is_alive(message.run)
    return message.state == "waiting" and message.due <= time.time()
