"""The dealer book. It only ever fills what a row of a list leaves out."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Literal

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.cars import Car, Place, Size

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


@dataclass(frozen=True)
class DealerBook:
    dealers: tuple[Dealer, ...] = ()
    sizes: Mapping[str, Size] = field(default_factory=dict)  # by make and model, as `model_of` gives them
    geocoder: Geocoder | None = None
    addresses: Mapping[str, Found | None] = field(default_factory=dict)  # all that it was asked, by `spelling`

    def matches(self, name: str, postal_code: str = "", address: str = "") -> list[Dealer]:
        """The dealers that a row may mean. Two of one name are told apart by their places."""
        namesakes = self._by_name.get(spelling(name), ()) if self.dealers else ()
        return [dealer for dealer in namesakes if dealer.may_be_at(postal_code, address)]

    def strangers(self, cars: Iterable[Car]) -> list[Dealer]:
        """The dealers of these cars that are not in the book, as their first row describes them."""
        new: dict[tuple[str, str, str], Dealer] = {}
        for car in cars:
            if not car.dealer.isdecimal() and not self.matches(car.dealer, car.postal_code, car.address):
                dealer = Dealer(car.dealer, car.postal_code, car.address, closed=car.closed, phone=car.phone)
                new.setdefault((spelling(car.dealer), car.postal_code, _street_number(car.address)), dealer)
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

    def size_of(self, vehicle: str) -> Size | None:
        return self._sizes_by_spelling.get(spelling(model_of(vehicle)))

    def with_size(self, vehicle: str, size: Size) -> "DealerBook":
        """A make alone says nothing of size, and is not remembered."""
        model = model_of(vehicle)
        others = {name: known for name, known in self.sizes.items() if spelling(name) != spelling(model)}
        return replace(self, sizes=others | {model: size}) if " " in model else self

    @cached_property
    def _by_name(self) -> dict[str, list[Dealer]]:
        dealers: dict[str, list[Dealer]] = {}
        for dealer in self.dealers:
            dealers.setdefault(spelling(dealer.name), []).append(dealer)
        return dealers

    @cached_property
    def _sizes_by_spelling(self) -> dict[str, Size]:
        return {spelling(model): size for model, size in self.sizes.items()}


def model_of(vehicle: str) -> str:
    """The make and model in "2009 Honda Civic, blue"."""
    return " ".join(re.sub(r"\b(?:19[5-9]|20[0-4])\d\b", "", vehicle.partition(",")[0]).split())


@lru_cache(maxsize=4096)
def spelling(text: str) -> str:
    """What is left of a name or an address without its case, accents and punctuation."""
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return " ".join(re.findall(r"\w+", letters)) or text


def _street_number(address: str) -> str:
    return number[0] if (number := re.match(r"\d+", address)) else ""
