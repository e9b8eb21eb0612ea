"""The simulated demo fleet as live traffic."""

import asyncio
import datetime
import time
from collections.abc import Callable
from dataclasses import dataclass

from propwatch.live.revisions import Revisions
from propwatch.live.storage import StorageError
from propwatch.processor import (
    AssessmentAsked,
    Event,
    MaintenanceLogged,
    NoonReported,
    ProfileGiven,
    TelemetryLogged,
    Withdrawn,
)
from propwatch.sender.targets import Target
from propwatch.simulator.demo import demo_ships
from propwatch.simulator.ship import SimulatedShip
from propwatch.simulator.telemetry import overload_period_s
from propwatch_models.readings import LATEST_TIME_S, Readings
from propwatch_models.units import DAY_S

_LIVE_S = 2 * DAY_S
_LEAD_S = 240  # an overload that is late in a scenario is made to begin just after the start
_EVERY_S = 5


@dataclass(frozen=True)
class Replay:
    """A ship moved in time, so that the last days of its scenario are yet to come."""

    vessel: str
    ship: SimulatedShip
    shift_s: int

    @classmethod
    def starting(cls, vessel: str, ship: SimulatedShip, now_s: int) -> "Replay":
        end_s = int(ship.truth.time_s[-1])
        planted = [overload_period_s(o, ship.scenario)[0] for o in ship.scenario.overloads]
        coming = [start_s - _LEAD_S for start_s in planted if start_s > end_s - _LIVE_S]
        return cls(vessel, ship, now_s - min(coming, default=end_s - _LIVE_S))

    def history(self, now_s: int, revision: int) -> list[Event]:
        """It takes the place of any earlier replay, whose times were different."""
        vessel, days = self.vessel, datetime.timedelta(round(self.shift_s / DAY_S))
        jobs = (job.model_copy(update={"date": job.date + days}) for job in self.ship.maintenance)
        return [
            *(
                Withdrawn(
                    vessel=vessel, revision=revision, kind=kind, start_s=0, end_s=LATEST_TIME_S
                )
                for kind in ("noon", "telemetry")
            ),
            ProfileGiven(vessel=vessel, revision=revision, profile=self.ship.profile),
            MaintenanceLogged(vessel=vessel, revision=revision, jobs=tuple(jobs), complete=True),
            *self.between(0, now_s, revision),
            AssessmentAsked(vessel=vessel),
        ]

    def between(self, after_s: int, until_s: int, revision: int) -> list[Event]:
        events: list[Event] = []
        for kind, table in ((NoonReported, self.ship.noon), (TelemetryLogged, self.ship.telemetry)):
            if table is not None:
                shifted = Readings(table.time_s + self.shift_s, table.columns)
                rows = shifted.take((shifted.time_s > after_s) & (shifted.time_s <= until_s))
                if len(rows):
                    events.append(kind(vessel=self.vessel, revision=revision, readings=rows))
        return events


async def replay_demo(target: Target, minutes: float | None, say: Callable[[str], None]) -> None:
    """Load each ship's history up to now, then send the rest as the clock reaches it."""
    ships, revisions = demo_ships(), Revisions()
    ends_s = time.time() + 60 * minutes if minutes is not None else float("inf")
    while True:
        began_s = sent_s = int(time.time())
        replays = [Replay.starting(vessel, ship, began_s) for vessel, ship in ships.items()]
        for replay in replays:
            await target.publish(replay.history(began_s, revisions.next()))
        say(f"Sent the history of {len(ships)} simulated ships to {target.name}; now running live.")
        while sent_s < began_s + _LIVE_S:
            if time.time() >= ends_s:
                return
            await asyncio.sleep(_EVERY_S)
            now_s = int(time.time())
            try:
                for replay in replays:
                    await target.publish(replay.between(sent_s, now_s, revisions.next()))
                sent_s = now_s
            except StorageError as error:  # as a ship would, keep it for later
                say(str(error))
