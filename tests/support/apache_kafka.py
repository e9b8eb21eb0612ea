"""Apache Kafka on loopback, from the jars that tools/install-broker fetches."""

import base64
import re
import shutil
import subprocess
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from tests.support.influx import free_port
from tests.support.processes import PATIENCE_S, wait_until

_JARS = Path(__file__).parents[2] / ".tools" / "kafka"
_JAVA = [
    "java",
    "-Xms256m",
    "-Xmx512m",
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",  # the optimising compiler would take a core for minutes
    "-XX:-UsePerfData",
    "-Djava.net.preferIPv4Stack=true",
    "-Dorg.slf4j.simpleLogger.showDateTime=true",
    "-Dorg.slf4j.simpleLogger.dateTimeFormat=HH:mm:ss.SSS",
    *("-cp", f"{_JARS}/*"),
]
_PROPERTIES = {
    "process.roles": "broker,controller",
    "controller.listener.names": "CONTROLLER",
    "inter.broker.listener.name": "PLAIN",
    "auto.create.topics.enable": "false",  # as in deploy/compose.yaml
    "group.initial.rebalance.delay.ms": 0,
    "offsets.topic.num.partitions": 1,
    "log.cleaner.backoff.ms": 1000,
    "log.cleaner.dedupe.buffer.size": 8 << 20,
    "log.initial.task.delay.ms": 1000,
    "log.index.size.max.bytes": 1 << 20,
    "num.network.threads": 1,
    "num.io.threads": 2,
    "background.threads": 2,
}


@cache
def why_unavailable():
    """None if it can run here."""
    if not shutil.which("java"):
        return "Apache Kafka needs Java 17, and there is no Java"
    said = subprocess.run(["java", "-version"], capture_output=True, text=True).stderr
    if not (version := re.search(r'version "(\d+)', said)) or int(version[1]) < 17:
        return "Apache Kafka needs Java 17 or later"
    if not (_JARS / "pom.xml").exists():
        return "Apache Kafka is not installed: run tools/install-broker"
    return None


class Node:
    """A broker that is also a controller. It keeps its address and its data across restarts."""

    def __init__(self, folder, number):
        self.number, self.folder = number, Path(folder) / f"kafka-{uuid.uuid4().hex[:6]}-{number}"
        self.address, self.controller = (f"127.0.0.1:{free_port()}" for _ in range(2))
        self.process = None
        self._properties, self._log = self.folder / "server.properties", self.folder / "broker.log"

    def format(self, cluster_id, properties, listeners, options):
        protocols = {"PLAIN": "PLAINTEXT"} | {name: name for name in listeners}
        addresses = {"PLAIN": self.address} | listeners
        advertised = ",".join(f"{name}://{address}" for name, address in addresses.items())
        own = {
            "node.id": self.number,
            "log.dirs": self.folder / "data",
            "listeners": f"{advertised},CONTROLLER://{self.controller}",
            "advertised.listeners": advertised,
            "listener.security.protocol.map": ",".join(
                ["CONTROLLER:PLAINTEXT", *map(":".join, protocols.items())]
            ),
        }
        self.folder.mkdir(parents=True)
        self._properties.write_text("".join(f"{k}={v}\n" for k, v in (own | properties).items()))
        tool = ["kafka.tools.StorageTool", "format", f"--cluster-id={cluster_id}", *options]
        done = subprocess.run(
            [*_JAVA, *tool, "-c", self._properties], capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr

    def start(self):
        """Returns when it serves."""
        with self._log.open("ab") as log:
            before = log.tell()
            command = [*_JAVA, "kafka.Kafka", self._properties]
            self.process = subprocess.Popen(command, stdout=log, stderr=log, cwd=self.folder)

        def has_started():
            said = self._log.read_bytes()[before:].decode(errors="replace")
            assert self.process.poll() is None, f"Kafka has ended:\n{said[-3000:]}"
            return "Kafka Server started" in said

        wait_until(has_started, "Kafka to start")

    def stop(self):
        self.process.terminate()
        self.process.wait(PATIENCE_S)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()


@contextmanager
def running_cluster(folder, size=1, properties=None, listeners=None, format_options=()):
    """`listeners` gives a lone node more addresses, by security protocol."""
    nodes = [Node(folder, number) for number in range(1, size + 1)]
    cluster_id = base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")
    shared = _PROPERTIES | {
        "controller.quorum.voters": ",".join(f"{n.number}@{n.controller}" for n in nodes),
        "offsets.topic.replication.factor": min(size, 3),
    }

    def start(node):
        node.format(cluster_id, shared | (properties or {}), listeners or {}, format_options)
        node.start()

    try:
        with ThreadPoolExecutor(size) as pool:  # none serves until most have started
            list(pool.map(start, nodes))
        yield nodes
    finally:
        for node in nodes:
            node.kill()
