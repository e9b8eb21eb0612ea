"""`serve` in front of Kafka: it publishes what it is sent, and reads what the workers stored."""

import asyncio
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any

from propwatch.alerts.routes import RouteStatus, notifiers
from propwatch.fleet.summary import ShipSummary
from propwatch.gateway.database import Database
from propwatch.live.analyses import analyse_stored, stored_summary, summarise
from propwatch.live.commands import Message, Removed, SentBeforeRemovalError
from propwatch.live.pending import assessment_due
from propwatch.live.revisions import Revisions
from propwatch.live.ship import Ship
from propwatch.live.storage import StagedState, WorkersBehindError
from propwatch.processor import ProfileGiven
from propwatch.processor.store import VesselStore
from propwatch.settings import Settings
from propwatch.stream.progress import WORKERS_STORE_WITHIN_S, Progress, open_progress
from propwatch.stream.publisher import ProfileReader, Publisher, open_profile_reader, open_publisher
from propwatch.stream.replica import Replica, open_replica
from propwatch.stream.routes import route_statuses
from propwatch_models.assessment import Analysis
from propwatch_models.profile import VesselProfile
from propwatch_models.units import DAY_S

_MOST_ANALYSES_HELD, _FITS_AT_ONCE = 16, 2
_ROUTE_FORGOTTEN_AFTER_S = 7 * DAY_S
_REVISIONS_OF_A_FOLDER = 100_000
"""`send` gives her files the revisions that follow her profile's."""


class KafkaBackend:
    def __init__(
        self,
        settings: Settings,
        database: Database,
        publisher: Publisher,
        profiles: ProfileReader,
        replica: Replica,
        progress: Progress,
    ) -> None:
        self._settings, self._database, self._publisher = settings, database, publisher
        self._profiles, self._replica, self._progress = profiles, replica, progress
        self.revisions = Revisions(database.latest_revision())
        self._changes: dict[str, tuple[float, dict[int, int]]] = {}
        """For each ship lately changed here: until when to wait for it, and for which offsets."""
        self._ships: dict[str, tuple[int, Ship]] = {}
        self._analyses: dict[str, tuple[Ship, Analysis | None]] = {}
        self._fitting = asyncio.Semaphore(_FITS_AT_ONCE)

    async def profile(self, vessel: str) -> VesselProfile | None:
        given = await self._newest(vessel)
        return given.profile if isinstance(given, ProfileGiven) else None

    async def profiles(self) -> dict[str, VesselProfile]:
        newest = (await self._profiles.newest()).values()
        return {own.vessel: own.profile for own in newest if isinstance(own, ProfileGiven)}

    async def accept(self, vessel: str, events: Sequence[Message]) -> None:
        await self._database.save_revision(self.revisions.latest)
        ends = await self._publisher.publish([e for e in events if not await self._is_stale(e)])
        if assessment_due(events) == "soon":
            self._changes[vessel] = time.monotonic() + WORKERS_STORE_WITHIN_S, ends

    async def health(self) -> dict[str, Any]:
        connected = await self._publisher.is_connected()
        failure = await self._database.write_failure() if connected else "Kafka does not answer"
        return {"status": failure or "ok", "mode": "kafka"}

    async def catch_up(self, vessel: str | None = None) -> None:
        until = time.monotonic() + WORKERS_STORE_WITHIN_S
        if not await self._progress.reaches(await self._progress.ends(vessel), until):
            raise WorkersBehindError

    async def behind_s(self) -> float:
        return await self._progress.behind_s()

    async def ships(self) -> list[Ship]:
        await self._refresh(list(self._changes))
        return await self._load(sorted(self._replica.versions))

    async def ship(self, vessel: str) -> Ship | None:
        await self._refresh([vessel])
        return next(iter(await self._load([vessel])), None)

    def state(self, vessel: str) -> StagedState:
        return StagedState(self._replica, vessel)

    async def analysis(self, ship: Ship) -> Analysis | None:
        async with ship.fitting:
            fitted, analysis = self._analyses.pop(ship.id, (None, None))
            if fitted is not ship:
                async with self._fitting:
                    analysis = await asyncio.to_thread(analyse_stored, ship, self.state(ship.id))
            self._analyses[ship.id] = ship, analysis
            if len(self._analyses) > _MOST_ANALYSES_HELD:
                del self._analyses[next(iter(self._analyses))]
            return analysis

    async def summary(self, ship: Ship) -> ShipSummary | None:
        if stored := stored_summary(ship, self.state(ship.id)):
            return stored
        analysis = await self.analysis(ship)
        return await asyncio.to_thread(summarise, analysis) if analysis else None

    async def routes(self) -> list[RouteStatus]:
        """Unless it is told the workers' routes, it takes one that is long unused to be gone."""
        statuses = await route_statuses(self._settings)
        if routes := notifiers(self._settings.notify):
            return [statuses[route.key] for route in routes if route.key in statuses]
        since_s = time.time() - _ROUTE_FORGOTTEN_AFTER_S
        return [status for status in statuses.values() if status.time.timestamp() > since_s]

    async def _newest(self, vessel: str) -> ProfileGiven | Removed | None:
        """Its sender's clock may be ahead, and what follows must replace all that it sent."""
        given, now = (await self._profiles.newest()).get(vessel), time.time_ns() // 1000
        if given and given.revision > now:
            self.revisions.note(min(given.revision + _REVISIONS_OF_A_FOLDER, now + DAY_S * 10**6))
        return given

    async def _is_stale(self, event: Message) -> bool:
        """Compaction keeps the profile that came last, so an overtaken one must not be sent."""
        if not isinstance(event, ProfileGiven):
            return False
        newest = await self._newest(event.vessel) or event
        if isinstance(newest, Removed) and newest.revision >= event.revision:
            raise SentBeforeRemovalError(event.vessel)
        return newest.revision > event.revision

    async def _refresh(self, vessels: Sequence[str]) -> None:
        """Whoever has just made a change expects to see it, so the workers get a moment for it."""
        changes = {vessel: self._changes[vessel] for vessel in vessels if vessel in self._changes}
        if changes:
            ends = dict(sorted(end for _, own in changes.values() for end in own.items()))
            await self._progress.reaches(ends, until=max(at for at, _ in changes.values()))
            self._changes = {v: own for v, own in self._changes.items() if own != changes.get(v)}
        await self._replica.refresh()

    async def _load(self, vessels: Sequence[str]) -> list[Ship]:
        """A ship is the same object for as long as her state is unchanged."""
        versions = self._replica.versions
        known = [vessel for vessel in vessels if vessel in versions]
        changed = [v for v in known if self._ships.get(v, (None,))[0] != versions[v]]
        for ship, newest in await asyncio.to_thread(list, map(self._read, changed)):
            self._ships[ship.id] = versions[ship.id], ship
            if newest:  # a program may have sent it to the workers, and not to the profiles' topic
                self._profiles.note(newest)
        return [self._ships[vessel][1] for vessel in known]

    def _read(self, vessel: str) -> tuple[Ship, ProfileGiven | Removed | None]:
        state = self.state(vessel)
        ship = Ship.load(vessel, state, exported_to="")
        if ship.pending.removal and ship.pending.is_removed:
            return ship, Removed(vessel=vessel, revision=ship.pending.removal.revision)
        return ship, VesselStore(state, vessel).profile_given()


@asynccontextmanager
async def open_kafka_backend(settings: Settings, database: Database) -> AsyncIterator[KafkaBackend]:
    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        publisher = await enter(open_publisher(settings))
        yield KafkaBackend(
            settings,
            database,
            publisher,
            await enter(open_profile_reader(settings)),
            await enter(open_replica(settings, publisher.partitions)),
            await enter(open_progress(settings, publisher.partitions)),
        )
