"""What an export is taken from, and the source that reads Kafka's topics."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from propwatch.errors import PropwatchError
from propwatch.export.files import File, ship_files
from propwatch.live.ship import Ship
from propwatch.live.storage import Readable, StagedState
from propwatch.settings import Settings


@dataclass(frozen=True)
class Source:
    name: str
    vessels: Sequence[str]
    files: Callable[[str], Iterator[File]]
    """Of one ship, read as they are asked for."""
    is_behind: bool = False
    """Some of what was sent has yet to be stored by the workers."""


def stored_source(name: str, storage: Readable, vessels: Sequence[str]) -> Source:
    def is_removed(vessel: str) -> bool:
        try:
            return Ship.load(vessel, StagedState(storage, vessel), "").pending.is_removed
        except Exception:  # it will fail again, and be reported, when her turn comes
            return False

    standing = [vessel for vessel in vessels if not is_removed(vessel)]
    return Source(name, standing, lambda vessel: ship_files(StagedState(storage, vessel)))


async def kafka_source(settings: Settings) -> Source:
    """It creates no topic, and writes to none."""
    from propwatch.stream.progress import WORKERS_STORE_WITHIN_S, open_progress
    from propwatch.stream.replica import open_replica
    from propwatch.stream.topics import Topics, existing_topics, open_admin

    topics, name = Topics(settings.kafka_prefix), f"Kafka at {', '.join(settings.kafka)}"
    async with open_admin(settings) as admin:
        existing = await existing_topics(admin, topics)
    if missing := {topics.events, topics.state} - existing.keys():
        raise PropwatchError(f"{name} has no topic {min(missing)}: check PROPWATCH_KAFKA_PREFIX.")
    partitions = existing[topics.events].partitions
    async with open_progress(settings, partitions) as progress:
        ends = await progress.ends()
        is_stored = await progress.reaches(ends, time.monotonic() + WORKERS_STORE_WITHIN_S)
    async with open_replica(settings, partitions) as replica:
        await replica.refresh()
    return replace(stored_source(name, replica, list(replica.versions)), is_behind=not is_stored)
