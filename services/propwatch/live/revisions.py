"""Revisions: the clock in microseconds, made to rise even when the clock is put back."""

import time


class Revisions:
    def __init__(self, latest: int = 0) -> None:
        self.latest = latest

    def next(self) -> int:
        self.latest = max(self.latest + 1, time.time_ns() // 1000)
        return self.latest

    def note(self, revision: int) -> None:
        """Make every later revision higher than this one."""
        self.latest = max(self.latest, revision)
