"""From taps to a proposal, on a synthetic month whose true figures are known."""

import datetime
import itertools
import math
import random

import pytest

from elv_core.model.cars import Place
from elv_core.model.plan import Plan
from elv_core.model.settings import Settings, Truck
from elv_core.office.history.timed_spans import timed_spans
from elv_core.office.tracking.reports import Kind
from elv_core.planning import build_problem
from elv_core.roads.calibration.proposal import propose
from tests.days import car
from tests.office.history.sending import send, tap

FACTOR, MORNING, EVENING, LOADING, SPREAD = 1.3, 1.35, 1.5, 26, 0.15
SETTINGS = Settings(trucks=[Truck(name=f"T{n}", shift_start=7 * 60) for n in range(4)]).with_usual_road_rules()
DATES = (datetime.date(2024, 3, 4) + datetime.timedelta(day) for day in itertools.count())


def spans_sent(plan, reports):
    day = send(*reports, plan=plan, date=next(DATES))
    return timed_spans(day.outcome, day.date)


def a_plan(luck, trips=4):
    cars = [
        car(f"D{n}", place=Place(luck.uniform(45.48, 45.68), luck.uniform(-73.85, -73.55)), opens=0, closes=1440)
        for n in range(3 * trips * len(SETTINGS.trucks))
    ]
    loads = (tuple(range(first, first + 3)) for first in range(0, len(cars), 3))
    routes = {truck.name: [next(loads) for _ in range(trips)] for truck in SETTINGS.trucks}
    return Plan.of_routes(build_problem(cars, SETTINGS), routes)


def true_taps(plan, truck, luck):
    """The truck's day, driven by the true figures: (kind, minute, trip, car)."""

    def about(minutes):
        return minutes * luck.lognormvariate(-(SPREAD**2) / 2, SPREAD)

    def drive(leg, now):
        left = about(FACTOR * plan.problem.table.exact_minutes[leg])
        while left > 0:
            slower = MORNING if 420 <= now < 540 else EVENING if 900 <= now < 1080 else 1
            step = min(left * slower, math.floor(now) + 1 - now)
            now, left = now + step, left - step / slower - 1e-9
        return now

    now = 7 * 60 + luck.uniform(0, 10)
    for number, trip in enumerate(plan.trips_of(truck)):
        yield Kind.LEFT, now, number, None
        *outward, home = plan.problem.legs(plan.problem.trucks[truck], trip.load)
        for leg in outward:
            yield Kind.ARRIVED, (now := drive(leg, now)), number, leg[1]
            yield Kind.LOADED, (now := now + about(LOADING)), number, leg[1]
        yield Kind.BACK, (now := drive(home, now)), number, None
        now += about(30)


def a_month(seed, lateness=lambda luck: luck.uniform(3, 30), kinds=tuple(Kind)):
    """A tenth of the taps are late, and those that a late one holds up come with it, in a batch."""
    luck = random.Random(seed)
    for _day in range(22):
        plan, reports = a_plan(luck), []
        for truck in plan.problem.trucks:
            tapped = 0
            for kind, minute, trip, number in true_taps(plan, truck, luck):
                if kind in kinds:
                    tapped = max(tapped, int(minute + (lateness(luck) if luck.random() < 0.1 else 0)))
                    reports.append(tap(kind, min(tapped, 1439), number, truck, trip))
        yield from spans_sent(plan, reports)


def figures(settings):
    travel = settings.travel
    return (
        travel.time_factor,
        *(rush.factor for rush in travel.rush_hours),
        settings.rules.loading_minutes,
        travel.spread,
    )


@pytest.mark.slow
@pytest.mark.parametrize("lateness", [lambda luck: luck.uniform(3, 30), lambda luck: luck.uniform(10, 60)])
def test_a_month_with_a_tenth_of_the_taps_late_gives_each_figure_within_5_percent(lateness):
    proposal = propose(list(a_month(0, lateness)), SETTINGS)
    assert figures(proposal.proposed) == pytest.approx((FACTOR, MORNING, EVENING, LOADING, SPREAD), rel=0.05)
    assert (proposal.days, proposal.proposed.travel.time_offset_minutes) == (22, 0)
    assert proposal.error_proposed < 0.15 < 0.2 < proposal.error_now


@pytest.mark.slow
def test_tapping_loaded_alone_is_enough_for_driving_and_loading():
    factor, _, _, loading, _ = figures(propose(list(a_month(0, kinds=[Kind.LOADED])), SETTINGS).proposed)
    assert (factor, loading) == pytest.approx((FACTOR, LOADING), rel=0.1)


def spans_of(taps, by_phone=True, **second_car):
    cars = [car(place=Place(45.5, -73.6), opens=480), car(place=Place(45.5, -73.8), **{"opens": 480, **second_car})]
    plan = Plan.of_routes(build_problem(cars, SETTINGS), {"T0": [(0, 1)]})
    events = [
        (Kind.LEFT, None),
        *((kind, n) for n in (0, 1) for kind in (Kind.ARRIVED, Kind.LOADED)),
        (Kind.BACK, None),
    ]
    timed = zip(events, taps, strict=True)
    reports = [tap(kind, at, n, "T0", by_phone=by_phone) for (kind, n), at in timed if at]
    return [(seen.minutes, seen.loads) for seen in spans_sent(plan, reports)]


def test_only_spans_that_can_be_trusted_are_taken():
    taps = [480, 500, 521, 543, 566, 590]
    whole = [(20, False), (21, True), (22, False), (23, True), (24, False)]
    assert spans_of(taps) == whole
    assert spans_of(taps, by_phone=False) == []
    for waits_or_differs in ({"opens": 550}, {"closed": ((540, 550),)}, {"towable": False}, {"loading_minutes": 5}):
        assert spans_of(taps, **waits_or_differs) == [*whole[:3], whole[4]]
    assert spans_of([480, 521, 521, 543, 566, 590]) == [(41, True), *whole[2:]], "a batch"
    assert spans_of([480, None, None, 543, 566, 590]) == [], "a stop that was not reported"
