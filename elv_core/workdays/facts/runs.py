"""Sorting one truck's reports into its times out of the yard, though the plan may have changed under it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from elv_core.model.plan import Plan
from elv_core.model.trips import Stop, Trip
from elv_core.workdays.facts.reports import Kind, Report


class Attempt(NamedTuple):
    """A stop, as it is known in every version. A car that failed and was put back has a second."""

    place: int  # among the outcome's cars
    number: int  # from 0


@dataclass(frozen=True)
class Edition:
    """A version's plan, and where its cars are among the outcome's."""

    plan: Plan
    places: Mapping[int, int]

    @cached_property
    def _attempts(self) -> dict[Stop, Attempt]:
        wasted = sorted((stop for trip in self.plan.trips for stop in trip.wasted), key=lambda stop: stop.arrive)
        made, attempts = Counter[int](), {}
        for stop in (*wasted, *(stop for trip in self.plan.trips for stop in trip.stops)):
            if stop.car in self.places:
                attempts[stop] = Attempt(self.places[stop.car], made[stop.car])
                made[stop.car] += 1
        return attempts

    def attempts_of(self, trip: Trip) -> set[Attempt]:
        return {self._attempts[stop] for stop in trip.visits if stop in self._attempts}

    def trip_of(self, report: Report) -> Trip | None:
        return None if report.truck is None or report.trip is None else self.plan.trips_of(report.truck)[report.trip]

    def stop_of(self, report: Report) -> Stop | None:
        trip = self.trip_of(report)
        return next((stop for stop in trip.visits if stop.car == report.car), None) if trip else None

    def attempt_of(self, report: Report) -> Attempt | None:
        return self._attempts[stop] if (stop := self.stop_of(report)) else None


@dataclass
class Run:
    planned: dict[int, Trip] = field(default_factory=dict)  # by version
    meant: set[Attempt] = field(default_factory=set)  # in any of those
    reports: list[Report] = field(default_factory=list)
    visits: dict[Attempt, list[Report]] = field(default_factory=dict)

    @property
    def start(self) -> int:
        minutes = [report.minute for report in self.reports if report.minute is not None]
        return min(minutes or [trip.depart for trip in self.planned.values()])

    def is_trip(self, trip: Trip, attempts: set[Attempt]) -> bool:
        """Whether another version's trip is this one: it has a stop that was made, or else one that it set out for."""
        if self.visits or any(report.kind is Kind.BACK for report in self.reports):
            return not attempts.isdisjoint(self.visits or self.meant)
        return trip.depart == self.start or not attempts.isdisjoint(self.meant)


def runs_of(reports: Iterable[Report], editions: Mapping[int, Edition]) -> list[Run]:
    """In their real order. A note alone begins none."""
    runs: list[Run] = []
    for report in reports:
        version, edition = report.version, editions[report.version]
        if report.kind is Kind.NOTE or (trip := edition.trip_of(report)) is None:
            continue
        attempts = edition.attempts_of(trip)
        same = [run for run in runs if run.planned.get(version) == trip]
        same += [run for run in runs if version not in run.planned and run.is_trip(trip, attempts)]
        if not same:
            runs.append(Run())
        run = same[0] if same else runs[-1]
        run.planned[version] = trip
        run.meant |= attempts
        run.reports.append(report)
        if attempt := edition.attempt_of(report):
            run.visits.setdefault(attempt, []).append(report)
    for run in runs:
        run.visits = dict(sorted(run.visits.items(), key=lambda visit: _reached(visit[1], editions)))
    return sorted(runs, key=lambda run: run.start)


def _reached(reports: list[Report], editions: Mapping[int, Edition]) -> int:
    """As near as is known."""
    stop = editions[reports[0].version].stop_of(reports[0])
    return min([report.minute for report in reports if report.minute is not None] or [stop.start if stop else 0])
