"""`serve` and a worker give the figures of `analyze` through compaction and the loss of brokers."""

import asyncio
import itertools
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from propwatch.doctor.kafka import check_kafka
from propwatch.stream.topics import create_topics
from tests.support.broker import running_broker
from tests.support.command import propwatch
from tests.support.folders import PROFILE, write_vessel
from tests.support.influx import environment, running_influxd
from tests.support.live import CRITICAL_KW, SAFE_KW, hours_ago
from tests.support.processes import Processes, wait_until
from tests.support.ships import Ship, differences, wait_for_workers
from tests.support.voyage import DAY, HOUR, START_S

OLD_S = START_S + 100 * DAY


@pytest.fixture(scope="module")
def influxd(tmp_path_factory):
    with running_influxd(tmp_path_factory.mktemp("influxdb")) as server:
        yield server


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with running_broker(tmp_path_factory.mktemp("broker"), kind="apache") as broker:
        yield broker


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


class System:
    """One `serve`, one worker, and ships with some history."""

    def __init__(self, kafka, influxd, folder, stack, ships=1):
        self.kafka, self._influxd, self._folder = kafka, influxd, folder
        self._processes = stack.enter_context(Processes(folder))
        self.start_worker()
        self.gateway = self._processes.start("serve", kafka.environment, "serve").ready()
        self.ships = [Ship(f"ship-{n}", self.gateway.http, n) for n in range(ships)]
        for ship in self.ships:
            ship.give_profile()
            ship.report(*range(START_S, START_S + 60 * DAY, DAY))
            ship.log(OLD_S, 2 * 2880)
        wait_for_workers(kafka, [self.worker.ready()])
        self._next_s = hours_ago(20)

    def start_worker(self):
        """With an empty folder and an empty database, so that all must come from Kafka."""
        self.database = self._influxd.new_database()
        env = self.kafka.environment | environment(self.database)
        self.worker = self._processes.start("worker", env, self.database.bucket)

    def overload(self):
        """Every ship has one, in small messages."""
        for power_kw in (SAFE_KW, CRITICAL_KW, CRITICAL_KW, SAFE_KW, SAFE_KW):
            for ship in self.ships:
                next_s = ship.log(self._next_s, 20, power_kw)
            self._next_s = next_s

    def check(self, overloads_each):
        for ship in self.ships:
            ship.ask_for_assessment()
        wait_for_workers(self.kafka, [self.worker.ready()])
        assert differences(self.ships, self.database, self._folder / "fleet") == {}
        alerts = [json.loads(r.value) for r in self.kafka.records(self.kafka.topics.alerts)]
        started = {a["id"]: a["vessel"] for a in alerts if a["type"] == "overload_started"}
        assert sorted(started.values()) == sorted([s.name for s in self.ships] * overloads_each)


@pytest.mark.soak
def test_a_worker_recovers_from_compacted_topics(broker, influxd, tmp_path, stack):
    kafka = broker.new_topics(partitions=1)
    asyncio.run(create_topics(kafka.settings))
    compacted = (kafka.topics.state, kafka.topics.pieces)
    at_once = {"max.compaction.lag.ms": "200", "delete.retention.ms": "0"}
    for topic in compacted:
        kafka.configure(topic, {"cleanup.policy": "compact"} | at_once)
    system = System(kafka, influxd, tmp_path, stack)
    [ship] = system.ships
    system.overload()
    rounds = itertools.count()

    def has_gaps(topic):
        held = kafka.records(topic)
        return held and len(held) <= held[-1].offset

    def rewrite_and_look():
        ship.log(OLD_S + HOUR, 20, SAFE_KW + next(rounds))
        ship.ask_for_assessment()
        wait_for_workers(kafka, [system.worker])
        return all(map(has_gaps, compacted))

    wait_until(rewrite_and_look, "Kafka to compact both topics")
    system.worker.kill()
    system.start_worker()
    system.check(overloads_each=1)

    before = ship.analyzed(tmp_path / "before")
    ship.log(OLD_S + DAY + 5 * HOUR, 40, CRITICAL_KW)
    ship.give_profile(PROFILE.replace("mcr_rpm = 100", "mcr_rpm = 99"))
    after = ship.analyzed(tmp_path / "after")
    assert len(after["overloads"]) == len(before["overloads"]) + 1
    assert after["estimates"].expected != before["estimates"]
    system.check(overloads_each=1)


@pytest.mark.soak
def test_serve_and_a_worker_go_on_when_their_broker_restarts(broker, influxd, tmp_path, stack):
    system = System(broker.new_topics(partitions=2), influxd, tmp_path, stack, ships=2)
    [node] = broker.nodes
    with ThreadPoolExecutor() as pool:
        system.overload()
        node.kill()
        sending = pool.submit(system.overload)
        assert system.gateway.health() is None
        assert not sending.done()
        node.start()
        sending.result()
    system.check(overloads_each=2)


@pytest.mark.soak
def test_three_brokers_lose_nothing_when_one_is_killed(influxd, tmp_path, stack):
    broker = stack.enter_context(running_broker(tmp_path, kind="apache", size=3))
    kafka = broker.new_topics(partitions=3)
    system = System(kafka, influxd, tmp_path, stack, ships=4)
    coordinator = kafka.administer(lambda admin: admin.find_coordinator(kafka.prefix))
    system.overload()
    broker.nodes[coordinator - 1].kill()  # it also leads a third of the partitions
    with ThreadPoolExecutor() as pool:
        sending = pool.submit(system.overload)
        sent = propwatch(
            "send", write_vessel(tmp_path / "tug"), env=kafka.environment, cwd=tmp_path
        )
        sending.result()
    assert sent.returncode == 0, sent.stderr
    system.check(overloads_each=2)

    assert [finding for finding in check_kafka(kafka.settings) if finding.fix] == []
    kafka.configure(kafka.topics.events, {"unclean.leader.election.enable": "true"})
    fixes = [
        "Set that topic's min.insync.replicas to 2.",
        "Set that topic's unclean.leader.election.enable to false.",
    ]
    wait_until(lambda: [f.fix for f in check_kafka(kafka.settings) if f.fix] == fixes, fixes, 20)


@pytest.mark.soak
def test_the_worker_still_runs_on_tansu(influxd, tmp_path, stack):
    broker = stack.enter_context(running_broker(tmp_path, kind="tansu"))
    system = System(broker.new_topics(partitions=2), influxd, tmp_path, stack)
    system.overload()
    wait_for_workers(system.kafka, [system.worker])
    system.worker.stop()
    system.start_worker()
    system.check(overloads_each=1)
