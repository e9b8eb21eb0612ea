"""The faust application: one agent on the events topic, and one table."""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import faust
from faust.types import TP, EventT, Message, StreamT

from propwatch.errors import PropwatchError
from propwatch.live import metrics
from propwatch.live.messages import from_message
from propwatch.live.runtime import Runtime
from propwatch.live.storage import StorageError
from propwatch.processor import Event
from propwatch.settings import Settings
from propwatch.sinks.influx import InfluxSettings
from propwatch.stream.faust_internals import App
from propwatch.stream.options import ROCKSDB_OPTIONS, faust_options
from propwatch.stream.storage import (
    LARGEST_ACCEPTED,
    AlertsTopic,
    PartitionLost,
    Record,
    TableStorage,
    publish,
)
from propwatch.stream.topics import STATE_TABLE, Topics

_log = logging.getLogger(__name__)

_BYTES_AT_ONCE = 8_000_000


class Worker:
    """A message is acknowledged only when all that follows from it is in the changelog."""

    def __init__(
        self, settings: Settings, influx: InfluxSettings, folder: Path, partitions: int
    ) -> None:
        self._topics = Topics(settings.kafka_prefix)
        self.app = app = App(settings.kafka_prefix, **faust_options(settings, folder, partitions))
        table = app.Table(
            STATE_TABLE,
            key_type=bytes,
            value_type=bytes,
            on_recover=self._on_recovered,
            recovery_buffer_size=200,
            options=dict(ROCKSDB_OPTIONS),
        )
        self.storage = TableStorage(app, table, self._topics)
        self.runtime = Runtime(self.storage, settings, influx, [AlertsTopic(app, self._topics)])
        self.ready = False
        self.failure: asyncio.Future[BaseException] = asyncio.get_running_loop().create_future()
        self._assigned = False
        self._waiting: dict[TP, int] = {}

        events = app.topic(self._topics.events, key_serializer="raw", value_serializer="raw")
        app.agent(events, name="propwatch.events")(self._agent)
        app.on_partitions_revoked.connect(self._on_revoked)
        app.on_partitions_assigned.connect(self._on_assigned)
        metrics.LAG.set_function(lambda: sum(self._waiting.values()))

    async def stop(self) -> None:
        await self.runtime.stop()
        await self.app.stop()

    async def _on_revoked(self, *_: Any, **__: Any) -> None:
        self.ready = self._assigned = False
        await self.runtime.stop()
        self.storage.hand_over()
        self.runtime.ships.clear()
        self._waiting = {}

    async def _on_assigned(self, *_: Any, **__: Any) -> None:
        self._assigned = True
        self.app.in_group_at_s = time.time()

    async def _on_recovered(self) -> None:
        if self.ready or not self._assigned or self.app.recovery_is_pending:
            return
        try:
            self.storage.take_over()
            self.runtime.start()
        except Exception as error:  # faust would go on as if nothing had happened
            self._fail(error)
            return
        self.ready = True
        ships, partitions = len(self.runtime.ships.all()), self.storage.owned_partitions
        _log.info("Ready, with %d ships in partitions %s.", ships, partitions)

    def _fail(self, error: BaseException) -> None:
        if not self.failure.done():
            self.failure.set_result(error)

    async def _agent(self, stream: StreamT[bytes]) -> None:
        """Reads the channel, since the stream would acknowledge a message whose handling failed."""
        channel = cast(faust.Topic, stream.channel)
        async for first in channel:
            batch = self._next_batch(first, channel)
            for event in batch:
                self.app.consumer.track_message(event.message)  # a rebalance now waits for it
            try:
                if not all(self.app.is_next(event.message) for event in batch):
                    raise StorageError("a message went missing between Kafka and the agent.")
                await self._handle([event.message for event in batch])
            except PartitionLost:
                self.ready = False  # until the rebalance that is under way brings them again
                self.app.consumer.unacked.clear()
                continue
            except Exception as error:  # never the messages' fault: they must come again
                self._fail(error)
                await asyncio.Future()
            for event in batch:
                event.ack()
            self._update_lag([event.message for event in batch])

    def _next_batch(self, first: EventT[bytes], channel: faust.Topic) -> list[EventT[bytes]]:
        """The queued messages, up to a size. Those from before a rebalance are fetched again."""
        batch, size = [first], len(first.message.value or b"")
        while size < _BYTES_AT_ONCE and not channel.queue.empty():
            batch.append(channel.queue.get_nowait())
            size += len(batch[-1].message.value or b"")
        generation = self.app.consumer_generation_id
        return [
            event for event in batch if self.ready and event.message.generation_id == generation
        ]

    async def _handle(self, messages: Sequence[Message]) -> None:
        by_vessel: dict[str, list[tuple[Event, Message]]] = defaultdict(list)
        decoded = await asyncio.to_thread(list, map(_decode, messages))
        for message, event in zip(messages, decoded, strict=True):
            if isinstance(event, str):
                await self._reject(
                    (message.key or b"")[:100].decode(errors="replace"), message, event
                )
            elif (partition := self.storage.partition(event.vessel)) != message.partition:
                record = Record(event.vessel.encode(), message.value or b"")
                await publish(self.app, self._topics.events, partition, [record])
            else:
                by_vessel[event.vessel].append((event, message))
        ingests = (self._ingest(vessel, own) for vessel, own in by_vessel.items())
        for outcome in await asyncio.gather(*ingests, return_exceptions=True):  # let all finish
            if outcome is not None:
                raise outcome

    async def _ingest(self, vessel: str, own: Sequence[tuple[Event, Message]]) -> None:
        refused = await self.runtime.ships.ingest(vessel, [event for event, _ in own])
        for index, reason in refused.items():
            await self._reject(vessel, own[index][1], reason)

    async def _reject(self, vessel: str, message: Message, reason: str) -> None:
        where = f"partition {message.partition}, offset {message.offset}"
        await self.runtime.ships.set_aside(vessel, message.value or b"", f"{reason} ({where})")

    def _update_lag(self, handled: Sequence[Message]) -> None:
        reached = {message.tp: message.offset + 1 for message in handled}
        ends = cast(Any, self.app.monitor).tp_end_offsets
        self._waiting = self._waiting | {
            tp: max((ends.get(tp) or 0) - offset, 0) for tp, offset in reached.items()
        }


def _decode(message: Message) -> Event | str:
    """The event, or the reason that the message is not one."""
    value = message.value or b""
    if len(value) > LARGEST_ACCEPTED:
        return f"a message may have {LARGEST_ACCEPTED:,} bytes at most: send fewer rows in each"
    try:
        return from_message(value)
    except PropwatchError as error:
        return str(error)
