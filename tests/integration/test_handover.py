"""What a handover reads, and what a worker does when it has stalled or lost its place."""

import asyncio
import signal
import time
from types import SimpleNamespace

import pytest

from propwatch.live.storage import StorageError
from propwatch.processor import encode_event
from propwatch.stream.topics import create_topics
from propwatch.stream.writer import Record, Writer
from tests.support.broker import Kafka, running_broker
from tests.support.live import hours_ago
from tests.support.processes import Processes, wait_until
from tests.support.voyage import HOUR, VESSEL, logged, profiled, steaming
from tests.support.webhook import running_webhook

STALLS_ON_A_SIGNAL = """
import signal, time
from propwatch.cli import main

signal.signal(signal.SIGUSR1, lambda *_: time.sleep(3600))
main()
"""
IMPATIENT = {"broker_session_timeout": 6, "broker_max_poll_interval": 8}


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with running_broker(tmp_path_factory.mktemp("broker")) as broker:
        yield broker


@pytest.fixture
def processes(tmp_path):
    with Processes(tmp_path) as processes:
        yield processes


def put(kafka, *events):
    kafka.put((VESSEL.encode(), encode_event(event), 0) for event in events)


def test_a_handover_reads_no_history_yet_judges_an_overload_that_began_before(broker, processes):
    kafka, start_s = Kafka(broker.address, broker.options | IMPATIENT, 1), hours_ago(1)
    history = logged(steaming(24 * 20, start_s=start_s - 24 * 20 * HOUR))
    overloaded = logged(steaming(0.1, start_s=start_s, power_kw=8600)).in_batches(12)
    with running_webhook() as webhook:
        env = kafka.environment | {"PROPWATCH_NOTIFY": webhook.url()}
        put(kafka, profiled(), *history.in_batches(5000), next(overloaded))
        worker = processes.start("worker", env).ready()
        wait_until(lambda: kafka.backlog() == 0 and worker.is_idle(), "the history to be stored")
        assert webhook.received == []
        worker.stop()

        def size(topic):
            return sum(len(record.value or b"") for record in kafka.records(topic))

        assert size(kafka.topics.state) < size(kafka.topics.pieces) / 50
        put(kafka, next(overloaded))
        processes.start("worker", env, data="empty")
        assert wait_until(webhook.titles, "the alert") == ["ship: torque overload"]


@pytest.mark.soak
def test_a_frozen_worker_rejoins_and_a_stalled_one_says_so_and_ends(broker, processes):
    kafka = Kafka(broker.address, broker.options | IMPATIENT, 1)
    worker = processes.start("worker", kafka.environment, python=("-c", STALLS_ON_A_SIGNAL)).ready()
    worker.process.send_signal(signal.SIGSTOP)
    put(kafka, profiled())
    time.sleep(IMPATIENT["broker_max_poll_interval"] + 1)
    worker.process.send_signal(signal.SIGCONT)
    wait_until(lambda: kafka.backlog() == 0 and worker.health(), "the worker to rejoin")
    assert worker.metric("propwatch_lag_messages") == 0

    worker.process.send_signal(signal.SIGUSR1)
    put(kafka, profiled(), profiled())
    wait_until(lambda: not worker.health(), "the stall to show")
    assert worker.http.get("/healthz").json()["status"] == "stalled"
    assert worker.metric("propwatch_lag_messages") == 2
    assert worker.process.wait(120) == 2
    assert "has been stalled" in worker.log


def test_a_write_waits_until_the_worker_is_sure_of_its_place_and_a_handover_ends_it(broker):
    kafka = broker.new_topics(1)
    conf = SimpleNamespace(
        producer_request_timeout=10, producer_max_batch_size=1, producer_compression_type=None
    )
    app = SimpleNamespace(conf=conf, surely_in_group=True)

    async def run():
        await create_topics(kafka.settings)
        writer = Writer(app, kafka.settings)

        async def doubted_once_queued(value):
            record = Record(b"key", value)
            writing = asyncio.create_task(writer.publish(kafka.topics.state, 0, [record]))
            await asyncio.sleep(0)
            app.surely_in_group = False
            await asyncio.sleep(0.5)
            assert not writing.done()
            return writing

        await writer.publish(kafka.topics.state, 0, [Record(b"key", b"first")])
        writing = await doubted_once_queued(b"confirmed")
        app.surely_in_group = True
        await writing
        writing = await doubted_once_queued(b"stale")
        writer.close()
        app.surely_in_group = True
        with pytest.raises(StorageError):
            await writing

    asyncio.run(run())
    assert [record.value for record in kafka.records(kafka.topics.state)] == [
        b"first",
        b"confirmed",
    ]
