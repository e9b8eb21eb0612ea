"""The ships and their background tasks, started and stopped together."""

import asyncio
from collections.abc import Sequence
from hashlib import sha256

from propwatch.alerts.outbox import Destination
from propwatch.alerts.routes import RouteStatus, notifiers
from propwatch.live import metrics
from propwatch.live.delivery import AlertDeliveryTask
from propwatch.live.ships import Ships
from propwatch.live.storage import Storage
from propwatch.live.tasks import (
    AssessmentTask,
    BackgroundTask,
    InfluxExportTask,
    SilenceMonitor,
    SummaryTask,
)
from propwatch.settings import Settings
from propwatch.sinks.influx import InfluxSettings, InfluxSink

_STOP_WITHIN_S = 15


class Runtime:
    def __init__(
        self,
        storage: Storage,
        settings: Settings,
        influx: InfluxSettings,
        also_to: Sequence[Destination] = (),
    ) -> None:
        self._assess_every_s = settings.assess_every_s
        self._sink = InfluxSink(influx) if influx.url else None
        bucket = sha256(f"{influx.url} {influx.org} {influx.bucket}".encode()).hexdigest()[:16]
        destinations = [*notifiers(settings.notify), *also_to]
        self.ships = Ships(storage, destinations, bucket if self._sink else "")
        self._running: dict[BackgroundTask, asyncio.Task[None]] = {}
        for work in self.ships_waiting():
            gauge = metrics.SHIPS_WAITING.labels(work)
            gauge.set_function(lambda work=work: self.ships_waiting()[work])  # type: ignore[misc]
        metrics.SHIPS.set_function(lambda: len(self.ships.all()))

    def start(self) -> None:
        """Load the ships that the storage now holds, and resume their pending work."""
        ships = self.ships
        ships.reload()
        deliveries = [AlertDeliveryTask(ships, destination) for destination in ships.destinations]
        tasks = [
            *deliveries,
            AssessmentTask(ships, self._assess_every_s),
            SilenceMonitor(ships),
            SummaryTask(ships),
        ]
        if self._sink:
            tasks.append(InfluxExportTask(ships, self._sink))

        def wake_deliveries() -> None:
            for delivery in deliveries:
                delivery.wake()

        ships.on_alert = wake_deliveries
        self._running = {task: asyncio.create_task(task.run()) for task in tasks}

    async def stop(self) -> None:
        """Lets running work finish, so that the ships' next owner need not repeat it."""
        running, self._running = self._running, {}
        for task in running:
            task.stop()
        if running:
            _, late = await asyncio.wait(running.values(), timeout=_STOP_WITHIN_S)
            for run in late:
                run.cancel()

    def routes(self) -> list[RouteStatus]:
        """Of those that have been used."""
        deliveries = (task for task in self._running if isinstance(task, AlertDeliveryTask))
        return [delivery.status for delivery in deliveries if delivery.status]

    def ships_waiting(self) -> dict[str, int]:
        """How many ships await each kind of work."""
        ships, destinations = self.ships.all(), self.ships.destinations
        return {
            "assessment": sum(ship.pending.assessment_due is not None for ship in ships),
            "influxdb": sum(bool(ship.pending.unexported) for ship in ships),
            "alerts": sum(
                bool(ship.pending.alerts.held) or any(map(ship.outbox.waiting_for, destinations))
                for ship in ships
            ),
        }
