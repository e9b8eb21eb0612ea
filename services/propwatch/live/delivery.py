"""Sends the fleet's alerts to one destination: critical ones first, and each ship's in order."""

import asyncio
import logging
import time
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from propwatch.alerts import wording
from propwatch.alerts.alert import Alert
from propwatch.alerts.failures import Failure, Prospect
from propwatch.alerts.outbox import Destination, Entry
from propwatch.alerts.routes import Notifier, RouteStatus
from propwatch.live import metrics, steps
from propwatch.live.scheduling import BackgroundTask
from propwatch.live.ship import Ship
from propwatch.live.ships import Ships, explain
from propwatch_models.units import to_datetime

_log = logging.getLogger(__name__)

_LONGEST_PAUSE_S = 60
_PASSED_AFTER_FAILURES = 3
"""Then the fault may lie with this one message, so those behind it are tried too."""
_MOST_UNANSWERED = 2


class _Waiting(NamedTuple):
    ship: Ship
    entry: Entry

    @property
    def id(self) -> str:
        return self.entry.alert.id


class AlertDeliveryTask(BackgroundTask):
    name = "alert delivery"
    finishes_before_stopping = True

    def __init__(self, ships: Ships, destination: Destination, public_url: str | None) -> None:
        super().__init__(ships)
        self._to, self._public_url = destination, public_url
        self._with_alerts: dict[str, Ship] = {}
        self._failures: Counter[str] = Counter()
        self._unanswered: Counter[str] = Counter()
        self.status: RouteStatus | None = None
        """None until a route has been tried."""
        self._show(ships.storage.route_status(destination.key))

    def notice(self, ship: Ship, step: steps.Step | None = None) -> None:
        if ship.outbox.waiting_for(self._to):
            self._with_alerts[ship.id] = ship
            self._woken.set()
        else:
            self._with_alerts.pop(ship.id, None)

    async def run(self) -> None:
        pause_s = 0.5
        while not self._stopping:
            self._woken.clear()
            queue = self._queue()
            if queue and await self._moves(queue):
                pause_s = 0.5
                continue
            pause_s = min(2 * pause_s, _LONGEST_PAUSE_S) if queue else 0.5
            await self._pause(pause_s if queue else _LONGEST_PAUSE_S, {one.id for one in queue})

    def _queue(self) -> list[_Waiting]:
        waiting = (
            _Waiting(ship, entry)
            for ship in self._with_alerts.values()
            for entry in ship.outbox.waiting_for(self._to)
        )
        return sorted(waiting, key=lambda one: not self._to.comes_first(one.entry.alert))

    async def _pause(self, pause_s: float, known: set[str]) -> None:
        """A new message cuts it short."""
        with suppress(TimeoutError):
            async with asyncio.timeout(pause_s):
                while not self._stopping and known >= {one.id for one in self._queue()}:
                    await self._woken.wait()
                    self._woken.clear()

    async def _moves(self, queue: list[_Waiting]) -> bool:
        first, *behind = queue
        if await self._attempt(first):
            return True
        if self._stopping or not behind or self._failures[first.id] < _PASSED_AFTER_FAILURES:
            return False
        return await self._attempt(min(behind, key=lambda one: self._failures[one.id]))

    async def _attempt(self, waiting: _Waiting) -> bool:
        """Whether the message came any nearer to being done with."""
        try:
            return await self._send(*waiting)
        except Exception as error:
            self._log_retry(waiting.ship, waiting.id, explain(waiting.ship.id, error))
            return False

    async def _send(self, ship: Ship, entry: Entry) -> bool:
        alert, to = entry.alert.linked(self._public_url), self._to
        await self.ships.storage.confirm_ownership()
        if isinstance(to, Notifier) and ship.pending.alerts.is_spared(alert):
            why = f"{to.label} was not sent this reminder, as the incident was acknowledged."
            await self._note(ship, alert, [to.key], [why])
            return True
        late = isinstance(to, Notifier) and ship.outbox.is_overtaken(alert, to)
        attempt = await to.deliver(wording.overtaken(alert) if late else alert, entry.sent_to)
        failure, sent_to, set_aside = attempt.failure, [*attempt.reached], []
        if failure is None:
            metrics.ALERTS_DELIVERED.inc()
        elif self._gives_up(alert.id, failure):
            set_aside = [f"{to.label} did not take alert {alert.id}: {failure.reason}."]
            await self.ships.set_aside(ship.id, alert.model_dump_json().encode(), *set_aside)
        else:
            self._log_retry(ship, alert.id, f"{failure.reason}.")
        if failure is None or set_aside:
            sent_to = [to.key]
        if sent_to:
            await self._note(ship, alert, sent_to, set_aside)
        await self._report(failure, set_aside=bool(set_aside))
        return bool(sent_to)

    async def _note(
        self, ship: Ship, alert: Alert, sent_to: list[str], set_aside: list[str]
    ) -> None:
        if self._to.key in sent_to:
            del self._failures[alert.id], self._unanswered[alert.id]
        everywhere = self.ships.destinations
        await self.ships.change_outbox(
            ship, lambda outbox: outbox.noting(alert, sent_to, set_aside, everywhere), {}
        )
        self.ships.on_change(ship, None)

    def _gives_up(self, alert: str, failure: Failure) -> bool:
        self._unanswered[alert] += failure.prospect is Prospect.UNANSWERED
        return failure.prospect is Prospect.REFUSED or self._unanswered[alert] >= _MOST_UNANSWERED

    def _log_retry(self, ship: Ship, alert: str, why: str) -> None:
        self._failures[alert] += 1
        metrics.FAILURES.labels(self.name).inc()
        message = "%s: %s did not take alert %s: %s It will be tried again."
        _log.warning(message, ship.id, self._to.label, alert, why)

    async def _report(self, failure: Failure | None, *, set_aside: bool) -> None:
        if isinstance(self._to, Notifier):
            status = RouteStatus(
                route=self._to.label,
                time=to_datetime(time.time()),
                failure=failure.reason if failure else None,
                set_aside=set_aside,
            )
            self._show(status)
            await self.ships.storage.save_route_status(self._to.key, status)

    def _show(self, status: RouteStatus | None) -> None:
        if isinstance(self._to, Notifier):
            self.status = status and status.model_copy(update={"route": self._to.label})
            metrics.ROUTE_FAILING.labels(self._to.label).set(bool(status and status.failure))
