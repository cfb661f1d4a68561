"""A truck's times out of the yard, and the one rule for what counts as the same trip in two versions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from elv_core.model.plan import Plan
from elv_core.model.trips import Trip
from elv_core.office.tracking.reports import Attempt, Kind, Position, Report, attempts_of, first_of

_ON_A_TRIP = (Kind.LEFT, Kind.ARRIVED, Kind.LOADED, Kind.FAILED, Kind.STRANDED, Kind.BACK)


@dataclass(frozen=True)
class Run:
    """A trip that was planned, or reported, or both."""

    truck: str
    planned: Trip | None = None
    reports: tuple[Report, ...] = ()
    trip: Trip | None = None  # as driven so far, and as expected from there. None if it comes to nothing
    has_left: bool = False  # by a report, or presumably by the clock

    @cached_property
    def visits(self) -> dict[int, list[Report]]:
        """The reports of each stop made, by its car's id."""
        visits: dict[int, list[Report]] = {}
        for report in self.reports:
            if report.car is not None:
                visits.setdefault(report.car, []).append(report)
        return visits

    @property
    def positions(self) -> list[tuple[int, Position]]:
        """Where its driver said that he was, and when."""
        return [(own.minute, own.position) for own in self.reports if own.position and own.minute is not None]

    @property
    def leaving(self) -> Report | None:
        return first_of(Kind.LEFT, self.reports)

    @property
    def returning(self) -> Report | None:
        return first_of(Kind.BACK, self.reports)

    @property
    def first_minute(self) -> int | None:
        return min((report.minute for report in self.reports if report.minute is not None), default=None)

    @property
    def set_out_for(self) -> tuple[Attempt, ...]:
        """In any version that its driver saw."""
        return tuple(stop for report in self.reports if report.trip for stop in report.trip.stops)

    def is_trip(self, stops: Iterable[Attempt]) -> bool:
        """Whether another version's trip is this one: it has a stop that was made, or else one that it set out for."""
        made = {report.attempt for report in self.reports} - {None}
        return not (made or set(self.set_out_for)).isdisjoint(stops)


def runs_of(plan: Plan, car_ids: Sequence[int], truck: str, reports: Iterable[Report]) -> list[Run]:
    """Those that were reported, then the plan's other trips. They have no times yet."""
    runs: list[Run] = []
    for report in reports:
        if report.truck == truck and (report.kind in _ON_A_TRIP or (report.position and report.trip)):
            if (same := _position_of_run(runs, report)) is None:
                runs.append(Run(truck, reports=(report,), has_left=True))
            else:
                runs[same] = replace(runs[same], reports=(*runs[same].reports, report))
    unreported = {trip: attempts_of(plan, car_ids, trip) for trip in plan.trips_of(truck)}
    for position, run in enumerate(runs):
        if planned := next((trip for trip, stops in unreported.items() if run.is_trip(stops)), None):
            runs[position] = replace(run, planned=planned)
            del unreported[planned]
    return [*runs, *(Run(truck, trip) for trip in unreported)]


def _position_of_run(runs: Sequence[Run], report: Report) -> int | None:
    """Within one version its trips are told apart by their position alone."""
    seen, alike = report.trip, None
    for position, run in enumerate(runs):
        in_version = [own.trip for own in run.reports if own.trip and seen and own.trip.version == seen.version]
        if seen in in_version:
            return position
        if alike is None and not in_version and run.is_trip(seen.stops if seen else filter(None, [report.attempt])):
            alike = position
    return alike
