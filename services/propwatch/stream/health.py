"""The worker's /healthz and /metrics."""

import json
from http.server import ThreadingHTTPServer
from threading import Thread

from prometheus_client import MetricsHandler

from propwatch.errors import PropwatchError
from propwatch.stream.app import Worker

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
            ready = worker.ready
            health = {
                "status": "ok" if ready else "starting",
                "partitions": worker.storage.owned_partitions,
                "ships_waiting": worker.runtime.ships_waiting(),
            }
            self.send_response(200 if ready else 503)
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
