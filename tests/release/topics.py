"""A broker's topics and committed offsets as JSON, and back."""

import asyncio
import base64
import json
from contextlib import asynccontextmanager

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, TopicPartition
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType

EVENTS, CHANGELOG, PROFILES, ALERTS, REJECTED = (
    f"propwatch-{name}" for name in ("events", "state-changelog", "profiles", "alerts", "rejected")
)

_GROUP = "propwatch"
_KEEPING = ("cleanup.policy", "retention.ms")


def describe(kafka):
    """Each topic's partitions, and how long it keeps its records."""

    async def ask():
        async with _admin(kafka) as admin:
            topics = {}
            for topic in await admin.describe_topics():
                resource = ConfigResource(ConfigResourceType.TOPIC, topic["topic"])
                [reply] = await admin.describe_configs([resource])
                config = {name: value for name, value, *_ in reply.resources[0][-1]}
                topics[topic["topic"]] = {
                    "partitions": len(topic["partitions"]),
                    "config": {name: config[name] for name in _KEEPING if name in config},
                }
            return dict(sorted(topics.items()))

    return asyncio.run(ask())


def records(kafka, topic):
    return [
        {
            "partition": record.partition,
            "key": record.key and record.key.decode(),
            "headers": {name: value.decode() for name, value in record.headers},
            **_as_text(record.value),
        }
        for record in sorted(kafka.records(topic), key=lambda r: (r.partition, r.offset))
    ]


def value_of(record):
    return record["value"].encode() if "value" in record else base64.b64decode(record["base64"])


def withdrawals(kafka, vessel):
    events = [json.loads(r["value"]) for r in records(kafka, EVENTS) if r["key"] == vessel]
    return sorted(
        [event["kind"], event["start_s"], event["end_s"]]
        for event in events
        if event["type"] == "withdrawal"
    )


def committed(kafka, partitions):
    async def ask():
        async with _member(kafka) as consumer:
            places = [TopicPartition(EVENTS, number) for number in range(partitions)]
            return [await consumer.committed(place) or 0 for place in places]

    return asyncio.run(ask())


def create(kafka, topics):
    async def make():
        async with _admin(kafka) as admin:
            for name, topic in topics.items():
                new = NewTopic(name, topic["partitions"], 1, topic_configs=topic["config"])
                await admin.create_topics([new])

    asyncio.run(make())


def put(kafka, topic, given):
    async def produce():
        async with AIOKafkaProducer(bootstrap_servers=kafka.address) as producer:
            for record in given:
                key = record["key"] and record["key"].encode()
                headers = [(name, value.encode()) for name, value in record["headers"].items()]
                await producer.send_and_wait(
                    topic, value_of(record), key, record["partition"], headers=headers
                )

    asyncio.run(produce())


def commit(kafka, offsets):
    async def tell():
        places = {TopicPartition(EVENTS, n): offset for n, offset in enumerate(offsets) if offset}
        async with _member(kafka) as consumer:
            consumer.assign(list(places))
            await consumer.commit(places)

    asyncio.run(tell())


def _as_text(value):
    try:
        return {"value": value.decode()}
    except UnicodeDecodeError:
        return {"base64": base64.b64encode(value).decode()}


def _member(kafka):
    return AIOKafkaConsumer(
        bootstrap_servers=kafka.address, group_id=_GROUP, enable_auto_commit=False
    )


@asynccontextmanager
async def _admin(kafka):
    admin = AIOKafkaAdminClient(bootstrap_servers=kafka.address)
    await admin.start()
    try:
        yield admin
    finally:
        await admin.close()
