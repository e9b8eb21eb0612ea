"""How a ship's engine stands at this moment, in words. It needs no fit."""

import datetime
import time
from dataclasses import dataclass
from typing import Self

from propwatch.alerts import wording
from propwatch.alerts.messages import ToldIncident
from propwatch.alerts.sight import EngineNow
from propwatch.gateway.backends import Backend
from propwatch.live.ship import Ship
from propwatch_models.profile import VesselProfile
from propwatch_models.units import DAY_S, HOUR_S, to_datetime, to_time_s
from propwatch_models.wording.phrases import counted, day

_FIGURES_ARE_OLD_AFTER_S = 7 * DAY_S
_BEHIND_IS_TOLD_AFTER_S = 60
_WITHOUT_DATA = {
    "no_profile": "She has no profile, so her limits are not known.",
    "no_data": "No data has come from her yet.",
    "not_judged": "Her stored data has yet to be looked at since propwatch was upgraded.",
}


@dataclass(frozen=True)
class ShipNow:
    id: str
    name: str
    engine: EngineNow
    incident: ToldIncident | None
    """The one that is open."""
    is_muted: bool
    """No alert is sent of the overload that she is in."""
    now_s: float

    @classmethod
    def of(cls, ship: Ship, profile: VesselProfile | None, now_s: float) -> Self:
        alerts = ship.pending.alerts
        if profile is None:
            return cls(ship.id, ship.id, EngineNow("unknown", "no_profile"), None, False, now_s)
        engine = EngineNow("unknown", "not_judged")
        if alerts.sight:
            engine = alerts.sight.engine_now(profile.alerts, ship.inbox.newest_s, now_s)
        is_muted = bool(engine.overload and not profile.alerts.wants(engine.overload.kind))
        return cls(ship.id, profile.name or ship.id, engine, alerts.open_incident, is_muted, now_s)

    @property
    def time(self) -> datetime.datetime:
        return to_datetime(self.now_s)

    @property
    def is_in_lull(self) -> bool:
        return self.engine.state == "inside" and self.incident is not None

    @property
    def rank(self) -> tuple[bool, bool, bool, int]:
        """The most worrying first, and among equals the one that was seen last."""
        was_overloaded = bool(self.engine.overload or self.incident)
        return self.tone != "critical", not was_overloaded, self.engine.stopped, -self.engine.seen_s

    @property
    def tone(self) -> str:
        if overload := self.engine.overload:
            return self.incident.severity if self.incident else overload.severity
        if self.engine.state == "inside" and not self.incident:
            return "sound"
        return "warning" if self.incident else "unknown"

    @property
    def label(self) -> str:
        if self.engine.state == "beyond":
            is_critical = self.engine.overload and self.engine.overload.severity == "critical"
            return "Overloaded, critical" if is_critical else "Overloaded"
        if self.engine.state == "unknown":
            return "Cannot be seen"
        if self.is_in_lull:
            return "Inside for now"
        return "Stopped" if self.engine.stopped else "No overload"

    @property
    def seen(self) -> str:
        by = "noon report of " * self.engine.by_report
        return by + ago(self.now_s - self.engine.seen_s) if self.engine.seen_s else ""

    @property
    def detail(self) -> str:
        engine = self.engine
        if engine.state == "unknown":
            return _WITHOUT_DATA.get(engine.why_unknown or "") or self._why_unseen()
        if engine.by_report:
            source = f"This is a day's average, from her {self.seen}"
        else:
            source = f"Her newest data is from {self.seen}"
        if overload := engine.overload:
            what = wording.what_is(overload)
            return (
                f"{what[:1].upper()}{what[1:]} since {wording.utc(overload.start)}. "
                f"{wording.peak_of(overload)} {' '.join(wording.caveats(overload))} "
                + (f"It is from her {self.seen}." if engine.by_report else f"{source}.")
                + " Alerts of this are switched off in her profile." * self.is_muted
            )
        if self.incident:
            last = wording.utc(to_datetime(self.incident.end_s))
            return f"She was beyond a limit until {last}, and may be again. {source}."
        return f"{source}."

    def old_figures(self, as_of: datetime.datetime | None) -> str:
        """Nothing unless they are old. Rows without usable power do not make them newer."""
        until_s = min(filter(None, (as_of and to_time_s(as_of), self.engine.seen_s)), default=0)
        if not until_s or self.now_s - until_s < _FIGURES_ARE_OLD_AFTER_S:
            return ""
        return f"data to {day(to_datetime(until_s))}, {ago(self.now_s - until_s)}"

    def _why_unseen(self) -> str:
        engine = self.engine
        seen = f"{wording.utc(to_datetime(engine.seen_s))}, {ago(self.now_s - engine.seen_s)}"
        if engine.why_unknown == "no_power":
            why = f"Data comes, but with no usable power{f' since {seen}' * bool(engine.seen_s)}."
        elif engine.seen_s:
            why = f"Her last usable {'noon report' if engine.by_report else 'data'} is from {seen}."
        else:
            why = "Her data has stopped, and the last of it had no usable power."
        if engine.overload:
            return f"{why} She was then overloaded ({wording.what_is(engine.overload)})."
        if self.incident:
            return f"{why} She had been overloaded, and the incident is still open."
        return why + " Her engine was then stopped." * engine.stopped


async def ship_now(backend: Backend, ship: Ship) -> ShipNow:
    return ShipNow.of(ship, await backend.profile(ship.id), time.time())


async def delay_notices(backend: Backend) -> list[str]:
    if (behind_s := await backend.behind_s()) < _BEHIND_IS_TOLD_AFTER_S:
        return []
    return [
        f"This page is out of date: data that came {ago(behind_s)} has yet to be looked at, so "
        "an overload may be missing. If this lasts, check that 'propwatch worker' is running."
    ]


def ago(seconds: float) -> str:
    if seconds < 60:
        return "under a minute ago"
    units = (("minute", 60, 2 * HOUR_S), ("hour", HOUR_S, 2 * DAY_S), ("day", DAY_S, 90 * DAY_S))
    unit, size_s = next(((u, s) for u, s, up_to in units if seconds < up_to), ("month", 2_629_800))
    return f"{counted(round(seconds / size_s), unit)} ago"
