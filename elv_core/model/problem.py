"""One day's whole input: all that a solver or the checker needs."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from elv_core.model.brokers import Offer, RateCard, adjusted_price
from elv_core.model.cars import Car, Place
from elv_core.model.choices import Choices
from elv_core.model.settings import Settings, Truck
from elv_core.model.timing import Timing, timing_of
from elv_core.model.travel import TravelTable
from elv_core.model.trips import Load


@dataclass(frozen=True)
class ComingDay:
    """A later working day, as forecast when today's cars were chosen."""

    date: datetime.date
    booked: int  # the cars that are known for it, apart from those that wait today
    waiting: float  # how many of those that wait today it is expected to take
    unknown: float  # how many cars not yet bought it is expected to take
    time_use: float  # the share of the trucks' shifts expected to be spent at work


@dataclass(frozen=True, eq=False)
class Problem:
    cars: tuple[Car, ...]
    settings: Settings
    table: TravelTable
    yard_places: tuple[Place | None, ...]
    rates: RateCard = field(default_factory=RateCard)
    choices: Choices = field(default_factory=Choices)
    warnings: tuple[str, ...] = ()  # about places and roads, to show with any plan
    date: datetime.date | None = None  # given where cars may wait, as their own dates then differ
    coming_days: tuple[ComingDay, ...] = ()  # what the choice of who waits rests on

    @cached_property
    def trucks(self) -> dict[str, Truck]:
        """Today's working trucks, by name."""
        return {truck.name: truck for truck in self.settings.working_trucks}

    @cached_property
    def places(self) -> tuple[Place | None, ...]:
        """The place of each node of the travel table."""
        return (*(car.place for car in self.cars), *self.yard_places)

    @cached_property
    def timing(self) -> Timing:
        return timing_of(self.cars, self.settings, self.table, self.choices.margin_waived)

    @cached_property
    def offers(self) -> tuple[Offer | None, ...]:
        """What brokering each car costs, surcharge included. None where it must go on a truck."""
        return tuple(self._offer(car) for car in range(len(self.cars)))

    def _offer(self, car: int) -> Offer | None:
        if car in self.choices.ordered:
            return self.choices.ordered[car]
        if car in self.choices.off_brokers or car in self.choices.on_truck:
            return None
        if car in self.choices.short_notice and car not in self.choices.on_broker:
            return None
        broker = self.choices.on_broker.get(car, self.choices.placed_with.get(car))
        offer = self.rates.offer(self.cars[car], broker, self.choices.refused.get(car, ()))
        return offer and Offer(offer.broker, adjusted_price(offer.price, self.settings.rules.broker_surcharge))

    def may_carry(self, truck: str, car: int) -> bool:
        """Whether the dispatcher's choices let this truck take this car."""
        choices = self.choices
        elsewhere = car in choices.cancelled or car in choices.waiting or car in choices.on_broker
        return not elsewhere and choices.on_truck.get(car, truck) == truck

    @property
    def prices_moves(self) -> bool:
        return bool(self.choices.sent and self.settings.rules.move_price)

    def move_price(self, car: int, truck: str | None) -> float:
        """What is charged for giving the car to this truck, or with None to no truck, if it was sent out otherwise."""
        return self.settings.rules.move_price if self._movable.get(car, truck) != truck else 0.0

    @cached_property
    def _movable(self) -> dict[int, str | None]:
        """The sent cars whose carrier is the planner's to keep or change. A move that is forced has no price."""
        choices = self.choices
        settled = {*choices.set_aside, *choices.on_truck, *choices.on_broker}
        settled.update(car for trip in choices.locked for car in trip.load)
        carriers = {None, *self.trucks} - choices.trucks_out
        return {car: truck for car, truck in choices.sent.items() if car not in settled and truck in carriers}

    def only(self, cars: Sequence[int]) -> "Problem":
        """The day with these cars alone, numbered in this order. They must include those of the locked trips."""
        nodes = [*cars, *range(len(self.cars), len(self.table.km))]
        legs = np.ix_(nodes, nodes)
        return replace(
            self,
            cars=tuple(self.cars[car] for car in cars),
            table=TravelTable(self.table.km[legs], self.table.exact_minutes[legs], self.table.source),
            choices=self.choices.renumbered({car: place for place, car in enumerate(cars)}),
        )

    def yard_node(self, truck: Truck) -> int:
        names = [yard.name for yard in self.settings.yards]
        return len(self.cars) + (names.index(truck.yard) if truck.yard else 0)

    def legs(self, truck: Truck, load: Load) -> list[tuple[int, int]]:
        """The pairs of nodes that a trip drives between, from the yard and back."""
        yard = self.yard_node(truck)
        return list(zip((yard, *load), (*load, yard), strict=True))

    def unloading_minutes(self, load: Load) -> int:
        return self.settings.rules.unloading_minutes_per_car * len(load)

    def loading_minutes(self, car: int) -> int:
        own, rules = self.cars[car], self.settings.rules
        if own.loading_minutes is not None:
            return own.loading_minutes
        return rules.loading_minutes + (0 if own.towable else rules.untowable_extra_minutes)
