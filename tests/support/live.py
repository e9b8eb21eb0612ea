"""Data that is happening now, and storage in a dict."""

import time

import numpy as np

from propwatch.live.storage import StorageError
from propwatch_models.readings import Readings
from propwatch_models.units import to_datetime

SAFE_KW, WARNING_KW, CRITICAL_KW = 6500.0, 8600.0, 9300.0
"""At 90 rpm, for an engine of 10,000 kW at 100 rpm."""


def minutes(start_s, *legs):
    """A sample a minute at 90 rpm. Each leg is a count of minutes and a power."""
    power_kw = np.concatenate([np.full(count, kw) for count, kw in legs])
    time_s = int(start_s) + 60 * np.arange(len(power_kw))
    return Readings(time_s, {"rpm": np.full(len(power_kw), 90.0), "power_kw": power_kw})


def hours_ago(hours):
    return int(time.time() - 3600 * hours)


def as_rows(readings):
    """For a JSON body."""
    return [
        {"time": to_datetime(time_s).isoformat()}
        | {name: float(column[row]) for name, column in readings.columns.items()}
        for row, time_s in enumerate(readings.time_s)
    ]


def as_csv(readings):
    rows = as_rows(readings)
    return "".join(",".join(map(str, row)) + "\n" for row in [rows[0], *map(dict.values, rows)])


class DictStorage:
    def __init__(self):
        self.values = {}
        self.aside = []
        self.routes = {}
        self.dies_after = None
        """A count of values, after which it fails as a killed process would."""

    def vessels(self):
        return sorted({key.partition("/")[0] for key in self.values})

    def read(self, vessel, key):
        return self.values.get(key)

    async def confirm_ownership(self):
        pass

    async def write(self, vessel, writes, may_wait=False):
        for key, value in writes.items():
            if self.dies_after == 0:
                raise StorageError("killed")
            self.dies_after = self.dies_after and self.dies_after - 1
            self.values[key] = value

    async def erase(self, vessel, but):
        for key in [key for key in self.values if key.startswith(f"{vessel}/")]:
            if self.dies_after == 0:
                raise StorageError("killed")
            if not key.startswith(but):
                self.dies_after = self.dies_after and self.dies_after - 1
                del self.values[key]

    async def set_aside(self, vessel, original, reason):
        self.aside.append((vessel, original, reason))

    def route_status(self, key):
        return self.routes.get(key)

    async def save_route_status(self, key, status):
        self.routes[key] = status
