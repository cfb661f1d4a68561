"""What brokers ask for a car."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from elv_core.model.cars import Car

BrokerLanguage = Literal["en", "fr"]


@dataclass(frozen=True)
class Rate:
    broker: str
    postal_prefix: str  # upper case, with no space; empty covers every place
    price: float


@dataclass(frozen=True)
class Offer:
    broker: str | None  # None for a price on the car's own row that names no broker
    price: float


@dataclass(frozen=True)
class Contact:
    email: str = ""
    phone: str = ""


def adjusted_price(price: float, dollars: float = 0.0, percent: float = 0.0) -> float:
    return max(0.0, price * (1 + percent / 100) + dollars)


@dataclass(frozen=True)
class RateCard:
    rates: tuple[Rate, ...] = ()
    switched_off: frozenset[str] = frozenset()
    languages: tuple[tuple[str, BrokerLanguage], ...] = ()  # of the brokers who have one of their own
    contacts: tuple[tuple[str, Contact], ...] = ()

    @property
    def brokers(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(rate.broker for rate in self.rates))

    def language_of(self, broker: str | None) -> BrokerLanguage | None:
        """For its orders and statements. None means the office's."""
        return next((language for name, language in self.languages if name == broker), None)

    def with_language(self, broker: str, language: BrokerLanguage | None) -> "RateCard":
        others = tuple(pair for pair in self.languages if pair[0] != broker)
        return replace(self, languages=(*others, (broker, language)) if language else others)

    def contact_of(self, broker: str | None) -> Contact:
        """Where its orders go. Empty if the card does not say."""
        return next((contact for name, contact in self.contacts if name == broker), Contact())

    def with_contact(self, broker: str, contact: Contact) -> "RateCard":
        others = tuple(pair for pair in self.contacts if pair[0] != broker)
        return replace(self, contacts=others if contact == Contact() else (*others, (broker, contact)))

    def offers(self, postal_code: str) -> list[Offer]:
        """Each working broker's price for its longest matching prefix, cheapest first."""
        code = postal_code.replace(" ", "")
        prices = {
            rate.broker: rate.price
            for length in range(len(code) + 1)
            for rate in self._by_prefix.get(code[:length], ())
        }
        offers = [Offer(broker, price) for broker, price in prices.items() if broker not in self.switched_off]
        return sorted(offers, key=lambda offer: (offer.price, offer.broker))

    def offer(self, car: Car, broker: str | None = None, refused_by: Collection[str] = ()) -> Offer | None:
        """The named broker's price; with none named, the price on the car's row, else the cheapest."""
        is_willing = car.broker not in self.switched_off and car.broker not in refused_by
        if car.broker_price is not None and broker in (None, car.broker) and is_willing:
            return Offer(car.broker or None, car.broker_price)
        willing = (offer for offer in self.offers(car.postal_code) if offer.broker not in refused_by)
        return next((offer for offer in willing if broker in (None, offer.broker)), None)

    def adjusted(self, broker: str | None, dollars: float = 0.0, percent: float = 0.0) -> "RateCard":
        """The card with one broker's prices changed, or all of them."""
        rates = tuple(
            replace(rate, price=adjusted_price(rate.price, dollars, percent)) if broker in (None, rate.broker) else rate
            for rate in self.rates
        )
        return replace(self, rates=rates)

    @cached_property
    def _by_prefix(self) -> dict[str, list[Rate]]:
        rates: dict[str, list[Rate]] = {}
        for rate in self.rates:
            rates.setdefault(rate.postal_prefix, []).append(rate)
        return rates
