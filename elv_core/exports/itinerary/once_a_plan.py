"""Work that is done once for each plan, and forgotten with it."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from elv_core.model.plan import Plan

Made = TypeVar("Made")


def once_a_plan(make: Callable[[Plan], Made]) -> Callable[[Plan], Made]:
    """What `make` returns must not hold the plan, or neither is ever freed."""
    made: WeakKeyDictionary[Plan, Made] = WeakKeyDictionary()

    @wraps(make)
    def remembered(plan: Plan) -> Made:
        if plan not in made:
            made[plan] = make(plan)
        return made[plan]

    return remembered
