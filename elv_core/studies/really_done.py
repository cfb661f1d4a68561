"""What was really done on a past day, from the list's `actual_cost` and `collected_by`."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from elv_core.model.cars import Car
from elv_core.model.settings import Settings

_OWN_FLEET = re.compile(r"(?:(?:our|own) )*(?:own|us|nous|fleet|flotte|internal|interne|(?:truck|camion) ?#?\d*)")


@dataclass(frozen=True)
class Actual:
    """A figure is None unless every car of the day has it: part of a day cannot be set against a whole plan."""

    cost: float | None
    own_cars: Mapping[str, int] | None  # by the name in `collected_by`
    brokered: Mapping[str, int] | None

    @property
    def own_count(self) -> int | None:
        return None if self.own_cars is None else sum(self.own_cars.values())


def actual_of(cars: Sequence[Car], settings: Settings) -> Actual | None:
    """None where the list says nothing of what was done."""
    costs = [car.actual_cost for car in cars if car.actual_cost is not None]
    carriers = [car.collected_by for car in cars if car.collected_by]
    if not costs and not carriers:
        return None
    cost = sum(costs) if len(costs) == len(cars) else None
    if len(carriers) < len(cars):
        return Actual(cost, None, None)
    trucks = {truck.name.casefold(): truck.name for truck in settings.trucks}
    counts = Counter(trucks.get(carrier.casefold(), carrier) for carrier in carriers)
    own = {name: n for name, n in counts.items() if name.casefold() in trucks or _OWN_FLEET.fullmatch(name.casefold())}
    return Actual(cost, own, {name: n for name, n in counts.items() if name not in own})
