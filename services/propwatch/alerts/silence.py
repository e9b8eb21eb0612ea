"""An alert when a ship under way falls silent."""

from typing import Self

from propwatch.alerts import wording
from propwatch.alerts.alert import Alert, Stored, alert_id
from propwatch.processor import Observed
from propwatch_models.observations.blocks import BLOCK_S
from propwatch_models.profile import VesselProfile
from propwatch_models.units import DAY_S, HOUR_S, to_datetime

_UNDER_WAY_SPEED = 0.4  # of the rated rpm; slower, the ship may well be about to stop
_WHOLE_DAY_HOURS = 22  # a shorter report may be that of an arrival


class LatestRecord(Stored):
    """The newest block of telemetry, or the newest report."""

    time_s: int = 0
    rpm: float | None = None
    """None unless under way."""
    silent_at_s: float | None = None
    """When the silence alert is due; None if none is."""


class SilenceState(Stored):
    logger: LatestRecord = LatestRecord()
    reports: LatestRecord = LatestRecord()

    def updated(self, observed: Observed, now_s: float) -> Self:
        """The state after these operating points."""
        source = "logger" if observed.period == "block" else "reports"
        before: LatestRecord = getattr(self, source)
        if observed.period == "day" or observed.end_s <= before.time_s:
            return self
        latest = _newest(observed, now_s)
        if latest is None and before.time_s < observed.start_s:
            return self
        return self.model_copy(update={source: latest or LatestRecord()})

    @property
    def _monitored(self) -> list[tuple[str, LatestRecord]]:
        """The logger, unless a later report shows a stop; reports, if the logger is a day older."""
        logger, reports = self.logger, self.reports
        stopped_since = reports.time_s > logger.time_s and reports.rpm is None
        sources = [] if stopped_since else [("logger", logger)]
        if reports.time_s > logger.time_s + DAY_S:
            sources.append(("reports", reports))
        return [(source, latest) for source, latest in sources if latest.silent_at_s]

    @property
    def silent_at_s(self) -> float | None:
        return min((latest.silent_at_s or 0 for _, latest in self._monitored), default=None)

    def raise_alert(self, vessel: str, profile: VesselProfile) -> tuple[Self, Alert]:
        """The new state and the alert. Call it once `silent_at_s` has passed."""
        source, latest = min(self._monitored, key=lambda monitored: monitored[1].silent_at_s or 0)
        since = to_datetime(latest.time_s)
        title, body = wording.silent(
            since, latest.rpm or 0, logger=source == "logger", vessel=vessel, profile=profile
        )
        alert = Alert(
            id=f"{alert_id(vessel, source, latest.time_s)}-silent",
            vessel=vessel,
            type="ship_silent",
            severity="warning",
            time=since,
            title=title,
            body=body,
        )
        alerted = latest.model_copy(update={"silent_at_s": None})
        return self.model_copy(update={source: alerted}), alert


def _newest(observed: Observed, now_s: float) -> LatestRecord | None:
    points, rules = observed.observations, observed.profile.alerts
    row = int(points.time_s.searchsorted(now_s + DAY_S)) - 1  # later ones are mistyped
    if row < 0:
        return None
    time_s, rpm = int(points.time_s[row]), float(points.rpm[row])
    under_way = rpm >= _UNDER_WAY_SPEED * observed.profile.engine.rated_shaft_rpm
    if observed.period == "block":
        silent_at_s = min(time_s + BLOCK_S, now_s) + rules.logger_silent_hours * HOUR_S
    else:
        under_way = under_way and bool(points.hours[row] >= _WHOLE_DAY_HOURS)
        silent_at_s = time_s + rules.reports_silent_hours * HOUR_S
    monitored = under_way and silent_at_s > now_s and rules.wants("silence")
    return LatestRecord(
        time_s=time_s,
        rpm=rpm if under_way else None,
        silent_at_s=silent_at_s if monitored else None,
    )
