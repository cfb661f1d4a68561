"""The default solver and its rivals on the same days, one run at a time: python -m benchmarks.solvers [SET ...]"""

import argparse
import multiprocessing
import statistics
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import cast

import psutil

from benchmarks import cvrp
from benchmarks.solver_days import SETS, Case
from elv_core import InputError, Plan, check_plan
from elv_core.model.problem import Problem
from elv_core.model.units import HALF_CENT, to_cents
from elv_core.solvers import load_method, solve
from elv_core.solvers.contract import Method, Options, Progress, Run

RIVALS = {"heuristic": "Heuristic", "milp": "MILP", "pyvrp": "PyVRP", "ortools": "OR-Tools"}
HEADINGS = ["Day", "Cars", "Limit", "Best known", "Total", "Gap", "Time", "Within 0.5%", "Memory"]
PUBLIC = "public"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=f"of {', '.join(SETS)} and {PUBLIC}; by default all")
    parser.add_argument("--cvrp", type=Path, metavar="FOLDER", help=f"the {PUBLIC} instances, with an optima.csv")
    parser.add_argument("--only", default="", metavar="TEXT", help="the days whose name holds this")
    parser.add_argument("--rivals", nargs="*", choices=RIVALS, default=["pyvrp"])
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    known = [*SETS, PUBLIC] if arguments.cvrp else list(SETS)
    if unknown := set(arguments.sets) - set(known):
        parser.error(f"no set is named {unknown.pop()}; {PUBLIC} needs --cvrp")
    for name in arguments.sets or known:
        # A process for each set, so that its memory is its own.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            process.submit(_print_table, name, arguments).result()


def _print_table(name: str, arguments: argparse.Namespace) -> None:
    load_method("best")
    headings, gaps, proven, matched = [*HEADINGS, *(RIVALS[rival] for rival in arguments.rivals)], [], 0, []
    print(f"\n### {name}\n\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for case in (Case(*each) for each in cvrp.instances(arguments.cvrp)) if name == PUBLIC else SETS[name]():
        if arguments.only in case.name:
            plan, cells = _measure(case, arguments.seed)
            cells += [_against(plan, rival, case.time_limit, arguments.seed) for rival in arguments.rivals]
            print(f"| {' | '.join(cells)} |", flush=True)
            gaps.append(_gap(plan))
            proven += plan.status == "optimal"
            matched += [plan.cost.total < case.best_known + 2 * HALF_CENT] if case.best_known else []
    if gaps:
        summary = f"Proven: {proven} of {len(gaps)}. Mean gap {statistics.mean(gaps):.2%}, largest {max(gaps):.2%}."
        print(f"\n{summary}", f"No dearer than the best known: {sum(matched)} of {len(matched)}." if matched else "")


def _gap(plan: Plan) -> float:
    return (plan.gap or 0) / plan.cost.total


def _measure(case: Case, seed: int) -> tuple[Plan, list[str]]:
    process, done, sizes = psutil.Process(), threading.Event(), []
    reports: list[Progress] = []

    def watch() -> None:
        while not done.wait(0.05):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    plan = solve(case.problem, Options("best", case.time_limit, seed), report=reports.append)
    done.set()
    total, left = plan.cost.total, len(plan.uncollected)
    near = next(each.seconds for each in reports if each.uncollected == left and each.total <= 1.005 * total)
    unproven = f"{_gap(plan):.2%}" if plan.fewest_uncollected else f"{_gap(plan):.2%}, fewer left not ruled out"
    return plan, [
        *(case.name, f"{len(case.problem.cars)}{f', {left} left' if left else ''}", f"{case.time_limit:g} s"),
        *(f"{case.best_known:,.2f}" if case.best_known else "", f"{to_cents(total):,.2f}"),
        *("proven" if plan.status == "optimal" else unproven, f"{plan.solve_seconds:.1f} s", f"{near:.1f} s"),
        f"{max([process.memory_info().rss, *sizes]) / 1e6:,.0f} MB",
    ]


def _against(ours: Plan, rival: str, time_limit: float, seed: int) -> str:
    """How much dearer the rival's plan is than ours."""
    try:
        plan = _rival_plan(ours.problem, rival, time_limit, seed)
    except InputError:
        return "cannot"
    if check_plan(plan):
        return "invalid"
    if left := len(plan.uncollected) - len(ours.uncollected):
        return f"{left:+} left"
    excess = plan.cost.total - ours.cost.total
    return "same" if abs(excess) < HALF_CENT else f"{excess / ours.cost.total:+.2%}"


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
