"""The ships and their background tasks, started and stopped together."""

import asyncio
from collections import defaultdict
from collections.abc import Sequence
from hashlib import sha256

from propwatch.alerts.outbox import Destination
from propwatch.alerts.routes import RouteStatus, notifiers
from propwatch.live import metrics
from propwatch.live.analyses import Analyses
from propwatch.live.delivery import AlertDeliveryTask
from propwatch.live.export import InfluxExportTask
from propwatch.live.scheduling import BackgroundTask
from propwatch.live.ship import Ship
from propwatch.live.ships import Ships
from propwatch.live.steps import Step
from propwatch.live.storage import Storage
from propwatch.live.tasks import AssessmentTask, ErasureTask, InboxTask, SilenceMonitor, SummaryTask
from propwatch.settings import Settings
from propwatch.sinks.influx import InfluxSettings, InfluxSink


class Runtime:
    def __init__(
        self,
        storage: Storage,
        settings: Settings,
        influx: InfluxSettings,
        also_to: Sequence[Destination] = (),
    ) -> None:
        self._every_s, self._public_url = settings.assess_every_s, settings.public_url
        self._sink = InfluxSink(influx) if influx.url else None
        bucket = sha256(f"{influx.url} {influx.org} {influx.bucket}".encode()).hexdigest()[:16]
        self._bucket = bucket if self._sink else ""
        self.ships = Ships(storage, [*notifiers(settings.notify), *also_to], self._bucket)
        self.analyses = Analyses(self.ships)
        self._running: dict[BackgroundTask, asyncio.Task[None]] = {}
        self._waiting: dict[str, set[str]] = defaultdict(set)
        for work in self.ships_waiting():
            gauge = metrics.SHIPS_WAITING.labels(work)
            gauge.set_function(lambda work=work: self.ships_waiting()[work])  # type: ignore[misc]
        metrics.SHIPS.set_function(self.ships_held)

    def start(self) -> None:
        """Load the ships that the storage now holds, and resume their pending work."""
        ships, analyses = self.ships, self.analyses
        ships.reload()
        analyses.clear()
        inboxes = InboxTask(ships, self._every_s)
        tasks = [
            *(AlertDeliveryTask(ships, to, self._public_url) for to in ships.destinations),
            inboxes,
            AssessmentTask(ships, analyses, self._every_s),
            SilenceMonitor(ships, analyses),
            SummaryTask(ships),
            ErasureTask(ships),
        ]
        if self._sink:
            tasks.append(InfluxExportTask(ships, analyses, self._sink, self._bucket))

        def notice(ship: Ship, step: Step | None = None) -> None:
            if ship.pending.is_removed:
                analyses.forget(ship)
            for task in tasks:
                task.notice(ship, step)
            self._count(ship)

        def notice_inbox(ship: Ship) -> None:
            inboxes.notice(ship)
            self._count(ship)

        ships.on_change, ships.on_inbox_change = notice, notice_inbox
        self._waiting.clear()
        for ship in ships.all():
            notice(ship)
        self._running = {task: asyncio.create_task(task.run()) for task in tasks}

    async def stop(self, within_s: float = 15) -> None:
        """Lets alerts that are on their way arrive, so that no one has to send them again."""
        running, self._running = self._running, {}
        for task, run in running.items():
            task.stop()
            if not task.finishes_before_stopping:
                run.cancel()
        if running:
            _, late = await asyncio.wait(running.values(), timeout=within_s)
            for run in late:
                run.cancel()

    def routes(self) -> list[RouteStatus]:
        """Of those that have been used."""
        deliveries = (task for task in self._running if isinstance(task, AlertDeliveryTask))
        return [delivery.status for delivery in deliveries if delivery.status]

    def ships_held(self) -> int:
        return sum(not ship.pending.is_removed for ship in self.ships.all())

    def ships_waiting(self) -> dict[str, int]:
        """How many ships await each kind of work."""
        unseen = self._waiting["inbox"].union(self.ships.backlog)
        return {
            "assessment": len(unseen | self._waiting["assessment"]),
            "influxdb": len(unseen | self._waiting["influxdb"]) if self._sink else 0,
            "alerts": len(self._waiting["alerts"]),
        }

    def _count(self, ship: Ship) -> None:
        """Kept up as ships change, since a health check must not go through a large fleet."""
        pending = ship.pending
        undelivered = any(map(ship.outbox.waiting_for, self.ships.destinations))
        for work, waits in (
            ("inbox", ship.inbox),
            ("assessment", pending.assessment_due),
            ("influxdb", pending.unexported or pending.must_leave_influx),
            ("alerts", undelivered or pending.alerts.held),
        ):
            self._waiting[work].add(ship.id) if waits else self._waiting[work].discard(ship.id)
