"""Every method on the same days, tables and time limits, one run at a time: python -m benchmarks.solvers"""

import argparse
import csv
import multiprocessing
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import psutil

from benchmarks import cvrp
from elv_core import InputError, Plan, check_plan, load_settings, read_list
from elv_core.folders import DATA_FOLDER
from elv_core.model.problem import Problem
from elv_core.model.units import to_cents
from elv_core.planning import build_problem
from elv_core.solvers import load_method, solve
from elv_core.solvers.contract import Method, Options, Run

RIVALS = {"heuristic": "Heuristic", "milp": "MILP", "pyvrp": "PyVRP", "ortools": "OR-Tools"}


@dataclass(frozen=True)
class Case:
    name: str
    problem: Problem
    best_known: float
    time_limit: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cvrp", type=Path, metavar="FOLDER", help="also these public instances, with an optima.csv")
    parser.add_argument("--only", default="", metavar="TEXT", help="the days whose name holds this")
    parser.add_argument("--rivals", nargs="*", choices=RIVALS, default=list(RIVALS))
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    headings = ["Day", "Cars", "Penalty", "Limit", "Best known", "Total", "Gap", "Time", "Memory"]
    headings += [RIVALS[rival] for rival in arguments.rivals]
    print(f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for case in (*_reference_days(), *_public_instances(arguments.cvrp)):
        if arguments.only in case.name:
            # A process for each day, so that its memory is its own.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                cells = process.submit(_measure, case, arguments.rivals, arguments.seed).result()
            print(f"| {' | '.join(cells)} |", flush=True)


def _reference_days() -> Iterator[Case]:
    for row in csv.DictReader((DATA_FOLDER / "days" / "reference.csv").read_text("utf-8").splitlines()):
        cars = read_list(DATA_FOLDER / "days" / row["day"]).cars
        problem = build_problem(cars, load_settings(DATA_FOLDER / "settings" / row["settings"]))
        yield Case(Path(row["day"]).stem, problem, float(row["best_known"]), 10 if len(cars) < 150 else 60)


def _public_instances(folder: Path | None) -> Iterator[Case]:
    for name, problem, optimum in cvrp.instances(folder) if folder else ():
        yield Case(name, problem, optimum, 10 if len(problem.cars) <= 100 else 30)


def _measure(case: Case, rivals: list[str], seed: int) -> list[str]:
    problem = case.problem
    load_method("best")
    plan, megabytes = _with_peak_memory(problem, Options("best", case.time_limit, seed))
    total = plan.cost.total
    return [
        *(case.name, str(len(problem.cars)), f"{problem.settings.rules.idle_penalty:g}", f"{case.time_limit:g} s"),
        *(f"{case.best_known:,.2f}", f"{to_cents(total):,.2f}"),
        "proven" if plan.status == "optimal" else f"{(plan.gap or 0) / total:.2%}",
        *(f"{plan.solve_seconds:.1f} s", f"{megabytes:,.0f} MB"),
        *(_against(plan, rival, case.time_limit, seed) for rival in rivals),
    ]


def _with_peak_memory(problem: Problem, options: Options) -> tuple[Plan, float]:
    process, done, sizes = psutil.Process(), threading.Event(), []

    def watch() -> None:
        while not done.wait(0.05):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    plan = solve(problem, options)
    done.set()
    return plan, max([process.memory_info().rss, *sizes]) / 1e6


def _against(ours: Plan, rival: str, time_limit: float, seed: int) -> str:
    """How much dearer the rival's plan is than ours."""
    try:
        plan = _rival_plan(ours.problem, rival, time_limit, seed)
    except InputError:
        return "too large"
    if check_plan(plan):
        return "invalid"
    if left := len(plan.uncollected) - len(ours.uncollected):
        return f"{left:+} left"
    excess = plan.cost.total - ours.cost.total
    return "same" if abs(excess) < 0.005 else f"{excess / ours.cost.total:+.2%}"


def _rival_plan(problem: Problem, rival: str, time_limit: float, seed: int) -> Plan:
    if rival == "pyvrp":
        from benchmarks.peers.pyvrp_peer import solve as solve_with
    elif rival == "ortools":
        from benchmarks.peers.ortools_peer import solve as solve_with
    else:
        return solve(problem, Options(cast(Method, rival), time_limit, seed))
    return Plan.of_routes(problem, solve_with(problem, Run(Options(time_limit=time_limit, seed=seed))).routes)


if __name__ == "__main__":
    main()
