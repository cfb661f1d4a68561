"""Plans of one day side by side, and the cars that change hands between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from elv_core.language import _, ngettext
from elv_core.model.plan import Plan
from elv_core.model.units import dollars
from elv_core.planning import with_shapes
from elv_core.studies.findings.advice import advice_of
from elv_core.studies.findings.comparison import Row, against_base, rows_of
from elv_core.studies.study import Study


@dataclass(frozen=True)
class Handover:
    car: int
    before: str
    after: str


@dataclass(frozen=True)
class Lineup:
    """Some scenarios' plans of one day, to be seen side by side."""

    day: str  # empty for a list without dates
    names: tuple[str, ...]
    plans: tuple[Plan, ...]

    @property
    def ringed(self) -> list[int]:
        """The cars that change hands, where there are two plans."""
        return [handover.car for handover in changed_hands(*self.plans)] if len(self.plans) == 2 else []

    @property
    def gists(self) -> list[str]:
        return [
            ngettext(
                "{total} in all, {count:,} car on our trucks",
                "{total} in all, {count:,} cars on our trucks",
                len(plan.carried),
                total=dollars(plan.cost.total, cents=False),
            )
            for plan in self.plans
        ]


def lineup_of(study: Study, day: int, plans: Mapping[int, Plan], scenarios: Sequence[int]) -> Lineup:
    """Some of the day's `plans`, each with the roads of its trips."""
    return Lineup(
        study.days[day].label if study.days[day].date else "",
        tuple(map(study.brief.label, scenarios)),
        tuple(with_shapes(plans[scenario]) for scenario in scenarios),
    )


def changed_hands(before: Plan, after: Plan) -> list[Handover]:
    """Cars that move between our fleet, a broker and nobody. A move from one of our trucks to another is not one."""
    if [(car.dealer, car.date) for car in before.problem.cars] != [
        (car.dealer, car.date) for car in after.problem.cars
    ]:
        return []  # earlier days have left the two different cars
    return [
        Handover(car, _carrier(before, car), _carrier(after, car))
        for car in range(len(before.problem.cars))
        if _holder(before, car) != _holder(after, car)
    ]


def telling_scenarios(study: Study, day: int) -> list[int]:
    """Those most worth seeing side by side on that day: every method, or else the base and one other."""
    solved = sorted(study.days[day].results)
    if len(solved) < 2 or study.brief.kind == "methods":
        return solved if len(solved) > 1 else []
    other = _most_telling(study)
    return [solved[0], other if other and other in solved[1:] else solved[1]]


def _most_telling(study: Study) -> int | None:
    """The best other fleet, the largest saving, or else the scenario that moves most cars."""
    rows = rows_of(study)
    changes = against_base(rows)
    if not changes:
        return None
    if advice := advice_of(study):
        return next(row.number for row in advice.ranked if row.number)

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
    return _("Left for a later day") if car in plan.problem.choices.waiting else _("Uncollected")
