"""Ships that send to `serve`, and keep what it acknowledged, to check the results against."""

import json
from collections import defaultdict
from itertools import chain

import httpx
import numpy as np

from propwatch.fleet import analyze_vessel
from propwatch.processor import AssessmentAsked, encode_event
from propwatch_models.units import to_datetime
from tests.support.figures import figures_in, figures_of
from tests.support.folders import PROFILE, write_vessel
from tests.support.live import SAFE_KW
from tests.support.processes import wait_until

STEP_S = 30


class Ship:
    def __init__(self, name, http, seed=0):
        self.name, self._http, self._rng = name, http, np.random.default_rng(seed)
        self.profile = None
        self.rows = {"telemetry": {}, "noon": {}}
        self.acknowledged = self.repeated = 0
        """Counts of requests."""

    def give_profile(self, profile=PROFILE):
        self._send("PUT", "", content=profile)
        self.profile = profile

    def log(self, start_s, samples, power_kw=SAFE_KW):
        """Telemetry at 90 rpm, which replaces any of the same times. Gives the next time."""
        times_s = range(start_s, start_s + samples * STEP_S, STEP_S)
        rows = {
            time_s: {
                "rpm": round(self._rng.normal(90, 0.05), 2),
                "power_kw": round(self._rng.normal(power_kw, 10), 1),
            }
            for time_s in times_s
        }
        self._post("telemetry", rows)
        return times_s.stop

    def report(self, *times_s):
        """Noon reports of a margin of 5 %."""
        rows = {}
        for time_s in times_s:
            rpm = round(self._rng.uniform(85, 95), 1)
            power_kw = round(10_000 * (rpm / 105) ** 3 * self._rng.normal(1, 0.01))
            rows[time_s] = {"hours": 24, "rpm": rpm, "power_kw": power_kw}
        self._post("noon", rows)

    def ask_for_assessment(self):
        self._send("POST", "/events", content=encode_event(AssessmentAsked(vessel=self.name)))

    def analyzed(self, folder):
        """The figures that `analyze` gives for all that was acknowledged."""
        files = {f"{kind}/a.json": _as_json(rows) for kind, rows in self.rows.items() if rows}
        return figures_of(
            analyze_vessel(write_vessel(folder / self.name, self.profile, files)).analysis
        )

    def _post(self, kind, rows):
        reply = self._send("POST", f"/{kind}?name=a.json", content=_as_json(rows))
        assert reply.json()["rows_accepted"] == len(rows), reply.text
        self.rows[kind] |= rows

    def _send(self, method, path, **body):
        """Sends again until it is acknowledged, as a ship should."""

        def attempt():
            try:
                reply = self._http.request(method, f"/v1/vessels/{self.name}{path}", **body)
            except httpx.TransportError:
                reply = None
            if reply is None or reply.status_code in (429, 503):
                self.repeated += 1
                return None
            assert reply.status_code == 200, reply.text
            self.acknowledged += 1
            return reply

        return wait_until(attempt, f"serve to take the data of {self.name}")


def _as_json(rows):
    return json.dumps([{"time": to_datetime(t).isoformat()} | rows[t] for t in sorted(rows)])


def wait_for_workers(kafka, workers):
    """Until each has a share of the partitions, and nothing is left to do."""

    def have_finished():
        if kafka.backlog():
            return False
        healths = [worker.health() for worker in workers]
        if not all(healths) or any(any(h["ships_waiting"].values()) for h in healths):
            return False
        shares = [health["partitions"] for health in healths]
        return all(shares) and sorted(chain(*shares)) == list(range(kafka.partitions))

    wait_until(have_finished, "the workers to finish")


def differences(ships, database, folder):
    """For each ship, the figures that InfluxDB and `analyze` disagree on, in that order."""
    found = defaultdict(dict)
    for ship in ships:
        stored = figures_in(database, ship.name)
        for name, expected in ship.analyzed(folder).items():
            if stored[name] != expected:
                found[ship.name][name] = (stored[name], expected)
    return dict(found)
