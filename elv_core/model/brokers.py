"""What brokers ask for a car."""

from dataclasses import dataclass, replace
from functools import cached_property

from elv_core.model.cars import Car


@dataclass(frozen=True)
class Rate:
    broker: str
    postal_prefix: str  # upper case, with no space; empty covers every place
    price: float


@dataclass(frozen=True)
class Offer:
    broker: str | None  # None for the price on the car's own row
    price: float


def adjusted_price(price: float, dollars: float = 0.0, percent: float = 0.0) -> float:
    return max(0.0, price * (1 + percent / 100) + dollars)


@dataclass(frozen=True)
class RateCard:
    rates: tuple[Rate, ...] = ()
    switched_off: frozenset[str] = frozenset()

    @property
    def brokers(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(rate.broker for rate in self.rates))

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

    def offer(self, car: Car, broker: str | None = None) -> Offer | None:
        """The named broker's price; with none named, the price on the car's row, else the cheapest."""
        if broker is None and car.broker_price is not None:
            return Offer(None, car.broker_price)
        return next((offer for offer in self.offers(car.postal_code) if broker in (None, offer.broker)), None)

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
