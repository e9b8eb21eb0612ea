"""How background work takes its turn. Its cost follows the work, not the size of the fleet."""

import asyncio
import heapq
import logging
import time
from abc import ABC, abstractmethod
from contextlib import suppress
from math import inf

from propwatch.live import metrics
from propwatch.live.ship import Ship
from propwatch.live.ships import Ships, explain
from propwatch.live.steps import Step

_log = logging.getLogger(__name__)

_LONGEST_REST_S, _REST_AFTER_FAILURE_S = 1.0, 0.25
_LOOK_AGAIN_WITHIN_S = 300  # a time that was worked out from the wall clock may have moved
_QUIET_S = 1.5
"""A ship that has sent nothing for this long has no backlog left."""


class BackgroundTask(ABC):
    name: str
    finishes_before_stopping = False
    """If not, it is cancelled, and whoever has the ships next does that work again."""

    def __init__(self, ships: Ships) -> None:
        self.ships = ships
        self._stopping = False
        self._woken = asyncio.Event()

    @abstractmethod
    async def run(self) -> None: ...

    @abstractmethod
    def notice(self, ship: Ship, step: Step | None = None) -> None:
        """The ship may have work for this task sooner than before. `step` is why, if any is."""

    def stop(self) -> None:
        """`run` returns once the work in hand is done."""
        self._stopping = True
        self._woken.set()

    async def _rest(self, for_s: float) -> None:
        self._woken.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout(for_s):
                await self._woken.wait()


class ShipTask(BackgroundTask):
    """Works on the ship that is due first. A failure is retried later, and delays no other ship."""

    longest_backoff_s: float = 600

    def __init__(self, ships: Ships) -> None:
        super().__init__(ships)
        self._queue: list[tuple[float, str]] = []
        self._queued_at: dict[str, float] = {}
        self._owed_since: dict[str, float] = {}
        self._retries: dict[str, tuple[float, float]] = {}

    @abstractmethod
    def due_at(self, ship: Ship) -> float | None:
        """By the monotonic clock. None if there is nothing to do."""

    @abstractmethod
    async def run_for(self, ship: Ship) -> None: ...

    def owed_since(self, ship: Ship) -> float:
        return self._owed_since.setdefault(ship.id, time.monotonic())

    def once_quiet(self, ship: Ship, longest_wait_s: float, quiet_s: float = _QUIET_S) -> float:
        """When the ship will have stopped sending, unless that takes too long."""
        return min(ship.ingested_at + quiet_s, self.owed_since(ship) + longest_wait_s)

    def notice(self, ship: Ship, step: Step | None = None) -> None:
        due_at = self._next_attempt_at(ship)
        if due_at is None:
            self._owed_since.pop(ship.id, None)
        elif due_at < self._queued_at.get(ship.id, inf):
            self._queued_at[ship.id] = min(due_at, time.monotonic() + _LOOK_AGAIN_WITHIN_S)
            heapq.heappush(self._queue, (self._queued_at[ship.id], ship.id))
            if self._queue[0][1] == ship.id:
                self._woken.set()

    async def run(self) -> None:
        while not self._stopping:
            if ship := await self.next_ship():
                await self._attempt(ship)
            else:
                await self._rest(min(self.next_work_at() - time.monotonic(), _LONGEST_REST_S))

    def next_work_at(self) -> float:
        return self._queue[0][0] if self._queue else inf

    async def next_ship(self) -> Ship | None:
        while self._queue and self._queue[0][0] <= time.monotonic():
            queued_at, vessel = heapq.heappop(self._queue)
            ship = self.ships.get(vessel)
            if ship and self._queued_at.get(vessel) == queued_at:
                del self._queued_at[vessel]
                due_at = self._next_attempt_at(ship)
                if due_at is not None and due_at <= time.monotonic():
                    return ship
                self.notice(ship)
        return None

    def _next_attempt_at(self, ship: Ship) -> float | None:
        due_at = self.due_at(ship)
        retry = self._retries.get(ship.id)
        return max(due_at, retry[0]) if retry and due_at is not None else due_at

    async def _attempt(self, ship: Ship) -> None:
        try:
            await self.run_for(ship)
        except Exception as error:
            _, pause_s = self._retries.get(ship.id, (0, 0.5))
            pause_s = min(2 * pause_s, self.longest_backoff_s)
            self._retries[ship.id] = (time.monotonic() + pause_s, pause_s)
            metrics.FAILURES.labels(self.name).inc()
            why = explain(ship.id, error)
            _log.warning("%s, %s: %s Trying again in %.0f s.", ship.id, self.name, why, pause_s)
            await asyncio.sleep(_REST_AFTER_FAILURE_S)  # in an outage, every ship fails
        else:
            self._retries.pop(ship.id, None)
            self._owed_since.pop(ship.id, None)
        self.notice(ship)


class RoutineTask(ShipTask):
    """Also does work before it is due, once it has been owed for `every_s`, in spare time.

    So a small fleet is always up to date, and a large one pays only for what is due.
    """

    _SPARE_SHARE, _SPARE_SHARE_WHEN_BUSY = 0.2, 0.002

    def __init__(self, ships: Ships, every_s: float) -> None:
        super().__init__(ships)
        self._every_s = every_s
        self._last_began_at, self._last_took_s = -inf, 0.0

    def notice(self, ship: Ship, step: Step | None = None) -> None:
        if self.due_at(ship) is not None:
            self.owed_since(ship)
        super().notice(ship, step)

    def next_work_at(self) -> float:
        return min(super().next_work_at(), self._next_spare_work()[0])

    async def next_ship(self) -> Ship | None:
        spare_at, longest_owed = self._next_spare_work()
        return await super().next_ship() or (longest_owed if spare_at <= time.monotonic() else None)

    def _next_spare_work(self) -> tuple[float, Ship | None]:
        share = self._SPARE_SHARE_WHEN_BUSY if self.ships.is_busy else self._SPARE_SHARE
        rested_at = self._last_began_at + self._last_took_s / share
        for vessel, since in self._owed_since.items():
            ship = self.ships.get(vessel)
            if ship and vessel not in self._retries and self.due_at(ship) is not None:
                return max(rested_at, since + self._every_s, self.once_quiet(ship, 60)), ship
        return inf, None

    async def _attempt(self, ship: Ship) -> None:
        began_at = time.monotonic()
        await super()._attempt(ship)
        self._last_began_at, self._last_took_s = began_at, time.monotonic() - began_at


def by_monotonic_clock(time_s: float | None) -> float | None:
    return None if time_s is None else time_s - time.time() + time.monotonic()
