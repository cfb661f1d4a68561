"""Where one truck stands, pieced together from its driver's reports.

Drivers report little, late and out of order. Whatever was not reported is taken to have gone as planned.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from elv_core.dispatch.reported import Facts, Run, Visit
from elv_core.dispatch.under_way import Journey, retraced
from elv_core.model.plan import Plan
from elv_core.model.settings import Truck
from elv_core.model.shifts import soonest_rests
from elv_core.model.trips import Stop, Trip


class TruckSoFar:
    """One truck's trips, each beside the planned trip that it stands for."""

    def __init__(self, plan: Plan, facts: Facts, truck: Truck) -> None:
        self._plan, self._problem, self._truck, self._now = plan, plan.problem, truck, facts.now
        self._runs = [run for run in facts.runs if run.truck == truck.name]
        self._reported = {visit.car for run in facts.runs for visit in run.visits} | {*facts.brokered, *facts.failed}
        self._taken_by = _takers(facts, plan.problem.choices.cancelled)
        # "Loaded" alone is enough, so silence about the yard or a door means something only from one who reports them.
        self._reports_yard = any(run.left is not None for run in self._runs[-1:])
        self._reports_doors = any(visit.arrived is not None for run in self._runs for visit in run.visits)
        self._to_make = plan.trips_of(truck.name)
        self.begun: list[tuple[Trip | None, Trip]] = []
        self.ahead: list[tuple[Trip, Trip]] = []
        for number, run in enumerate(self._runs):
            self._add_run(run, self._runs[number + 1 :])
        for planned in self._to_make:
            self._add_planned(planned)

    def gone(self) -> Iterator[Trip]:
        for _planned, trip in self.begun:
            heading_for = sum(stop.leave <= self._now for stop in trip.visits) + 1
            if trip.as_driven and trip.visits[heading_for:]:
                journey = retraced(self._problem, trip, trip.visits[:heading_for])
                journey.go_on_to(stop.car for stop in trip.visits[heading_for:] if stop not in trip.wasted)
                yield journey.home()
            else:
                yield trip

    def breaks_taken(self) -> tuple[int, ...]:
        """Nobody reports a break, so any long enough stay at the yard is taken for one."""
        return tuple(start for start, end in self._rests() if start < self._now)

    def _rests(self) -> list[tuple[int, int]]:
        rules, trips = (
            self._problem.settings.breaks_of(self._truck),
            [trip for planned, trip in (*self.begun, *self.ahead)],
        )
        return [(rest.start, rest.end) for rest in soonest_rests(rules, self._truck.shift_start, trips)]

    def _add_run(self, run: Run, later_runs: Sequence[Run]) -> None:
        planned = self._planned_for(run)
        if planned:
            self._to_make.remove(planned)
        depart = self._departure(run, planned)
        claimed = [self._planned_for(later) for later in later_runs]
        for skipped in [
            trip for trip in self._to_make if trip not in claimed and (trip.depart + trip.done) / 2 < depart
        ]:
            if planned is None or skipped.depart < planned.depart:
                self._to_make.remove(skipped)
                self._add_unreported(skipped)
        over_by = next((_first_report(later) for later in later_runs), None)
        self.begun.append((planned, self._driven(run, planned, depart, over_by)))

    def _planned_for(self, run: Run) -> Trip | None:
        """The run may have been made on an earlier version of the plan."""
        if run.planned in self._to_make:
            return run.planned
        cars = {*(visit.car for visit in run.visits), *(run.planned.path if run.planned else ())}
        return next((trip for trip in self._to_make if not cars.isdisjoint(trip.path)), None)

    def _departure(self, run: Run, planned: Trip | None) -> int:
        if run.left is not None:
            return run.left
        first, free = _first_report(run), self.begun[-1][1].done if self.begun else 0
        if not run.visits:
            return min(max(planned.depart if planned else 0, free), first)
        visit = run.visits[0]
        stop = Journey(self._problem, self._truck, 0).expected_at(visit.car)
        latest = first - stop.arrive - (stop.leave - stop.start if visit.arrived is None and visit.loaded else 0)
        return max(0, min(max(latest, free), first))

    def _driven(self, run: Run, planned: Trip | None, depart: int, over_by: int | None) -> Trip:
        journey, finished = Journey(self._problem, self._truck, depart), run.back is not None or over_by is not None
        seen = {visit.car for visit in run.visits}
        called_off = [stop for stop in planned.wasted if stop.car not in seen] if planned else []
        visits = [*run.visits, *(Visit(stop.car, stop.arrive, stop.leave) for stop in called_off)]
        for visit in sorted(visits, key=_moment) if called_off else visits:
            collected = self._taken_by.get(visit.car) is run
            journey.add(self._stop(journey, visit, 0 if finished else self._now), collected=collected)
        for car in self._open_cars(planned)[: max(0, self._truck.capacity - len(journey.stops))]:
            unseen = 0 if self._reports_doors else self._problem.loading_minutes(car)
            stop = journey.expected_at(car, 0 if finished else self._now - unseen)
            end = run.back if run.back is not None else over_by
            journey.add(stop if end is None else _by(stop, max(end, journey.time)))
        trip = journey.home(run.back, self._now if self._reports_yard and not finished else 0)
        return journey.home(over_by) if over_by is not None and trip.back > over_by else trip

    def _stop(self, journey: Journey, visit: Visit, not_over_before: int) -> Stop:
        stop = journey.expected_at(visit.car)
        if visit.arrived is not None:
            stop = journey.reached_at(visit.car, max(visit.arrived, journey.time))
        if visit.ended is None:
            return replace(stop, leave=max(stop.leave, not_over_before))
        leave = max(visit.ended, journey.time if visit.arrived is None else stop.arrive)
        if not visit.loaded:
            return Stop(visit.car, min(stop.arrive, leave), leave, leave)
        if visit.arrived is not None:
            return Stop(visit.car, stop.arrive, min(stop.start, leave), leave)
        start = max(journey.time, leave - self._problem.loading_minutes(visit.car))
        return Stop(visit.car, min(stop.arrive, start), start, leave)

    def _open_cars(self, planned: Trip | None) -> list[int]:
        return [car for car in planned.load if car not in self._reported] if planned else []

    def _add_unreported(self, planned: Trip) -> None:
        if planned.load == tuple(self._open_cars(planned)):
            self.begun.append((planned, replace(planned, as_driven=True) if self._runs else planned))
        elif self._open_cars(planned):
            self.begun.append((planned, self._as_expected(planned, planned.depart)))

    def _add_planned(self, planned: Trip) -> None:
        if not self._runs and (planned.depart < self._now or planned.as_driven):
            self._add_unreported(planned)
        elif self._open_cars(planned):
            rested = sum(rest.start < planned.depart for rest in self._plan.breaks_of(self._truck.name))
            busy = [trip.done for _planned, trip in (*self.begun, *self.ahead)]
            depart = max([planned.depart, *busy, *(end for start, end in self._rests()[:rested])])
            if depart < self._now and not self._reports_yard:
                self.begun.append((planned, self._driven(Run(self._truck.name), planned, depart, None)))
            else:
                self.ahead.append((planned, self._as_expected(planned, max(depart, self._now))))

    def _as_expected(self, planned: Trip, depart: int) -> Trip:
        if depart == planned.depart and planned.load == tuple(self._open_cars(planned)):
            return planned
        journey = Journey(self._problem, self._truck, depart)
        for car in self._open_cars(planned):
            journey.add(journey.expected_at(car))
        return journey.home()


def _takers(facts: Facts, cancelled: frozenset[int]) -> dict[int, Run]:
    """The first run that loaded each car, or else the first that is at its door."""
    visits = [(visit, run) for run in reversed(facts.runs) for visit in run.visits]
    at_the_door = {visit.car: run for visit, run in visits if visit.ended is None and visit.car not in cancelled}
    return at_the_door | {visit.car: run for visit, run in visits if visit.loaded}


def _first_report(run: Run) -> int:
    times = (run.left, *map(_moment, run.visits), run.back)
    return next((time for time in times if time is not None), 0)


def _moment(visit: Visit) -> int:
    return visit.arrived if visit.arrived is not None else visit.ended or 0


def _by(stop: Stop, end: int) -> Stop:
    return Stop(stop.car, min(stop.arrive, end), min(stop.start, end), min(stop.leave, end))
