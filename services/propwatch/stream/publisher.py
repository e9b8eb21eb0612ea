"""Publishes events to Kafka, for `send` and `serve`."""

import asyncio
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager, suppress

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition

from propwatch.errors import PropwatchError
from propwatch.live.commands import Message, Removed
from propwatch.live.messages import from_message, to_messages
from propwatch.processor import ProfileGiven
from propwatch.settings import Settings
from propwatch.stream.topics import (
    Topics,
    client_options,
    create_topics,
    kafka_errors,
    open_consumer,
    partition_of,
    read_to_end,
)


class Publisher:
    def __init__(self, settings: Settings, producer: AIOKafkaProducer, partitions: int) -> None:
        self._settings, self._producer, self.partitions = settings, producer, partitions
        self._topics = Topics(settings.kafka_prefix)
        self.name = f"Kafka at {settings.kafka[0]} ({settings.kafka_prefix})"

    async def publish(self, events: Sequence[Message]) -> dict[int, int]:
        """Returns once every in-sync replica has them all, with their end in each partition."""
        messages = await asyncio.to_thread(
            lambda: [(event, message) for event in events for message in to_messages(event)]
        )
        ends = await self._send(self._topics.events, self.partitions, messages)
        # Only now, so that no file is read by a profile that the workers will never get.
        profiles = [pair for pair in messages if isinstance(pair[0], ProfileGiven | Removed)]
        await self._send(self._topics.profiles, 1, profiles)
        return ends

    async def _send(
        self, topic: str, partitions: int, messages: Sequence[tuple[Message, bytes]]
    ) -> dict[int, int]:
        """The time limit is for each step, since a large upload may rightly take long."""
        pending = []
        try:
            for event, message in messages:
                key, partition = event.vessel.encode(), partition_of(event.vessel, partitions)
                async with kafka_errors(self._settings):  # it waits while a full batch is queued
                    pending.append(await self._producer.send(topic, message, key, partition))
            async with kafka_errors(self._settings):
                return {sent.partition: sent.offset + 1 for sent in await asyncio.gather(*pending)}
        finally:
            for unanswered in pending:
                unanswered.cancel()

    async def is_connected(self) -> bool:
        with suppress(TimeoutError):
            return bool(await asyncio.wait_for(self._producer.client.force_metadata_update(), 3))
        return False


@asynccontextmanager
async def open_publisher(settings: Settings) -> AsyncIterator[Publisher]:
    partitions = await create_topics(settings)
    producer = AIOKafkaProducer(
        **client_options(settings),
        acks="all",
        compression_type="gzip",
        max_batch_size=settings.faust_options.get("producer_max_batch_size", 16_384),
    )
    try:
        async with kafka_errors(settings):
            await producer.start()
        yield Publisher(settings, producer, partitions)
    finally:
        with suppress(TimeoutError):
            await asyncio.wait_for(producer.stop(), 5)


class ProfileReader:
    """Each ship's newest profile, or her removal. It says how to read the ship's files."""

    def __init__(self, settings: Settings, consumer: AIOKafkaConsumer) -> None:
        self._settings, self._consumer = settings, consumer
        self._partition = TopicPartition(Topics(settings.kafka_prefix).profiles, 0)
        self._newest: dict[str, ProfileGiven | Removed] = {}
        self._lock = asyncio.Lock()
        consumer.assign([self._partition])

    async def newest(self) -> Mapping[str, ProfileGiven | Removed]:
        async with kafka_errors(self._settings), self._lock:
            async for record in read_to_end(self._consumer, self._partition):
                with suppress(PropwatchError):
                    event = from_message(record.value or b"")
                    if isinstance(event, Removed):  # as for a worker, whatever her revisions were
                        self._newest.pop(event.vessel, None)
                    self.note(event)
        return self._newest

    def note(self, event: Message) -> None:
        if isinstance(event, ProfileGiven | Removed):
            held = self._newest.get(event.vessel, event)
            self._newest[event.vessel] = max(event, held, key=lambda given: given.revision)


@asynccontextmanager
async def open_profile_reader(settings: Settings) -> AsyncIterator[ProfileReader]:
    async with open_consumer(settings) as consumer:
        yield ProfileReader(settings, consumer)
