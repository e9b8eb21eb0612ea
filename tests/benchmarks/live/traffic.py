"""Simulated ships' messages, and the servers that they are sent to."""

import asyncio
import json
import tempfile
import time
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from aiokafka import AIOKafkaProducer

from propwatch.simulator import designs
from propwatch.simulator.scenario import Scenario, Spell
from propwatch.simulator.ship import simulate
from propwatch.stream.topics import create_topics, partition_of
from tests.support.broker import Broker, Kafka
from tests.support.influx import environment
from tests.support.processes import Processes
from tests.support.webhook import running_webhook

INTERVAL_S, PARTITIONS = 15, 8


@cache
def simulated(days):
    story = Scenario(
        name="Bench",
        design=designs.TANKER,
        days=days,
        telemetry=Spell(0, days),
        telemetry_interval_s=INTERVAL_S,
    )
    return simulate(story, seed=1)


@cache
def _logged():
    return {name: np.round(column, 2) for name, column in simulated(40).telemetry.columns.items()}


def _event(vessel, first_s, columns):
    time_s = [int(first_s) + INTERVAL_S * row for row in range(len(columns["rpm"]))]
    readings = {"time_s": time_s} | {name: column.tolist() for name, column in columns.items()}
    event = {"type": "telemetry", "vessel": vessel, "revision": time.time_ns() // 1000}
    text = json.dumps(event | {"readings": readings}, separators=(",", ":"))
    return vessel, text.replace("NaN", "null").encode()


def profile(vessel):
    """The engine alone, since the trials would only make the first assessments take longer."""
    engine = simulated(40).profile.engine.model_dump(mode="json", exclude_defaults=True)
    event = {"type": "profile", "vessel": vessel, "revision": 1, "profile": {"engine": engine}}
    return vessel, json.dumps(event).encode()


def samples(number, first_s, count):
    """Each ship is at another point of the same simulated voyages, port calls included."""
    rows = (997 * number + int(first_s) // INTERVAL_S + np.arange(count)) % len(_logged()["rpm"])
    return _event(f"ship-{number}", first_s, {n: column[rows] for n, column in _logged().items()})


def overload(vessel):
    """Eight minutes beyond the torque limit, which end now."""
    engine, noise = simulated(40).profile.engine, np.random.default_rng(0).normal(1, 0.002, (2, 32))
    columns = {
        "rpm": 0.9 * engine.rated_shaft_rpm * noise[0],
        "power_kw": 0.88 * engine.rated_shaft_power_kw * noise[1],
    }
    return _event(vessel, time.time() - 32 * INTERVAL_S, columns)


@dataclass(frozen=True)
class Site:
    version: str
    environment: dict
    broker: Broker
    influxd: object
    folder: Path

    @contextmanager
    def fleet(self, *, influxdb=True):
        """New topics, a webhook, and a way to start workers with their default settings."""
        kafka = Kafka(self.broker.address, {}, PARTITIONS)
        asyncio.run(create_topics(kafka.settings))
        folder = tempfile.mkdtemp(dir=self.folder)
        with running_webhook() as webhook, Processes(folder) as processes:
            env = kafka.environment | {
                "PYTHONPATH": self.environment["PYTHONPATH"],
                "OPENBLAS_NUM_THREADS": "1",  # the release needs it
                "PROPWATCH_NOTIFY": webhook.url(),
                "PROPWATCH_ASSESS_EVERY_S": "",
            }
            env |= environment(self.influxd.new_database()) if influxdb else {}
            yield SimpleNamespace(
                kafka=kafka, webhook=webhook, start_worker=lambda: processes.start("worker", env)
            )
            assert not kafka.records(kafka.topics.rejected), "this version refused a message"


@asynccontextmanager
async def sending(kafka, **options):
    """Gives a function that sends a vessel's message."""
    options = {"compression_type": "gzip", "linger_ms": 20, "max_batch_size": 200_000} | options
    async with AIOKafkaProducer(bootstrap_servers=kafka.servers, **options) as producer:

        async def send(vessel, value, topic=kafka.topics.events, key=None):
            partition = partition_of(vessel, PARTITIONS)
            return await producer.send(topic, value, (key or vessel).encode(), partition)

        yield send


def publish(kafka, messages, a_second=None):
    """At a steady rate, if one is given."""

    async def run():
        async with sending(kafka) as send:
            began = time.monotonic()
            for count, message in enumerate(messages):
                if a_second and (early_s := began + count / a_second - time.monotonic()) > 0.01:
                    await asyncio.sleep(early_s)
                await send(*message)

    asyncio.run(run())


def alert_delays_s(webhook, sent_at):
    """Infinite for a ship that has had no alert."""
    first_at = {}
    for alert in reversed(webhook.received):
        first_at |= {word.strip("():"): alert["at"] for word in alert["title"].split()}
    return np.array([first_at.get(vessel, np.inf) - at for vessel, at in sent_at.items()])


def cpu_s(pid):
    """Of a process and all its descendants, living or ended."""
    process = Path(f"/proc/{pid}")
    ticks = sum(map(int, (process / "stat").read_text().rpartition(")")[2].split()[11:15]))
    children = " ".join(listed.read_text() for listed in process.glob("task/*/children"))
    return ticks / 100 + sum(map(cpu_s, children.split()))


def within(timeout_s, condition):
    """Whether it came true in time."""
    deadline = time.monotonic() + timeout_s
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.5)
    return True
