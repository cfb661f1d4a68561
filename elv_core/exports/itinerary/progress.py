"""What has happened so far and what is now expected, as the map and the timeline show it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class CarProgress:
    state: Literal["expected", "arrived", "loaded", "failed"]
    minute: int | None = None  # when it was reported; for "expected", when loading should now start
    will_miss: bool = False  # its window will probably be missed
    note: str = ""


@dataclass(frozen=True)
class Progress:
    now: int | None = None  # None on any day but today
    cars: Mapping[int, CarProgress] = field(default_factory=dict)  # brokers' too; one that is absent is not reported


NOT_STARTED = Progress()
