"""Everyone whom a sent day concerns, and how each is reached."""

import hashlib
import sqlite3
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal

from elv_core.dealers.book import spelling
from elv_core.language import Language
from elv_core.messages.addresses import Channel, address_in
from elv_core.model.cars import Car
from elv_core.office.days.day import Day
from elv_core.storage.documents import load_document

Role = Literal["truck", "broker", "seller"]
SellerNotices = Literal["off", "mail", "mail or sms"]
PREFERENCES = ("messages", "preferences")


@dataclass(frozen=True)
class Preferences:
    """The field names are its stored form."""

    seller_notices: SellerNotices = "off"
    signature: str = ""  # the office's name and phone


@dataclass(frozen=True)
class Person:
    role: Role
    id: str  # outlasts a rename
    name: str
    email: str = ""
    phone: str = ""
    language: Language | None = None  # None: the office's
    car_ids: tuple[int, ...] = ()  # a seller's

    def contact(self, channel: Channel) -> str:
        return self.email if channel == "mail" else self.phone

    def channel_among(self, channels: Collection[Channel]) -> Channel | None:
        """A driver is on the road, and the others are at a desk. An address that cannot be used comes last."""
        order: tuple[Channel, ...] = ("sms", "mail") if self.role == "truck" else ("mail", "sms")
        given = [channel for channel in order if channel in channels and self.contact(channel)]
        return min(given, key=lambda channel: not address_in(channel, self.contact(channel)), default=None)

    @property
    def marks(self) -> list[str]:
        return marks_of(self.name, self.email, self.phone)


def preferences_in(connection: sqlite3.Connection) -> Preferences:
    return load_document(connection, *PREFERENCES, Preferences).value


def marks_of(name: str, email: str, phone: str) -> list[str]:
    """What a seller who wants no notices is known by, even once he is forgotten. Any one of them is enough."""
    return [_digest(text) for text in (spelling(name), email.strip().lower(), address_in("sms", phone)) if text]


def seller_id(car: Car) -> str:
    return _digest(f"{spelling(car.dealer)} {car.postal_code}")


def people_of(day: Day) -> dict[tuple[Role, str], Person]:
    """Of every version that was sent, since one who has lost all his cars must hear of it."""
    return {(person.role, person.id): person for person in (*_drivers(day), *_brokers(day), *_sellers(day))}


def _drivers(day: Day) -> Iterator[Person]:
    as_sent = (truck for version in day.sent_versions for truck in version.plan.problem.settings.trucks)
    trucks = {truck.name: truck for truck in (*as_sent, *day.lineup.hired, *day.setup.settings.trucks)}
    for name in dict.fromkeys(name for version in day.sent_versions for name in version.busy_trucks):
        truck, own_id = trucks[name], day.setup.names.to_ids.truck(name)
        yield Person("truck", own_id, name, truck.email or "", truck.phone or "", truck.language)


def _brokers(day: Day) -> Iterator[Person]:
    named = (offer.broker for version in day.sent_versions for offer in version.plan.brokered.values())
    for name in dict.fromkeys(filter(None, named)):
        contact, own_id = day.rates.contact_of(name), day.setup.names.to_ids.broker(name)
        yield Person("broker", own_id, name, contact.email, contact.phone, day.rates.language_of(name))


def _sellers(day: Day) -> Iterator[Person]:
    cars: dict[str, dict[int, Car]] = {}
    for car_id in day.sent.car_ids if day.sent else ():
        if not (booking := day.book[car_id].booking).is_sample:
            cars.setdefault(seller_id(booking.car), {})[car_id] = booking.car
    for own_id, own in cars.items():
        email, phone = max(car.email for car in own.values()), max(car.phone for car in own.values())
        yield Person("seller", own_id, next(iter(own.values())).dealer, email, phone, car_ids=tuple(own))


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=10).hexdigest()
