"""A worker's writes to Kafka. They stop for good when its partitions are handed over.

A worker that was frozen or cut off must not write its old view over its successor's. So each
request, and each retry of one, waits until the worker is sure that it is still in its group.
"""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from aiokafka import AIOKafkaProducer
from aiokafka.errors import KafkaError, UnknownError

from propwatch.live import metrics
from propwatch.live.storage import StorageError
from propwatch.settings import Settings
from propwatch.stream.faust_internals import App
from propwatch.stream.topics import client_options

_log = logging.getLogger(__name__)


class Record(NamedTuple):
    key: bytes | None
    value: bytes | None
    """None deletes the key."""
    headers: Mapping[str, bytes] = {}


class Writer:
    def __init__(self, app: App, settings: Settings) -> None:
        self._app, self._closed = app, False
        self._options = client_options(settings) | {
            "enable_idempotence": True,  # or a request that timed out could land after later ones
            "request_timeout_ms": int(1000 * app.conf.producer_request_timeout),
            "max_batch_size": app.conf.producer_max_batch_size,
            "compression_type": app.conf.producer_compression_type,
        }
        self._producer: AIOKafkaProducer | None = None
        self._connecting = asyncio.Lock()
        self._stopping: set[asyncio.Task[None]] = set()

    def close(self) -> None:
        """What has not been sent never will be."""
        self._closed = True
        self._abandon(self._producer)

    async def confirm_ownership(self) -> None:
        while not self._closed:
            if self._app.surely_in_group:
                return
            await asyncio.sleep(0.1)
        raise StorageError("this worker has handed its ships over.")

    async def publish(self, topic: str, partition: int, records: Sequence[Record]) -> list[int]:
        """Send these in order, retrying until Kafka takes them, and return their offsets."""
        while True:
            await self.confirm_ownership()
            producer, sent = None, []
            try:
                producer = await self._connected()
                for key, value, headers in records:
                    headed = [*headers.items()]
                    sent.append(await producer.send(topic, value, key, partition, None, headed))
                return [(await one).offset for one in sent]
            except KafkaError as error:
                self._abandon(producer)  # after a gap in its sequence, Kafka takes no more from it
                metrics.FAILURES.labels("Kafka").inc()
                _log.warning("Kafka did not take a write to %s (%s). Trying again.", topic, error)
            finally:
                for one in sent:
                    _ = one.cancel() or one.cancelled() or one.exception()  # or asyncio logs it
            await asyncio.sleep(1)

    async def _connected(self) -> AIOKafkaProducer:
        async with self._connecting:
            try:
                return self._producer or await self._connect()
            except UnknownError:
                _log.warning("This broker has no idempotent writes. It is fit for tests only.")
                self._options |= {"enable_idempotence": False, "acks": "all"}
                return await self._connect()

    async def _connect(self) -> AIOKafkaProducer:
        self._producer = producer = AIOKafkaProducer(**self._options)
        self._guard(producer)
        try:
            await producer.start()
        except BaseException:
            self._abandon(producer)
            raise
        return producer

    def _guard(self, producer: AIOKafkaProducer) -> None:
        client, send = producer.client, producer.client.send

        async def send_as_owner(node: int, request: Any, **group: Any) -> Any:
            await client.ready(node, **group)  # before the check, since connecting can take long
            while producer is self._producer:
                if self._app.surely_in_group:
                    return await send(node, request, **group)
                await asyncio.sleep(0.1)
            raise KafkaError("the write was abandoned")

        client.send = send_as_owner

    def _abandon(self, producer: AIOKafkaProducer | None) -> None:
        current = self._producer
        if current is producer and current is not None:
            stopping, self._producer = asyncio.create_task(current.stop()), None
            self._stopping.add(stopping)
            stopping.add_done_callback(self._stopping.discard)
