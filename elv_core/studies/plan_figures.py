"""All that a study keeps of a plan's results. Figures add up over days."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from elv_core.model.plan import Plan
from elv_core.model.risk import risk_of
from elv_core.model.settings import Rules

# An assumption: a diesel tow truck that burns 30 L in 100 km, at 2.7 kg of CO2 a litre.
CO2_KG_PER_KM = 0.81


@dataclass(frozen=True)
class Figures:
    trips_by_truck: Mapping[str, int]
    cars_by_truck: Mapping[str, int]
    brokered: int
    uncollected: int
    km: float
    trip_cost: float
    broker_cost: float
    idle_cost: float
    busy_minutes: int
    idle_minutes: int
    gap: float  # the most by which the best possible total can be lower
    proven: bool
    holds: float | None = None  # the share of simulated days with no late car and no overtime

    @classmethod
    def of(cls, plan: Plan) -> "Figures":
        routes = plan.routes
        return cls(
            trips_by_truck={truck: len(loads) for truck, loads in routes.items()},
            cars_by_truck={truck: sum(map(len, loads)) for truck, loads in routes.items()},
            brokered=len(plan.brokered),
            uncollected=len(plan.uncollected),
            km=plan.km,
            trip_cost=plan.cost.trips,
            broker_cost=plan.cost.brokers,
            idle_cost=plan.cost.idle_cost,
            busy_minutes=sum(trip.busy_minutes for trip in plan.trips),
            idle_minutes=plan.cost.idle_minutes,
            gap=plan.cost.total if plan.gap is None else plan.gap,  # with no bound, all that is known is total ≥ 0
            proven=plan.status == "optimal",
            holds=1 - risk_of(plan).any_trouble,
        )

    @classmethod
    def summed(cls, days: Sequence["Figures"]) -> "Figures":
        holds = [day.holds for day in days if day.holds is not None]
        return cls(
            trips_by_truck=add_counts(day.trips_by_truck for day in days),
            cars_by_truck=add_counts(day.cars_by_truck for day in days),
            brokered=sum(day.brokered for day in days),
            uncollected=sum(day.uncollected for day in days),
            km=sum(day.km for day in days),
            trip_cost=sum(day.trip_cost for day in days),
            broker_cost=sum(day.broker_cost for day in days),
            idle_cost=sum(day.idle_cost for day in days),
            busy_minutes=sum(day.busy_minutes for day in days),
            idle_minutes=sum(day.idle_minutes for day in days),
            gap=sum(day.gap for day in days),
            proven=all(day.proven for day in days),
            holds=fmean(holds) if days and len(holds) == len(days) else None,
        )

    @property
    def trips(self) -> int:
        return sum(self.trips_by_truck.values())

    @property
    def own_cars(self) -> int:
        return sum(self.cars_by_truck.values())

    @property
    def cars(self) -> int:
        return self.own_cars + self.brokered + self.uncollected

    def keeps(self, rules: Rules) -> bool:
        """Of one day: whether the plan holds as often as the rules ask."""
        return (self.holds or 0) >= rules.holds

    def missed(self, most_brokered: int | None) -> int:
        """Of one day: the cars uncollected, and those sent to brokers beyond what they can take."""
        return self.uncollected + (0 if most_brokered is None else max(0, self.brokered - most_brokered))

    @property
    def cash(self) -> float:
        return self.trip_cost + self.broker_cost

    @property
    def total(self) -> float:
        return self.cash + self.idle_cost

    @property
    def fleet_share(self) -> float:
        return self.own_cars / max(1, self.cars)

    @property
    def time_use(self) -> float:
        return self.busy_minutes / max(1, self.busy_minutes + self.idle_minutes)


def add_counts(counts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    total: Counter[str] = Counter()
    for count in counts:
        total.update(count)
    return dict(total)
