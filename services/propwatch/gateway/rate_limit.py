"""How many requests each token may make."""

import time
from collections.abc import Callable, Hashable

_MINUTE_S = 60


class RateLimit:
    """A whole minute's requests may come at once, as a fleet's loggers all send on the minute."""

    def __init__(self, per_minute: int, clock_s: Callable[[], float] = time.monotonic) -> None:
        self._interval_s = _MINUTE_S / per_minute if per_minute else 0
        self._clock_s = clock_s
        self._used_until_s: dict[Hashable, float] = {}

    def wait_s(self, token: Hashable) -> float:
        """0 if a request may go ahead, which counts it. Otherwise, how long until one may."""
        now_s = self._clock_s()
        ahead_s = max(self._used_until_s.get(token, now_s) - now_s, 0) + self._interval_s
        if ahead_s > _MINUTE_S:
            return ahead_s - _MINUTE_S
        self._used_until_s[token] = now_s + ahead_s
        return 0
