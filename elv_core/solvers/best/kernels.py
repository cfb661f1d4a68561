"""Numba, set up once: kernels run outside the GIL and are compiled only when their source changes."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from elv_core.solvers.best.kernel_cache import Locator

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]
Records: TypeAlias = NDArray[Any]
Record: TypeAlias = Any

NEVER = 1e18  # the cost of what cannot be done; finite, so that loops may be vectorised

# Numba compiles a part anew for each literal and each width of integer that it is given, so arguments are widened.
widened = cast(Callable[[Any], int], np.int64)


class HaltedError(Exception):
    """The solve was stopped in the middle of a step, which therefore proves nothing."""


_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels make no arrays, so they can skip reference counting, which would cost more than their work.
_OPTIONS: dict[str, Any] = {"_nrt": False, "fastmath": {"nnan", "nsz"}, "error_model": "numpy"}
_FROM_PYTHON: dict[str, Any] = {"cache": True, "nogil": True, "no_cfunc_wrapper": True}
_FROM_KERNELS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: _Function) -> _Function:
    """A compiled function for Python to call."""
    config: Any = numba.config
    usual, config.CACHE_LOCATOR_CLASSES = config.CACHE_LOCATOR_CLASSES, f"{Locator.__module__}.{Locator.__name__}"
    try:
        return cast(_Function, numba.njit(**_OPTIONS, **_FROM_PYTHON)(function))
    finally:
        config.CACHE_LOCATOR_CLASSES = usual


def kernel_part(function: _Function) -> _Function:
    """A function that only kernels can call."""
    return cast(_Function, numba.njit(**_OPTIONS, **_FROM_KERNELS)(function))


def kernel_inline(function: _Function) -> _Function:
    """A part so small that passing it the arrays would cost more than its work."""
    return cast(_Function, numba.njit(forceinline=True, **_OPTIONS, **_FROM_KERNELS)(function))


@kernel_inline
def random_below(count: int) -> int:
    return int(np.random.random() * count)
