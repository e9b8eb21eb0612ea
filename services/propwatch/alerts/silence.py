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


class Heard(Stored):
    """The newest block of telemetry, or the newest report."""

    time_s: int = 0
    rpm: float | None = None
    """None unless under way."""
    silent_at_s: float | None = None
    """None if no alert is waiting on it."""


class Contact(Stored):
    logger: Heard = Heard()
    reports: Heard = Heard()

    def hearing(self, seen: Observed, now_s: float) -> Self:
        """With these operating points taken into account."""
        source = "logger" if seen.period == "block" else "reports"
        before: Heard = getattr(self, source)
        if seen.period == "day" or seen.end_s <= before.time_s:
            return self
        heard = _newest(seen, now_s)
        if heard is None and before.time_s < seen.start_s:
            return self
        return self.model_copy(update={source: heard or Heard()})

    @property
    def _awaited(self) -> list[tuple[str, Heard]]:
        """Each source speaks for the ship unless the other has something better to say."""
        logger, reports = self.logger, self.reports
        stopped_since = reports.time_s > logger.time_s and reports.rpm is None
        sources = [] if stopped_since else [("logger", logger)]
        if reports.time_s > logger.time_s + DAY_S:
            sources.append(("reports", reports))
        return [(source, heard) for source, heard in sources if heard.silent_at_s]

    @property
    def silent_at_s(self) -> float | None:
        return min((heard.silent_at_s or 0 for _, heard in self._awaited), default=None)

    def falling_silent(self, vessel: str, profile: VesselProfile) -> tuple[Self, Alert]:
        """For when `silent_at_s` has come."""
        source, heard = min(self._awaited, key=lambda awaited: awaited[1].silent_at_s or 0)
        since = to_datetime(heard.time_s)
        title, body = wording.silent(
            since, heard.rpm or 0, logger=source == "logger", vessel=vessel, profile=profile
        )
        alert = Alert(
            id=f"{alert_id(vessel, source, heard.time_s)}-silent",
            vessel=vessel,
            type="ship_silent",
            severity="warning",
            time=since,
            title=title,
            body=body,
        )
        told = heard.model_copy(update={"silent_at_s": None})
        return self.model_copy(update={source: told}), alert


def _newest(seen: Observed, now_s: float) -> Heard | None:
    points, rules = seen.observations, seen.profile.alerts
    row = int(points.time_s.searchsorted(now_s + DAY_S)) - 1  # later ones are mistyped
    if row < 0:
        return None
    time_s, rpm = int(points.time_s[row]), float(points.rpm[row])
    under_way = rpm >= _UNDER_WAY_SPEED * seen.profile.engine.rated_shaft_rpm
    if seen.period == "block":
        silent_at_s = min(time_s + BLOCK_S, now_s) + rules.logger_silent_hours * HOUR_S
    else:
        under_way = under_way and bool(points.hours[row] >= _WHOLE_DAY_HOURS)
        silent_at_s = time_s + rules.reports_silent_hours * HOUR_S
    awaited = under_way and silent_at_s > now_s and rules.wants("silence")
    return Heard(
        time_s=time_s,
        rpm=rpm if under_way else None,
        silent_at_s=silent_at_s if awaited else None,
    )
