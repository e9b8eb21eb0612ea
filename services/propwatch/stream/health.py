"""The worker's /healthz and /metrics, and its end when it has stalled."""

import json
import logging
import os
import time
from http.server import ThreadingHTTPServer
from threading import Thread

from prometheus_client import MetricsHandler

from propwatch.errors import PropwatchError
from propwatch.stream.app import Worker

_log = logging.getLogger(__name__)

_USUAL_PORT = 8001


def serve_health(worker: Worker, host: str, port: int | None) -> str:
    """Serve from a thread, and return the address. With no port: 8001, or any that is free."""

    class Handler(MetricsHandler):
        timeout = 10

        def do_GET(self) -> None:
            path = self.path.partition("?")[0]
            if path == "/metrics":
                super().do_GET()
            elif path == "/healthz":
                self._health()
            else:
                self.send_error(404, explain="A worker has /healthz and /metrics")

        def _health(self) -> None:
            problem = worker.problem()
            health = {
                "status": problem or "ok",
                "partitions": worker.storage.owned_partitions,
                "ships_waiting": worker.runtime.ships_waiting(),
            }
            self.send_response(503 if problem else 200)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(json.dumps(health).encode())

    for candidate in (_USUAL_PORT, 0) if port is None else (port,):
        try:
            server = ThreadingHTTPServer((host, candidate), Handler)
        except OSError as error:
            problem = f"cannot listen on {host}:{candidate} ({error.strerror})"
        else:
            Thread(target=server.serve_forever, daemon=True).start()
            return f"http://{host}:{server.server_port}"
    raise PropwatchError(f"{problem}: choose another --host or --port.")


def end_when_stalled(worker: Worker) -> None:
    """From a thread, since the event loop may be what has stopped."""
    longest_s = worker.app.conf.broker_max_poll_interval

    def watch() -> None:
        unwell_s = 0  # counted, so that time for which the process was frozen is left out
        while unwell_s <= max(longest_s, 3 * worker.app.conf.broker_session_timeout):
            time.sleep(1)
            recovering = time.monotonic() - worker.app.recovered_at < 2
            unwell_s = unwell_s + 1 if worker.problem() and not recovering else 0
        message = "The worker has been %s for %d s. Start it again; it will lose nothing."
        _log.error(message, worker.problem(), unwell_s)
        os._exit(2)

    Thread(target=watch, daemon=True).start()
