"""Live data is checked against the clock as it comes in, since the processor has none.

One row dated next year would become the ship's newest: every overload would then seem long over,
and the trend would be carried forward to that day.
"""

import zlib

from propwatch_models.units import DAY_S


def latest_credible_s(now_s: float) -> int:
    """A day's grace allows for ship's time, and for a report that gives only its date."""
    return int(now_s) + DAY_S


def until_turn_s(vessel: str, time_s: float, every_s: int) -> float:
    """Each ship has her own moment in every period. So work is spread, and no restart moves it."""
    return (zlib.crc32(vessel.encode()) - time_s) % every_s
