"""Trucks, yards and brokers are stored by id, and shown by name. An id is the first name that its owner had.

A rename swaps two entries of the table, so ids and names stay one to one, and whatever was never renamed needs none.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from itertools import count

from elv_core.errors import InputError
from elv_core.language import _
from elv_core.model.brokers import Contact, Offer, RateCard
from elv_core.model.cars import Car
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck
from elv_core.model.trips import Trip

Pairs = tuple[tuple[str, str], ...]  # of an id and its name


@dataclass(frozen=True)
class Names:
    """Each method gives its argument with names in the place of ids. `to_ids` does the reverse."""

    trucks: Pairs = ()
    yards: Pairs = ()
    brokers: Pairs = ()

    def __bool__(self) -> bool:
        return any(one != other for one, other in (*self.trucks, *self.yards, *self.brokers))

    @property
    def to_ids(self) -> "Names":
        return Names(*(tuple((name, own) for own, name in pairs) for pairs in (self.trucks, self.yards, self.brokers)))

    def after_settings(self, old: Settings, new: Settings) -> "Names":
        """Where as many names go as come, in the same order and for trucks of the same sizes, they were renamed."""
        sizes = ({truck.name: truck.capacity for truck in settings.trucks} for settings in (old, new))
        places = ({yard.name: (yard.postal_code, yard.latitude) for yard in settings.yards} for settings in (old, new))
        return replace(self, trucks=_followed(self.trucks, *sizes), yards=_followed(self.yards, *places))

    def after_rates(self, old: RateCard, new: RateCard) -> "Names":
        """A broker was renamed if another name has taken over exactly his prices."""
        prices = (
            {
                broker: frozenset((rate.postal_prefix, rate.price) for rate in card.rates if rate.broker == broker)
                for broker in card.brokers
            }
            for card in (old, new)
        )
        return replace(self, brokers=_followed(self.brokers, *prices))

    def truck(self, truck: str) -> str:
        return dict(self.trucks).get(truck, truck)

    def yard(self, yard: str) -> str:
        return dict(self.yards).get(yard, yard)

    def broker(self, broker: str) -> str:
        return dict(self.brokers).get(broker, broker)

    def offer(self, offer: Offer) -> Offer:
        return replace(offer, broker=offer.broker and self.broker(offer.broker))

    def car(self, car: Car) -> Car:
        return replace(car, broker=self.broker(car.broker)) if car.broker else car

    def trip(self, trip: Trip) -> Trip:
        return replace(trip, truck=self.truck(trip.truck))

    def fleet(self, trucks: tuple[Truck, ...]) -> tuple[Truck, ...]:
        return tuple(
            truck.changed(name=self.truck(truck.name), yard=truck.yard and self.yard(truck.yard)) for truck in trucks
        )

    def choices(self, choices: Choices) -> Choices:
        return replace(
            choices,
            on_truck={car: self.truck(truck) for car, truck in choices.on_truck.items()},
            on_broker={car: broker and self.broker(broker) for car, broker in choices.on_broker.items()},
            locked=tuple(map(self.trip, choices.locked)),
            trucks_out=frozenset(map(self.truck, choices.trucks_out)),
            sent={car: truck and self.truck(truck) for car, truck in choices.sent.items()},
            free_at={self.truck(truck): minute for truck, minute in choices.free_at.items()},
            breaks_taken={self.truck(truck): starts for truck, starts in choices.breaks_taken.items()},
            ordered={car: self.offer(offer) for car, offer in choices.ordered.items()},
            refused={car: frozenset(map(self.broker, brokers)) for car, brokers in choices.refused.items()},
            placed_with={car: self.broker(broker) for car, broker in choices.placed_with.items()},
        )

    def plan(self, plan: Plan) -> Plan:
        if not self:
            return plan
        problem, settings = plan.problem, plan.problem.settings
        yards = [yard.changed(name=self.yard(yard.name)) for yard in settings.yards]
        problem = replace(
            problem,
            cars=tuple(map(self.car, problem.cars)),
            settings=settings.changed(yards=yards, trucks=self.fleet(settings.trucks)),
            rates=renamed_brokers(problem.rates, self.broker),
            choices=self.choices(problem.choices),
        )
        return replace(plan, problem=problem, trips=tuple(map(self.trip, plan.trips)))


def renamed_brokers(card: RateCard, rename: Callable[[str], str]) -> RateCard:
    return replace(
        card,
        rates=tuple(replace(rate, broker=rename(rate.broker)) for rate in card.rates),
        switched_off=frozenset(map(rename, card.switched_off)),
        languages=tuple((rename(broker), language) for broker, language in card.languages),
        contacts=tuple((rename(broker), contact) for broker, contact in card.contacts),
    )


def with_broker_renamed(card: RateCard, old: str, new: str) -> RateCard:
    """Saved in this one step, it keeps his orders, his statements and his link."""
    if not (new := " ".join(new.split())):
        raise InputError(_("Give the broker a name."))
    if any(other.casefold() == new.casefold() for other in card.brokers if other != old):
        raise InputError(_('There is already a broker named "{name}".', name=new))
    card = card.with_contact(new, Contact()).with_language(new, None) if new != old else card  # of one long gone
    return renamed_brokers(card, lambda name: new if name == old else name)


def _followed(pairs: Pairs, before: Mapping[str, Hashable], after: Mapping[str, Hashable]) -> Pairs:
    """`before` and `after` give, for each name, what a mere rename leaves as it is."""
    ids = {name: own for own, name in pairs}
    gone, come = [name for name in before if name not in after], [name for name in after if name not in before]

    def swap(one: str, other: str) -> None:
        ids[one], ids[other] = ids.get(other, other), ids.get(one, one)

    if [before[name] for name in gone] == [after[name] for name in come]:
        for old, new in zip(gone, come, strict=True):
            if new in ids:  # its earlier owner's days must not pass for those of the one renamed
                swap(new, next(spare for n in count(2) if (spare := f"{new} ({n})") not in {*ids, *before, *after}))
            swap(old, new)
    else:
        ids.update({name: ids.get(name, name) for name in gone})
    return tuple(sorted((own, name) for name, own in ids.items()))
