"""What `doctor` says about Kafka. It creates nothing."""

import asyncio
from collections.abc import AsyncIterator, Iterator

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from propwatch.alerts.routes import RouteStatus
from propwatch.doctor.findings import Finding
from propwatch.settings import Settings
from propwatch.stream.options import check_faust_options
from propwatch.stream.topics import (
    Topics,
    check_partitions,
    client_options,
    open_admin,
    partition_counts,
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


async def route_statuses(settings: Settings) -> dict[str, RouteStatus]:
    """How each route's latest delivery went, in whichever worker, by the route's key."""
    topic = Topics(settings.kafka_prefix).routes
    async with open_admin(settings) as admin:
        if topic not in await partition_counts(admin):
            return {}
        latest: dict[str, bytes] = {}
        partition, offset = TopicPartition(topic, 0), 0
        options = client_options(settings) | {"auto_offset_reset": "earliest"}
        async with AIOKafkaConsumer(**options) as consumer:
            consumer.assign([partition])
            [end] = (await consumer.end_offsets([partition])).values()
            while offset < end:
                record = await consumer.getone()
                latest[record.key.decode()], offset = record.value, record.offset + 1
    return {key: RouteStatus.model_validate_json(status) for key, status in latest.items()}


async def _findings(admin: AIOKafkaAdminClient, settings: Settings) -> AsyncIterator[Finding]:
    topics, counts = Topics(settings.kafka_prefix), await partition_counts(admin)
    yield Finding(True, f"Kafka answers at {', '.join(settings.kafka)}.")
    if missing := [topic for topic in topics.all if topic not in counts]:
        fix = "The first of 'send', 'serve' and 'worker' to start creates them."
        yield Finding(True, f"These topics do not exist yet: {', '.join(missing)}.", fix)
        return
    for name in (topics.state, topics.pieces):
        check_partitions(topics, counts[topics.events], name, counts[name])
    yield Finding(True, f"The topics exist, with {counted(counts[topics.events], 'partition')}.")
    if "delete" in await _cleanup_policy(admin, topics.state):
        yield Finding(
            False,
            f"Kafka deletes old entries of {topics.state}, which holds the ships' history.",
            "Set that topic's cleanup.policy to compact.",
        )
    waiting = counted(await _backlog(settings, topics.events, counts[topics.events]), "message")
    if workers := await _workers(admin, settings.kafka_prefix):
        yield Finding(True, f"{counted(workers, 'worker')} running, with {waiting} waiting.")
    else:
        fix = "Start 'propwatch worker'."
        yield Finding(False, f"No worker is running, with {waiting} waiting.", fix)


async def _cleanup_policy(admin: AIOKafkaAdminClient, topic: str) -> str:
    [reply] = await admin.describe_configs([ConfigResource(ConfigResourceType.TOPIC, topic)])
    entries = (entry for *_, entries in reply.resources for entry in entries)
    return next((value for name, value, *_ in entries if name == "cleanup.policy"), "") or ""


async def _workers(admin: AIOKafkaAdminClient, group: str) -> int:
    [reply] = await admin.describe_consumer_groups([group])
    return sum(len(described["members"]) for described in reply.to_object()["groups"])


async def _backlog(settings: Settings, topic: str, partitions: int) -> int:
    group = {"group_id": settings.kafka_prefix, "enable_auto_commit": False}  # it never joins
    async with AIOKafkaConsumer(**client_options(settings), **group) as consumer:
        ends = await consumer.end_offsets([TopicPartition(topic, n) for n in range(partitions)])
        done = [await consumer.committed(partition) or 0 for partition in ends]
    return max(int(sum(ends.values()) - sum(done)), 0)
