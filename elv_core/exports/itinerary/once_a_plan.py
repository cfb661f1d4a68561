"""Work that is done once for each plan and language, and forgotten with it."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from elv_core.language import Language, current_language
from elv_core.model.plan import Plan

Made = TypeVar("Made")


def once_a_plan(make: Callable[[Plan], Made]) -> Callable[[Plan], Made]:
    """What `make` returns must not hold the plan, or neither is ever freed."""
    made: WeakKeyDictionary[Plan, dict[Language, Made]] = WeakKeyDictionary()

    @wraps(make)
    def remembered(plan: Plan) -> Made:
        by_language, language = made.setdefault(plan, {}), current_language()
        if language not in by_language:
            by_language[language] = make(plan)
        return by_language[language]

    return remembered
