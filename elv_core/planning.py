"""From a list of cars to a plan that can be shown: measure the roads, solve, and draw the trips."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from elv_core.errors import InputError, Remark
from elv_core.language import _
from elv_core.limits import MAX_CARS_A_DAY
from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car, Place
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings, Yard
from elv_core.model.travel import TravelTable
from elv_core.model.units import dollars
from elv_core.model.warnings import driving_warnings, some_of
from elv_core.roads.calibration import calibrated
from elv_core.roads.contract import Progress, quietly
from elv_core.roads.postal import yard_place
from elv_core.roads.shapes import shape_warnings
from elv_core.roads.shapes import with_shapes as with_shapes
from elv_core.roads.source import OFF_THE_MAP_KM, forget_roads, measure, off_the_map_error
from elv_core.roads.warnings import road_warnings
from elv_core.solvers import solve
from elv_core.solvers.contract import Method, Options


def plan_day(
    cars: Iterable[Car],
    settings: Settings | None = None,
    *,
    rates: RateCard | None = None,
    table: TravelTable | None = None,
    method: Method = "best",
    time_limit: float = 10,
    seed: int = 0,
) -> Plan:
    """The cheapest plan found for one day, checked against every rule.

    Args:
        cars: The day's cars, such as `read_list(...).cars`.
        settings: The yards, trucks, rules and roads. By default, those of `load_settings()`.
        rates: The brokers' prices for cars that have none on the list, from `read_rates`.
        table: Your own distances and times, from `read_matrix`, in place of the settings' roads.
        method: "best", or the thesis's "heuristic" or "milp".
        time_limit: Seconds of solving. Measuring roads and the first compilation come on top.
        seed: Another seed searches another way.

    Returns:
        The plan. Its `status` is "optimal" only if that is proven. Cars that nobody can take are in `uncollected`.

    Raises:
        InputError: An option, a car or the settings cannot be used, or the method cannot state one of the rules.
        RoadError: The road server gave no usable answer.
        SolverError: The solver failed, or the checker refused its plan.
    """
    options = Options(method, time_limit, seed)
    return with_shapes(solve(build_problem(cars, settings or Settings(), rates, table=table), options))


def build_problem(
    cars: Iterable[Car],
    settings: Settings,
    rates: RateCard | None = None,
    *,
    table: TravelTable | None = None,
    choices: Choices | None = None,
    progress: Progress | None = None,
) -> Problem:
    """The day with its travel table: the one given, as it is, or else one from the source in the settings."""
    cars = tuple(cars)
    if len(cars) > MAX_CARS_A_DAY:
        raise InputError(
            _("The list has {cars:,} cars, and a day may have at most {most:,}.", cars=len(cars), most=MAX_CARS_A_DAY)
        )
    rates, choices = rates or RateCard(), Choices() if choices is None else choices
    if table is not None:
        if table.km.shape != (len(cars) + len(settings.yards),) * 2:
            raise InputError(_("The travel table was made for another list, or for other yards."))
        return Problem(cars, settings, table, tuple(map(_place_if_known, settings.yards)), rates, choices)
    yards = tuple(map(yard_place, settings.yards))
    measured = measure([*_places_of(cars), *yards], settings.travel, progress or quietly)
    if (off_road_km := measured.off_road_km[len(cars) :].min()) > OFF_THE_MAP_KM:
        forget_roads(settings.travel)  # or the day would go on failing once the server has the right map
        raise off_the_map_error(off_road_km)
    table = TravelTable(measured.km, calibrated(measured.minutes, settings.travel), settings.travel.source)
    warnings = [*_yard_warnings(settings.yards, yards), *road_warnings(cars, settings.yards, measured)]
    return Problem(cars, settings, table, yards, rates, choices, tuple(dict.fromkeys(warnings)))


def plan_warnings(plan: Plan) -> list[str]:
    """What a reader of this plan should know before trusting it."""
    warnings = [*plan.problem.warnings, *driving_warnings(plan), *shape_warnings(plan)]
    if trucks := _paid_to_drive(plan.problem):
        warnings.append(
            _(
                "An idle minute is charged {penalty}, which is more than a minute of driving costs with {trucks}. "
                "The plan may drive further than needed, to look busy.",
                penalty=dollars(plan.problem.settings.rules.idle_penalty),
                trucks=some_of(trucks),
            )
        )
    return warnings


def _places_of(cars: Sequence[Car]) -> list[Place]:
    unplaced = dict.fromkeys(car.dealer_label for car in cars if car.place is None)
    if unplaced:
        raise InputError(
            Remark(_("{dealer} has no place: give a postal code, or coordinates.", dealer=dealer))
            for dealer in unplaced
        )
    return [car.place for car in cars if car.place]


def _place_if_known(yard: Yard) -> Place | None:
    try:
        return yard_place(yard)
    except InputError:
        return None


def _yard_warnings(yards: Sequence[Yard], places: Sequence[Place]) -> Iterator[str]:
    for yard, place in zip(yards, places, strict=True):
        if place.approximate:
            yield _(
                "The place of the yard {yard} is approximate: only the area of {code} is known.",
                yard=yard.name,
                code=yard.postal_code,
            )


def _paid_to_drive(problem: Problem) -> list[str]:
    """The trucks for which a minute of driving, at the table's mean speed, costs less than a minute of idling."""
    table, yards = problem.table, slice(len(problem.cars), None)
    km, minutes = table.km[yards], table.exact_minutes[yards]
    driven = np.isfinite(km) & np.isfinite(minutes) & (minutes > 0)
    if not driven.any():
        return []
    km_a_minute, penalty = km[driven].sum() / minutes[driven].sum(), problem.settings.rules.idle_penalty
    return [name for name, truck in problem.trucks.items() if penalty > round(truck.km_cost * km_a_minute, 6)]
