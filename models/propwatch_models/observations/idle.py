"""Long spells without a sea passage, in which a hull fouls fastest."""

import datetime

import numpy as np

from propwatch_models.estimate import Result
from propwatch_models.observations.table import Observations, Use
from propwatch_models.units import DAY_S, HOUR_S, to_datetime

_LEAST_PASSAGE_HOURS = 6
"""A shift of berth or anchorage sheds no fouling, so it does not end a spell. Assumed."""
_LEAST_REPORTED_SHARE = 0.5


class IdleSpell(Result):
    start: datetime.datetime
    end: datetime.datetime
    days: float
    ongoing: bool
    """The newest data shows no passage since."""
    reported: bool
    """The data shows the ship stopped. If not, the spell may be only a gap in the records."""


def latest_idle_spell(rows: Observations, since_s: int, limit_days: float) -> IdleSpell | None:
    """The last spell that was longer than the limit, counting from `since_s` at the earliest."""
    if not len(rows):
        return None
    hours = np.nan_to_num(rows.hours)
    sailed = (hours >= _LEAST_PASSAGE_HOURS) & (rows.rpm > 0) | (rows.use == Use.IMPOSSIBLE)
    start_s = np.maximum(np.r_[rows.time_s[0], rows.time_s[sailed]], since_s)
    end_s = np.r_[(rows.time_s - HOUR_S * hours)[sailed], rows.time_s[-1]]
    days = (end_s - start_s) / DAY_S
    if not len(long := np.flatnonzero(days > limit_days)):
        return None
    last = long[-1]
    within = (rows.time_s > start_s[last]) & (rows.time_s <= end_s[last])
    stopped_days = np.nansum(rows.hours_stopped[within]) / 24
    return IdleSpell(
        start=to_datetime(start_s[last]),
        end=to_datetime(end_s[last]),
        days=round(days[last], 1),
        ongoing=bool(last == len(days) - 1),
        reported=bool(stopped_days >= _LEAST_REPORTED_SHARE * days[last]),
    )
