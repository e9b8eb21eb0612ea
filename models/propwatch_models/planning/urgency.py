"""How soon a ship needs attention."""

import datetime
from collections.abc import Sequence
from enum import StrEnum

from propwatch_models.actions import Action
from propwatch_models.engine.overloads import Episode
from propwatch_models.estimate import Estimate

_RECENT = datetime.timedelta(days=30)


class Urgency(StrEnum):
    """Most urgent first."""

    ACT_NOW = "act_now"
    PLAN = "plan"
    WATCH = "watch"
    UNKNOWN = "unknown"
    SOUND = "sound"

    @property
    def rank(self) -> int:
        return list(Urgency).index(self)


def recent_episodes(episodes: Sequence[Episode], as_of: datetime.datetime) -> list[Episode]:
    """Those of the last 30 days."""
    return [episode for episode in episodes if as_of - episode.end <= _RECENT]


def judge_urgency(
    action: Action,
    margin_pct: Estimate | None,
    least_margin_pct: float,
    episodes: Sequence[Episode],
    as_of: datetime.datetime,
) -> Urgency:
    """Now if the margin is surely gone, or the engine was critically overloaded within a month."""
    recent = recent_episodes(episodes, as_of)
    in_doubt = action in (Action.CHECK_SENSORS, Action.MEASURE_POWER)
    gone = margin_pct and margin_pct.high < 0 and not in_doubt
    if gone or any(episode.severity == "critical" for episode in recent):
        return Urgency.ACT_NOW
    if action not in (Action.NONE, Action.INSUFFICIENT_DATA):
        return Urgency.PLAN
    if recent or (margin_pct and margin_pct.low < least_margin_pct):
        return Urgency.WATCH
    return Urgency.SOUND if margin_pct else Urgency.UNKNOWN
