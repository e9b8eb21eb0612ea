"""An alert when a ship under way falls silent, or sends no usable power."""

from typing import Self

import numpy as np

from propwatch.alerts import wording
from propwatch.alerts.alert import Alert, Stored, alert_id
from propwatch.alerts.coverage import shows_load
from propwatch.processor import Observed
from propwatch.settings import Severity
from propwatch_models.observations.blocks import BLOCK_S
from propwatch_models.observations.table import Observations
from propwatch_models.profile import VesselProfile
from propwatch_models.units import DAY_S, HOUR_S, to_datetime

_UNDER_WAY_SPEED = 0.4  # of the rated rpm; slower, the ship may well be about to stop
_WHOLE_DAY_HOURS = 22  # a shorter report may be that of an arrival
_MOST_STRAYS = 2  # with more blocks ahead of the clock, it is the ship's clock that is ahead


class LatestRecord(Stored):
    """The block of telemetry, or the report, from which a silence is counted."""

    time_s: int = 0
    rpm: float | None = None
    """None unless under way."""
    silent_at_s: float | None = None
    """When the silence alert is due; None if none is."""
    no_power: bool = False
    """Rows have come since, but none with usable power."""
    told: bool = False


class SilenceState(Stored):
    logger: LatestRecord = LatestRecord()
    reports: LatestRecord = LatestRecord()

    def updated(self, observed: Observed, now_s: float) -> Self:
        """The state after these operating points."""
        source = "logger" if observed.period == "block" else "reports"
        before: LatestRecord = getattr(self, source)
        if observed.period == "day" or observed.end_s <= before.time_s:
            return self
        return self.model_copy(update={source: _latest(before, observed, now_s)})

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

    def raise_alert(
        self, vessel: str, profile: VesselProfile, overload: Severity | None = None
    ) -> tuple[Self, Alert]:
        """The new state and the alert. Call it once `silent_at_s` has passed.

        `overload` is the severity of an incident that is still open.
        """
        source, latest = min(self._monitored, key=lambda monitored: monitored[1].silent_at_s or 0)
        since = to_datetime(latest.time_s)
        title, body = wording.silent(
            since,
            latest.rpm or 0,
            logger=source == "logger",
            no_power=latest.no_power,
            overloaded=overload is not None,
            vessel=vessel,
            profile=profile,
        )
        alert = Alert(
            id=f"{alert_id(vessel, source, latest.time_s)}-silent",
            vessel=vessel,
            type="ship_silent",
            severity=overload or "warning",
            time=since,
            title=title,
            body=body,
        )
        alerted = latest.model_copy(update={"silent_at_s": None, "told": True})
        return self.model_copy(update={source: alerted}), alert


def believed_rows(observed: Observed, now_s: float) -> Observations:
    """Without those that are mistyped, or are strays ahead of the clock."""
    rows = observed.observations
    rows = rows.take(rows.time_s < now_s + DAY_S)
    ahead = rows.time_s > now_s
    if observed.period == "block" and ahead.sum() <= _MOST_STRAYS and not ahead.all():
        return rows.take(~ahead)
    return rows


def _latest(before: LatestRecord, observed: Observed, now_s: float) -> LatestRecord:
    """The newest row that shows the load or a ship not under way, else the first that does not."""
    rules, logger = observed.profile.alerts, observed.period == "block"
    rows = believed_rows(observed, now_s)
    under_way = rows.rpm >= _UNDER_WAY_SPEED * observed.profile.engine.rated_shaft_rpm
    blind = (under_way | np.isnan(rows.rpm)) & ~shows_load(rows)
    if not logger:
        under_way &= rows.hours >= _WHOLE_DAY_HOURS

    def record(row: int) -> LatestRecord:
        time_s = int(min(rows.time_s[row], now_s) if logger else rows.time_s[row])
        return LatestRecord(time_s=time_s, rpm=float(rows.rpm[row]) if under_way[row] else None)

    good = int(np.flatnonzero(~blind).max(initial=-1))
    latest = before if before.time_s < observed.start_s else LatestRecord()
    latest = record(good) if good >= 0 else latest
    if latest.rpm is None and under_way[good + 1 :].any():
        latest = record(good + 1 + int(under_way[good + 1 :].argmax()))
    if not len(rows):
        return latest

    wait_s = HOUR_S * (rules.logger_silent_hours if logger else rules.reports_silent_hours)
    since_s = min(latest.time_s + BLOCK_S, now_s) if logger else latest.time_s
    unchanged = before.time_s == latest.time_s
    is_live = min(rows.time_s[-1] + BLOCK_S, now_s) + wait_s > now_s or (
        unchanged and before.silent_at_s is not None
    )
    told = before.told and unchanged
    monitored = latest.rpm is not None and is_live and not told and rules.wants("silence")
    return latest.model_copy(
        update={
            "silent_at_s": since_s + wait_s if monitored else None,
            "no_power": bool(blind[-1]),
            "told": told,
        }
    )
