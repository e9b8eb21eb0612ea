"""How far the workers have got with the events, by the offsets that they have committed."""

import asyncio
import time
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import asynccontextmanager

from aiokafka import AIOKafkaConsumer, TopicPartition

from propwatch.settings import Settings
from propwatch.stream.reader import Reader
from propwatch.stream.topics import Topics, kafka_errors, open_consumer, partition_of

WORKERS_STORE_WITHIN_S = 8


class Progress:
    """Offsets are by the number of their partition."""

    def __init__(self, settings: Settings, partitions: int, group: AIOKafkaConsumer) -> None:
        self._settings, self._partitions, self._group = settings, partitions, group
        self._topic = Topics(settings.kafka_prefix).events
        self._events = Reader(settings, self._topic, partitions, 1000, gives_up=True)

    async def ends(self, vessel: str | None = None) -> dict[int, int]:
        """Of the ship's partition, or of all."""
        own = [partition_of(vessel, self._partitions)] if vessel else range(self._partitions)
        return await asyncio.wrap_future(self._events.ends(own))

    async def reaches(self, ends: Mapping[int, int], until: float) -> bool:
        """Wait for all before these offsets to be stored. `until` is by the monotonic clock."""
        while time.monotonic() < until:
            stored = await self._stored_until(ends)
            if all(stored[number] >= end for number, end in ends.items()):
                return True
            await asyncio.sleep(0.1)
        return False

    async def behind_s(self) -> float:
        """How long ago the oldest event came that is not yet stored."""
        ends = await self.ends()
        stored, now_s, came_s = await self._stored_until(ends), time.time(), []
        for number in (number for number, end in ends.items() if stored[number] < end):
            records = await asyncio.wrap_future(self._events.records(number, stored[number]))
            came_s += [record.timestamp / 1000 for record in records[:1]]
        return float(now_s - min([now_s, *came_s]))

    async def _stored_until(self, numbers: Iterable[int]) -> dict[int, int]:
        partitions = [TopicPartition(self._topic, number) for number in numbers]
        async with kafka_errors(self._settings):
            firsts = await self._group.beginning_offsets(partitions)
            committed = await asyncio.gather(*map(self._group.committed, partitions))
        return {
            partition.partition: max(offset or 0, firsts[partition])
            for partition, offset in zip(partitions, committed, strict=True)
        }


@asynccontextmanager
async def open_progress(settings: Settings, partitions: int) -> AsyncIterator[Progress]:
    """With no subscription, the consumer never joins the workers' group."""
    options = {"group_id": settings.kafka_prefix, "enable_auto_commit": False}
    async with open_consumer(settings, **options) as group:
        yield Progress(settings, partitions, group)
