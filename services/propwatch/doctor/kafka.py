"""What `doctor` says about Kafka. It creates nothing."""

import asyncio
from collections.abc import AsyncIterator, Iterator

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient

from propwatch.doctor.findings import Finding
from propwatch.settings import Settings
from propwatch.stream.options import check_faust_options
from propwatch.stream.topics import (
    Topics,
    client_options,
    existing_topics,
    from_any_broker,
    open_admin,
    topic_faults,
)
from propwatch_models.wording.phrases import counted


def check_kafka(settings: Settings) -> Iterator[Finding]:
    check_faust_options(settings)

    found: list[Finding] = []
    try:
        asyncio.run(_collect(settings, found))
    finally:  # what was found before an error still stands
        yield from found


async def _collect(settings: Settings, found: list[Finding]) -> None:
    async with open_admin(settings) as admin:
        async for finding in _findings(admin, settings):
            found.append(finding)


async def _findings(admin: AIOKafkaAdminClient, settings: Settings) -> AsyncIterator[Finding]:
    topics = Topics(settings.kafka_prefix)
    existing = await existing_topics(admin, topics)
    yield Finding(True, f"Kafka answers at {', '.join(settings.kafka)}.")
    if missing := [topic for topic in topics.all if topic not in existing]:
        fix = "The first of 'send', 'serve' and 'worker' to start creates them."
        yield Finding(True, f"These topics do not exist yet: {', '.join(missing)}.", fix)
    for fault in topic_faults(topics, existing):
        yield Finding(not fault.loses_data, fault.text, fault.fix)
    if untold := [name for name, topic in existing.items() if not topic.settings]:
        fix = "To have them checked, let this account describe their configs."
        yield Finding(True, f"Kafka does not show the settings of {', '.join(untold)}.", fix)
    if topics.events not in existing:
        return
    partitions = existing[topics.events].partitions
    if not missing:
        yield Finding(True, f"The topics exist, with {counted(partitions, 'partition')}.")
    waiting = counted(await _backlog(settings, topics.events, partitions), "message")
    if workers := await _workers(admin, settings.kafka_prefix):
        yield Finding(True, f"{counted(workers, 'worker')} running, with {waiting} waiting.")
    else:
        fix = "Start 'propwatch worker'."
        yield Finding(False, f"No worker is running, with {waiting} waiting.", fix)


async def _workers(admin: AIOKafkaAdminClient, group: str) -> int:
    [reply] = await from_any_broker(lambda: admin.describe_consumer_groups([group]))
    return sum(len(described["members"]) for described in reply.to_object()["groups"])


async def _backlog(settings: Settings, topic: str, partitions: int) -> int:
    group = {"group_id": settings.kafka_prefix, "enable_auto_commit": False}  # it never joins
    async with AIOKafkaConsumer(**client_options(settings), **group) as consumer:
        ends = await consumer.end_offsets([TopicPartition(topic, n) for n in range(partitions)])
        done = [await consumer.committed(partition) or 0 for partition in ends]
    return max(int(sum(ends.values()) - sum(done)), 0)
