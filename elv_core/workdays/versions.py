"""Making a plan the next version of its day."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from elv_core.errors import InputError
from elv_core.language import _, ngettext
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.storage.parts import put_plan
from elv_core.workdays import summaries
from elv_core.workdays.car_identity import identify
from elv_core.workdays.day import Day
from elv_core.workdays.entries import DayKey, Figures, Version
from elv_core.workdays.rows import Rows


@dataclass(frozen=True)
class Planned:
    """A plan to be saved, with what its day must know of it."""

    plan: Plan
    listed: int | None = None  # so many of its first cars are the list's. None for a change to the current version
    car_ids: tuple[int, ...] = ()  # of a plan of the list, where they are settled already
    cheapest: Plan | None = None


def add_version(rows: Rows, day: Day, planned: Planned, why: str, who: str, at: str = "") -> None:
    plan, current = planned.plan, day.current
    cars, busy_trucks = plan.problem.cars, tuple(dict.fromkeys(trip.truck for trip in plan.trips))
    require_free_trucks(rows, day.key, busy_trucks)
    if planned.listed is None and current:
        ids, listed = _with_new_ids(day, current.car_ids, len(cars)), current.listed
    else:
        ids = planned.car_ids or ids_of(day, cars)
        listed = ids[: planned.listed]
    digest, cars_digest = put_plan(rows.connection, plan)
    version = Version(
        number=next_number(day),
        why=why,
        before=current.number if current else None,
        car_ids=ids,
        listed=listed,
        busy_trucks=busy_trucks,
        figures=_figures(plan),
        digest=digest,
        cars_digest=cars_digest,
        cheapest_digest=put_plan(rows.connection, planned.cheapest)[0] if planned.cheapest else None,
    )
    rows.append(day.key, version, who, at=at)
    summaries.index(rows, day.key, day.list_edit.name if day.list_edit else "", cars, planned=True)


def next_number(day: Day) -> int:
    return len(day.versions) + 1


def ids_of(day: Day, cars: Sequence[Car]) -> tuple[int, ...]:
    """The ids of a list's cars. Of look-alikes, a shorter list keeps those that were reported on, then those in use."""
    reported = {report.car_id for report in day.reports}
    in_use = set(day.current.car_ids if day.current else ())
    known = sorted(day.known_cars.items(), key=lambda item: (item[0] not in reported, item[0] not in in_use, item[0]))
    ids = list(identify(cars, dict(known)))
    # Whichever were chosen, identical cars take them in order, so that a list read again keeps every id in place.
    twins: dict[Car, list[int]] = {}
    for car, car_id in zip(cars, ids, strict=True):
        twins.setdefault(car, []).append(car_id)
    in_order = {car: iter(sorted(own)) for car, own in twins.items()}
    return tuple(next(in_order[car]) for car in cars)


def require_free_trucks(rows: Rows, key: DayKey, trucks: Collection[str]) -> None:
    """A truck is in one plan a date."""
    for other in rows.other_days_of_date(key):
        if taken := sorted(other.booked_trucks.intersection(trucks)):
            raise InputError(
                ngettext(
                    "{trucks} already has trips that day in the plan for {yard}. Turn it off there or here.",
                    "{trucks} already have trips that day in the plan for {yard}. Turn them off there or here.",
                    len(taken),
                    trucks=tuple(taken),
                    yard=other.key.yard or _("all yards"),
                )
            )


def _with_new_ids(day: Day, ids: Sequence[int], cars: int) -> tuple[int, ...]:
    first = max((*ids, *(car_id for version in day.versions.values() for car_id in version.car_ids)), default=0) + 1
    return (*ids[:cars], *range(first, first + cars - len(ids)))


def _figures(plan: Plan) -> Figures:
    cars = len(plan.problem.cars) - len(plan.problem.choices.cancelled)
    return Figures(cars, len(plan.carried), len(plan.uncollected), plan.cost.cash, plan.cost.idle_cost)
