"""Work that runs in the background, so that it never delays ingestion or an alert."""

import asyncio
import logging
import time
from abc import ABC, abstractmethod
from contextlib import suppress

from propwatch.live import metrics, steps
from propwatch.live.pending import Unexported
from propwatch.live.ships import Ship, Ships, explain
from propwatch.processor import Assessed
from propwatch.sinks.influx import InfluxSink

_log = logging.getLogger(__name__)

_POLL_EVERY_S = 0.25
_QUIET_S = 1.5
"""A ship that has sent nothing for this long has no backlog left."""


class BackgroundTask(ABC):
    name: str

    def __init__(self, ships: Ships) -> None:
        self.ships = ships
        self._stopping = False
        self._woken = asyncio.Event()

    @abstractmethod
    async def run(self) -> None: ...

    def wake(self) -> None:
        self._woken.set()

    def stop(self) -> None:
        """`run` returns once the work in hand is done."""
        self._stopping = True
        self.wake()


class ShipTask(BackgroundTask):
    """Polls every ship for work. A failure is retried with backoff, and delays no other ship."""

    longest_backoff_s: float = 600
    longest_wait_s: float = 0
    """How long to put the work off while a ship is still sending."""

    def __init__(self, ships: Ships) -> None:
        super().__init__(ships)
        self._due_since: dict[str, float] = {}
        self._retries: dict[str, tuple[float, float]] = {}

    @abstractmethod
    def is_due(self, ship: Ship) -> bool: ...

    @abstractmethod
    async def run_for(self, ship: Ship) -> None: ...

    def ships_in_order(self) -> list[Ship]:
        return self.ships.all()

    def is_sending(self, ship: Ship) -> bool:
        return time.monotonic() - ship.ingested_at < _QUIET_S

    async def run(self) -> None:
        while not self._stopping:
            self._woken.clear()
            for ship in self.ships_in_order():
                if not self._stopping and self._is_ready(ship):
                    await self._attempt(ship)
            with suppress(TimeoutError):
                await asyncio.wait_for(self._woken.wait(), _POLL_EVERY_S)

    def _is_ready(self, ship: Ship) -> bool:
        if not self.is_due(ship):
            self._due_since.pop(ship.id, None)
            return False
        now = time.monotonic()
        waited_s = now - self._due_since.setdefault(ship.id, now)
        retry_at, _ = self._retries.get(ship.id, (now, 0))
        return now >= retry_at and (not self.is_sending(ship) or waited_s >= self.longest_wait_s)

    async def _attempt(self, ship: Ship) -> None:
        try:
            await self.run_for(ship)
        except Exception as error:
            failure = explain(ship.id, error)
        else:
            self._retries.pop(ship.id, None)
            self._due_since.pop(ship.id, None)
            self.wake()  # there may be more
            return
        _, pause_s = self._retries.get(ship.id, (0, 0.5))
        pause_s = min(2 * pause_s, self.longest_backoff_s)
        self._retries[ship.id] = (time.monotonic() + pause_s, pause_s)
        metrics.FAILURES.labels(self.name).inc()
        _log.warning("%s, %s: %s Trying again in %.0f s.", ship.id, self.name, failure, pause_s)
        await asyncio.sleep(_POLL_EVERY_S)  # in an outage every ship fails: avoid a busy loop


class AssessmentTask(ShipTask):
    name = "assessment"
    longest_wait_s = 60
    _IDLE_PER_BUSY = 9
    """Routine assessments take a tenth of the time at most, however large the fleet."""

    def __init__(self, ships: Ships, every_s: float) -> None:
        super().__init__(ships)
        self._every_s = every_s
        self._next_routine_at = 0.0

    def is_due(self, ship: Ship) -> bool:
        if ship.pending.assessment_due == "routine":
            return time.monotonic() >= max(ship.assessed_at + self._every_s, self._next_routine_at)
        return ship.pending.assessment_due == "soon"

    def ships_in_order(self) -> list[Ship]:
        return sorted(self.ships.all(), key=lambda ship: ship.assessed_at)

    async def run_for(self, ship: Ship) -> None:
        routine, began = ship.pending.assessment_due == "routine", time.monotonic()
        await self.ships.analysis(ship)
        if routine:
            self._next_routine_at = began + (1 + self._IDLE_PER_BUSY) * (time.monotonic() - began)


class InfluxExportTask(ShipTask):
    name = "InfluxDB"
    longest_backoff_s = 15
    longest_wait_s = 10

    def __init__(self, ships: Ships, sink: InfluxSink) -> None:
        super().__init__(ships)
        self._sink = sink
        for ship in ships.all():
            sink.forget(ship.id)

    def is_due(self, ship: Ship) -> bool:
        due = ship.pending.unexported
        return bool(due.telemetry or due.noon or (due.assessment and ship.analysis))

    async def run_for(self, ship: Ship) -> None:
        async with ship.lock:
            due, analysis = ship.pending.unexported, ship.analysis
            ship.since_export_began = Unexported()
            state = self.ships.state(ship.id)
            results, rest = await asyncio.to_thread(steps.next_export_batch, ship.id, due, state)
        if due.assessment and analysis:
            results.insert(0, Assessed(ship.id, analysis))  # first: the spans may be newer
        else:
            rest |= Unexported(assessment=due.assessment)
        await self.ships.storage.confirm_ownership()
        for point in await asyncio.to_thread(self._sink.write, results):
            reason = f"InfluxDB refused this point: {point.reason}"
            await self.ships.set_aside(ship.id, point.line.encode(), reason)
        async with ship.lock:
            pending = ship.pending.model_copy(update={"unexported": rest | ship.since_export_began})
            await self.ships.commit(ship, steps.Step(pending))


class SummaryTask(ShipTask):
    """Raises the summaries of past incidents once an upload seems to be complete."""

    name = "summary"
    longest_wait_s = 60
    _REST_COMES_WITHIN_S = 10

    def is_due(self, ship: Ship) -> bool:
        return bool(ship.pending.alerts.held)

    def is_sending(self, ship: Ship) -> bool:
        """Or is about to be assessed, which settles whether a noon report is doubtful."""
        cut_short = any(told.cut_short for told in ship.pending.alerts.held)
        waits = cut_short and time.monotonic() - ship.ingested_at < self._REST_COMES_WITHIN_S
        return waits or ship.pending.assessment_due == "soon" or super().is_sending(ship)

    async def run_for(self, ship: Ship) -> None:
        async with ship.lock:
            await self.ships.commit(ship, steps.raise_summaries(ship.pending))


class SilenceMonitor(ShipTask):
    name = "silence check"
    _GRACE_S = 600
    """No alerts for this long after a start: the gap may be our own downtime, not the ship's."""

    def __init__(self, ships: Ships) -> None:
        super().__init__(ships)
        self._from_s = time.time() + self._GRACE_S

    def is_due(self, ship: Ship) -> bool:
        silent_at_s = ship.pending.alerts.due_s
        if silent_at_s is None:
            return False
        heard_since_start = ship.ingested_at > float("-inf")
        return time.time() >= (silent_at_s if heard_since_start else max(silent_at_s, self._from_s))

    async def run_for(self, ship: Ship) -> None:
        async with ship.lock:
            if self.is_due(ship):
                step = steps.raise_silence_alert(ship.id, ship.pending, self.ships.state(ship.id))
                await self.ships.commit(ship, step)
