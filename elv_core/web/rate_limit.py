"""How often a link or a token may be used. It is counted by that, since behind a proxy all phones share an address."""

import threading
import time
from collections.abc import Callable

BURST = 120


class RateLimit:
    """A token bucket for each caller."""

    def __init__(self, clock: Callable[[], float] = time.monotonic, *, burst: int = BURST, a_second: float = 2) -> None:
        self._clock, self._burst, self._a_second = clock, burst, a_second
        self._lock = threading.Lock()
        self._full_at: dict[str, float] = {}

    def allows(self, caller: str) -> bool:
        with self._lock:
            now = self._clock()
            self._full_at = {other: full for other, full in self._full_at.items() if full > now}
            full = self._full_at.get(caller, now) + 1 / self._a_second
            if allowed := full - now <= self._burst / self._a_second:
                self._full_at[caller] = full
            return allowed
