"""An alert when a ship's advice changes."""

from pydantic import Field

from propwatch.alerts import wording
from propwatch.alerts.alert import Alert, Stored, alert_id
from propwatch_models.actions import Action
from propwatch_models.assessment import Analysis
from propwatch_models.units import DAY_S, HOUR_S, to_time_s

_LOADING_S = 60 * DAY_S
"""Data that jumps further than this between two assessments is history being loaded."""
_REPEAT_AFTER_S = 7 * DAY_S
"""A ship on a threshold swings between two kinds of advice; each is told once in this time."""


class AdviceState(Stored):
    action: Action
    as_of_s: int
    told_s: dict[Action, int] = Field(default_factory=dict)
    changes: int = 0


def track_advice(
    advised: AdviceState | None, analysis: Analysis, now_s: float
) -> tuple[AdviceState | None, list[Alert]]:
    """A ship's first advice is not a change, and neither is one that history brings."""
    assessment, rules = analysis.assessment, analysis.profile.alerts
    if assessment.as_of is None:
        return None, []
    action, as_of_s = assessment.advice.action, to_time_s(assessment.as_of)
    if advised is None:
        return AdviceState(action=action, as_of_s=as_of_s), []
    is_news = (
        as_of_s >= now_s - rules.history_after_hours * HOUR_S
        and as_of_s - advised.as_of_s <= _LOADING_S
    )
    if action is advised.action or not is_news or not rules.wants("advice"):
        return advised.model_copy(update={"action": action, "as_of_s": as_of_s}), []
    if abs(as_of_s - advised.told_s.get(action, 0)) < _REPEAT_AFTER_S:
        return advised.model_copy(update={"as_of_s": as_of_s}), []
    title, body = wording.advice_changed(analysis, advised.action)
    alert = Alert(
        id=f"{alert_id(assessment.id, advised.as_of_s, advised.changes, action)}-advice",
        vessel=assessment.id,
        type="advice_changed",
        severity="info",
        time=assessment.as_of,
        title=title,
        body=body,
        advice=assessment.advice,
    )
    told_s = advised.told_s | {action: as_of_s}
    told = AdviceState(action=action, as_of_s=as_of_s, told_s=told_s, changes=advised.changes + 1)
    return told, [alert]
