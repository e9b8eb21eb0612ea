"""Workers that are started again when they exit, as systemd or Docker would do."""

import itertools
import random
import re
from contextlib import contextmanager
from threading import Event, RLock, Thread

import httpx

_CHANCE_OF_AN_EMPTY_FOLDER = 0.3


class Worker:
    """One place in the fleet of workers, which successive processes fill."""

    def __init__(self, processes, env, name):
        self._processes, self._env = processes, env
        self._folders = (f"{name}-{number}" for number in itertools.count(1))
        self.start(empty=True)

    def start(self, empty):
        if empty:
            self._folder = next(self._folders)
        self.running = self._processes.start("worker", self._env, self._folder)
        self.killed = False

    def health(self):
        """None unless it is ready."""
        if not (url := re.search(r"http://127\.0\.0\.1:\d+", self.running.log)):
            return None
        try:
            reply = self.running.http.get(f"{url[0]}/healthz", timeout=10)
        except httpx.TransportError:
            return None
        return reply.json() if reply.status_code == 200 else None


class Supervisor:
    def __init__(self, processes, env, seed):
        self._processes, self.env, self._random = processes, env, random.Random(seed)
        self._names = (f"worker-{number}" for number in itertools.count(1))
        self._lock = RLock()
        self.workers = []
        self.last_words = []
        """Of each worker that exited by itself."""

    def add(self):
        with self._lock:
            self.workers.append(Worker(self._processes, self.env, next(self._names)))

    def remove(self, worker):
        """Its process, which is no longer started again."""
        with self._lock:
            self.workers.remove(worker)
        return worker.running

    def kill(self, worker):
        with self._lock:
            worker.killed = True
            worker.running.kill()

    @contextmanager
    def watching(self):
        done = Event()

        def watch():
            while not done.wait(0.5):
                self._restart_those_that_exited()

        thread = Thread(target=watch)
        thread.start()
        try:
            yield self
        finally:
            done.set()
            thread.join()

    def _restart_those_that_exited(self):
        with self._lock:
            for worker in self.workers:
                if worker.running.process.poll() is not None:
                    if not worker.killed:
                        self.last_words.append(worker.running.log.strip().rpartition("\n")[2])
                    worker.start(empty=self._random.random() < _CHANCE_OF_AN_EMPTY_FOLDER)
