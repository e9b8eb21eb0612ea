"""The topics' names and creation, and the options for connecting to the brokers."""

import asyncio
import ssl
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import lru_cache
from typing import Any

from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.errors import KafkaError, TopicAlreadyExistsError, for_code
from aiokafka.partitioner import murmur2

from propwatch.errors import PropwatchError
from propwatch.live.storage import StorageError
from propwatch.settings import Settings
from propwatch_models.units import DAY_S

STATE_TABLE = "state"

_KEPT_DAYS = 30
_ANSWER_WITHIN_S = 20


class Topics:
    def __init__(self, prefix: str) -> None:
        self.events = f"{prefix}-events"
        self.state = f"{prefix}-{STATE_TABLE}-changelog"  # as faust names it
        self.pieces = f"{prefix}-pieces"
        self.profiles = f"{prefix}-profiles"
        self.alerts = f"{prefix}-alerts"
        self.rejected = f"{prefix}-rejected"
        self.routes = f"{prefix}-routes"
        self.all = list(vars(self).values())


@lru_cache(maxsize=4096)  # a worker asks at every read of its state
def partition_of(vessel: str, partitions: int) -> int:
    """As Kafka's Java client chooses it from the key."""
    return int(murmur2(vessel.encode()) & 0x7FFFFFFF) % partitions


def tls_context(settings: Settings) -> ssl.SSLContext | None:
    if not settings.kafka_tls and not settings.kafka_ca_file:
        return None
    try:
        return ssl.create_default_context(cafile=settings.kafka_ca_file)
    except OSError as error:
        raise PropwatchError(f"PROPWATCH_KAFKA_CA_FILE cannot be used: {error}") from None


def client_options(settings: Settings) -> dict[str, Any]:
    """For any of aiokafka's clients."""
    tls = tls_context(settings)
    options: dict[str, Any] = {
        "bootstrap_servers": list(settings.kafka),
        "client_id": "propwatch",
        "request_timeout_ms": 1000 * _ANSWER_WITHIN_S,
        "security_protocol": "SASL_" * bool(settings.kafka_user) + ("SSL" if tls else "PLAINTEXT"),
        "ssl_context": tls,
    }
    if settings.kafka_user:
        options["sasl_mechanism"] = settings.kafka_mechanism
        options["sasl_plain_username"] = settings.kafka_user
        options["sasl_plain_password"] = settings.kafka_password.get_secret_value()
    return options


@asynccontextmanager
async def kafka_errors(settings: Settings) -> AsyncIterator[None]:
    """Turns a failure, or a long wait, into StorageError."""
    try:
        async with asyncio.timeout(1.5 * _ANSWER_WITHIN_S):
            yield
    except (KafkaError, OSError) as error:
        raise StorageError(
            f"Kafka at {', '.join(settings.kafka)} cannot be used ({error or 'no answer'}). "
            "Check PROPWATCH_KAFKA, that the broker is running, and that the address which it "
            "advertises can be reached from here."
        ) from None


@asynccontextmanager
async def open_admin(settings: Settings) -> AsyncIterator[AIOKafkaAdminClient]:
    admin = AIOKafkaAdminClient(**client_options(settings))
    try:
        async with kafka_errors(settings):
            await admin.start()
            yield admin
    finally:
        await admin.close()


async def partition_counts(admin: AIOKafkaAdminClient) -> dict[str, int]:
    """Asks for every topic: to ask for one by name can make a broker create it, wrongly."""
    topics = await admin.describe_topics()
    return {topic["topic"]: len(topic["partitions"]) for topic in topics if topic["partitions"]}


async def create_topics(settings: Settings) -> int:
    """Create those that are missing, and give the number of partitions that events have."""
    topics = Topics(settings.kafka_prefix)
    for_a_while = {"retention.ms": str(_KEPT_DAYS * DAY_S * 1000)}
    for_ever = {"cleanup.policy": "compact", "segment.ms": str(DAY_S * 1000)}
    async with open_admin(settings) as admin:
        brokers = len((await admin.describe_cluster())["brokers"])
        replicas = settings.kafka_replicas or min(brokers, 3)

        async def create(name: str, partitions: int, config: dict[str, str]) -> int:
            if name not in await partition_counts(admin):
                config = config | {"min.insync.replicas": "2"} if replicas > 2 else config
                topic = NewTopic(name, partitions, replicas, topic_configs=config)
                [(_, code, *reason)] = (await admin.create_topics([topic])).topic_errors
                if code not in (0, TopicAlreadyExistsError.errno):
                    raise for_code(code)(f"cannot create {name}", *reason)
            while name not in (counts := await partition_counts(admin)):
                await asyncio.sleep(0.1)
            return counts[name]

        partitions = await create(topics.events, settings.kafka_partitions, for_a_while)
        often_compacted = for_ever | {"segment.ms": "600000"}
        for name, config in ((topics.state, often_compacted), (topics.pieces, for_ever)):
            check_partitions(topics, partitions, name, await create(name, partitions, config))
        await create(topics.profiles, 1, for_ever)
        await create(topics.alerts, 1, for_a_while)
        await create(topics.rejected, 1, for_a_while)
        await create(topics.routes, 1, for_ever)
    return partitions


def check_partitions(topics: Topics, of_events: int, name: str, count: int) -> None:
    if of_events != count:
        raise PropwatchError(
            f"{topics.events} has {of_events} partitions and {name} has {count}, so "
            "ships would be parted from their history. The number cannot be changed: start "
            "afresh with another PROPWATCH_KAFKA_PREFIX, and send the data again."
        )
