"""What `doctor` says about Kafka. It creates nothing."""

from collections.abc import AsyncIterator

from aiokafka import AIOKafkaConsumer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

from propwatch.doctor.findings import Finding
from propwatch.errors import PropwatchError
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


async def check_kafka(settings: Settings) -> list[Finding]:
    findings = []
    try:
        check_faust_options(settings)
        async with open_admin(settings) as admin:
            async for finding in _findings(admin, settings):
                findings.append(finding)
    except PropwatchError as error:
        findings.append(Finding(False, str(error)))
    return findings


async def _findings(admin: AIOKafkaAdminClient, settings: Settings) -> AsyncIterator[Finding]:
    topics, counts = Topics(settings.kafka_prefix), await partition_counts(admin)
    yield Finding(True, f"Kafka answers at {', '.join(settings.kafka)}.")
    if missing := [topic for topic in topics.all if topic not in counts]:
        fix = "The first of 'send', 'serve' and 'worker' to start creates them."
        yield Finding(True, f"These topics do not exist yet: {', '.join(missing)}.", fix)
        return
    check_partitions(topics, counts[topics.events], counts[topics.state])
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
