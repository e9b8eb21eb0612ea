"""The ships that this process owns. Every change to their state goes through here."""

import asyncio
import logging
import time
from collections import Counter, deque
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import TypeVar

from propwatch.alerts.alert import Stored
from propwatch.alerts.outbox import Destination, Outbox
from propwatch.errors import PropwatchError
from propwatch.live import history, metrics, steps
from propwatch.live.commands import Message, Removed
from propwatch.live.inbox import Inbox
from propwatch.live.pending import more_urgent
from propwatch.live.ship import Ship
from propwatch.live.storage import StagedState, Storage, StorageError, Writes, pack
from propwatch.processor import Event, TelemetryLogged, encode_event
from propwatch.processor.store import VesselStore
from propwatch_models.observations.inside_limits import surely_inside_limits
from propwatch_models.profile import VesselProfile

_log = logging.getLogger(__name__)
_T = TypeVar("_T")

_LONG_STEPS_AT_ONCE = 2
_BUSY_MESSAGES, _BUSY_WITHIN_S = 45, 3


class Ships:
    def __init__(self, storage: Storage, destinations: Sequence[Destination], bucket: str) -> None:
        """`bucket` names the InfluxDB bucket, and is empty if there is none."""
        self.storage, self.destinations = storage, destinations
        self.on_change: Callable[[Ship, steps.Step | None], None] = lambda ship, step: None
        """Called when a ship may have work to be done sooner than before."""
        self.on_inbox_change: Callable[[Ship], None] = lambda ship: None
        self.backlog: Counter[str] = Counter()
        """How many of each ship's messages are known to be on their way."""
        self._lately_ingested_at = deque([float("-inf")], _BUSY_MESSAGES)
        self._exported_to = bucket
        self._ships: dict[str, Ship] = {}
        self._watch = ThreadPoolExecutor(1, "watch")  # no long step runs here: alerts wait for it
        self._watching, self._watched_at = 0, 0.0
        self._background = ThreadPoolExecutor(8, "background")
        self._long_steps = asyncio.Semaphore(_LONG_STEPS_AT_ONCE)

    def all(self) -> list[Ship]:
        """Those that were removed too, since work may still be owed for them."""
        return list(self._ships.values())

    def get(self, vessel: str) -> Ship | None:
        return self._ships.get(vessel)

    @property
    def is_busy(self) -> bool:
        """Whether messages come as fast as about a thousand ships would send them."""
        return time.monotonic() < self._lately_ingested_at[0] + _BUSY_WITHIN_S

    @property
    def unwatched_for_s(self) -> float:
        """How long possible overloads have waited with none being judged."""
        return time.monotonic() - self._watched_at if self._watching else 0

    def reload(self) -> None:
        """Forget all that is not stored: another process may have had these ships meanwhile."""
        self._ships = {vessel: self._load(vessel) for vessel in self.storage.vessels()}

    def clear(self) -> None:
        self._ships = {}
        self.backlog.clear()

    def state(self, vessel: str) -> StagedState:
        return StagedState(self.storage, vessel)

    def profile(self, vessel: str) -> VesselProfile | None:
        ship = self._ships.get(vessel)
        if ship and ship.profile is None and not ship.pending.is_removed:
            ship.profile = VesselStore(self.state(vessel), vessel).profile()
        return ship.profile if ship else None

    def expect(self, vessel: str, messages: int) -> None:
        """Add to the ship's backlog, or take from it."""
        self.backlog[vessel] += messages
        if not self.backlog[vessel]:
            del self.backlog[vessel]
            if ship := self._ships.get(vessel):
                self.on_change(ship, None)

    def must_follow_backlog(self, vessel: str, events: Sequence[Message]) -> bool:
        """Whether they could end an incident before her backlog has shown how bad it got."""
        ship = self._ships.get(vessel)
        if vessel not in self.backlog or ship is None or not ship.pending.alerts.awaits_samples:
            return False
        profile = self.profile(vessel)
        return profile is not None and all(
            isinstance(event, TelemetryLogged)
            and len(event.readings) > 0
            and surely_inside_limits(event.readings, profile)
            for event in events
        )

    async def export_to(self, target: str) -> None:
        """Owe the whole history of each ship that has not been exported to this target."""
        self._exported_to = target
        for ship in self.all():
            if ship.pending.exported_to != target:
                async with ship.lock:  # stored with the next step: until then, a restart repeats it
                    ship.pending = ship.pending.exporting_to(target)
                self.on_change(ship, None)

    async def in_background(self, work: Callable[..., _T], *arguments: object) -> _T:
        return await asyncio.get_running_loop().run_in_executor(self._background, work, *arguments)

    async def ingest(
        self, vessel: str, events: Sequence[Message], *, is_backlog: bool = False
    ) -> dict[int, str]:
        """Store one vessel's events. Returns the index and the reason of each that was refused."""
        if not events:
            return {}
        if vessel not in self._ships:
            self._ships[vessel] = self._load(vessel)
        ship = self._ships[vessel]
        for index, event in enumerate(events):
            if isinstance(event, Removed):
                before = await self.ingest(vessel, events[:index], is_backlog=is_backlog)
                await self._remove(ship, event)
                after = await self.ingest(vessel, events[index + 1 :], is_backlog=is_backlog)
                return before | {index + 1 + later: why for later, why in after.items()}
        refused: dict[int, str] | None = None
        ship.ingested_at = time.monotonic()
        self._lately_ingested_at.append(ship.ingested_at)
        async with ship.lock:
            if await self._put_in_inbox(ship, events, may_wait=not is_backlog):
                refused = {}
            elif not is_backlog and not steps.takes_long(events, self.state(vessel)):
                refused = await self._watch_over(ship, events)
        if refused is None:
            async with self._long_steps, ship.lock:  # the ship is not locked while she queues
                refused = await self._work_in(ship, events, self._background)
            ship.ingested_at = time.monotonic()
        for index, event in enumerate(events):
            if index not in refused:
                metrics.count_stored(event)
        return refused

    async def empty_inbox(self, ship: Ship) -> None:
        """Call it holding the ship's lock."""
        if ship.inbox:
            await self._work_in(ship, [], self._background)

    async def finish_erasing(self, ship: Ship) -> None:
        """Call it holding the ship's lock."""
        if ship.pending.is_being_erased:
            kept = (f"{ship.id}/ledger", history.page_prefix(ship.id))
            await self.storage.erase(ship.id, but=kept)
            await self.commit(ship, steps.Step(ship.pending.noting_removal(erased=True)))

    async def commit(self, ship: Ship, step: steps.Step) -> None:
        """Store a step, holding the ship's lock.

        The outbox and the pending work are written before the data. After a partial write the
        events are replayed and raise the same alerts, which the outbox drops by their ids.
        """
        writes = step.writes
        if writes or step.pending != ship.pending:
            writes = {**_packed(f"{ship.id}/ledger", step.pending), **writes}
        writes = {**step.writes_first, **writes}
        if step.alerts:
            await self.change_outbox(
                ship, lambda outbox: outbox.adding(step.alerts, self.destinations), writes
            )
        elif writes:
            await self.storage.write(ship.id, writes)
        ship.pending = step.pending
        if step.unexported:
            ship.since_export_began |= step.unexported
        ship.due_since_fit_began = more_urgent(ship.due_since_fit_began, step.assessment_due)
        if f"{ship.id}/profile" in step.writes:
            ship.profile = None
        for alert in step.alerts:
            _log.info("alert %s: %s", alert.id, alert.title)
            metrics.ALERTS_RAISED.labels(alert.type).inc()
        self.on_change(ship, step)

    async def change_outbox(
        self, ship: Ship, change: Callable[[Outbox], Outbox], writes_after: Writes
    ) -> None:
        """It needs no hold on the ship, so a delivery never waits for her other work."""
        async with ship.outbox_lock:
            if ship.pending.is_removed and not writes_after:  # a delivery has outlasted her
                return
            outbox = change(ship.outbox)
            await self.storage.write(
                ship.id, {**_packed(f"{ship.id}/outbox", outbox), **writes_after}
            )
            ship.outbox = outbox

    async def set_aside(self, vessel: str, original: bytes, reason: str) -> None:
        await self.storage.set_aside(vessel, original, reason)
        metrics.SET_ASIDE.inc()
        _log.warning("set aside, for %s: %s", vessel or "no vessel", reason)

    def _load(self, vessel: str) -> Ship:
        return Ship.load(vessel, self.state(vessel), self._exported_to)

    async def _remove(self, ship: Ship, removed: Removed) -> None:
        """It waits for a fit that is under way, which would store its results afterwards."""
        async with ship.fitting, ship.lock, ship.outbox_lock:
            if ship.pending.admits(removed):
                step = steps.begin_removal(removed, ship.pending, self.state(ship.id))
                await self.commit(ship, step)
                ship.profile, ship.outbox, ship.inbox = None, Outbox(), Inbox(ship.id)
                self.on_change(ship, None)
                _log.info("%s was removed.", ship.id)
            await self.finish_erasing(ship)
        metrics.count_stored(removed)

    async def _put_in_inbox(self, ship: Ship, events: Sequence[Message], *, may_wait: bool) -> bool:
        """False if the events cannot wait."""
        profile = self.profile(ship.id)
        if profile is None or ship.pending.alerts.awaits_samples:
            return False
        if not all(map(ship.pending.admits, events)):
            return False
        added = ship.inbox.adding(events, profile, time.time())
        if added is None:
            return False
        await self.storage.write(ship.id, added[1], may_wait=may_wait)
        ship.inbox = added[0]
        self.on_inbox_change(ship)
        return True

    async def _watch_over(self, ship: Ship, events: Sequence[Message]) -> dict[int, str]:
        if not self._watching:
            self._watched_at = time.monotonic()
        self._watching += 1
        try:
            return await self._work_in(ship, events, self._watch)
        finally:
            self._watching, self._watched_at = self._watching - 1, time.monotonic()

    async def _work_in(self, ship: Ship, events: Sequence[Message], on: Executor) -> dict[int, str]:
        """These events, and with them the inbox. That is emptied last, so a crash loses none."""
        await self.finish_erasing(ship)
        loop = asyncio.get_running_loop()
        held: Sequence[Event] = ()
        if ship.inbox:
            held = await loop.run_in_executor(on, ship.inbox.events, self.state(ship.id))
        # Whether a ship's data is live or history goes by when it came.
        now_s = time.time() if events else ship.inbox.arrived_s
        refused = await self._process(ship, [*held, *events], -len(held), now_s, on)
        for index in [index for index in refused if index < 0]:
            await self.set_aside(ship.id, encode_event(held[index]), refused.pop(index))
        taken = [e for i, e in enumerate(events) if i not in refused and ship.pending.admits(e)]
        inbox, writes = ship.inbox.emptied(taken, self.profile(ship.id))
        if writes:
            await self.storage.write(ship.id, writes)
        ship.inbox = inbox
        self.on_inbox_change(ship)
        return refused

    async def _process(
        self, ship: Ship, events: Sequence[Message], first: int, now_s: float, on: Executor
    ) -> dict[int, str]:
        """The events as one batch. If that fails, bisect it to find the bad ones."""
        try:
            step = await asyncio.get_running_loop().run_in_executor(
                on, steps.ingest, events, ship.pending, self.state(ship.id), now_s
            )
        except (StorageError, MemoryError):
            raise
        except Exception as error:
            if len(events) == 1:
                return {first: explain(ship.id, error)}
            half = len(events) // 2
            refused = await self._process(ship, events[:half], first, now_s, on)
            return refused | await self._process(ship, events[half:], first + half, now_s, on)
        await self.commit(ship, step)
        return {}


def _packed(key: str, stored: Stored) -> Writes:
    return pack({key: stored.model_dump_json().encode()})


def explain(vessel: str, error: Exception) -> str:
    """The reason to give for a failure. One that is propwatch's own fault is logged in full."""
    if isinstance(error, PropwatchError):
        return str(error)
    _log.error("propwatch itself failed on %s", vessel, exc_info=error)
    return f"propwatch itself failed on this ({error!r}). Please report it."
