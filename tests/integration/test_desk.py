"""A superintendent's work, alike with SQLite and with Kafka. The tests go in order."""

import asyncio
import sqlite3
from contextlib import ExitStack, closing

import pytest
from aiokafka import AIOKafkaConsumer, TopicPartition

from propwatch.gateway.database import FILE_NAME
from propwatch.processor import encode_event
from tests.support.broker import running_broker
from tests.support.folders import PROFILE, noon_csv
from tests.support.influx import environment, everything, running_influxd
from tests.support.live import CRITICAL_KW, as_rows, hours_ago, minutes
from tests.support.processes import Processes, wait_until
from tests.support.voyage import profiled
from tests.support.webhook import running_webhook

TOKEN = "office-" + "a" * 16


class Office:
    def __init__(self, folder, processes, webhook, bucket, kafka):
        self.folder, self.webhook, self.bucket, self.kafka = folder, webhook, bucket, kafka
        self._processes = processes
        self.env = environment(bucket) | (kafka.environment if kafka else {})
        self.env |= {"PROPWATCH_NOTIFY": webhook.url(), "PROPWATCH_TOKENS": TOKEN}
        self.start()

    def start(self):
        commands = ["serve", "worker"] if self.kafka else ["serve"]
        self.running = [self._processes.start(command, self.env) for command in commands]
        self.server, *_ = [running.ready() for running in self.running]
        self.http = self.server.http
        self.http.headers["Authorization"] = f"Bearer {TOKEN}"

    def settle(self):
        def is_settled():
            return not (self.kafka and self.kafka.backlog()) and self.running[-1].is_idle()

        wait_until(is_settled, "all work to be done")

    def keys_held(self, vessel):
        """In the file, or in the compacted topics once Kafka has compacted them."""
        if not self.kafka:
            with closing(sqlite3.connect(self.folder / "data" / FILE_NAME)) as database:
                keys = [key for (key,) in database.execute("SELECT key FROM state")]
        else:
            topics = self.kafka.topics
            held = map(self.kafka.records, (topics.state, topics.pieces, topics.profiles))
            latest = {record.key.decode(): record.value for topic in held for record in topic}
            keys = [key for key, value in latest.items() if value and b'"removal"' not in value]
        return {key for key in keys if key.partition("/")[0] == vessel}

    def ships_in_influx(self):
        return {row.get("vessel") for rows in everything(self.bucket).values() for row in rows}

    def rewind(self):
        """Have the workers take every event again."""

        async def rewind():
            kafka = self.kafka
            partitions = [TopicPartition(kafka.topics.events, n) for n in range(kafka.partitions)]
            options = {"group_id": kafka.prefix, "enable_auto_commit": False}
            async with AIOKafkaConsumer(bootstrap_servers=kafka.servers, **options) as consumer:
                consumer.assign(partitions)
                await consumer.commit(dict.fromkeys(partitions, 0))

        asyncio.run(rewind())


@pytest.fixture(scope="module")
def influxd(tmp_path_factory):
    with running_influxd(tmp_path_factory.mktemp("influx")) as influxd:
        yield influxd


@pytest.fixture(scope="module", params=["sqlite", "kafka"])
def office(request, tmp_path_factory, influxd):
    folder = tmp_path_factory.mktemp(request.param)
    with ExitStack() as stack:
        broker = request.param == "kafka" and stack.enter_context(running_broker(folder))
        kafka = broker.new_topics(partitions=2) if broker else None
        webhook, processes = map(stack.enter_context, (running_webhook(), Processes(folder)))
        yield Office(folder, processes, webhook, influxd.new_database(), kafka)


def test_a_removed_ship_stays_gone_after_a_restart_and_a_replay(office):
    for ship in ("/v1/vessels/sold", "/v1/vessels/sold-2"):
        office.http.put(ship, content=PROFILE).raise_for_status()
        office.http.post(f"{ship}/noon", content=noon_csv(30)).raise_for_status()
    overload = as_rows(minutes(hours_ago(0.3), (15, CRITICAL_KW)))
    office.http.post("/v1/vessels/sold/telemetry", json=overload).raise_for_status()
    office.settle()
    assert "sold" in office.ships_in_influx()
    assert any("/telemetry/" in key for key in office.keys_held("sold"))
    told = len(office.webhook.received)

    def check_she_is_gone():
        office.settle()
        for path in ("/v1/vessels/sold", "/v1/vessels/sold/alerts", "/ships/sold"):
            assert office.http.get(path).status_code == 404
        fleet = office.http.get("/v1/vessels").json()
        listed = {ship["id"] for ship in fleet["vessels"] + fleet["failed"]}
        assert listed & {"sold", "sold-2"} == {"sold-2"}
        assert office.ships_in_influx() & {"sold", "sold-2"} == {"sold-2"}
        assert office.keys_held("sold") == {"sold/ledger", "sold/history-0"}
        assert len(office.webhook.received) == told
        history = office.http.get("/v1/vessels/sold/history").json()
        assert [change["kind"] for change in history] == ["added", "removal"]

    assert office.http.delete("/v1/vessels/sold").status_code == 200
    check_she_is_gone()
    assert office.http.delete("/v1/vessels/sold").status_code == 404
    assert office.http.delete("/v1/vessels/never").status_code == 404

    for running in office.running:
        running.stop()
    if office.kafka:
        office.rewind()
    office.start()
    old = profiled(revision=1).model_copy(update={"vessel": "sold"})
    office.http.post("/v1/vessels/sold/events", content=encode_event(old)).raise_for_status()
    check_she_is_gone()

    office.http.put("/v1/vessels/sold", content=PROFILE).raise_for_status()
    office.http.post("/v1/vessels/sold/noon", content=noon_csv(3)).raise_for_status()
    data = office.http.get("/v1/vessels/sold").json()["data"]
    assert (data["noon_reports"], data["telemetry_samples"]) == (3, 0)
    wait_until(lambda: "sold" in office.ships_in_influx(), "her new data to reach InfluxDB")
