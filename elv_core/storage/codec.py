"""The stored form of plans and their inputs, as plain JSON values.

The keys are the model's field names. A field that is added needs a default. To rename or drop one, raise FORMAT
and convert the older form in `_readable`; the stored database among the tests shows what must still open.
"""

import base64
import math
import zlib
from collections.abc import Callable, Sequence, Set
from dataclasses import fields
from functools import cache
from typing import Any, TypeVar, get_type_hints

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from elv_core.language import _
from elv_core.language.storing import restored, stored
from elv_core.model.cars import Car
from elv_core.model.plan import Plan
from elv_core.model.problem import Problem
from elv_core.model.travel import TravelTable
from elv_core.storage.database import StorageError

FORMAT = 1
_OWN_FORM = ("problem", "shapes", "table", "warnings")

_T = TypeVar("_T")
Json = dict[str, Any]
_adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def to_json(value: _T, kind: type[_T]) -> Any:
    """Any of the model's frozen types. NumPy's numbers become Python's."""
    return _adapter(kind).dump_python(value, mode="json", warnings=False, fallback=_plain)


def to_text(value: _T, kind: type[_T], without: Set[str] = frozenset()) -> str:
    """For a row of its own, so fields at their defaults are left out."""
    text = _adapter(kind).dump_json(value, exclude=set(without), exclude_defaults=True, warnings=False, fallback=_plain)
    return text.decode()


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
        **_plain_fields(problem),
        "table": {"km": _packed(table.km), "minutes": _packed(table.exact_minutes), "source": table.source},
        "warnings": stored(problem.warnings),
    }


def problem_from_json(data: Json) -> Problem:
    table = _readable(data)["table"]
    return Problem(
        **_read_plain_fields(data, Problem),
        table=TravelTable(_unpacked(table["km"]), _unpacked(table["minutes"]), table["source"]),
        warnings=restored(data["warnings"]),
    )


def plan_to_json(plan: Plan) -> Json:
    return {
        "format": FORMAT,
        **_plain_fields(plan),
        "problem": problem_to_json(plan.problem),
        "shapes": [[int(start), int(end), points] for (start, end), points in plan.shapes.items()],
    }


def plan_from_json(data: Json) -> Plan:
    return Plan(
        **_read_plain_fields(_readable(data), Plan),
        problem=problem_from_json(data["problem"]),
        shapes={(start, end): tuple(map(tuple, points)) for start, end, points in data["shapes"]},
    )


def _plain(number: Any) -> Any:
    return number.item()


def _plain_types(kind: type) -> dict[str, Any]:
    """The fields that need no form of their own, so that one added to the model is stored with no change here."""
    hints = get_type_hints(kind, include_extras=True)
    return {field.name: hints[field.name] for field in fields(kind) if field.name not in _OWN_FORM}


def _plain_fields(value: Plan | Problem) -> Json:
    return {name: to_json(getattr(value, name), kind) for name, kind in _plain_types(type(value)).items()}


def _read_plain_fields(data: Json, kind: type) -> dict[str, Any]:
    return {name: from_json(data[name], hint) for name, hint in _plain_types(kind).items() if name in data}


def _readable(data: Json) -> Json:
    if data["format"] > FORMAT:
        raise StorageError(_("This was saved by a newer ELV Planner. Update this one to open it."))
    return data


def _packed(square: NDArray[np.float64]) -> str:
    """Little-endian doubles, row by row, deflated, in base 64: exact, infinities included, and quick at any size."""
    return base64.b64encode(zlib.compress(square.astype("<f8").tobytes(), 1)).decode()


def _unpacked(text: str) -> NDArray[np.float64]:
    values = np.frombuffer(zlib.decompress(base64.b64decode(text)), "<f8").astype(np.float64)
    return values.reshape(math.isqrt(values.size), -1)
