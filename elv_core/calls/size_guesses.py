"""The cars that are only assumed to be large, and what that guess may be costing."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from elv_core.language import _
from elv_core.model.cars import Car, Size, SizeSource
from elv_core.model.checker import check_plan
from elv_core.model.plan import Plan
from elv_core.model.units import dollars, to_cents
from elv_core.solvers import solve
from elv_core.solvers.contract import Options
from elv_core.vehicles.recognition import recognise

SEARCH_SECONDS = 3.0


@dataclass(frozen=True)
class SizeGuess:
    """One question, for all the cars of one make and model."""

    vehicle: str  # as the first of them is described, which may be not at all
    cars: tuple[int, ...]
    is_remembered: bool  # or else the vehicle is too vague for an answer to hold beyond this one car


@dataclass(frozen=True)
class GuessCost:
    """What a real plan gains with the guessed cars taken as smaller. A longer search may gain more."""

    size: Size
    saving: float  # on the total; 0 if the plans collect different numbers of cars, and so do not compare
    more_collected: int

    @property
    def words(self) -> str:
        if self.more_collected:
            return _(
                "If they are all {size}, the plan can collect {count} more.",
                size=self.size.label,
                count=self.more_collected,
            )
        if self.saving < 1:
            return _("No cheaper plan was found with them all {size}.", size=self.size.label)
        saving = dollars(int(self.saving), cents=False)
        return _("If they are all {size}, the plan costs {amount} less.", size=self.size.label, amount=saving)


def size_guesses(cars: Mapping[int, Car]) -> list[SizeGuess]:
    """`cars` are by number or by id. The vehicle with the most cars comes first."""
    groups: dict[str | int, list[int]] = {}
    for number, car in cars.items():
        if car.size_source is SizeSource.ASSUMED:
            vehicle = recognise(car.vehicle)
            groups.setdefault(vehicle.key if vehicle.names_a_model else number, []).append(number)
    guesses = [SizeGuess(cars[group[0]].vehicle, tuple(group), isinstance(key, str)) for key, group in groups.items()]
    return sorted(guesses, key=lambda guess: (-len(guess.cars), not guess.is_remembered))


def cost_of_guesses(
    plan: Plan,
    size: Size = Size.MEDIUM,
    seconds: float = SEARCH_SECONDS,
    stop_requested: Callable[[], bool] = lambda: False,
) -> GuessCost | None:
    """None if no size is a guess. Most cars that come in are medium.

    An unproven plan may be bettered by search alone, which no size earns. So it gets half the time, as it is.
    """
    problem = plan.problem
    assumed = {number for number, car in enumerate(problem.cars) if car.size_source is SizeSource.ASSUMED}
    guessed = assumed - problem.choices.set_aside
    if not guessed:
        return None
    is_proven = plan.status == "optimal"
    options = Options(time_limit=seconds if is_proven else seconds / 2)

    def searched(cars: tuple[Car, ...], start: Plan) -> Plan:
        changed = replace(problem, cars=cars)
        return solve(changed, options, start=start.routes, stop_requested=stop_requested, most_slack=False)

    as_is = plan if is_proven else searched(problem.cars, plan)
    smaller = searched(
        tuple(replace(car, size=size) if n in guessed else car for n, car in enumerate(problem.cars)), as_is
    )
    if not check_plan(Plan.of_routes(problem, smaller.routes)):  # it would do as well with them large
        return GuessCost(size, 0.0, 0)
    more = len(as_is.uncollected) - len(smaller.uncollected)
    return GuessCost(size, 0.0 if more else max(0.0, to_cents(as_is.cost.total - smaller.cost.total)), max(0, more))
