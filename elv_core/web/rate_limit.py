"""How often one link may be used. It is counted by link, since behind a proxy all phones share an address."""

import threading
import time
from collections.abc import Callable

BURST = 120
_A_SECOND = 2.0


class RateLimit:
    """A token bucket for each caller."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._full_at: dict[str, float] = {}

    def allows(self, caller: str) -> bool:
        with self._lock:
            now = self._clock()
            self._full_at = {other: full for other, full in self._full_at.items() if full > now}
            full = self._full_at.get(caller, now) + 1 / _A_SECOND
            if allowed := full - now <= BURST / _A_SECOND:
                self._full_at[caller] = full
            return allowed
