"""How soon a ship needs attention."""

import datetime
from collections.abc import Sequence
from enum import StrEnum
from typing import get_args

from propwatch_models.actions import UNSURE_OF_MARGIN, Action
from propwatch_models.engine.overloads import Episode, OverloadKind
from propwatch_models.estimate import Estimate
from propwatch_models.findings import Finding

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


def judge_urgency(
    action: Action,
    margin_pct: Estimate | None,
    least_margin_pct: float,
    episodes: Sequence[Episode],
    as_of: datetime.datetime,
    *,
    unfinished: bool = False,
) -> Urgency:
    """The first of these that holds. `unfinished` is a failed check, or work held back."""
    recent = _recent(episodes, as_of)
    margin_is_gone = margin_pct and margin_pct.high < 0 and action not in UNSURE_OF_MARGIN
    rules = (
        (Urgency.ACT_NOW, margin_is_gone),
        (Urgency.ACT_NOW, any(episode.severity == "critical" for episode in recent)),
        (Urgency.PLAN, action not in (Action.NONE, Action.INSUFFICIENT_DATA)),
        (Urgency.WATCH, recent or unfinished),
        (Urgency.WATCH, margin_pct and margin_pct.low < least_margin_pct),
        (Urgency.UNKNOWN, action is Action.INSUFFICIENT_DATA),
    )
    return next((urgency for urgency, holds in rules if holds), Urgency.SOUND)


def recent_overloads(
    episodes: Sequence[Episode], as_of: datetime.datetime, *, on_pitch: bool = False
) -> Finding | None:
    """Fresh overloads call for a word to the ship, whatever is advised for the hull."""
    if not (recent := _recent(episodes, as_of)):
        return None
    kinds = (k for k in get_args(OverloadKind) if any(e.kind == k for e in recent))
    return Finding(
        "recent_overloads",
        days=_RECENT.days,
        count=len(recent),
        several=len(recent) > 1,
        hours=sum(episode.hours for episode in recent),
        kinds=tuple("pitch" if on_pitch and kind == "torque" else kind for kind in kinds),
    )


def _recent(episodes: Sequence[Episode], as_of: datetime.datetime) -> list[Episode]:
    return [episode for episode in episodes if as_of - episode.end <= _RECENT]
