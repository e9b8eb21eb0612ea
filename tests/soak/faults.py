"""The faults, one at a time. The seed fixes their kinds and lengths, but not their timing."""

import random
import signal
import time
from contextlib import suppress

from propwatch.live.storage import StorageError
from tests.support.processes import PATIENCE_S, wait_until

SESSION_S, MAX_POLL_S = 6, 15
FEWEST_WORKERS, MOST_WORKERS = 2, 4
USUAL_FAULT_S = 9

_LONGEST_WAIT_FOR_CALM_S = 20


class Faults:
    def __init__(self, supervisor, nodes, kafka, seed):
        self._supervisor, self._nodes, self._kafka = supervisor, nodes, kafka
        self._random = random.Random(seed)

    def cause_one(self):
        """Gives its name. Most faults follow hard on the last, and some meet settled workers."""
        can_join = len(self._supervisor.workers) < MOST_WORKERS
        can_leave = len(self._supervisor.workers) > FEWEST_WORKERS
        weights = {
            self.worker_killed: 5,
            self.worker_frozen_briefly: 2,
            self.worker_frozen_past_its_session: 2,
            self.worker_frozen_past_its_poll_interval: 1,
            self.worker_joined: 2 * can_join,
            self.worker_left: 3 * can_leave,
            self.broker_killed: 1.5,
            self.broker_frozen: 1.5,
        }
        [fault] = self._random.choices(list(weights), list(weights.values()))
        fault()
        time.sleep(self._random.uniform(0.5, 4))
        if self._random.random() < 0.4:
            deadline = time.monotonic() + _LONGEST_WAIT_FOR_CALM_S
            wait_until(lambda: time.monotonic() > deadline or self._are_ready(), "the workers")
        return fault.__name__.replace("_", " ")

    def worker_killed(self):
        self._supervisor.kill(self._a_worker())

    def worker_frozen_briefly(self):
        self._freeze(self._a_worker().running.process, 1, SESSION_S - 1)

    def worker_frozen_past_its_session(self):
        self._freeze(self._a_worker().running.process, SESSION_S + 1, MAX_POLL_S - 3)

    def worker_frozen_past_its_poll_interval(self):
        self._freeze(self._a_worker().running.process, MAX_POLL_S + 1, MAX_POLL_S + 5)

    def worker_joined(self):
        self._supervisor.add()

    def worker_left(self):
        process = self._supervisor.remove(self._a_worker()).process
        process.terminate()
        process.wait(PATIENCE_S)

    def broker_killed(self):
        node = self._random.choice(self._nodes)
        node.kill()
        time.sleep(self._random.uniform(0, 10))
        node.start()
        wait_until(self._replicas_are_in_step, "the broker to catch up")

    def broker_frozen(self):
        self._freeze(self._random.choice(self._nodes).process, 2, 15)
        wait_until(self._replicas_are_in_step, "the broker to catch up")

    def _a_worker(self):
        return self._random.choice(self._supervisor.workers)

    def _freeze(self, process, least_s, most_s):
        process.send_signal(signal.SIGSTOP)
        try:
            time.sleep(self._random.uniform(least_s, most_s))
        finally:
            process.send_signal(signal.SIGCONT)

    def _are_ready(self):
        return all(worker.health() for worker in self._supervisor.workers)

    def _replicas_are_in_step(self):
        with suppress(StorageError):
            topics = self._kafka.administer(lambda admin: admin.describe_topics())
            parts = [part for topic in topics for part in topic["partitions"]]
            return parts and all(len(part["isr"]) == len(self._nodes) for part in parts)
        return False
