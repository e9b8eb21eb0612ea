"""A real webhook on loopback."""

import json
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread


class Webhook(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.received = []
        self.failing = False
        self.refused = 0
        self.statuses = {}
        """By the first word of the titles that are not taken."""
        self.takes_s = 0

    def url(self, path="hook"):
        """As apprise writes it."""
        return f"json://127.0.0.1:{self.server_port}/{path}"

    def titles(self, path="hook"):
        return [
            alert["title"]
            for alert in self.received
            if alert["path"].partition("?")[0] == f"/{path}"
        ]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        first_word = body["title"].split()[0]
        status = 500 if self.server.failing else self.server.statuses.get(first_word, 200)
        if status != 200:
            self.server.refused += 1
        else:
            self.server.received.append(body | {"path": self.path, "at": time.monotonic()})
        time.sleep(self.server.takes_s)
        with suppress(ConnectionError):  # the sender has given up waiting
            self.send_response(status)
            self.end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def running_webhook():
    with Webhook() as webhook:
        Thread(target=webhook.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield webhook
        finally:
            webhook.shutdown()
