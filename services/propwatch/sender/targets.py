"""Where events are sent."""

import asyncio
import gzip
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractAsyncContextManager, nullcontext
from typing import Any, Protocol

import requests

from propwatch.errors import PropwatchError
from propwatch.live.messages import to_messages
from propwatch.live.storage import StorageError
from propwatch.processor import Event
from propwatch.settings import Settings
from propwatch.sinks.influx.connection import retry_after_s
from propwatch.sinks.influx.settings import checked_token, checked_url

_BODY_BYTES = 900_000  # many proxies stop at 1 MB
_PAUSES_S = (1, 2, 4)
LONGEST_LIMITED_S = 900


class NotAllowedError(PropwatchError):
    """The server knows the token, which lacks the right."""


_REFUSALS = {403: NotAllowedError, 413: PropwatchError, 422: PropwatchError}


class Target(Protocol):
    name: str
    """For messages. It also keys the manifests, so it must not change."""

    async def publish(self, events: Sequence[Event]) -> object:
        """One vessel's events. Raises StorageError if nothing more can be sent at all."""


class Server:
    """A running `propwatch serve`."""

    def __init__(self, settings: Settings) -> None:
        self._session = requests.Session()
        self._reached = False
        try:
            self.name = self.url = checked_url(settings.url, example="http://127.0.0.1:8000")
            token = checked_token(settings.token).get_secret_value() if settings.token else ""
        except ValueError as error:
            raise PropwatchError(f"PROPWATCH_URL or PROPWATCH_TOKEN: {error}") from None
        if not token.isascii():
            raise PropwatchError("PROPWATCH_TOKEN holds a stray character: copy it again.")
        if token:
            self._session.headers["Authorization"] = f"Bearer {token}"

    async def publish(self, events: Sequence[Event]) -> None:
        await asyncio.to_thread(self._post, events)

    def request(self, method: str, path: str, body: bytes | None = None) -> requests.Response:
        try:
            return self._session.request(
                method, self.url + path, data=body, timeout=(5, 300), allow_redirects=False
            )
        except requests.RequestException as error:
            raise StorageError(
                f"{self.url} does not answer ({type(error).__name__}). Start 'propwatch serve', "
                "give its address with --url or PROPWATCH_URL, or set PROPWATCH_KAFKA."
            ) from None

    def _post(self, events: Sequence[Event]) -> None:
        for body in _bodies(events):
            reply = self._post_with_retries(
                f"/v1/vessels/{events[0].vessel}/events", gzip.compress(body, 1)
            )
            status, detail = reply.status_code, field_of(reply, "detail") or reply.reason
            if status == 200 and field_of(reply, "vessel"):
                continue
            if status == 401:
                raise StorageError(f"{self.url} wants a token that it knows: set PROPWATCH_TOKEN.")
            kind = _REFUSALS.get(status, StorageError)
            raise kind(f"{self.url} did not take the data ({status}): {detail}")

    def _post_with_retries(self, path: str, body: bytes) -> requests.Response:
        """Sending twice is harmless, so a dropped link or a busy server is simply tried again."""
        for pause_s in _PAUSES_S:
            try:
                reply = self._post_within_limit(path, body)
            except StorageError:
                if not self._reached:
                    raise
            else:
                self._reached = True
                if reply.status_code not in (502, 503, 504):
                    return reply
            time.sleep(pause_s)
        return self._post_within_limit(path, body)

    def _post_within_limit(self, path: str, body: bytes) -> requests.Response:
        """A rate limit is no failure: wait as long as the server asks, as often as it asks."""
        waited_s = 0.0
        while True:
            reply = self.request("POST", path, body)
            if reply.status_code != 429 or waited_s >= LONGEST_LIMITED_S:
                return reply
            pause_s = max(retry_after_s(reply.headers) or 0, 1)
            time.sleep(pause_s)
            waited_s += pause_s


def open_target(settings: Settings) -> AbstractAsyncContextManager[Target]:
    if not settings.kafka:
        return nullcontext(Server(settings))
    from propwatch.stream.publisher import open_publisher

    return open_publisher(settings)


def _bodies(events: Sequence[Event]) -> Iterator[bytes]:
    body = b""
    for message in (message for event in events for message in to_messages(event)):
        if len(body) + len(message) > _BODY_BYTES:
            yield body
            body = b""
        body += message + b"\n"
    if body:
        yield body


def field_of(reply: requests.Response, name: str) -> Any:
    try:
        return reply.json().get(name)
    except (ValueError, AttributeError):
        return None
