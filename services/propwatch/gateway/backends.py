"""Where `serve` keeps the fleet: in a file of its own, or with the workers in Kafka."""

from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, closing
from typing import Any, Protocol

from propwatch.alerts.routes import RouteStatus
from propwatch.errors import PropwatchError
from propwatch.fleet.summary import ShipSummary
from propwatch.gateway.database import Database, check_no_ships_are_stranded
from propwatch.live.commands import Message, SentBeforeRemovalError
from propwatch.live.process import lock_folder
from propwatch.live.revisions import Revisions
from propwatch.live.runtime import Runtime
from propwatch.live.ship import Ship
from propwatch.live.storage import StagedState, StorageError
from propwatch.processor import ProfileGiven
from propwatch.settings import Settings, load
from propwatch.sinks.influx import InfluxSettings
from propwatch_models.assessment import Analysis
from propwatch_models.profile import VesselProfile


class Backend(Protocol):
    revisions: Revisions

    async def profile(self, vessel: str) -> VesselProfile | None:
        """The newest that was accepted, which says how to read her files."""

    async def profiles(self) -> dict[str, VesselProfile]: ...

    async def accept(self, vessel: str, events: Sequence[Message]) -> None:
        """Returns once they are durable. Raises StorageError if they should be sent again."""

    async def health(self) -> dict[str, Any]: ...

    async def catch_up(self, vessel: str | None = None) -> None:
        """Wait until all that was accepted for her, or the fleet, can be read.

        Raises WorkersBehindError if that takes too long.
        """

    async def behind_s(self) -> float:
        """How long the oldest data has waited that was accepted but cannot yet be read."""

    async def ships(self) -> list[Ship]:
        """In order of their ids, with those that were removed. They are only to be read."""

    async def ship(self, vessel: str) -> Ship | None: ...

    def state(self, vessel: str) -> StagedState:
        """Reading a numbered piece may wait for Kafka, so do that in a thread."""

    async def analysis(self, ship: Ship) -> Analysis | None:
        """Of all her stored data. None until she has a profile."""

    async def summary(self, ship: Ship) -> ShipSummary | None:
        """Of all her stored data, which may take a fit."""

    async def routes(self) -> list[RouteStatus]: ...


class LocalBackend:
    def __init__(self, database: Database, runtime: Runtime) -> None:
        self._database, self._runtime = database, runtime
        self.revisions = Revisions(database.latest_revision())
        self._ships, self._analyses = runtime.ships, runtime.analyses

    async def profile(self, vessel: str) -> VesselProfile | None:
        return self._ships.profile(vessel)

    async def profiles(self) -> dict[str, VesselProfile]:
        return {ship.id: own for ship in self._ships.all() if (own := self._ships.profile(ship.id))}

    async def accept(self, vessel: str, events: Sequence[Message]) -> None:
        ship, profiles = self._ships.get(vessel), (e for e in events if isinstance(e, ProfileGiven))
        if ship and ship.pending.is_removed and not all(map(ship.pending.admits, profiles)):
            raise SentBeforeRemovalError(vessel)
        await self._database.save_revision(self.revisions.latest)
        refused = await self._ships.ingest(vessel, events)
        if refused:
            raise PropwatchError("; ".join(dict.fromkeys(refused.values())))

    async def health(self) -> dict[str, Any]:
        status = await self._database.write_failure() or "ok"
        return {"status": status, "mode": "alone", "ships_waiting": self._runtime.ships_waiting()}

    async def catch_up(self, vessel: str | None = None) -> None:
        """What was accepted has been stored."""

    async def behind_s(self) -> float:
        return 0

    async def ships(self) -> list[Ship]:
        return sorted(self._ships.all(), key=lambda ship: ship.id)

    async def ship(self, vessel: str) -> Ship | None:
        return self._ships.get(vessel)

    def state(self, vessel: str) -> StagedState:
        return self._ships.state(vessel)

    async def analysis(self, ship: Ship) -> Analysis | None:
        return await self._analyses.current(ship)

    async def summary(self, ship: Ship) -> ShipSummary | None:
        return await self._analyses.summary(ship)

    async def routes(self) -> list[RouteStatus]:
        return self._runtime.routes()


@asynccontextmanager
async def open_backend(settings: Settings) -> AsyncIterator[Backend]:
    async with AsyncExitStack() as stack:
        database = stack.enter_context(closing(Database(settings.data_dir)))
        if settings.kafka:
            check_no_ships_are_stranded(settings.data_dir)
            from propwatch.gateway.kafka_backend import open_kafka_backend

            yield await stack.enter_async_context(open_kafka_backend(settings, database))
            return
        lock = lock_folder(settings.data_dir)
        if lock is None:
            raise StorageError(
                f"another 'propwatch serve' is using {settings.data_dir}: stop it, or give this "
                "one a PROPWATCH_DATA_DIR of its own."
            )
        stack.callback(lock.close)
        runtime = Runtime(database, settings, load(InfluxSettings))
        runtime.start()
        stack.push_async_callback(runtime.stop)
        yield LocalBackend(database, runtime)
