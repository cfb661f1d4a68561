"""Plan the collection of end-of-life vehicles. The names in `__all__` are public; the modules behind them are not."""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from elv_core.errors import ElvError, InputError, RoadError, SolverError
    from elv_core.exports.plan.all_files import write_all
    from elv_core.exports.plan.json_data import plan_json
    from elv_core.intake.car_list.reading import read_list
    from elv_core.intake.matrix import read_matrix
    from elv_core.intake.rates import read_rates
    from elv_core.intake.settings import load_settings
    from elv_core.model.checker import check_plan
    from elv_core.model.plan import Plan
    from elv_core.planning import plan_day
    from elv_core.studies import run_scenarios
    from elv_core.studies.scenarios import Scenario

__version__ = "2.0.0"

__all__ = [
    "ElvError",
    "InputError",
    "Plan",
    "RoadError",
    "Scenario",
    "SolverError",
    "check_plan",
    "load_settings",
    "plan_day",
    "plan_json",
    "read_list",
    "read_matrix",
    "read_rates",
    "run_scenarios",
    "write_all",
]

# Every worker process imports this package, so a name brings in its libraries only when it is first used.
_HOMES = {
    **dict.fromkeys(("ElvError", "InputError", "RoadError", "SolverError"), "errors"),
    "write_all": "exports.plan.all_files",
    "plan_json": "exports.plan.json_data",
    "read_list": "intake.car_list.reading",
    "read_matrix": "intake.matrix",
    "read_rates": "intake.rates",
    "load_settings": "intake.settings",
    "check_plan": "model.checker",
    "Plan": "model.plan",
    "plan_day": "planning",
    "run_scenarios": "studies",
    "Scenario": "studies.scenarios",
}

if not TYPE_CHECKING:  # or a misspelt name would pass a type check

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
