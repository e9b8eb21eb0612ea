"""Work that runs in the background, so that it never delays ingestion or an alert."""

import time

from propwatch.live import steps
from propwatch.live.analyses import Analyses
from propwatch.live.clock import until_turn_s
from propwatch.live.scheduling import RoutineTask, ShipTask, by_monotonic_clock
from propwatch.live.ship import Ship
from propwatch.live.ships import Ships
from propwatch_models.units import DAY_S


class InboxTask(RoutineTask):
    name = "routine samples"

    def due_at(self, ship: Ship) -> float | None:
        return by_monotonic_clock(ship.inbox.due_s)

    async def run_for(self, ship: Ship) -> None:
        async with ship.lock:
            await self.ships.empty_inbox(ship)


class AssessmentTask(RoutineTask):
    name = "assessment"

    def __init__(self, ships: Ships, analyses: Analyses, every_s: float) -> None:
        super().__init__(ships, every_s)
        self._analyses = analyses

    def due_at(self, ship: Ship) -> float | None:
        """Not on half of an upload: the advice would change when the rest came."""
        due = ship.pending.assessment_due
        if due is None or ship.id in self.ships.backlog:
            return None
        if due == "soon":
            return self.once_quiet(ship, 60)
        since_at = self.owed_since(ship)
        return since_at + until_turn_s(ship.id, since_at - time.monotonic() + time.time(), DAY_S)

    async def run_for(self, ship: Ship) -> None:
        await self._analyses.room_for_one_more()
        await self._analyses.current(ship)


class ErasureTask(ShipTask):
    """Finishes a removal that a crash has cut short."""

    name = "removal"

    def due_at(self, ship: Ship) -> float | None:
        return self.owed_since(ship) if ship.pending.is_being_erased else None

    async def run_for(self, ship: Ship) -> None:
        async with ship.lock:
            await self.ships.finish_erasing(ship)


class SummaryTask(ShipTask):
    """Raises the summaries of past incidents once an upload seems to be complete."""

    name = "summary"
    _LONGEST_WAIT_S = 60
    _REST_COMES_WITHIN_S = 10

    def due_at(self, ship: Ship) -> float | None:
        held = ship.pending.alerts.held
        if not held:
            return None
        # An assessment settles whether a noon report is doubtful.
        if ship.pending.assessment_due == "soon" or ship.id in self.ships.backlog:
            return self.owed_since(ship) + self._LONGEST_WAIT_S
        if any(told.cut_short for told in held):
            return self.once_quiet(ship, self._LONGEST_WAIT_S, self._REST_COMES_WITHIN_S)
        return self.once_quiet(ship, self._LONGEST_WAIT_S)

    async def run_for(self, ship: Ship) -> None:
        async with ship.lock:
            await self.ships.commit(ship, steps.raise_summaries(ship.pending))


class SilenceMonitor(ShipTask):
    name = "silence check"
    _GRACE_S = 600
    """No alerts for this long after a start: the gap may be our own downtime, not the ship's."""

    def __init__(self, ships: Ships, analyses: Analyses) -> None:
        super().__init__(ships)
        self._analyses = analyses
        self._from_s = time.time() + self._GRACE_S

    def due_at(self, ship: Ship) -> float | None:
        due_s, heard_since_start = ship.pending.alerts.due_s, ship.ingested_at > float("-inf")
        if due_s is None or ship.id in self.ships.backlog:
            return None
        return by_monotonic_clock(due_s if heard_since_start else max(due_s, self._from_s))

    async def run_for(self, ship: Ship) -> None:
        """Samples that have not been worked in, or fitted, may show that all is well."""
        alerts = ship.pending.alerts
        if alerts.due_s == alerts.idle.due_s and (ship.inbox or ship.pending.assessment_due):
            await self._analyses.current(ship)
        async with ship.lock:
            await self.ships.empty_inbox(ship)
            due_at = self.due_at(ship)
            if due_at is not None and due_at <= time.monotonic():
                step = steps.raise_silence_alert(ship.id, ship.pending, self.ships.state(ship.id))
                await self.ships.commit(ship, step)
