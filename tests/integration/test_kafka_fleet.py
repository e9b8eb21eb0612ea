"""A fleet through Kafka and two workers gives in InfluxDB what `analyze` gives, whatever happens.

The tests share one running system and go in order. Each sends new ships through its mishap, in
many small messages and once only, and then checks every ship sent so far.
"""

import asyncio
import os
import shutil
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from propwatch.fleet import analyze_vessel
from propwatch.fleet.folder import read_vessel
from propwatch.processor import AssessmentAsked, encode_event
from propwatch.stream.publisher import open_publisher
from propwatch.stream.topics import partition_of
from tests.support.broker import running_broker
from tests.support.command import propwatch
from tests.support.figures import figures_in, figures_of
from tests.support.folders import write_vessel
from tests.support.influx import environment, running_influxd
from tests.support.live import CRITICAL_KW, SAFE_KW, as_csv, minutes
from tests.support.processes import Processes, wait_until
from tests.support.voyage import DAY, START_S


class System:
    def __init__(self, folder, kafka, influxd, processes):
        self.kafka, self.influxd, self.processes = kafka, influxd, processes
        self.folder, self.database = folder, influxd.new_database()
        self.workers = [self.start_worker(), self.start_worker()]
        self.fleet = folder / "fleet"
        legs = [(600, SAFE_KW), (20, CRITICAL_KW), (820, SAFE_KW)] * 3
        log = as_csv(minutes(START_S + 100 * DAY, *legs))
        self.logger_ship = write_vessel(self.fleet / "logger")
        write_vessel(self.logger_ship, files={"telemetry/a.csv": log})
        if outside := os.environ.get("PROPWATCH_TEST_DATA"):
            for ship in (Path(outside) / "practice" / "fleet").iterdir():
                (self.fleet / ship.name).symlink_to(ship.resolve())
        self.expected = {
            ship.name: figures_of(analyze_vessel(ship).analysis) for ship in self.fleet.iterdir()
        }

    def start_worker(self, data="data"):
        """Workers given the same data folder each take a part of their own."""
        env = self.kafka.environment | environment(self.database)
        return self.processes.start("worker", env, data)

    def send_fleet(self):
        env = self.kafka.environment | {"PROPWATCH_DATA_DIR": str(self.folder / "sender")}
        sent = propwatch("send", self.fleet, env=env)
        assert sent.stdout.count("sent to Kafka") == len(list(self.fleet.iterdir())), sent.stderr

    def new_ships(self, name):
        """The events of a new ship in each partition, interleaved."""
        ids = {partition_of(f"{name}-{n}", self.kafka.partitions): f"{name}-{n}" for n in range(50)}
        self.expected |= dict.fromkeys(ids.values(), self.expected["logger"])
        profile, *tables = (read.event for read in read_vessel(self.logger_ship))
        events = [profile, *(batch for table in tables for batch in table.in_batches(60))]
        return [event.model_copy(update={"vessel": v}) for event in events for v in ids.values()]

    def publish(self, events, pause_s=0):
        async def publish():
            async with open_publisher(self.kafka.settings) as publisher:
                for event in events:
                    await publisher.publish([event])
                    await asyncio.sleep(pause_s)

        asyncio.run(publish())

    def publish_during(self, events, mishap):
        """The mishap comes when workers are in the midst of these, and some are yet to be sent."""
        taken, happened = self.events_taken(), threading.Event()

        def trickle():
            self.publish(events[: len(events) * 3 // 4], pause_s=0.01)
            happened.wait()
            self.publish(events[len(events) * 3 // 4 :])

        with ThreadPoolExecutor() as pool:
            sending = pool.submit(trickle)
            try:
                wait_until(lambda: self.events_taken() > taken + 40, "the workers to be busy")
                mishap()
            finally:
                happened.set()
            sending.result()

    def events_taken(self):
        return sum(worker.metric("propwatch_events_total") for worker in self.workers)

    def shares(self):
        """Each worker's partitions, if all have some and together they have the lot."""
        shares = [(worker.ready().health() or {}).get("partitions") for worker in self.workers]
        return all(shares) and sorted(n for s in shares for n in s) == [0, 1, 2, 3] and shares

    def agrees_with_analyze(self):
        def is_settled():
            before = self.shares()
            drained = before and self.kafka.backlog() == 0
            idle = drained and all(worker.is_idle() for worker in self.workers)
            return idle and self.shares() == before

        wait_until(is_settled, "the workers to drain the backlog and fill InfluxDB")
        assert {
            vessel: figures_in(self.database, vessel) for vessel in self.expected
        } == self.expected
        assert not any("Traceback" in worker.log for worker in self.workers)


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fleet")
    with (
        running_broker(folder) as broker,
        running_influxd(folder / "influxdb") as influxd,
        Processes(folder) as processes,
    ):
        system = System(folder, broker.new_topics(), influxd, processes)
        wait_until(system.shares, "the workers to share the partitions")
        system.send_fleet()
        yield system


def test_the_fleet_gives_the_figures_of_analyze(system):
    assert len(system.expected["logger"]["overloads"]) == 3
    system.agrees_with_analyze()


def test_after_kill_9_mid_backlog_and_a_restart_on_an_empty_folder(system):
    def kill_both():
        for worker in system.workers:
            worker.kill()
        shutil.rmtree(system.folder / "data")

    system.publish_during(system.new_ships("killed"), kill_both)
    assert system.kafka.backlog() > 0
    system.database = system.influxd.new_database()  # so all must come from the recovered state
    system.workers = [system.start_worker(), system.start_worker()]
    system.agrees_with_analyze()


@pytest.mark.soak
def test_after_a_worker_joins_and_leaves(system):
    events = system.new_ships("moved")
    third = system.start_worker()

    def join():
        system.workers.append(third)
        wait_until(system.shares, "the third worker to get its share")

    wait_until(lambda: third.url, "the third worker to start")
    system.publish_during(events[: len(events) // 2], join)
    system.publish_during(events[len(events) // 2 :], lambda: system.workers.pop(0).stop())
    system.agrees_with_analyze()


@pytest.mark.soak
def test_after_a_worker_was_frozen_until_it_had_lost_its_partitions(system):
    frozen, other = system.workers
    events = system.new_ships("frozen")
    system.publish_during(events, lambda: frozen.process.send_signal(signal.SIGSTOP))
    wait_until(lambda: system.kafka.backlog() == 0 and other.is_idle(), "the other to take over")
    frozen.process.send_signal(signal.SIGCONT)
    wait_until(system.shares, "it to join again")
    system.publish([AssessmentAsked(vessel=v) for v in {event.vessel for event in events}])
    system.agrees_with_analyze()


def test_after_influxdb_was_down(system):
    if not hasattr(system.influxd, "stop"):
        pytest.skip("this test stops InfluxDB, and that one is the user's")
    system.publish_during(system.new_ships("outage"), system.influxd.stop)
    try:
        wait_until(lambda: system.kafka.backlog() == 0, "the workers to go on regardless")
        wait_until(
            lambda: all(worker.metric("propwatch_failures_total") for worker in system.workers),
            "the workers to notice",
        )
    finally:
        system.influxd.start()
    system.agrees_with_analyze()


def test_after_garbage_on_the_topic(system):
    garbage = [b"\xff\x00", b"", None, b"null", b'{"type": "noon", "vessel": "logger"}']
    # Events under the wrong key and in any partition are not garbage: they find their way.
    events = [encode_event(event) for event in system.new_ships("stray")]
    values = [*events[:10], *garbage, *events[10:]]
    system.kafka.put((b"?", value, count % 3) for count, value in enumerate(values))
    system.agrees_with_analyze()
    rejected = system.kafka.records(system.kafka.topics.rejected)
    assert {record.value or b"" for record in rejected} == {value or b"" for value in garbage}
    assert all(b"not a propwatch event" in dict(record.headers)["reason"] for record in rejected)


def test_after_everything_is_sent_twice(system):
    events = system.new_ships("twice")
    system.publish([*events, *reversed(events)])
    system.send_fleet()
    system.agrees_with_analyze()


def test_all_that_history_paged_no_one(system):
    assert system.kafka.records(system.kafka.topics.alerts) == []
