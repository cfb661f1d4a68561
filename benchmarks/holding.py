"""What it costs for the sample month's plans to hold, and how soon a plan that is good enough comes back.

python -m benchmarks.holding [SECONDS_A_SOLVE]
"""

import statistics
import sys
import time
from pathlib import Path

from elv_core import load_settings, read_list
from elv_core.dispatch.drafts import draft
from elv_core.dispatch.replan import replan
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.risk import risk_of
from elv_core.model.settings import USUAL_HOLDS
from elv_core.planning import build_problem
from elv_core.solvers import load_method, solve
from elv_core.solvers.contract import LITTLE_TO_GAIN, Options

DATA = Path(__file__).parents[1] / "data"


def main(seconds: float = 5) -> None:
    load_method("best")
    month = read_list(DATA / "days" / "month.csv").cars
    days = [[car for car in month if car.date == date] for date in dict.fromkeys(car.date for car in month)]
    print("| Plans | That hold | Least share of days | Dearer, on average | At most | Mean time | Longest | Mean CPU |")
    print("|---" * 8 + "|")
    cheapest = _row("The cheapest", days, 0.0, Options(time_limit=seconds))
    _row("That hold", days, USUAL_HOLDS, Options(time_limit=seconds), cheapest)
    _row("That hold, good enough", days, USUAL_HOLDS, Options(time_limit=seconds, good_enough=LITTLE_TO_GAIN), cheapest)
    print(f"\n{sum(plan.status == 'optimal' for plan in cheapest)} of the {len(days)} cheapest plans are proven.")
    _replans(Options(good_enough=LITTLE_TO_GAIN))


def _replans(options: Options) -> None:
    settings = load_settings(DATA / "settings" / "road-2-1.toml").with_usual_road_rules()
    plan = solve(build_problem(read_list(DATA / "days" / "day-59.csv").cars, settings), options)
    sent = draft(plan, sent={car: plan.truck_of(car) for car in range(len(plan.problem.cars))})
    for name, now in (("before the first trip", 0), ("at 10:30", 10 * 60 + 30)):
        gone = tuple(trip for trip in plan.trips if trip.depart < now)
        began = time.monotonic()
        replan(plan, draft(sent, now=now, locked=gone, trucks_out=frozenset({"T3"})), options)
        print(f"59 cars, sent, with T3 out {name}: a re-plan that is good enough in {time.monotonic() - began:.1f} s.")


def _row(
    name: str, days: list[list[Car]], holds: float, options: Options, cheapest: list[Plan] | None = None
) -> list[Plan]:
    settings, began = load_settings(DATA / "settings" / "road-2-1.toml"), time.process_time()
    settings = settings.changed(rules=settings.rules.changed(holds=holds))
    plans = [solve(build_problem(cars, settings), options) for cars in days]
    cpu = (time.process_time() - began) / len(days)
    shares, times = [1 - risk_of(plan).any_trouble for plan in plans], [plan.solve_seconds for plan in plans]
    dearer = [plan.cost.total / least.cost.total - 1 for plan, least in zip(plans, cheapest or plans, strict=True)]
    print(
        f"| {name} | {sum(share >= USUAL_HOLDS for share in shares)} of {len(plans)} | {min(shares):.1%} "
        f"| {statistics.mean(dearer):.2%} | {max(dearer):.2%} "
        f"| {statistics.mean(times):.1f} s | {max(times):.1f} s | {cpu:.1f} s |",
        flush=True,
    )
    return plans


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
