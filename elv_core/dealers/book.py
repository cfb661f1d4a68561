"""The dealer book. It only ever fills what a row of a list leaves out."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

from elv_core.dealers.hours import Hours, merged
from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.cars import Car, Place, Size, SizeSource
from elv_core.roads.postal import locate
from elv_core.vehicles.recognition import Vehicle, recognise

Service = Literal["nominatim", "photon"]


@dataclass(frozen=True)
class Dealer:
    name: str
    postal_code: str = ""
    address: str = ""
    pin: Place | None = None  # where the lot is, when that is known better than by the postal code
    opens: int | None = None
    closes: int | None = None
    closed: tuple[tuple[int, int], ...] = ()
    phone: str = ""
    notes: str = ""
    email: str = ""
    leeway_days: int | None = None  # how long after its date a car may usually wait
    week: tuple[Hours | None, ...] = ()  # from Monday, with None for a closed day; empty if all days are alike

    @property
    def closed_weekdays(self) -> tuple[int, ...]:
        return tuple(weekday for weekday, hours in enumerate(self.week) if hours is None)

    def hours_on(self, date: datetime.date | None) -> Hours | None:
        """None if it is closed that day. The usual hours fill what the weekday's leave out."""
        day = self.week[date.weekday()] if date and self.week else Hours()
        return day and Hours(
            self.opens if day.opens is None else day.opens,
            self.closes if day.closes is None else day.closes,
            day.closed or self.closed,
        )

    def may_be_at(self, postal_code: str, address: str) -> bool:
        """Whether nothing of this place contradicts the dealer's own."""
        if postal_code and self.postal_code:
            same_code = self.postal_code.startswith(postal_code) or postal_code.startswith(self.postal_code)
            return same_code and len({_street_number(address), _street_number(self.address)} - {""}) < 2
        if address and self.address:
            shorter, longer = sorted((spelling(address), spelling(self.address)), key=len)
            return f"{longer} ".startswith(f"{shorter} ")
        return not (postal_code and self.address)


@dataclass(frozen=True)
class Geocoder:
    service: Service
    url: str


@dataclass(frozen=True)
class Found:
    """A geocoder's answer about an address."""

    place: Place
    postal_code: str
    label: str  # the address as the geocoder knows it
    is_door: bool = False  # or else some point of the street, which may be kilometres long
    street: str = ""


@dataclass(frozen=True)
class DealerBook:
    dealers: tuple[Dealer, ...] = ()
    sizes: Mapping[str, Size] = field(default_factory=dict)  # the office's corrections, by make and model
    geocoder: Geocoder | None = None
    addresses: Mapping[str, Found | None] = field(default_factory=dict)  # all that it was asked, by `spelling`
    length_service: str = ""  # the address of Transport Canada's lengths, once the office has turned them on
    lengths: Mapping[str, int | None] = field(default_factory=dict)  # all that it was asked, in cm, by `length_key`

    def matches(self, name: str, postal_code: str = "", address: str = "") -> list[Dealer]:
        """The dealers that a row may mean. Two of one name are told apart by their places."""
        namesakes = self._by_name.get(spelling(name), ()) if self.dealers else ()
        return [dealer for dealer in namesakes if dealer.may_be_at(postal_code, address)]

    def on_date(self, car: Car, date: datetime.date) -> Car | None:
        """The car with its window on another day. None if its dealer is closed then, or for all of that window."""
        known = self.matches(car.dealer, car.postal_code, car.address)
        if len(known) != 1 or not known[0].week or date == car.date:
            return car
        first, then = known[0].hours_on(car.date), known[0].hours_on(date)
        if then is None or then == first:
            return car if then else None
        # An end that was only the dealer's own moves with the dealer's hours. One that was agreed can only shrink.
        opens, closes = car.opens, car.closes
        if then.opens is not None:
            opens = then.opens if first and opens == first.opens else max(opens, then.opens)
        if then.closes is not None:
            closes = then.closes if first and closes == first.closes else min(closes, then.closes)
        own = (span for span in car.closed if not first or span not in first.closed)
        closed = merged(span for span in (*own, *then.closed) if span[0] < closes and opens < span[1])
        is_shut = opens >= closes or any(start <= opens and closes <= end for start, end in closed)
        return None if is_shut else replace(car, opens=opens, closes=closes, closed=closed)

    def strangers(self, cars: Iterable[Car]) -> list[Dealer]:
        """The dealers of these cars that are not in the book, as their first row describes them."""
        new: dict[tuple[str, str, str], Dealer] = {}
        for car in cars:
            if not car.dealer.isdecimal() and not self.matches(car.dealer, car.postal_code, car.address):
                code = "" if is_only_on_street(car) else car.postal_code
                dealer = Dealer(car.dealer, code, car.address, closed=car.closed, phone=car.phone, email=car.email)
                new.setdefault((spelling(car.dealer), code, _street_number(car.address)), dealer)
        return list(new.values())

    def with_dealers(self, dealers: Iterable[Dealer]) -> "DealerBook":
        """Each is added, or brings up to date the one dealer that it matches."""
        entries = dict(zip(self.dealers, self.dealers, strict=True))
        for dealer in dealers:
            known = [
                old
                for old in self.matches(dealer.name, dealer.postal_code, dealer.address)
                if dealer.may_be_at(old.postal_code, old.address)
            ]
            old = known[0] if len(known) == 1 else dealer
            entries[old] = replace(old, **{name: news for name, news in vars(dealer).items() if news or news == 0})
        return replace(self, dealers=tuple(sorted(entries.values(), key=lambda dealer: spelling(dealer.name))))

    def edited(self, before: Sequence[Dealer], after: Sequence[Dealer]) -> "DealerBook":
        """One person's change, beside whatever others have changed since in other entries."""
        seen = set(before)
        others, gone = [dealer for dealer in self.dealers if dealer not in seen], seen - set(self.dealers)
        if gone - set(after):
            raise InputError(
                _("Someone else has just changed this dealer. Reload the page, and make your change again.")
            )
        return replace(
            self, dealers=tuple(dict.fromkeys([*(dealer for dealer in after if dealer not in gone), *others]))
        )

    def with_pin(self, car: Car, place: Place) -> "DealerBook":
        """A car that has only coordinates may be at another lot of the dealer, and teaches nothing."""
        pinned = Dealer(car.dealer, car.postal_code, car.address, place)
        return self.with_dealers([pinned]) if car.postal_code or car.address else self

    def with_answer(self, address: str, found: Found | None) -> "DealerBook":
        return replace(self, addresses={**self.addresses, spelling(address): found})

    def with_geocoder(self, geocoder: Geocoder | None) -> "DealerBook":
        """What was found stays, so that no saved list loses its places. What was not is asked again."""
        found = {address: answer for address, answer in self.addresses.items() if answer}
        return replace(self, geocoder=geocoder, addresses=found)

    def size_of(self, vehicle: Vehicle) -> tuple[Size, SizeSource]:
        """For a car whose list gives none. Any car fits in a large car's place."""
        if self.sizes:
            any_body = replace(vehicle, is_hatchback=False)
            for scope in ((vehicle.key, vehicle.size), (vehicle.key, None), (any_body.key, None)):
                if size := self._sizes_by_scope.get(scope):
                    return size, SizeSource.OFFICE
        if self.length_service and (length_cm := self.lengths.get(length_key(vehicle))):
            return Size.of_length(length_cm / 100), SizeSource.TRANSPORT_CANADA
        return (size, SizeSource.TABLE) if (size := vehicle.size) else (Size.LARGE, SizeSource.ASSUMED)

    def with_size(self, vehicle: str, size: Size) -> "DealerBook":
        """The office's correction, for that model in any year, colour and spelling.

        But a 2004 RAV4 that is called small must not shrink the longer ones that came later. Its year is then kept,
        and the correction holds for the years that the table gives the same size.
        """
        named = recognise(vehicle)
        if not named.names_a_model:
            return self
        name = named.name
        if recognise(name).key != named.key:  # it fits several models
            name = vehicle
        elif named.size and (longest := recognise(name).size) and max(_rank(size), _rank(named.size)) < _rank(longest):
            name = f"{named.year} {name}"
        replaced = {_scope(name), _scope(vehicle)}
        others = {other: known for other, known in self.sizes.items() if _scope(other) not in replaced}
        return replace(self, sizes=others | {name: size})

    def with_sizes_edited(self, before: Mapping[str, Size], after: Mapping[str, Size]) -> "DealerBook":
        """One person's change to the corrections, beside whatever others have changed since."""
        book = replace(
            self, sizes={model: size for model, size in self.sizes.items() if model in after or model not in before}
        )
        for model, size in after.items():
            if before.get(model) is size:
                continue
            if not recognise(model).names_a_model:
                raise InputError(_('"{vehicle}" names no model. Write it as in Honda Civic.', vehicle=model))
            book = book.with_size(model, size)
        return book

    def with_length(self, vehicle: Vehicle, length_cm: int | None) -> "DealerBook":
        return replace(self, lengths={**self.lengths, length_key(vehicle): length_cm})

    def with_length_service(self, url: str) -> "DealerBook":
        """What was found is kept for the next time that it is on. What was not is asked again."""
        return replace(self, length_service=url, lengths={key: cm for key, cm in self.lengths.items() if cm})

    @cached_property
    def _by_name(self) -> dict[str, list[Dealer]]:
        dealers: dict[str, list[Dealer]] = {}
        for dealer in self.dealers:
            dealers.setdefault(spelling(dealer.name), []).append(dealer)
        return dealers

    @cached_property
    def _sizes_by_scope(self) -> dict[tuple[str, Size | None], Size]:
        """Of two spellings of one model, the larger size counts."""
        smallest_first = sorted(self.sizes.items(), key=lambda entry: _rank(entry[1]))
        return {_scope(name): size for name, size in smallest_first if recognise(name).key}


def is_only_on_street(car: Car) -> bool:
    """A geocoder found its street and not its door, so its place and its postal code may be kilometres off."""
    return car.place is not None and car.place.approximate and car.place != locate(car.postal_code)


def length_key(vehicle: Vehicle) -> str:
    return f"{vehicle.year} {vehicle.key}"


@lru_cache(maxsize=4096)
def spelling(text: str) -> str:
    """What is left of a name or an address without its case, accents and punctuation."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return " ".join(re.findall(r"\w+", letters)) or text


def _scope(corrected: str) -> tuple[str, Size | None]:
    """The model that a correction is for and, if it names a year, the table's size for that year."""
    vehicle = recognise(corrected)
    return vehicle.key, vehicle.size if vehicle.year else None


def _rank(size: Size) -> int:
    return list(Size).index(size)


def _street_number(address: str) -> str:
    return number[0] if (number := re.match(r"\d+", address)) else ""
