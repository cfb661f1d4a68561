"""A plan with the reports laid over it: what became of each car and trip, and when the rest is expected."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from elv_core.exports.itinerary.progress import CarProgress, Progress
from elv_core.language import joined
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.shifts import Rest
from elv_core.model.trips import Stop
from elv_core.office.clock import END_OF_DAY
from elv_core.office.tracking.fates import Assignment, Fate
from elv_core.office.tracking.forecast import Known, Outage, TruckForecast
from elv_core.office.tracking.milestones import made_by
from elv_core.office.tracking.pace import Pace, pace_of
from elv_core.office.tracking.reports import Kind, Report
from elv_core.office.tracking.runs import Run, runs_of

_NEAR_MINUTES, _DOUBT_A_MINUTE = 35, 0.6  # chosen on simulated slow days
_STATES: dict[Kind, Literal["arrived", "loaded", "failed"]] = {
    Kind.ARRIVED: "arrived",
    Kind.LOADED: "loaded",
    Kind.FAILED: "failed",
}


@dataclass(frozen=True, eq=False)
class Outcome:
    plan: Plan
    cars: tuple[Fate, ...]  # by the plan's numbers
    runs: tuple[Run, ...]  # by truck, in order
    rests: Mapping[str, Sequence[Rest]]
    trucks_out: Mapping[str, Report]  # with the report that says so
    now: int
    pace: Pace | None  # where the trucks are running slow together. The forecast allows for it
    at_best: Mapping[int, int]  # by car, the soonest that its truck is likely to reach it, or to have reached it
    last_heard: Mapping[str, int]  # by truck: the minute of the last word from its driver

    def runs_of(self, truck: str) -> list[Run]:
        return [run for run in self.runs if run.truck == truck]

    @cached_property
    def numbers(self) -> dict[int, int]:
        return {fate.id: number for number, fate in enumerate(self.cars)}

    def fate(self, car_id: int) -> Fate:
        return self.cars[self.numbers[car_id]]

    @cached_property
    def expected(self) -> dict[int, Stop]:
        """Not facts: when each car that no truck has reached will be, if the drivers carry on with the plan."""
        stops = (stop for run in self.runs if run.trip for stop in run.trip.stops)
        return {stop.car: stop for stop in stops if self.cars[stop.car].is_open and not self.cars[stop.car].arrival}

    @cached_property
    def late(self) -> frozenset[int]:
        """The cars still to be reached that will probably miss their windows.

        A pace that is still being learned is an unsure guide to the hours ahead, so then they must do so clearly.
        """

        def is_late(stop: Stop) -> bool:
            closes = self.cars[stop.car].car.closes
            doubt = _DOUBT_A_MINUTE * max(0, closes - self.now - _NEAR_MINUTES) if self.pace else 0
            return stop.arrive > closes + doubt

        return frozenset(stop.car for stop in self.expected.values() if stop.leave >= self.now and is_late(stop))

    def may_be_aboard(self, car: int) -> bool:
        """Whether its truck may have reached it, for all that we know."""
        return self.at_best.get(car, END_OF_DAY) <= self.now

    def can_be_rescued(self, car: int) -> bool:
        """Whether a late car may be taken off a trip that has left.

        Its driver must not have it. And he is its best hope, unless he will surely miss it or a broker has the time.
        """
        fate, problem = self.cars[car], self.plan.problem
        has_a_broker = problem.rates.offer(fate.car, None, fate.refused_by) and (
            fate.car.closes >= self.now + problem.settings.rules.broker_notice_minutes
        )
        is_lost = self.at_best.get(car, 0) > fate.car.closes
        return car in self.late and not self.may_be_aboard(car) and bool(is_lost or has_a_broker)

    def is_bound(self, car_id: int) -> bool:
        """Whether the car is on a trip that has left, from which no re-plan can take it."""
        number = self.numbers.get(car_id)
        on_the_road = (car for run in self.runs if run.has_left and run.trip for car in run.trip.load)
        return number is not None and number in on_the_road and not self.can_be_rescued(number)

    def order_of(self, broker: str | None) -> list[int]:
        """The ids of the cars that he has yet to collect."""
        return [fate.id for fate in self.cars if fate.is_open and fate.offer and fate.offer.broker == broker]

    def may_be_collected(self, car_id: int) -> bool:
        """Whether someone has the car, or may have without our knowing: its trip has left, or its broker is at work."""
        number = self.numbers[car_id]
        fate = self.cars[number]
        is_aboard = any(run.has_left and run.trip and number in run.trip.load for run in self.runs)
        return (
            fate.status == "collected" or is_aboard or (fate.is_open and bool(fate.offer) and fate.car.opens < self.now)
        )

    def progress(self, car_ids: Sequence[int], now: int | None) -> Progress:
        """For the map and the timeline of a plan with these cars. Forecasts are shown for the trucks heard from."""
        heard_from, marks = {run.truck for run in self.runs if run.reports}, {}
        for place, car_id in enumerate(car_ids):
            if (number := self.numbers.get(car_id)) is None:
                continue
            fate, stop = self.cars[number], self.expected.get(number)
            if report := fate.ending or fate.arrival:
                note = joined([*([fate.reason.label] if fate.reason else []), *fate.notes], by="commas")
                marks[place] = CarProgress(_STATES[report.kind], report.minute, note=note)
            elif now is not None and stop and stop.leave >= now and fate.truck in heard_from:
                marks[place] = CarProgress("expected", stop.start, number in self.late)
        return Progress(now, marks)


def follow(
    plan: Plan,
    fates: Sequence[Fate],
    reports: Sequence[Report],
    now: int,
    *,
    reopened: Collection[int],
    withdrawn: Mapping[int, int],
    problem: Problem,
    slower: tuple[float, int],
    taps: Sequence[Report],
) -> Outcome:
    """`fates` has the plan's cars, and `reports` are the day's that are in force.

    `reopened` are the ids of the cars that the plan took as settled, on reports since undone: nobody has them now.
    `withdrawn` gives, by id, the minute at which a car was cancelled or moved.
    `problem` is the plan's as things now are, on a day that was declared `slower` by a percentage, from a minute.
    `taps` are all that the phones sent: one that was undone is a word from its driver all the same.
    """
    fates = [
        fate if fate.id in reopened and fate.is_open else replace(fate, assignment=_assignment(plan, number, fate))
        for number, fate in enumerate(fates)
    ]
    ids = [fate.id for fate in fates]
    numbers = {car_id: number for number, car_id in enumerate(ids)}
    outages = _outages(reports)
    at_the_door = _at_the_door(fates, outages)
    known = Known(
        plan,
        problem,
        fates,
        numbers,
        now,
        to_collect=frozenset(n for n, fate in enumerate(fates) if fate.is_open and fate.truck and n not in at_the_door),
        at_the_door=at_the_door,
        withdrawn={numbers[car_id]: minute for car_id, minute in withdrawn.items() if car_id in numbers},
        outages=outages,
        not_out_yet={own.truck: own.minute or 0 for own in reports if own.truck and own.position and not own.trip},
    )
    untimed = {truck: runs_of(plan, ids, truck, reports) for truck in problem.trucks}

    def forecast(pace: Pace | None, *, at_best: bool = False) -> dict[str, TruckForecast]:
        trucks = problem.trucks.items()
        return {name: TruckForecast(known, truck, untimed[name], pace, at_best=at_best) for name, truck in trucks}

    days, is_under_way = forecast(None), 0 < now < END_OF_DAY
    spans = [span for day in days.values() for span in day.spans]
    if pace := pace_of(spans, plan, *slower) if is_under_way else None:
        days = forecast(pace)
    quickest = forecast(pace, at_best=True) if is_under_way else days
    trips = (run.trip for day in quickest.values() for run in day.runs if run.trip)
    at_best = {stop.car: stop.arrive for trip in trips for stop in trip.stops}
    return Outcome(
        plan,
        tuple(fates),
        tuple(_held(run, at_best, now) for day in days.values() for run in day.runs),
        {name: day.rests for name, day in days.items()},
        {truck: own[-1].report for truck, own in outages.items() if own[-1].minutes.stop == END_OF_DAY},
        now,
        pace,
        at_best,
        _last_heard([*reports, *taps]),
    )


def _held(run: Run, at_best: Mapping[int, int], now: int) -> Run:
    """A trip counts as having left once its driver may have one of its cars."""
    may_have_one = run.trip and any(at_best.get(car, END_OF_DAY) < now for car in run.trip.load)
    return replace(run, has_left=True) if may_have_one else run


def _last_heard(reports: Iterable[Report]) -> dict[str, int]:
    heard: dict[str, int] = {}
    for report in reports:
        is_his_word = (
            report.by_phone or report.position or (report.minute is not None and report.kind is not Kind.HEARD)
        )
        if report.truck and is_his_word and (minute := made_by(report)) < END_OF_DAY:
            heard[report.truck] = max(minute, heard.get(report.truck, 0))
    return heard


def _assignment(plan: Plan, number: int, fate: Fate) -> Assignment:
    if not (trip := plan.carried.get(number)):
        return Assignment(offer=plan.brokered.get(number))
    if fate.stranding and (fate.stranding.day, fate.stranding.truck) == (fate.day, trip.truck):
        return Assignment()
    return Assignment(trip.truck, start=trip.stops[trip.load.index(number)].start)


def _at_the_door(fates: Iterable[Fate], outages: Mapping[str, Sequence[Outage]]) -> dict[int, str]:
    doors: dict[int, str] = {}
    for number, fate in enumerate(fates):
        for report in fate.reports if fate.is_open else ():
            if report.kind is Kind.ARRIVED and report.truck:
                broke = (outage.minutes.start for outage in outages.get(report.truck, ()))
                if not any((report.minute or 0) <= minute < fate.car.opens for minute in broke):
                    doors.setdefault(number, report.truck)
            elif report.kind is Kind.RETRY:
                doors.pop(number, None)
    return doors


def _outages(reports: Iterable[Report]) -> dict[str, list[Outage]]:
    """One that has not ended lasts all day."""
    outages: dict[str, list[Outage]] = defaultdict(list)
    out: dict[str, Report] = {}
    for report in reports:
        if report.truck and report.kind is Kind.BROKE_DOWN:
            out.setdefault(report.truck, report)
        elif report.truck and report.kind is Kind.REPAIRED and (broke := out.pop(report.truck, None)):
            outages[report.truck].append(Outage(range(broke.minute or 0, report.minute or 0), broke))
    for truck, broke in out.items():
        outages[truck].append(Outage(range(broke.minute or 0, END_OF_DAY), broke))
    return outages
