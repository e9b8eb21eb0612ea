"""`serve` and `worker` as real processes on loopback."""

import itertools
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import httpx
from prometheus_client.parser import text_string_to_metric_families

PATIENCE_S = 180

_AT_ONCE = {"PROPWATCH_ASSESS_EVERY_S": "0"}


def wait_until(condition, what, timeout_s=PATIENCE_S):
    """The first true value that `condition` gives."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


class Running:
    def __init__(self, command, log, env):
        self._log = log
        clean = {name: value for name, value in os.environ.items() if "PROPWATCH_" not in name}
        with log.open("wb") as output:
            self.process = subprocess.Popen(
                [sys.executable, *command], stdout=output, stderr=output, env=clean | env
            )
        self.http = httpx.Client(timeout=PATIENCE_S, trust_env=False)

    @property
    def log(self):
        return self._log.read_text()

    @property
    def url(self):
        found = wait_until(
            lambda: self._alive() and re.search(r"http://127\.0\.0\.1:\d+", self.log), "an address"
        )
        return found[0]

    def ready(self):
        self.http.base_url = self.url
        wait_until(self.health, "the process to be ready")
        return self

    def health(self):
        """None unless it is ready."""
        reply = self._alive() and self.http.get("/healthz")
        return reply.json() if reply.status_code == 200 else None

    def is_idle(self):
        health = self.health()
        return bool(health) and not any(health["ships_waiting"].values())

    def metric(self, name):
        families = text_string_to_metric_families(self.http.get("/metrics").text)
        return sum(s.value for family in families for s in family.samples if s.name == name)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        assert self.process.wait(PATIENCE_S) == 0, self.log

    def _alive(self):
        assert self.process.poll() is None, f"it has ended:\n{self.log}"
        return True


class Processes:
    """Starts them, each on a free port, and kills whatever is left at the end."""

    def __init__(self, folder):
        self._folder = Path(folder)
        self._numbers = itertools.count(1)
        self.started = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for running in self.started:
            running.kill()
            running.http.close()

    def start(self, command, env=None, data="data", python=("-m", "propwatch")):
        """`data` names the data folder, so that a restart can have the same or an empty one."""
        log = self._folder / f"{command}-{next(self._numbers)}.log"
        env = _AT_ONCE | {"PROPWATCH_DATA_DIR": str(self._folder / data)} | (env or {})
        self.started.append(Running([*python, command, "--port", "0"], log, env))
        return self.started[-1]
