"""One truck's day, pieced together from its driver's reports.

Drivers report little, late and out of order. A report says where a truck was, and the plan carries it on from there:
each step takes its expected minutes, as far as the reports before and after it allow.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from elv_core.model.driving import drive
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Break, Truck
from elv_core.model.shifts import Rest, soonest_rests
from elv_core.model.trips import Stop, Trip
from elv_core.office.clock import END_OF_DAY
from elv_core.office.tracking.fates import Fate
from elv_core.office.tracking.journey import Journey, retraced
from elv_core.office.tracking.milestones import (
    BACK,
    DEPART,
    DONE,
    NEXT_TRIP,
    Event,
    Evidence,
    Milestone,
    evidence_of,
    made_on_the_spot,
)
from elv_core.office.tracking.pace import Pace, Span
from elv_core.office.tracking.reports import Kind, Report, ending_of
from elv_core.office.tracking.runs import Run

_QUICKEST = 0.75  # the least share of its expected minutes that a stretch of work is taken to need


@dataclass(frozen=True)
class Outage:
    minutes: range
    report: Report  # of the breakdown


@dataclass(frozen=True)
class Known:
    """What the office knows of a day. Cars have the plan's numbers."""

    plan: Plan  # what the drivers work from
    problem: Problem  # the plan's, with the traffic and the windows as they now are
    fates: Sequence[Fate]
    numbers: Mapping[int, int]  # by id
    now: int
    to_collect: frozenset[int]  # the plan's word on them still holds, and nobody is at their door
    at_the_door: Mapping[int, str]  # with the truck that came first
    withdrawn: Mapping[int, int]  # the cars that were cancelled or moved, with the minute
    outages: Mapping[str, Sequence[Outage]]
    not_out_yet: Mapping[str, int]  # the minute at which a truck was said to have made no trip


class TruckForecast:
    """Gives each of a truck's runs its times: those expected, or with `at_best` the soonest that are likely."""

    def __init__(
        self, known: Known, truck: Truck, runs: Sequence[Run], pace: Pace | None = None, *, at_best: bool = False
    ) -> None:
        self._known, self._problem, self._truck, self._pace, self._at_best = known, known.problem, truck, pace, at_best
        self._outages = known.outages.get(truck.name, ())
        self._owed, self._rests = list(known.problem.settings.breaks_of(truck)), list[Rest]()
        self._back = self._free = self._time = 0
        self._in_the_yard_until = known.not_out_yet.get(truck.name, 0)
        self._span: Span | None = None  # since the last tap that was made on the spot
        self.spans: list[Span] = []
        # A car put down to this truck afterwards, with no trip and no time, says nothing of where the truck is.
        afterthoughts = [run for run in runs if run.reports and run.planned is None and run.first_minute is None]
        in_order = self._in_order([run for run in runs if run not in afterthoughts])
        timed = [self._timed(run, *outline) for run, outline in zip(in_order, self._outlines(in_order), strict=True)]
        self.rests = [*self._rests, *soonest_rests(self._owed, max(self._free, truck.shift_start), ())]
        self.runs = [*map(self._timed_apart, afterthoughts), *timed]

    # What was driven, and in what order

    def _in_order(self, runs: Sequence[Run]) -> list[Run]:
        silent, in_order = [run for run in runs if not run.reports], []
        for run in sorted((run for run in runs if run.reports), key=self._start):
            while silent and self._came_before(silent[0], run):
                in_order.append(silent.pop(0))
            in_order.append(run)
        return [*in_order, *silent]

    def _start(self, run: Run) -> tuple[int, int]:
        """Two trips tapped at one sitting keep the plan's order."""
        planned = run.planned.depart if run.planned else 0
        return min(planned, self._known.now or END_OF_DAY) if run.first_minute is None else run.first_minute, planned

    def _came_before(self, silent: Run, run: Run) -> bool:
        """Whether a trip that nobody reported had been made when this run began."""
        trip = silent.planned
        assert trip
        if run.planned and (run.positions or run.planned.depart < trip.depart):
            return trip.depart < run.planned.depart
        return (trip.depart + trip.done) / 2 < self._start(run)[0]

    def _outlines(self, runs: Sequence[Run]) -> list[tuple[list[int], Evidence]]:
        """Each run's cars in order, and what is known of its times."""
        fates = self._known.fates
        taps = (report for run in runs for report in run.reports if report.kind is not Kind.HEARD)
        on_the_spot = made_on_the_spot(taps, lambda car: fates[self._known.numbers[car]].car.dealer)
        outlines, over_by = [], END_OF_DAY
        for run in reversed(runs):
            path = self._path(run)
            evidence = evidence_of(run, [fates[car].id for car in path], on_the_spot, over_by)
            if (swapped := self._swapped(run, path, evidence)) != path:
                path, evidence = swapped, evidence_of(run, [fates[car].id for car in swapped], on_the_spot, over_by)
            outlines.append((path, evidence))
            over_by = evidence.by[DEPART]
        return outlines[::-1]

    def _path(self, run: Run) -> list[int]:
        """The plan's order while the driver keeps to it. Else his, and then the rest."""
        numbers = self._known.numbers
        planned = {stop.car: stop.start for stop in run.planned.visits} if run.planned else {}
        minutes = {
            numbers[car]: [report.minute for report in reports if report.minute is not None]
            for car, reports in run.visits.items()
        }
        for minute, position in run.positions:
            if position.car is not None:
                minutes.setdefault(numbers[position.car], []).append(minute)
        visited = sorted(
            minutes, key=lambda car: min(minutes[car], default=planned.get(car, self._problem.cars[car].opens))
        )
        if [car for car in planned if car in visited] == visited:
            return list(planned)
        return [*visited, *(car for car in planned if car not in visited)]

    def _swapped(self, run: Run, path: list[int], evidence: Evidence) -> list[int]:
        """A stop with no tap is still to come, if the next one was tapped too soon for it to have been made."""
        ids = [self._known.fates[car].id for car in path]
        last = max((at for at, car_id in enumerate(ids) if car_id in run.visits), default=0)
        if not last or ids[last - 1] in run.visits or run.returning or run.positions:
            return path
        skipped, tapped = path[last - 1], path[last]
        left = evidence.at.get(Milestone(Event.LEAVE, ids[last - 2]) if last > 1 else DEPART)
        arrived, loaded = (evidence.at.get(Milestone(event, ids[last])) for event in (Event.ARRIVE, Event.LEAVE))
        if left is None or (reached := arrived or loaded) is None:
            return path
        minutes, start = (
            self._problem.table.minutes,
            path[last - 2] if last > 1 else self._problem.yard_node(self._truck),
        )
        needed = minutes[start, skipped] + minutes[skipped, tapped] + self._problem.loading_minutes(skipped)
        needed += 0 if arrived else self._problem.loading_minutes(tapped)
        is_too_soon = reached - left < _QUICKEST * needed
        return [*path[: last - 1], tapped, skipped, *path[last + 1 :]] if is_too_soon else path

    # When

    def _timed(self, run: Run, path: list[int], evidence: Evidence) -> Run:
        is_made = bool(run.reports) or evidence.by[DEPART] < END_OF_DAY
        rests_due = self._rests_due(run)
        depart = self._departure(run, path, evidence, rests_due)
        if not run.reports and any(depart in outage.minutes for outage in self._outages):
            return run
        if not (trip := self._as_planned(run, depart, evidence) or self._driven(run, path, depart, evidence)):
            return run
        trip = self._until_breakdown(trip, run)
        self._rest_before(trip.depart, rests_due)
        self._back, self._free, self._in_the_yard_until = trip.back, trip.done, evidence.after.get(NEXT_TRIP, 0)
        return replace(run, trip=trip, has_left=is_made or depart < self._known.now)

    def _timed_apart(self, run: Run) -> Run:
        path, now = self._path(run), self._known.now
        depart = min([*(self._problem.cars[car].opens for car in path), *([now - 1] if now else [])], default=0)
        evidence = evidence_of(run, [self._known.fates[car].id for car in path], set(), END_OF_DAY)
        self._span = None
        return replace(run, trip=self._driven(run, path, min(depart, evidence.by[DEPART]), evidence))

    def _rests_due(self, run: Run) -> list[Break]:
        """The breaks still owed that the plan puts before this trip."""
        planned = self._known.plan.breaks_of(self._truck.name)[len(self._rests) :]
        return self._owed[: sum(rest.start < run.planned.depart for rest in planned) if run.planned else 0]

    def _rest_before(self, depart: int, due: Sequence[Break]) -> None:
        """Nobody reports a break. Any long enough stay at the yard is taken for one, and a short one if it was due."""
        free, unloaded = max(self._free, self._truck.shift_start), (self._back + self._free) // 2
        for rule in list(self._owed):
            start = max(free, rule.earliest)
            if start + rule.minutes > depart and not (rule in due and 2 * (depart - unloaded) >= rule.minutes):
                return
            self._rests.append(rest := Rest(min(start, depart - rule.minutes), self._owed.pop(0).minutes))
            free = unloaded = rest.end

    def _departure(self, run: Run, path: Sequence[int], evidence: Evidence, rests_due: Sequence[Break]) -> int:
        ready = max([self._free, *(rest.end for rest in soonest_rests(rests_due, self._free, ()))])
        # The time of a trip that was thought to have left is only a forecast, and the driver may have been sooner.
        is_told = run.planned and not (self._at_best and run.planned.as_driven)
        told = run.planned.depart if run.planned and is_told else self._truck.shift_start
        expected = max(ready, told, self._in_the_yard_until)
        if run.planned is None:
            expected = END_OF_DAY
        if expected > self._free:
            self._span = None
        if DEPART not in evidence.at and path:
            expected = min(expected, max(self._free, self._latest_departure(path[0], evidence)))
        self._time = min(self._back, evidence.by[DEPART])
        return self._pass(DEPART, expected, evidence)

    def _latest_departure(self, first: int, evidence: Evidence) -> int:
        car_id, leg = self._known.fates[first].id, Journey(self._problem, self._truck, self._free).minutes_to(first)
        arrive, leave = (evidence.by[Milestone(event, car_id)] for event in (Event.ARRIVE, Event.LEAVE))
        return min(arrive, leave - self._problem.loading_minutes(first)) - leg

    def _as_planned(self, run: Run, depart: int, evidence: Evidence) -> Trip | None:
        """The trip as the planner drives it, where nothing says otherwise."""
        planned = run.planned
        if run.reports or not planned or planned.as_driven or depart != planned.depart or self._pace or self._at_best:
            return None
        trip = drive(self._problem, self._truck, planned.load, depart)
        if not self._known.to_collect.issuperset(planned.load) or trip.done > evidence.by[DONE]:
            return None
        self._span = None
        return trip if math.isfinite(trip.km) else planned

    def _driven(self, run: Run, path: Sequence[int], depart: int, evidence: Evidence) -> Trip | None:
        known, journey, self._time = self._known, Journey(self._problem, self._truck, depart), depart
        visits = {known.numbers[car]: reports for car, reports in run.visits.items()}
        planned_load = run.planned.load if run.planned else ()
        room = self._truck.capacity - sum(self._brings_home(car, reports) for car, reports in visits.items())
        for car in path:
            if car in visits:
                self._stop(journey, car, evidence, visits[car], collected=self._brings_home(car, visits[car]))
            elif car in planned_load and car in known.to_collect:
                if (room := room - 1) >= 0:
                    self._stop(journey, car, evidence, (), collected=True)
            elif car not in planned_load or journey.time < known.withdrawn.get(car, 0):
                # It had set off for the car. Where it could turn round is not known, so the whole way is counted.
                self._stop(journey, car, evidence, (), collected=False)
        if journey.is_empty and run.reports and run.set_out_for:
            self._stop(journey, known.numbers[run.set_out_for[0].car], evidence, (), collected=False)
        if journey.is_empty:
            return None
        back = self._step(BACK, journey.minutes_to(journey.yard), evidence)
        return journey.home(back, self._step(DONE, journey.unloading_minutes, evidence))

    def _brings_home(self, car: int, reports: Sequence[Report]) -> bool:
        if ending_of(reports):
            fate = self._known.fates[car]
            return fate.status == "collected" and fate.ending in reports
        return self._known.at_the_door.get(car) == self._truck.name

    def _stop(
        self, journey: Journey, car: int, evidence: Evidence, reports: Sequence[Report], *, collected: bool
    ) -> None:
        arriving, leaving = (Milestone(event, self._known.fates[car].id) for event in (Event.ARRIVE, Event.LEAVE))
        ending = ending_of(reports)
        loads = collected or bool(ending and ending.kind is Kind.LOADED)
        loading = self._problem.loading_minutes(car) if loads else 0
        arrive = self._step(arriving, journey.minutes_to(car), evidence)
        start = min(journey.reached_at(car, arrive).start, evidence.by.get(leaving, END_OF_DAY))
        if not (loads or reports):
            start = arrive
        if start > arrive or not (ending and loads):
            self._span = None
        self._time = start = max(start, arrive)
        leave = self._step(leaving, loading, evidence)
        journey.add(Stop(car, arrive, start if loads else leave, leave), collected=collected)

    def _step(self, milestone: Milestone, minutes: int, evidence: Evidence) -> int:
        """When a drive, a loading or an unloading ends."""
        if self._span:
            self._span = self._span._replace(steps=(*self._span.steps, minutes))
        factor = self._pace.factor if self._pace and self._time + minutes > self._pace.since else 1.0
        takes = round(minutes * factor * (_QUICKEST if self._at_best else 1))
        expected = self._time + takes
        if milestone in evidence.after and expected <= evidence.after[milestone]:
            expected = evidence.after[milestone] + max(1, takes // 2)  # it was still at this step, presumably halfway
        return self._pass(milestone, expected, evidence)

    def _pass(self, milestone: Milestone, expected: int, evidence: Evidence) -> int:
        latest = evidence.by.get(milestone, END_OF_DAY)
        self._time = max(self._time, min(evidence.at.get(milestone, expected), latest))
        if milestone in evidence.at:
            if self._span:
                self.spans.append(self._span._replace(end=self._time))
            self._span = Span(self._truck.name, self._time, self._time, ())
        return self._time

    def _until_breakdown(self, trip: Trip, run: Run) -> Trip:
        """The truck has the cars whose loading had begun."""
        during = (outage for outage in self._outages if trip.depart <= outage.minutes.start < trip.back)
        if (outage := next(during, None)) is None:
            return trip
        broke, known = outage.minutes.start, self._known
        is_settled = run.planned and run.planned.as_driven and self._truck.name in known.plan.problem.choices.trucks_out
        reported = {known.numbers[car] for car, reports in run.visits.items() if ending_of(reports)}
        made = [stop for stop in trip.visits if stop.start <= broke or stop.car in reported]
        if len(made) < len(trip.visits) and not (is_settled and not run.reports):
            journey = retraced(self._problem, trip, made)
            if not made:  # it costs its departure all the same
                journey.add(Stop(trip.path[0], broke, broke, broke), collected=False)
            trip = journey.home()
        if (km := outage.report.km) is None or run.returning:
            return trip
        if outage.minutes.stop < END_OF_DAY:  # it was repaired where it stood
            return retraced(self._problem, trip, trip.visits).home(outage.minutes.stop + trip.back - broke)
        stood = retraced(self._problem, trip, trip.visits).home(broke)
        return replace(stood, km=km, cost=self._truck.trip_price(km))
