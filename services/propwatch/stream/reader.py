"""Reads a topic from any offset, outside the consumer group."""

import asyncio
import atexit
import logging
from collections.abc import Awaitable, Collection
from concurrent.futures import Future, wait
from contextlib import nullcontext
from functools import partial
from threading import Thread
from typing import TypeVar

from aiokafka import AIOKafkaConsumer, ConsumerRecord, TopicPartition
from aiokafka.errors import KafkaError

from propwatch.live import metrics
from propwatch.settings import Settings
from propwatch.stream.topics import client_options, kafka_errors

_log = logging.getLogger(__name__)
_T = TypeVar("_T")


class Reader:
    """It has a thread of its own, so that it can be used from any other, whatever that is doing."""

    def __init__(
        self,
        settings: Settings,
        topic: str,
        partitions: int,
        fetch_bytes: int,
        *,
        gives_up: bool = False,
    ) -> None:
        """It waits for as long as Kafka is down, unless it `gives_up` with a StorageError."""
        self._patience = partial(kafka_errors, settings) if gives_up else nullcontext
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
        atexit.register(self._close)

    def records(self, partition: int, offset: int) -> Future[list[ConsumerRecord]]:
        """Some records from this offset on, or none at the end."""
        return self._run(self._records(self._partitions[partition], offset))

    def ends(self, partitions: Collection[int]) -> Future[dict[int, int]]:
        """The offset that each partition's next record will have."""
        return self._run(self._ends(partitions))

    def _run(self, work: Awaitable[_T]) -> Future[_T]:
        async def patiently() -> _T:
            async with self._patience():
                return await work

        return asyncio.run_coroutine_threadsafe(patiently(), self._loop)

    def _close(self) -> None:
        if self._consumer:
            wait([self._run(self._consumer.stop())], timeout=2)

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
