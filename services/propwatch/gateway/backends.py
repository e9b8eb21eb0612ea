"""What `serve` does with events: keeps them itself, or publishes them to Kafka."""

from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, closing
from typing import TYPE_CHECKING, Any, Protocol

from propwatch.errors import PropwatchError
from propwatch.gateway.database import Database, check_no_ships_are_stranded
from propwatch.live.process import lock_folder
from propwatch.live.revisions import Revisions
from propwatch.live.runtime import Runtime
from propwatch.live.storage import StorageError
from propwatch.processor import Event
from propwatch.settings import Settings, load
from propwatch.sinks.influx import InfluxSettings
from propwatch_models.profile import VesselProfile

if TYPE_CHECKING:
    from propwatch.stream.publisher import ProfileReader, Publisher


class Backend(Protocol):
    revisions: Revisions

    async def profile(self, vessel: str) -> VesselProfile | None: ...

    async def profiles(self) -> dict[str, VesselProfile]: ...

    async def accept(self, vessel: str, events: Sequence[Event]) -> None:
        """Returns once they are durable. Raises StorageError if they should be sent again."""

    async def health(self) -> dict[str, Any]: ...


class LocalBackend:
    def __init__(self, database: Database, runtime: Runtime) -> None:
        self._database, self._runtime = database, runtime
        self.revisions = Revisions(database.latest_revision())
        self.ships, self.analyses, self.routes = runtime.ships, runtime.analyses, runtime.routes

    async def profile(self, vessel: str) -> VesselProfile | None:
        return self.ships.profile(vessel)

    async def profiles(self) -> dict[str, VesselProfile]:
        return {ship.id: own for ship in self.ships.all() if (own := self.ships.profile(ship.id))}

    async def accept(self, vessel: str, events: Sequence[Event]) -> None:
        await self._database.save_revision(self.revisions.latest)
        refused = await self.ships.ingest(vessel, events)
        if refused:
            raise PropwatchError("; ".join(dict.fromkeys(refused.values())))

    async def health(self) -> dict[str, Any]:
        status = await self._database.write_failure() or "ok"
        return {"status": status, "mode": "alone", "ships_waiting": self._runtime.ships_waiting()}


class KafkaBackend:
    def __init__(
        self, database: Database, publisher: "Publisher", profiles: "ProfileReader"
    ) -> None:
        self._database, self._publisher, self._profiles = database, publisher, profiles
        self.revisions = Revisions(database.latest_revision())

    async def profile(self, vessel: str) -> VesselProfile | None:
        return await self._profiles.of(vessel)

    async def profiles(self) -> dict[str, VesselProfile]:
        return await self._profiles.all()

    async def accept(self, vessel: str, events: Sequence[Event]) -> None:
        await self._database.save_revision(self.revisions.latest)
        await self._publisher.publish(events)

    async def health(self) -> dict[str, Any]:
        connected = await self._publisher.is_connected()
        failure = await self._database.write_failure() if connected else "Kafka does not answer"
        return {"status": failure or "ok", "mode": "kafka"}


@asynccontextmanager
async def open_backend(settings: Settings) -> AsyncIterator[Backend]:
    async with AsyncExitStack() as stack:
        database = stack.enter_context(closing(Database(settings.data_dir)))
        if settings.kafka:
            check_no_ships_are_stranded(settings.data_dir)
            from propwatch.stream.publisher import open_profile_reader, open_publisher

            publisher = await stack.enter_async_context(open_publisher(settings))
            profiles = await stack.enter_async_context(open_profile_reader(settings))
            yield KafkaBackend(database, publisher, profiles)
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
