"""An installation that is set up alike when a release is recorded and when it is opened."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from urllib.parse import urlsplit

import httpx

from tests.support.broker import Kafka, running_broker
from tests.support.influx import query, running_influxd
from tests.support.processes import PATIENCE_S, Processes, wait_until
from tests.support.webhook import running_webhook

# Hashes of these addresses are in the pinned files, so they can never change.
_PORTS = {"influxdb": 1, "all": 2, "critical": 3, "serve": 4, "kafka": 5}
_AT = {name: f"127.0.0.1:{port}" for name, port in _PORTS.items()}
_ROUTES = [
    f"json://{_AT['all']}/hook",
    {"url": f"json://{_AT['critical']}/hook", "severity": "critical"},
]
_LAUNCHER = ("-P", str(Path(__file__).with_name("launcher.py")))


class Site:
    """Servers start when they are first needed. All are its own, as it uses the default names."""

    def __init__(self, folder, story, stack):
        self.folder, self.story, self._stack = folder, story, stack
        self._processes = stack.enter_context(Processes(folder))
        self.routes = {name: stack.enter_context(running_webhook()) for name in ("all", "critical")}
        self._ports = {_PORTS[name]: hook.server_port for name, hook in self.routes.items()}

    @cached_property
    def influxd(self):
        server = self._stack.enter_context(running_influxd(self.folder / "influxdb", own=True))
        self.lead("influxdb", server.url)
        return server

    @cached_property
    def kafka(self):
        broker = self._stack.enter_context(running_broker(self.folder, own=True))
        self.lead("kafka", f"//{broker.address}")
        return Kafka(broker.address, broker.options, prefix="propwatch")

    def lead(self, name, url):
        """For the commands that start from now on."""
        self._ports[_PORTS[name]] = urlsplit(url).port

    def bucket(self, name, lines=None):
        bucket = self.influxd.new_database().model_copy(update={"bucket": name})
        if lines:
            query(bucket, f'CREATE DATABASE "{name}" WITH SHARD DURATION 52w NAME "autogen"')
            target = {"db": name, "precision": "s"}
            httpx.post(
                f"{bucket.url}/write", params=target, content=lines, timeout=60, trust_env=False
            ).raise_for_status()
        return bucket

    def restore(self, pin, part, data="data"):
        """Puts a copy of the pinned files in a data folder."""
        shutil.copytree(pin.folder / part, self.folder / data, dirs_exist_ok=True)

    def start(self, command, when, *, data="data", bucket=None, kafka=False):
        env = self._environment(when, kafka) | {"PROPWATCH_NOTIFY": json.dumps(_ROUTES)}
        if bucket:
            env["PROPWATCH_INFLUX_URL"] = f"http://{_AT['influxdb']}"
            env["PROPWATCH_INFLUX_BUCKET"] = bucket.bucket
        running = self._processes.start(command, env, data, _LAUNCHER).ready()
        if command == "serve":
            self.lead("serve", running.url)
        return running

    def send(self, version, when, *, kafka=False):
        """Sends one version of the story's folder, with the notes in the data folder `sender`."""
        fleet = self.folder / "fleet"
        shutil.rmtree(fleet, ignore_errors=True)
        for name, text in self.story["folders"][version].items():
            (fleet / name).parent.mkdir(parents=True, exist_ok=True)
            (fleet / name).write_text(text, encoding="utf-8")
        env = {name: value for name, value in os.environ.items() if "PROPWATCH_" not in name}
        env |= self._environment(when, kafka)
        env["PROPWATCH_URL"] = f"http://{_AT['serve']}"
        env["PROPWATCH_DATA_DIR"] = str(self.folder / "sender")
        command = [sys.executable, *_LAUNCHER, "send", fleet]
        done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=PATIENCE_S)
        assert done.returncode == 0, done.stderr

    def play(self, server, *acts):
        for act in acts:
            for step in self.story["acts"][act]:
                self.request(server, *step)

    def request(self, server, method, path, body):
        reply = server.http.request(method, f"/v1/vessels/{path}", content=body)
        assert reply.status_code == 200, (method, path, reply.text)

    def delivered(self):
        """The ids of the alerts that each route has taken."""
        return {
            name: sorted(alert["message"].split()[-1] for alert in hook.received)
            for name, hook in self.routes.items()
        }

    def _environment(self, when, kafka):
        env = {"no_proxy": "*", "LAUNCH_AT_S": str(self.story["clock_s"][when])}
        if kafka:
            env["PROPWATCH_KAFKA"] = _AT["kafka"]
            env["PROPWATCH_FAUST_OPTIONS"] = json.dumps(self.kafka.options)
        return env | {"LAUNCH_PORTS": json.dumps(self._ports)}


@contextmanager
def running_site(folder, story):
    folder.mkdir(exist_ok=True)
    with ExitStack() as stack:
        yield Site(folder, story, stack)


def settle(running):
    wait_until(running.is_idle, "all that is owed to be done")
    return running
