"""The saved outbox: who has yet to be told, and what each was told."""

import datetime
import json
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from elv_core.language import Language, current_language
from elv_core.language.storing import StoredText
from elv_core.messages.addresses import Channel, address_in
from elv_core.messages.gateways import gateways_of
from elv_core.office.days.day import Day
from elv_core.office.entries import DayKey
from elv_core.office.ledger import Ledger
from elv_core.office.telling.letters import Known, letter_to
from elv_core.office.telling.people import Person, Role, people_of, preferences_in
from elv_core.storage.codec import from_json, to_text

State = Literal["waiting", "leaving", "sent", "by_hand", "failed"]  # one that has failed is no longer tried
UNSETTLED = "state IN ('waiting', 'leaving', 'failed')"  # as the table's index has it
_IN_COLUMNS = ("id", "day", "role", "holder", "state", "due", "secret")


@dataclass(frozen=True, kw_only=True)
class Message:
    """The field names are its stored form."""

    id: int = 0
    day: int  # its row
    role: Role
    holder: str  # as `Person.id`
    state: State = "waiting"
    due: float = 0  # of its next try, in seconds of real time. While it is leaving: when it counts as abandoned
    secret: str | None = None  # of a seller's link that stops his notices
    since: int  # the version that first had this news
    language: Language  # the office's, at the time
    channel: Channel | None = None
    address: str = ""
    subject: str = ""
    body: str = ""
    known: Known | None = None
    marks: tuple[str, ...] = ()  # as `Person.marks`
    tries: int = 0
    fault: StoredText = ""  # of the last try
    run: str = ""  # names the process that is delivering it
    at: datetime.datetime | None = None  # of the last try

    @property
    def is_told(self) -> bool:
        return self.state in ("sent", "by_hand")

    def is_for(self, person: Person) -> bool:
        return (self.role, self.holder) == (person.role, person.id)


class Outbox:
    """Within the ledger's transaction."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._connection = ledger, ledger.connection

    def where(self, condition: str, *values: object) -> list[Message]:
        query = f"SELECT {', '.join(_IN_COLUMNS)}, body FROM messages WHERE {condition} ORDER BY id"
        rows = self._connection.execute(query, values)
        return [from_json(json.loads(row[-1]) | dict(zip(_IN_COLUMNS, row, strict=False)), Message) for row in rows]

    def of_day(self, day: Day) -> list[Message]:
        return self.where("day = (SELECT id FROM days WHERE link = ?)", day.link)

    def key_of(self, message: Message) -> DayKey:
        return self._ledger.keys("id = ?", message.day)[0]

    def put(self, message: Message) -> None:
        self._connection.execute(
            f"REPLACE INTO messages ({', '.join(_IN_COLUMNS)}, body) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            (
                message.id or None,
                *(getattr(message, column) for column in _IN_COLUMNS[1:]),
                to_text(message, Message, without=set(_IN_COLUMNS)),
            ),
        )

    def remove(self, message: Message) -> None:
        self._connection.execute("DELETE FROM messages WHERE id = ?", (message.id,))

    def has_stopped(self, marks: Collection[str]) -> bool:
        query = "SELECT 1 FROM stopped_notices WHERE mark IN (SELECT value FROM json_each(?))"
        return self._connection.execute(query, (json.dumps(list(marks)),)).fetchone() is not None

    def set_stopped(self, marks: Collection[str], is_stopped: bool) -> None:
        change = (
            "REPLACE INTO stopped_notices VALUES (?)" if is_stopped else "DELETE FROM stopped_notices WHERE mark = ?"
        )
        self._connection.executemany(change, [(mark,) for mark in marks])

    def channel_to(self, person: Person, channels: Collection[Channel]) -> Channel | None:
        """None for one who cannot be told, or is not to be."""
        if person.role != "seller":
            return person.channel_among(channels)
        notices = preferences_in(self._connection).seller_notices
        if notices == "off" or self.has_stopped(person.marks):
            return None
        # A seller's number may well be a switchboard's, which is no fault to show.
        allowed = (channel for channel in channels if channel == "mail" or notices == "mail or sms")
        return person.channel_among([channel for channel in allowed if address_in(channel, person.contact(channel))])

    def news_to_queue(self, day: Day, *, follow_up: bool = False) -> list[Message]:
        """For everyone who has news. A `follow_up` is only for the sellers who were already given an hour."""
        if day.is_past or not day.sent or not (channels := gateways_of(self._ledger.file.parent)):
            return []
        messages, queued = self.of_day(day), []
        for person in people_of(day).values():
            own = [message for message in messages if message.is_for(person)]
            if follow_up and not (person.role == "seller" and own and all(message.is_told for message in own)):
                continue
            if not (channel := self.channel_to(person, channels)):
                continue
            if pending := next((message for message in own if message.state in ("waiting", "failed")), None):
                queued.append(replace(pending, state="waiting", due=0))
            # Whether one that is leaving will arrive is not known yet.
            elif (own and not own[-1].is_told) or letter_to(person, day, known_from(own), day.sent.number).is_due:
                new = self.new_message(day, person)
                queued.append(replace(new, channel=channel, language=own[-1].language if follow_up else new.language))
        return queued

    def queue_news(self, day: Day, *, follow_up: bool = False) -> None:
        for message in self.news_to_queue(day, follow_up=follow_up):
            self.put(message)

    def new_message(self, day: Day, person: Person) -> Message:
        assert day.sent
        (row,) = self._connection.execute("SELECT id FROM days WHERE link = ?", (day.link,)).fetchone()
        return Message(day=row, role=person.role, holder=person.id, since=day.sent.number, language=current_language())


def known_from(messages: Collection[Message]) -> Known | None:
    """Given one person's messages of a day, in order."""
    told = [message.known for message in messages if message.is_told]
    return told[-1] if told else None
