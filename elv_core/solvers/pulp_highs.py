"""Minimising a PuLP model with HiGHS, on a run's clock.

PuLP's own report cannot be trusted: it calls a time-out optimal, drops the starting solution, leaves the objective's
constant out of the bound, and gives values when there is no solution. So HiGHS is asked directly.
"""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pulp

from elv_core.solvers.contract import Run

# Presolve gains little on these models, and can overrun the time limit by seconds.
_OPTIONS = {"mip_rel_gap": 0.0, "mip_abs_gap": 1e-4, "presolve": "off"}
_STATUS = highspy.HighsModelStatus
_ENDS_WITH_A_BOUND = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kInterrupt)


@dataclass(frozen=True)
class Answer:
    chosen: frozenset[str] | None = None  # the names of the binaries at 1; None if no solution was found
    bound: float | None = None


def minimise(
    model: pulp.LpProblem,
    run: Run,
    seconds: float,
    start: Collection[str],
    on_better: Callable[[Answer], None] = lambda answer: None,
    options: Mapping[str, object] | None = None,
) -> Answer:
    """Solve for at most `seconds`, from the solution in which the binaries named in `start` are 1."""
    if min(seconds, run.seconds_left) <= 0:
        return Answer()
    deadline = run.seconds + min(seconds, run.seconds_left)
    # Declaring the binaries one by one, as PuLP would, is slow.
    solver = pulp.HiGHS(mip=False, msg=False, random_seed=run.options.seed % 2**31, **_OPTIONS, **(options or {}))
    solver.createAndConfigureSolver(model)
    solver.buildSolverModel(model)
    highs: highspy.Highs = model.solverModel
    binaries = {variable.name: variable.index for variable in model.variables() if variable.isBinary()}
    columns = np.array(list(binaries.values()), dtype=np.int32)
    highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), dtype=np.uint8))
    highs.setSolution(len(columns), columns, np.array([float(name in start) for name in binaries]))

    def answer(values: Any, bound: float) -> Answer:
        chosen = None if values is None else frozenset(name for name, at in binaries.items() if values[at] > 0.5)
        return Answer(chosen, bound + model.objective.constant if math.isfinite(bound) else None)

    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(run.stop_requested()))
    highs.cbMipImprovingSolution.subscribe(
        lambda event: on_better(answer(event.data_out.mip_solution, event.data_out.mip_dual_bound))
    )
    if run.seconds >= deadline:
        return Answer()
    highs.setOptionValue("time_limit", deadline - run.seconds)
    highs.run()
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    bounded = highs.getModelStatus() in _ENDS_WITH_A_BOUND and info.mip_node_count >= 0
    return answer(highs.getSolution().col_value if found else None, info.mip_dual_bound if bounded else -math.inf)
