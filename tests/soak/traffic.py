"""What one ship sends during the soak."""

import random
import time

from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, hours_ago
from tests.support.ships import STEP_S, Ship
from tests.support.voyage import DAY, HOUR

SAMPLES_A_MESSAGE = 4
MESSAGE_S = SAMPLES_A_MESSAGE * STEP_S
HOURS_BEHIND = 20
"""Where the live data begins. An overload that is over a day old would not be alerted."""


class Voyage:
    def __init__(self, name, http, seed):
        self._random = random.Random(f"{seed} {name}")
        self.ship = Ship(name, http, self._random.getrandbits(32))
        self.overloads = []
        """The start and end of each that was planted in the live data."""
        self._next_s = hours_ago(HOURS_BEHIND)
        self._today_s = self._next_s // DAY * DAY
        self._calm_starts_s, self._old_days_s = [], []

    def begin(self):
        self.ship.give_profile()
        self.ship.report(*(self._noon_s(days_ago) for days_ago in range(2, 80, 2)))
        self._upload_backlog()

    def sail(self, stopping, pause_s):
        """Until it is stopped; it finishes an overload that it has begun, with no more pauses."""
        calm_messages = self._random.randint(2, 30)
        while not stopping.is_set():
            for _ in range(calm_messages):
                if stopping.wait(self._pause_s(pause_s)):
                    return
                self._calm_starts_s.append(self._next_s)
                self._log(SAFE_KW)
                self._send_something_else()
            start_s, power_kw = self._next_s, self._random.choice([WARNING_KW, CRITICAL_KW])
            for _ in range(self._random.randint(4, 10)):
                stopping.wait(self._pause_s(pause_s))
                self._log(power_kw)
            self.overloads.append((start_s, self._next_s))
            calm_messages = self._random.randint(15, 110)

    def _pause_s(self, usual_s):
        """Longer once the data has caught up with the clock."""
        return max(usual_s * self._random.uniform(0.5, 1.5), self._next_s + MESSAGE_S - time.time())

    def _log(self, power_kw):
        self._next_s = self.ship.log(self._next_s, SAMPLES_A_MESSAGE, power_kw)

    def _send_something_else(self):
        chances = {
            self._upload_backlog: 0.004,
            self._correct_old_data: 0.015,
            self._correct_recent_data: 0.015,
            self._report: 0.02,
        }
        for send, chance in chances.items():
            if self._random.random() < chance:
                send()

    def _upload_backlog(self):
        self._old_days_s.append(self._today_s - (10 + len(self._old_days_s)) * DAY)
        self.ship.log(self._old_days_s[-1], DAY // STEP_S)

    def _correct_old_data(self):
        """It adds an overload or takes one away, so that to lose it would show."""
        start_s = self._random.choice(self._old_days_s) + self._random.choice([6, 18]) * HOUR
        is_calm = self.ship.rows["telemetry"][start_s]["power_kw"] < WARNING_KW
        self.ship.log(start_s, 40, CRITICAL_KW if is_calm else SAFE_KW)

    def _correct_recent_data(self):
        start_s = self._random.choice(self._calm_starts_s[-60:])
        self.ship.log(start_s, SAMPLES_A_MESSAGE, SAFE_KW - 100)

    def _report(self):
        """A new one, or a correction."""
        self.ship.report(self._noon_s(self._random.randint(2, 120)))

    def _noon_s(self, days_ago):
        return self._today_s - days_ago * DAY + 12 * HOUR
