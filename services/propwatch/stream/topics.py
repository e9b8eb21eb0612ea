"""The topics' names and creation, and the options for connecting to the brokers."""

import asyncio
import logging
import ssl
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar

from aiokafka import AIOKafkaConsumer, ConsumerRecord, TopicPartition, errors
from aiokafka.admin import AIOKafkaAdminClient, NewTopic
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from aiokafka.conn import collect_hosts, create_conn
from aiokafka.partitioner import murmur2

from propwatch.errors import PropwatchError
from propwatch.live.storage import StorageError
from propwatch.settings import Settings
from propwatch.stream.topic_settings import (
    FOR_A_WHILE,
    FOR_EVER,
    OFTEN_COMPACTED,
    Fault,
    Topic,
    faults_of,
)

_log = logging.getLogger(__name__)
_Answer = TypeVar("_Answer")

STATE_TABLE = "state"

_ANSWER_WITHIN_S = 20
_SET_ON_THE_TOPIC = 1  # the source of a setting, in Kafka's protocol


class Topics:
    def __init__(self, prefix: str) -> None:
        self.events = f"{prefix}-events"
        self.state = f"{prefix}-{STATE_TABLE}-changelog"  # as faust names it
        self.pieces = f"{prefix}-pieces"
        self.profiles = f"{prefix}-profiles"
        self.alerts = f"{prefix}-alerts"
        self.rejected = f"{prefix}-rejected"
        self.routes = f"{prefix}-routes"
        self.wanted = {
            self.events: FOR_A_WHILE,
            self.state: OFTEN_COMPACTED,
            self.pieces: FOR_EVER,
            self.profiles: FOR_EVER,
            self.alerts: FOR_A_WHILE,
            self.rejected: FOR_A_WHILE,
            self.routes: FOR_EVER,
        }
        self.all = list(self.wanted)
        self.by_ship = (self.events, self.state, self.pieces)
        """A ship has the same partition in each of these. The others have one partition."""


@lru_cache(maxsize=2**17)  # a worker asks at every read of its state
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
    except (errors.KafkaError, OSError) as error:
        raise StorageError(
            f"Kafka at {', '.join(settings.kafka)} cannot be used ({str(error) or 'no answer'}). "
            + _what_to_check(error)
        ) from None


def _what_to_check(error: Exception) -> str:
    match error:
        case ssl.SSLCertVerificationError():
            return (
                "Check that PROPWATCH_KAFKA_CA_FILE holds the authority that signed the broker's "
                "certificate, and that the certificate names this host."
            )
        case errors.SaslAuthenticationFailed() | errors.UnsupportedSaslMechanismError():
            return (
                "Check PROPWATCH_KAFKA_USER, PROPWATCH_KAFKA_PASSWORD and "
                "PROPWATCH_KAFKA_MECHANISM."
            )
        case errors.TopicAuthorizationFailedError() | errors.GroupAuthorizationFailedError():
            return (
                "Let this account create, read and write the topics, and read the group, whose "
                "names start with PROPWATCH_KAFKA_PREFIX."
            )
    return (
        "Check PROPWATCH_KAFKA, that the broker is running, that the address which it advertises "
        "can be reached from here, and whether it needs PROPWATCH_KAFKA_TLS or a login."
    )


@asynccontextmanager
async def open_admin(settings: Settings) -> AsyncIterator[AIOKafkaAdminClient]:
    options = client_options(settings)
    admin = AIOKafkaAdminClient(**options)
    try:
        async with kafka_errors(settings):
            try:
                await admin.start()
            except errors.KafkaConnectionError:  # it does not say why, but a bare connection does
                for host, port, _ in collect_hosts(options.pop("bootstrap_servers")):
                    with suppress(ConnectionRefusedError):
                        (await create_conn(host, port, **options)).close()
                raise
            yield admin
    finally:
        await admin.close()


@asynccontextmanager
async def open_consumer(settings: Settings, **options: Any) -> AsyncIterator[AIOKafkaConsumer]:
    """For reading from a topic's start up to its end, so it does not wait for more."""
    consumer = AIOKafkaConsumer(
        **client_options(settings), auto_offset_reset="earliest", fetch_max_wait_ms=10, **options
    )
    try:
        async with kafka_errors(settings):
            await consumer.start()
        yield consumer
    finally:
        with suppress(TimeoutError):
            await asyncio.wait_for(consumer.stop(), 5)


async def from_any_broker(ask: Callable[[], Awaitable[_Answer]]) -> _Answer:
    """aiokafka asks a broker at random, and one that has died stays listed for some seconds."""
    for _ in range(20):
        with suppress(errors.NodeNotReadyError, errors.KafkaConnectionError):
            return await ask()
        await asyncio.sleep(0.1)
    return await ask()


async def read_to_end(
    consumer: AIOKafkaConsumer, partition: TopicPartition
) -> AsyncIterator[ConsumerRecord]:
    """The records that it has yet to read. There may be none at the last offsets."""
    [end] = (await consumer.end_offsets([partition])).values()
    consumer.resume(partition)
    try:
        while await consumer.position(partition) < end:
            for record in (await consumer.getmany(timeout_ms=100)).get(partition, []):
                yield record
    finally:  # a fetch left waiting would hold up the next request on its connection
        consumer.pause(partition)


async def existing_topics(admin: AIOKafkaAdminClient, topics: Topics) -> dict[str, Topic]:
    """Asks for every topic: to ask for one by name can make a broker create it, wrongly."""
    listed = await from_any_broker(admin.describe_topics)
    parts = {t["topic"]: t["partitions"] for t in listed if t["partitions"]}
    if not (names := [name for name in topics.all if name in parts]):
        return {}
    asked = [ConfigResource(ConfigResourceType.TOPIC, name) for name in names]
    told = {}
    with suppress(errors.IncompatibleBrokerVersion):
        [reply] = await from_any_broker(lambda: admin.describe_configs(asked))
        told = {name: entries for *_, name, entries in reply.resources}  # none, if not allowed
    return {
        name: Topic(
            name,
            partitions=len(parts[name]),
            replicas=len(parts[name][0]["replicas"]),
            wanted=topics.wanted[name],
            settings={key: value for key, value, *_ in told.get(name, []) if value is not None},
            own_settings={e[0]: e[1] for e in told.get(name, []) if e[3] == _SET_ON_THE_TOPIC},
        )
        for name in names
    }


def topic_faults(topics: Topics, existing: Mapping[str, Topic]) -> Iterator[Fault]:
    events = existing.get(topics.events)
    for name, topic in existing.items():
        if events and name in topics.by_ship and topic.partitions != events.partitions:
            yield Fault(
                f"{events.name} has {events.partitions} partitions and {name} has "
                f"{topic.partitions}, so ships would be parted from their history.",
                "The number cannot be changed: start afresh with another PROPWATCH_KAFKA_PREFIX, "
                "and send the data again.",
                loses_data=True,
            )
        yield from faults_of(topic, holds_data=name in (*topics.by_ship, topics.profiles))


async def create_topics(settings: Settings) -> int:
    """Create those that are missing, check the rest, and give the partitions that events have."""
    topics = Topics(settings.kafka_prefix)
    async with open_admin(settings) as admin:
        existing = await existing_topics(admin, topics)
        for name in topics.all:
            _refuse_losses(topics, existing)  # before more is built on them
            if name not in existing:
                await _create(admin, settings, name, existing.get(topics.events))
            while name not in existing:
                existing |= await existing_topics(admin, topics)
                await asyncio.sleep(0 if name in existing else 0.1)
        existing = {name: await _compact_sooner(admin, topic) for name, topic in existing.items()}
    for fault in topic_faults(topics, existing):
        _log.warning("%s %s", fault.text, fault.fix)
    return existing[topics.events].partitions


def _refuse_losses(topics: Topics, existing: Mapping[str, Topic]) -> None:
    if grave := [fault for fault in topic_faults(topics, existing) if fault.loses_data]:
        raise PropwatchError(" ".join(f"{fault.text} {fault.fix}" for fault in grave))


async def _create(
    admin: AIOKafkaAdminClient, settings: Settings, name: str, events: Topic | None
) -> None:
    """Later topics follow the events topic, even if a broker is away at the time."""
    topics = Topics(settings.kafka_prefix)
    if events:
        partitions, replicas = events.partitions, events.replicas
    else:
        brokers = (await from_any_broker(admin.describe_cluster))["brokers"]
        partitions, replicas = settings.kafka_partitions, min(len(brokers), 3)
    replicas = settings.kafka_replicas or replicas
    config = topics.wanted[name] | ({"min.insync.replicas": "2"} if replicas > 2 else {})
    new = NewTopic(name, partitions if name in topics.by_ship else 1, replicas, None, config)
    [(_, code, *reason)] = (await admin.create_topics([new])).topic_errors
    if code not in (0, errors.TopicAlreadyExistsError.errno):
        raise errors.for_code(code)(f"cannot create {name}", *reason)


async def _compact_sooner(admin: AIOKafkaAdminClient, topic: Topic) -> Topic:
    """The request replaces all of a topic's own settings, so those must be known."""
    if (shorter := topic.shorter_times) and "cleanup.policy" in topic.own_settings:
        whole = ConfigResource(
            ConfigResourceType.TOPIC, topic.name, {**topic.own_settings, **shorter}
        )
        with suppress(errors.KafkaError):
            [reply] = await admin.alter_configs([whole])
            if reply.resources[0][0] == errors.NoError.errno:
                return replace(topic, settings={**topic.settings, **shorter})
    return topic
