"""Revisions: the clock in microseconds, made to rise even when the clock is put back."""

import datetime
import time

from propwatch_models.readings import LATEST_TIME_S
from propwatch_models.units import to_datetime


def time_of(revision: int) -> datetime.datetime:
    """By the clock of whoever gave it."""
    return to_datetime(min(revision // 1_000_000, LATEST_TIME_S))


class Revisions:
    def __init__(self, latest: int = 0) -> None:
        self.latest = latest

    def next(self) -> int:
        self.latest = max(self.latest + 1, time.time_ns() // 1000)
        return self.latest

    def note(self, revision: int) -> None:
        """Make every later revision higher than this one."""
        self.latest = max(self.latest, revision)
