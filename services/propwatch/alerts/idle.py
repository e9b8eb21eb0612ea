"""An alert when a ship has been idle past its limit, once in each spell."""

from math import inf
from typing import Self

from propwatch.alerts import wording
from propwatch.alerts.alert import Alert, Stored, alert_id
from propwatch_models.assessment import Analysis
from propwatch_models.maintenance import HULL_SEEN
from propwatch_models.observations.idle import IdleSpell, latest_idle_spell
from propwatch_models.units import DAY_S, HOUR_S, to_datetime, to_time_s

_TOLD_WITHIN_S = 7 * DAY_S


class IdleState(Stored):
    told_s: int = 0
    """When the last spell that was told passed the limit."""
    expected: Alert | None = None
    """To be raised at `due_s`, since an idle ship may send nothing at all."""
    due_s: float | None = None

    def updated(self, analysis: Analysis, now_s: float) -> tuple[Self, list[Alert]]:
        spell, as_of = analysis.assessment.idle_spell, analysis.assessment.as_of
        if as_of is None or not analysis.profile.alerts.wants("idle"):
            return type(self)(told_s=self.told_s), []
        # A gap in the records is a spell only once the ship is seen to sail after it.
        is_shown = spell and (spell.reported or not spell.ongoing)
        is_news = spell and is_shown and to_time_s(spell.end) >= now_s - _TOLD_WITHIN_S
        if spell and is_news and (alert := self._alert(analysis, spell)):
            return type(self)(told_s=to_time_s(alert.time)), [alert]
        return self._expecting(analysis, to_time_s(as_of), now_s), []

    def _expecting(self, analysis: Analysis, as_of_s: int, now_s: float) -> Self:
        state, profile = type(self)(told_s=self.told_s), analysis.profile
        seen_s = (to_time_s(job.date) for job in analysis.maintenance if job.kind in HULL_SEEN)
        since_s = max((time_s for time_s in seen_s if time_s <= now_s), default=0)
        current = latest_idle_spell(analysis.observations, since_s, -inf)
        if current is None:
            return state
        alert = self._alert(analysis, current.model_copy(update={"reported": False}))
        if alert is None:
            return state
        due_s = max(to_time_s(alert.time), as_of_s + profile.alerts.reports_silent_hours * HOUR_S)
        if due_s <= now_s and due_s != self.due_s:  # history is being loaded
            return state
        return state.model_copy(update={"expected": alert, "due_s": due_s})

    def raise_alert(self) -> tuple[Self, list[Alert]]:
        """Call it once `due_s` has passed."""
        if self.expected is None:
            return self, []
        return type(self)(told_s=to_time_s(self.expected.time)), [self.expected]

    def _alert(self, analysis: Analysis, spell: IdleSpell) -> Alert | None:
        """None if this spell has been told."""
        vessel, start_s = analysis.assessment.id, to_time_s(spell.start)
        if start_s < self.told_s:
            return None
        title, body = wording.idle(spell, vessel, analysis.profile)
        return Alert(
            id=f"{alert_id(vessel, start_s)}-idle",
            vessel=vessel,
            type="ship_idle",
            severity="info",
            time=to_datetime(start_s + analysis.profile.advice.idle_limit_days * DAY_S),
            title=title,
            body=body,
        )
