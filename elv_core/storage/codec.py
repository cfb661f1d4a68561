"""The stored form of plans and their inputs, as plain JSON values.

The keys are the model's field names. A field that is added needs a default. To rename or drop one, raise FORMAT
and convert the older form in `_readable`; the stored database among the tests shows what must still open.
"""

import base64
import math
import zlib
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from elv_core.model.brokers import RateCard
from elv_core.model.cars import Car, Place
from elv_core.model.choices import Choices
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.settings import Settings
from elv_core.model.travel import TravelTable
from elv_core.model.trips import Trip
from elv_core.storage.database import StorageError

FORMAT = 1

_T = TypeVar("_T")
Json = dict[str, Any]
_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def to_json(value: _T, kind: type[_T]) -> Any:
    """Any of the model's frozen types. NumPy's numbers become Python's."""
    return _adapter(kind).dump_python(value, mode="json", warnings=False, fallback=lambda number: number.item())


def from_json(data: Any, kind: type[_T]) -> _T:
    value: _T = _adapter(kind).validate_python(data)
    return value


def cars_to_json(cars: Sequence[Car]) -> Any:
    return to_json(tuple(cars), tuple[Car, ...])


def cars_from_json(data: Any) -> tuple[Car, ...]:
    return from_json(data, tuple[Car, ...])


def problem_to_json(problem: Problem) -> Json:
    table = problem.table
    return {
        "format": FORMAT,
        "cars": cars_to_json(problem.cars),
        "settings": to_json(problem.settings, Settings),
        "table": {"km": _packed(table.km), "minutes": _packed(table.exact_minutes), "source": table.source},
        "yard_places": to_json(problem.yard_places, tuple[Place | None, ...]),
        "rates": to_json(problem.rates, RateCard),
        "choices": to_json(problem.choices, Choices),
        "warnings": list(problem.warnings),
    }


def problem_from_json(data: Json) -> Problem:
    table = _readable(data)["table"]
    return Problem(
        cars=cars_from_json(data["cars"]),
        settings=from_json(data["settings"], Settings),
        table=TravelTable(_unpacked(table["km"]), _unpacked(table["minutes"]), table["source"]),
        yard_places=from_json(data["yard_places"], tuple[Place | None, ...]),
        rates=from_json(data["rates"], RateCard),
        choices=from_json(data["choices"], Choices),
        warnings=tuple(data["warnings"]),
    )


def plan_to_json(plan: Plan) -> Json:
    return {
        "format": FORMAT,
        "problem": problem_to_json(plan.problem),
        "trips": to_json(plan.trips, tuple[Trip, ...]),
        "method": plan.method,
        "lower_bound": None if plan.lower_bound is None else float(plan.lower_bound),
        "solve_seconds": plan.solve_seconds,
        "shapes": [[int(start), int(end), points] for (start, end), points in plan.shapes.items()],
        "fewest_uncollected": bool(plan.fewest_uncollected),
    }


def plan_from_json(data: Json) -> Plan:
    return Plan(
        problem=problem_from_json(_readable(data)["problem"]),
        trips=from_json(data["trips"], tuple[Trip, ...]),
        method=data["method"],
        lower_bound=data["lower_bound"],
        solve_seconds=data["solve_seconds"],
        shapes={(start, end): tuple(map(tuple, points)) for start, end, points in data["shapes"]},
        fewest_uncollected=data["fewest_uncollected"],
    )


def _readable(data: Json) -> Json:
    if data["format"] > FORMAT:
        raise StorageError("This was saved by a newer ELV Planner. Update this one to open it.")
    return data


def _packed(square: NDArray[np.float64]) -> str:
    """Little-endian doubles, row by row, deflated, in base 64: exact, infinities included, and quick at any size."""
    return base64.b64encode(zlib.compress(square.astype("<f8").tobytes(), 1)).decode()


def _unpacked(text: str) -> NDArray[np.float64]:
    values = np.frombuffer(zlib.decompress(base64.b64decode(text)), "<f8").astype(np.float64)
    return values.reshape(math.isqrt(values.size), -1)
