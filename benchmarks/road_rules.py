"""What the road rules cost and buy, and how quick the work around a plan is.

python -m benchmarks.road_rules [SECONDS_A_SOLVE]
"""

import datetime
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from elv_core import load_settings, read_list
from elv_core.dispatch.placings import places_for
from elv_core.dispatch.replan import Replans
from elv_core.model.plan import Plan
from elv_core.model.risk import risk_of
from elv_core.office import DayKey, Office
from elv_core.office.history.sample_week import send_as_it_is
from elv_core.planning import build_problem
from elv_core.solvers import solve
from elv_core.solvers.arranging import with_most_slack
from elv_core.solvers.contract import Options

DATA = Path(__file__).parents[1] / "data"
USUAL_DAYS = ("D-10", "day-28", "day-40", "day-45", "day-49", "day-53", "day-59")
DAY = DayKey(datetime.date(2027, 3, 8))
BREAKDOWN_AT = 10 * 60 + 30


def main(seconds: float = 1.5) -> None:
    options = Options(time_limit=seconds)
    print("| Margin | Total | Late stop, as solved | Overtime, as solved | Late stop | Overtime |\n" + "|---" * 6 + "|")
    for margin in (0, 15, 30):
        solved = [_solved(day, margin, options) for day in USUAL_DAYS]
        plans = [with_most_slack(plan) for plan in solved]
        shares = [
            statistics.mean(getattr(risk_of(plan), kind) for plan in group)
            for group in (solved, plans)
            for kind in ("any_late", "any_overtime")
        ]
        total = statistics.mean(plan.cost.total for plan in plans)
        print(f"| {margin} | ${total:,.0f} | " + " | ".join(f"{share:.1%}" for share in shares) + " |")
    largest = plans[-1]
    print(f"\nOn {USUAL_DAYS[-1]}, in seconds of CPU:")
    print(f"- risk: {_cpu(lambda: risk_of(replace(largest))):.3f}")
    print(f"- most slack: {_cpu(lambda: with_most_slack(solved[-1])):.3f}")
    drags = [_cpu(lambda car=car: places_for(largest, car)) for car in range(0, len(largest.problem.cars), 3)]  # type: ignore[misc]
    print(f"- every place for a car: {statistics.median(drags):.3f}, at worst {max(drags):.3f}")
    _breakdowns(plans, options)


def _solved(day: str, margin: int, options: Options) -> Plan:
    settings = load_settings(DATA / "settings" / "road-2-1.toml")
    settings = settings.changed(rules=settings.rules.changed(margin_minutes=margin))
    return solve(build_problem(read_list(DATA / "days" / f"{day}.csv").cars, settings), options, most_slack=False)


def _breakdowns(plans: list[Plan], options: Options) -> None:
    print("\nT1 breaks down at 10:30. Of the cars waiting on the other trucks:\n")
    print("| Re-plan | Waiting | Moved | Retimed | Mean total |\n" + "|---" * 5 + "|")
    both = [_after_the_breakdown(plan, options) for plan in plans]
    for name, afters in (("Steady", [b.steady for b in both]), ("Cheapest", [b.cheapest or b.steady for b in both])):
        waiting = moved = retimed = 0
        for plan, after in zip(plans, afters, strict=True):
            starts = {stop.car: stop.start for trip in after.trips for stop in trip.stops}
            for trip in (trip for trip in plan.trips if trip.truck != "T1" and trip.depart >= BREAKDOWN_AT):
                stay = [stop for stop in trip.stops if after.truck_of(stop.car) == trip.truck]
                waiting, moved = waiting + len(trip.stops), moved + len(trip.stops) - len(stay)
                retimed += sum(starts[stop.car] != stop.start for stop in stay)
        total = statistics.mean(after.cost.total for after in afters)
        print(f"| {name} | {waiting} | {moved} | {retimed} | ${total:,.0f} |")


def _after_the_breakdown(plan: Plan, options: Options) -> Replans:
    with tempfile.TemporaryDirectory() as folder:
        midnight = datetime.datetime.combine(DAY.date, datetime.time())
        moments = [midnight]
        office = Office(Path(folder), lambda: moments[-1])
        send_as_it_is(office, DAY, plan, "Planned")
        moments.append(midnight + datetime.timedelta(minutes=BREAKDOWN_AT))
        office.out_of_service(DAY, "T1")
        version = office.plan(office.day(DAY), options).result().current
        assert version
        return Replans(version.plan, version.cheapest)


def _cpu(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
