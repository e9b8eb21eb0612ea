"""Reads a topic from any offset, outside the consumer group."""

import asyncio
import logging
from collections.abc import Collection
from concurrent.futures import Future
from threading import Thread

from aiokafka import AIOKafkaConsumer, ConsumerRecord, TopicPartition
from aiokafka.errors import KafkaError

from propwatch.live import metrics
from propwatch.settings import Settings
from propwatch.stream.topics import client_options

_log = logging.getLogger(__name__)


class Reader:
    """It has a thread of its own, so that it can be used from any other, whatever that is doing."""

    def __init__(self, settings: Settings, topic: str, partitions: int, fetch_bytes: int) -> None:
        self._partitions = [TopicPartition(topic, number) for number in range(partitions)]
        self._options = client_options(settings) | {
            "auto_offset_reset": "earliest",
            "max_partition_fetch_bytes": fetch_bytes,
            "fetch_max_wait_ms": 20,
        }
        self._consumer: AIOKafkaConsumer | None = None
        self._connecting, self._reading = asyncio.Lock(), asyncio.Lock()
        self._loop = asyncio.new_event_loop()
        Thread(target=self._loop.run_forever, name=f"{topic} reader", daemon=True).start()

    def records(self, partition: int, offset: int) -> Future[list[ConsumerRecord]]:
        """Some records from this offset on, or none at the end. It waits while Kafka is down."""
        reading = self._records(self._partitions[partition], offset)
        return asyncio.run_coroutine_threadsafe(reading, self._loop)

    def ends(self, partitions: Collection[int]) -> Future[dict[int, int]]:
        """The offset that each partition's next record will have."""
        return asyncio.run_coroutine_threadsafe(self._ends(partitions), self._loop)

    async def _ends(self, partitions: Collection[int]) -> dict[int, int]:
        consumer = await self._connected()
        ends = await consumer.end_offsets([self._partitions[number] for number in partitions])
        return {partition.partition: end for partition, end in ends.items()}

    async def _records(self, partition: TopicPartition, offset: int) -> list[ConsumerRecord]:
        while True:
            try:
                async with self._reading:
                    if records := await self._fetch(partition, offset):
                        return records
                [end] = (await self._ends([partition.partition])).values()
                if offset >= end:
                    return []
            except KafkaError as error:
                metrics.FAILURES.labels("Kafka").inc()
                _log.warning("%s cannot be read (%s). Trying again.", partition.topic, error)
                await asyncio.sleep(1)

    async def _fetch(self, partition: TopicPartition, offset: int) -> list[ConsumerRecord]:
        consumer = await self._connected()
        consumer.seek(partition, offset)
        consumer.resume(partition)
        try:
            return list((await consumer.getmany(partition, timeout_ms=2000)).get(partition, ()))
        finally:
            consumer.pause(partition)

    async def _connected(self) -> AIOKafkaConsumer:
        async with self._connecting:
            if self._consumer is None:
                consumer = AIOKafkaConsumer(**self._options)
                try:
                    await consumer.start()
                except BaseException:
                    await consumer.stop()
                    raise
                consumer.assign(self._partitions)
                consumer.pause(*self._partitions)
                self._consumer = consumer
            return self._consumer
