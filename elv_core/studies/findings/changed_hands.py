"""Two plans of one day, and the cars that change hands between them."""

from collections.abc import Mapping
from dataclasses import dataclass

from elv_core.language import _
from elv_core.model.plan import Plan
from elv_core.planning import with_shapes
from elv_core.studies.findings.comparison import Row, against_base, rows_of
from elv_core.studies.study import Study


@dataclass(frozen=True)
class Handover:
    car: int
    before: str
    after: str


@dataclass(frozen=True)
class Pair:
    """Two scenarios' plans of one day, to be seen side by side."""

    day: str  # empty for a list without dates
    names: tuple[str, str]
    plans: tuple[Plan, Plan]


def pair_of(study: Study, day: int, plans: Mapping[int, Plan], scenarios: tuple[int, int]) -> Pair:
    """Two of the day's `plans`, each with the roads of its trips."""
    left, right = scenarios
    return Pair(
        study.days[day].label if study.days[day].date else "",
        (study.brief.label(left), study.brief.label(right)),
        (with_shapes(plans[left]), with_shapes(plans[right])),
    )


def changed_hands(before: Plan, after: Plan) -> list[Handover]:
    """Cars that move between our fleet, a broker and nobody. A move from one of our trucks to another is not one."""
    return [
        Handover(car, _carrier(before, car), _carrier(after, car))
        for car in range(len(before.problem.cars))
        if _holder(before, car) != _holder(after, car)
    ]


def telling_scenario(study: Study) -> int | None:
    """The scenario most worth seeing beside the base: the largest saving, or else the one that moves most cars."""
    rows = rows_of(study)
    changes = against_base(rows)
    if not changes:
        return None

    def interest(row: Row) -> tuple[float, int]:
        return max(0.0, -(changes[row.number].total or 0)), abs(row.figures.own_cars - rows[0].figures.own_cars)

    return max(rows[1:], key=interest).number


def _holder(plan: Plan, car: int) -> tuple[bool, bool, str | None]:
    offer = plan.brokered.get(car)
    return car in plan.carried, offer is not None, offer.broker if offer else None


def _carrier(plan: Plan, car: int) -> str:
    if car in plan.carried:
        return _("Truck {truck}", truck=plan.carried[car].truck)
    if car in plan.brokered:
        return plan.brokered[car].broker or _("Broker")
    return _("Uncollected")
