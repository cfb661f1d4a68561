"""One truck's day, pieced together from its driver's reports.

Drivers report little, late and out of order. A report says where a truck was, and the plan carries it on from there.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from elv_core.model.driving import drive
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.model.shifts import Rest, soonest_rests
from elv_core.model.trips import Stop, Trip
from elv_core.office.clock import END_OF_DAY
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.journey import Journey, retraced
from elv_core.office.tracking.reports import Kind, Report, ending_of, first_of
from elv_core.office.tracking.runs import Run


@dataclass(frozen=True)
class Known:
    """What the office knows of a day. Cars have the plan's numbers."""

    plan: Plan  # what the drivers work from
    fates: Sequence[Fate]
    numbers: Mapping[int, int]  # by id
    now: int
    to_collect: frozenset[int]  # the plan's word on them still holds, and nobody is at their door
    at_the_door: Mapping[int, str]  # with the truck that came first
    withdrawn: Mapping[int, int]  # the cars that were cancelled or moved, with the minute
    outages: Mapping[str, Sequence[range]]  # the minutes in which each truck was out of service


class TruckForecast:
    """Gives each of a truck's runs its times."""

    def __init__(self, known: Known, truck: Truck, runs: Sequence[Run]) -> None:
        self._known, self._problem, self._truck = known, known.plan.problem, truck
        self.runs: list[Run] = []
        # A car put down to this truck afterwards, with no trip and no time, says nothing of where the truck is.
        afterthoughts = [run for run in runs if run.reports and run.planned is None and run.first_minute is None]
        reported = sorted((run for run in runs if run.reports and run not in afterthoughts), key=self._start)
        silent = [run for run in runs if not run.reports]
        for position, run in enumerate(reported):
            while silent and self._came_before(silent[0], run):
                self._add_unreported(silent.pop(0), self._start(run))
            self._add_reported(run, next(map(self._start, reported[position + 1 :]), None))
        for run in silent:
            self._add_unreported(run)
        self.runs[:0] = map(self._timed_apart, afterthoughts)

    def rests(self) -> list[Rest]:
        """Nobody reports a break, so any long enough stay at the yard is taken for one."""
        trips = sorted((run.trip for run in self.runs if run.trip), key=lambda trip: trip.depart)
        return list(soonest_rests(self._problem.settings.breaks_of(self._truck), self._truck.shift_start, trips))

    @property
    def _free(self) -> int:
        return max((run.trip.done for run in self.runs if run.trip), default=0)

    def _start(self, run: Run) -> int:
        if run.first_minute is not None:
            return run.first_minute
        return min(run.planned.depart, self._known.now or END_OF_DAY) if run.planned else 0

    def _came_before(self, silent: Run, run: Run) -> bool:
        """Whether a trip that nobody reported had been made when this run began."""
        trip = silent.planned
        assert trip
        return (trip.depart + trip.done) / 2 < self._start(run) and not (
            run.planned and run.planned.depart < trip.depart
        )

    def _add_unreported(self, run: Run, over_by: int | None = None) -> None:
        planned = run.planned
        assert planned
        depart = planned.depart
        if over_by is None and not planned.as_driven:
            rested = sum(rest.start < depart for rest in self._known.plan.breaks_of(self._truck.name))
            depart = max([depart, self._free, *(rest.end for rest in self.rests()[:rested])])
        has_left = over_by is not None or planned.as_driven or depart < self._known.now
        if any(depart in outage for outage in self._known.outages.get(self._truck.name, ())):
            trip = None
        elif depart == planned.depart and self._known.to_collect.issuperset(planned.load):
            as_planned = planned if planned.as_driven else drive(self._problem, self._truck, planned.load, depart)
            trip = self._until_breakdown(as_planned if math.isfinite(as_planned.km) else planned, run)
        else:
            trip = self._driven(run, depart, over_by)
        self.runs.append(replace(run, trip=trip, has_left=has_left and trip is not None))

    def _add_reported(self, run: Run, over_by: int | None) -> None:
        self.runs.append(replace(run, trip=self._driven(run, self._departure(run), over_by)))

    def _timed_apart(self, run: Run) -> Run:
        alone = self._driven(run, 0, None)
        opens = min((self._problem.cars[car].opens for car in alone.path), default=0) if alone else 0
        trip = self._driven(run, min(opens, max(0, self._known.now - 1)) if self._known.now else opens, None)
        return replace(run, trip=trip)

    def _departure(self, run: Run) -> int:
        if run.leaving and run.leaving.minute is not None:
            return run.leaving.minute
        timed = [(car, reports) for car, reports in self._visits(run) if any(own.minute is not None for own in reports)]
        if not timed or timed[0][0] != self._visits(run)[0][0]:
            return min(max(run.planned.depart if run.planned else 0, self._free), self._start(run))
        car, reports = timed[0]
        stop, first = Journey(self._problem, self._truck, 0).expected_at(car), self._start(run)
        loading = (
            stop.leave - stop.start if first_of(Kind.LOADED, reports) and not first_of(Kind.ARRIVED, reports) else 0
        )
        return max(0, min(max(first - stop.arrive - loading, self._free), first))

    def _visits(self, run: Run) -> list[tuple[int, list[Report]]]:
        """In the order made, as near as is known."""
        planned = {stop.car: stop.start for stop in run.planned.visits} if run.planned else {}
        visits = [(self._known.numbers[car], reports) for car, reports in run.visits.items()]

        def reached(visit: tuple[int, list[Report]]) -> int:
            minutes = [report.minute for report in visit[1] if report.minute is not None]
            return min(minutes, default=planned.get(visit[0], self._problem.cars[visit[0]].opens))

        return sorted(visits, key=reached)

    def _driven(self, run: Run, depart: int, over_by: int | None) -> Trip | None:
        known, journey, visits = self._known, Journey(self._problem, self._truck, depart), dict(self._visits(run))
        back = run.returning.minute if run.returning else None
        end = over_by if back is None else back
        room = self._truck.capacity - sum(self._brings_home(car, reports) for car, reports in visits.items())
        for car in self._order(run, list(visits)):
            if car in visits:
                journey.add(
                    self._reported_stop(journey, car, visits[car]), collected=self._brings_home(car, visits[car])
                )
                continue
            stop = journey.expected_at(car)
            stop = stop if end is None else _by(stop, max(end, journey.time))
            if run.planned and car in run.planned.load and car in known.to_collect:
                if (room := room - 1) >= 0:
                    journey.add(stop)
            elif car not in (run.planned.load if run.planned else ()) or journey.time < known.withdrawn.get(car, 0):
                # It had set off for the car. Where it could turn round is not known, so the whole way is counted.
                journey.add(_by(stop, stop.arrive), collected=False)
        trip = journey.home(back)
        if not trip.visits and run.reports and run.set_out_for:
            return self._abandoned(depart, known.numbers[run.set_out_for[0].car])
        if over_by is not None and trip.back > over_by:
            trip = journey.home(over_by)
        return self._until_breakdown(trip, run) if trip.visits else None

    def _order(self, run: Run, visited: list[int]) -> list[int]:
        """The plan's order while the driver keeps to it. Else his, and then the rest."""
        path = list(run.planned.path) if run.planned else []
        if [car for car in path if car in visited] == visited:
            return path
        return [*visited, *(car for car in path if car not in visited)]

    def _brings_home(self, car: int, reports: Sequence[Report]) -> bool:
        if ending_of(reports):
            fate = self._known.fates[car]
            return fate.status == "collected" and fate.ending in reports
        return self._known.at_the_door.get(car) == self._truck.name

    def _reported_stop(self, journey: Journey, car: int, reports: Sequence[Report]) -> Stop:
        """What was ticked with no time is taken to have happened as expected, or by now."""
        arrival, ending = first_of(Kind.ARRIVED, reports), ending_of(reports)
        arrived = arrival.minute if arrival else None
        stop = journey.expected_at(car) if arrived is None else journey.reached_at(car, max(arrived, journey.time))
        if ending is None:
            return stop
        expected = min(stop.leave if ending.kind is Kind.LOADED else stop.start, self._known.now or END_OF_DAY)
        leave = max(
            expected if ending.minute is None else ending.minute, journey.time if arrived is None else stop.arrive
        )
        if ending.kind is Kind.FAILED:
            return Stop(car, min(stop.arrive, leave), leave, leave)
        start = min(stop.start, leave) if arrived is not None else max(journey.time, leave - stop.leave + stop.start)
        return Stop(car, min(stop.arrive, start), start, leave)

    def _until_breakdown(self, trip: Trip, run: Run) -> Trip:
        """The truck brings home the cars whose loading had begun."""
        outages = self._known.outages.get(self._truck.name, ())
        broke = next((outage.start for outage in outages if trip.depart < outage.start < trip.back), END_OF_DAY)
        reported = {self._known.numbers[car] for car, reports in run.visits.items() if ending_of(reports)}
        made = [stop for stop in trip.visits if stop.start < broke or stop.car in reported]
        if len(made) == len(trip.visits):
            return trip
        return retraced(self._problem, trip, made).home() if made else self._abandoned(trip.depart, trip.path[0])

    def _abandoned(self, depart: int, car: int) -> Trip:
        """A trip that left for this car, and brought nothing home. It costs all the same."""
        journey = Journey(self._problem, self._truck, depart)
        stop = journey.expected_at(car)
        journey.add(_by(stop, stop.arrive), collected=False)
        return journey.home()


def _by(stop: Stop, end: int) -> Stop:
    return Stop(stop.car, min(stop.arrive, end), min(stop.start, end), min(stop.leave, end))
