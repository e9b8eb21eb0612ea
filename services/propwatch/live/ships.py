"""The ships that this process owns. Every change to their state goes through `commit`."""

import asyncio
import logging
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from propwatch.alerts.outbox import Destination, Outbox
from propwatch.errors import PropwatchError
from propwatch.live import metrics, steps
from propwatch.live.pending import PendingWork, Unexported
from propwatch.live.storage import StagedState, Storage, StorageError, pack
from propwatch.processor import Event, NoonReported, TelemetryLogged
from propwatch.processor.store import VesselStore
from propwatch_models.assessment import Analysis
from propwatch_models.profile import VesselProfile

_log = logging.getLogger(__name__)

_ASSESSMENT_VERSION = 3
"""Raise this when the dashboards need new fields of the assessment, to have each ship's redone."""


@dataclass
class Ship:
    """`pending` and `outbox` are as stored. Times are the monotonic clock's."""

    id: str
    pending: PendingWork
    outbox: Outbox
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    analysis: Analysis | None = None
    ingested_at: float = float("-inf")
    assessed_at: float = float("-inf")
    since_export_began: Unexported = field(default_factory=Unexported)


class Ships:
    def __init__(self, storage: Storage, destinations: Sequence[Destination], bucket: str) -> None:
        """`bucket` names the InfluxDB bucket, and is empty if there is none."""
        self.storage, self.destinations = storage, destinations
        self.on_alert: Callable[[], None] = lambda: None
        self._bucket = bucket
        self._ships: dict[str, Ship] = {}
        self._intake = ThreadPoolExecutor(1, "intake")

    def all(self) -> list[Ship]:
        return list(self._ships.values())

    def get(self, vessel: str) -> Ship | None:
        return self._ships.get(vessel)

    def reload(self) -> None:
        """Forget all that is not stored: another process may have had these ships meanwhile."""
        self._ships = {vessel: self._load(vessel) for vessel in self.storage.vessels()}

    def clear(self) -> None:
        self._ships = {}

    def state(self, vessel: str) -> StagedState:
        return StagedState(self.storage, vessel)

    def profile(self, vessel: str) -> VesselProfile | None:
        return VesselStore(self.state(vessel), vessel).profile()

    async def ingest(self, vessel: str, events: Sequence[Event]) -> dict[int, str]:
        """Store one vessel's events. Returns the index and the reason of each that was refused."""
        if vessel not in self._ships:
            self._ships[vessel] = self._load(vessel)
        ship = self._ships[vessel]
        async with ship.lock:
            try:
                return await self._ingest(ship, events, 0)
            finally:
                ship.ingested_at = time.monotonic()

    async def analysis(self, ship: Ship) -> Analysis | None:
        """The analysis of all data so far. None until the ship has a profile."""
        async with ship.lock:
            if ship.pending.assessment_due or ship.analysis is None:
                state = self.state(ship.id)
                with metrics.ASSESSING.time():
                    step = await asyncio.to_thread(
                        steps.assess, ship.id, ship.pending, state, time.time()
                    )
                await self.commit(ship, step)
                ship.analysis, ship.assessed_at = step.analysis, time.monotonic()
            return ship.analysis

    async def commit(self, ship: Ship, step: steps.Step, outbox: Outbox | None = None) -> None:
        """Store a step, holding the ship's lock.

        The outbox and the pending work are written before the data. After a partial write the
        events are replayed and raise the same alerts, which the outbox drops by their ids.
        """
        outbox = (outbox or ship.outbox).adding(step.alerts, self.destinations)
        own = {}
        if outbox is not ship.outbox:
            own[f"{ship.id}/outbox"] = outbox.model_dump_json().encode()
        if step.writes or step.pending != ship.pending:
            own[f"{ship.id}/ledger"] = step.pending.model_dump_json().encode()
        if own:
            await self.storage.write(ship.id, {**pack(own), **step.writes})
        ship.pending, ship.outbox = step.pending, outbox
        ship.since_export_began |= step.unexported
        for alert in step.alerts:
            _log.info("alert %s: %s", alert.id, alert.title)
            metrics.ALERTS_RAISED.labels(alert.type).inc()
            self.on_alert()

    async def set_aside(self, vessel: str, original: bytes, reason: str) -> None:
        await self.storage.set_aside(vessel, original, reason)
        metrics.SET_ASIDE.inc()
        _log.warning("set aside, for %s: %s", vessel or "no vessel", reason)

    def _load(self, vessel: str) -> Ship:
        pending, outbox = steps.load(vessel, self.state(vessel))
        new = PendingWork(exported_to=self._bucket, assessment_version=_ASSESSMENT_VERSION)
        pending = pending.exporting_to(self._bucket) if pending else new
        # An unexported assessment is no longer in memory, and an older version's lacks fields.
        if pending.unexported.assessment or pending.assessment_version < _ASSESSMENT_VERSION:
            pending = pending.model_copy(
                update={"assessment_due": "soon", "assessment_version": _ASSESSMENT_VERSION}
            )
        return Ship(vessel, pending, outbox)

    async def _ingest(self, ship: Ship, events: Sequence[Event], first: int) -> dict[int, str]:
        """Process the events as one batch. If that fails, bisect it to find the bad ones."""
        try:
            step = await asyncio.get_running_loop().run_in_executor(
                self._intake, steps.ingest, events, ship.pending, self.state(ship.id), time.time()
            )
        except (StorageError, MemoryError):
            raise
        except Exception as error:
            if len(events) == 1:
                return {first: explain(ship.id, error)}
            half = len(events) // 2
            refused = await self._ingest(ship, events[:half], first)
            return refused | await self._ingest(ship, events[half:], first + half)
        await self.commit(ship, step)
        for event in events:
            metrics.EVENTS.labels(event.type).inc()
            if isinstance(event, TelemetryLogged | NoonReported):
                metrics.ROWS.labels(event.type).inc(len(event.readings))
        return {}


def explain(vessel: str, error: Exception) -> str:
    """The reason to give for a failure. One that is propwatch's own fault is logged in full."""
    if isinstance(error, PropwatchError):
        return str(error)
    _log.error("propwatch itself failed on %s", vessel, exc_info=error)
    return f"propwatch itself failed on this ({error!r}). Please report it."
