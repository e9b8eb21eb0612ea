"""Topics that exist already are checked and mended, and are read whatever Kafka has removed."""

import asyncio
import time
from contextlib import closing

import pytest
from aiokafka import AIOKafkaProducer, TopicPartition
from aiokafka.admin import NewTopic, RecordsToDelete

from propwatch.doctor.kafka import check_kafka
from propwatch.errors import PropwatchError
from propwatch.gateway.database import Database
from propwatch.gateway.kafka_backend import open_kafka_backend
from propwatch.live.commands import Removed
from propwatch.processor import AssessmentAsked, encode_event
from propwatch.stream.publisher import open_profile_reader, open_publisher
from propwatch.stream.routes import route_statuses
from propwatch.stream.topics import create_topics, partition_of
from tests.support.broker import running_broker
from tests.support.command import propwatch
from tests.support.processes import wait_until
from tests.support.voyage import VESSEL, profile_with, profiled

COMPACT, DELETE = ({"cleanup.policy": policy} for policy in ("compact", "delete"))


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with running_broker(tmp_path_factory.mktemp("broker"), kind="apache") as broker:
        yield broker


@pytest.fixture
def kafka(broker):
    return broker.new_topics(partitions=2)


def make(kafka, role, config, partitions=2):
    name = getattr(kafka.topics, role)
    kafka.administer(
        lambda admin: admin.create_topics([NewTopic(name, partitions, 1, None, config)])
    )
    wait_until(lambda: kafka.config(name), "the topic")
    return name


def start(kafka):
    return asyncio.run(create_topics(kafka.settings))


def findings_on(kafka, topic):
    return [finding for finding in check_kafka(kafka.settings) if f"{topic} " in finding.text]


def test_new_topics_have_no_fault(kafka, caplog):
    assert start(kafka) == 2
    assert "Set that topic" not in caplog.text
    assert [f.fix for f in check_kafka(kafka.settings) if f.fix] == ["Start 'propwatch worker'."]


@pytest.mark.parametrize(
    ("role", "config", "partitions", "fix"),
    [
        ("state", {"cleanup.policy": "compact,delete"}, 2, "cleanup.policy to compact"),
        ("pieces", DELETE, 2, "cleanup.policy to compact"),
        ("profiles", DELETE | {"retention.ms": "-1", "retention.bytes": "9999"}, 1, "to compact"),
        ("events", COMPACT, 2, "cleanup.policy to delete"),
        ("state", COMPACT, 3, "start afresh"),
        ("pieces", COMPACT, 1, "start afresh"),
    ],
)
def test_a_topic_that_would_lose_data_stops_the_start(kafka, role, config, partitions, fix):
    topic = make(kafka, role, config, partitions)
    with pytest.raises(PropwatchError, match=f"{topic} .*{fix}"):
        start(kafka)
    assert [fix in f.fix for f in findings_on(kafka, topic) if not f.ok] == [True]


def test_the_commands_say_so_and_exit(kafka, tmp_path):
    topic = make(kafka, "state", DELETE)
    for command in ("worker", "serve"):
        failed = propwatch(command, "--port", 0, env=kafka.environment, cwd=tmp_path)
        assert (failed.returncode, f"{topic} has its old entries" in failed.stderr) == (2, True)


@pytest.mark.parametrize(
    ("role", "config", "fix"),
    [
        ("events", {"retention.ms": "3600000"}, "retention.ms to 2592000000"),
        ("events", {"retention.bytes": "1000000"}, "retention.bytes to -1"),
        ("events", {"max.message.bytes": "100000"}, "max.message.bytes to 1000000"),
        ("state", DELETE | {"retention.ms": "-1"}, "cleanup.policy to compact"),
        ("alerts", COMPACT, "cleanup.policy to delete"),
    ],
)
def test_a_lesser_fault_is_a_warning(kafka, caplog, role, config, fix):
    topic = make(kafka, role, config)
    start(kafka)
    assert fix in caplog.text
    assert [(f.ok, fix in f.fix) for f in findings_on(kafka, topic)] == [(True, True)]


def test_the_releases_changelog_is_compacted_sooner_and_keeps_its_other_settings(kafka, caplog):
    others = COMPACT | {"compression.type": "gzip"}
    make(kafka, "events", {"retention.ms": "2592000000"}, partitions=3)
    topic = make(kafka, "state", others | {"segment.ms": "86400000"}, partitions=3)
    assert start(kafka) == 3
    wait_until(lambda: kafka.config(topic)["segment.ms"] == "600000", "the change", 20)
    assert kafka.config(topic).items() >= (others | {"max.compaction.lag.ms": "3600000"}).items()
    assert "Set that topic" not in caplog.text


def put(kafka, topic, *records):
    async def send():
        async with AIOKafkaProducer(bootstrap_servers=kafka.servers) as producer:
            for key, value in records:
                await producer.send_and_wait(topic, value, key, 0)

    asyncio.run(send())


def profiles(kafka):
    async def read():
        async with open_profile_reader(kafka.settings) as reader:
            return {vessel: given.profile for vessel, given in (await reader.newest()).items()}

    return asyncio.run(read())


def test_the_newest_profile_is_read_from_a_compacted_topic(kafka):
    start(kafka)
    topic, given = kafka.topics.profiles, [profile_with(mcr_kw=9000 + n) for n in range(5)]
    kafka.configure(topic, COMPACT | {"max.compaction.lag.ms": "100"})
    put(kafka, topic, *((b"ship", encode_event(profiled(p, n))) for n, p in enumerate(given)))

    def is_compacted():
        put(kafka, topic, (b"other", None))  # only a write closes a segment
        return kafka.records(topic)[0].offset == 4

    wait_until(is_compacted, "compaction")
    assert profiles(kafka) == {VESSEL: given[-1]}


def test_a_ship_is_removed_though_her_sender_has_a_clock_that_is_ahead(kafka, tmp_path):
    async def remove(backend, ahead_s):
        first = int((time.time() + ahead_s) * 1e6)
        given = encode_event(profiled(revision=first))
        await asyncio.to_thread(put, kafka, kafka.topics.profiles, (b"ship", given))
        assert await backend.profile(VESSEL)
        removed = Removed(vessel=VESSEL, revision=backend.revisions.next())
        await backend.accept(VESSEL, [removed])
        assert await backend.profile(VESSEL) is None
        return removed.revision - first

    async def run(database):
        async with open_kafka_backend(kafka.settings, database) as backend:
            assert await remove(backend, 3600) > 5000  # `send` gives each file the next revision
            await remove(backend, 365 * 86_400)

    with closing(Database(tmp_path)) as database:
        asyncio.run(run(database))


def test_readers_do_not_wait_for_records_that_are_gone(kafka):
    start(kafka)
    for topic in (kafka.topics.profiles, kafka.topics.routes):
        kafka.configure(topic, DELETE)
        put(kafka, topic, (b"ship", encode_event(profiled())))
        gone = {TopicPartition(topic, 0): RecordsToDelete(before_offset=1)}
        kafka.administer(lambda admin, gone=gone: admin.delete_records(gone))
    assert profiles(kafka) == asyncio.run(route_statuses(kafka.settings)) == {}
    put(kafka, kafka.topics.routes, (None, b"not a status"), (b"key", None))
    assert asyncio.run(route_statuses(kafka.settings)) == {}


def test_many_events_are_published_whole_and_in_order(kafka):
    events = [AssessmentAsked(vessel=f"ship-{n}") for n in range(3000)]

    async def publish():
        async with open_publisher(kafka.settings) as publisher:
            await publisher.publish(events)

    asyncio.run(publish())
    in_order = sorted(events, key=lambda event: partition_of(event.vessel, 2))
    assert [r.value for r in kafka.records(kafka.topics.events)] == list(
        map(encode_event, in_order)
    )
