"""An export from a running `propwatch serve`."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import requests

from propwatch.errors import PropwatchError
from propwatch.export.archive import unzipped
from propwatch.export.files import File
from propwatch.export.sources import Source
from propwatch.fleet.paths import folder_names
from propwatch.sender.targets import LONGEST_LIMITED_S, Server, field_of
from propwatch.settings import Settings
from propwatch.sinks.influx.connection import retry_after_s

_ADVICE = {
    401: "Set PROPWATCH_TOKEN to a token with the read right.",
    403: "Set PROPWATCH_TOKEN to a token that may read the whole fleet.",
    404: "If the server is an older propwatch, export from its data folder or its Kafka.",
}


class _Downloads(Server):
    def get(self, path: str) -> requests.Response:
        """The body is still to be read. A rate limit is waited out, as the server asks."""
        give_up_at = time.monotonic() + LONGEST_LIMITED_S
        while True:
            reply = self._session.get(
                self.url + path, stream=True, timeout=(5, 300), allow_redirects=False
            )
            if (status := reply.status_code) == 200:
                return reply
            detail = str(field_of(reply, "detail") or reply.reason).rstrip(".")
            if status != 429 or time.monotonic() > give_up_at:
                advice = _ADVICE.get(status, "")
                raise PropwatchError(f"{self.url} answered {status}: {detail}. {advice}".strip())
            time.sleep(max(retry_after_s(reply.headers) or 0, 1))


def server_source(settings: Settings, scratch: Path) -> Source:
    """Each download is held in `scratch` until it is unpacked."""
    server = _Downloads(settings)

    def files(vessel: str) -> Iterator[File]:
        with tempfile.TemporaryFile(dir=scratch) as download:
            try:
                with server.get(f"/v1/vessels/{vessel}/export.zip?as_stored=true") as reply:
                    download.writelines(reply.iter_content(2**20))
            except requests.RequestException as error:
                raise PropwatchError(
                    f"the download was cut short ({type(error).__name__}). Export again, and if "
                    "it fails again, look in the server's log."
                ) from None
            yield from unzipped(folder_names([vessel])[vessel], download)

    try:
        listing = server.get("/v1/export")
        vessels, is_behind = field_of(listing, "vessels"), field_of(listing, "workers_behind")
    except requests.RequestException as error:
        raise PropwatchError(
            f"{server.url} does not answer ({type(error).__name__}). Give a running server with "
            "--url or PROPWATCH_URL. Or give none, and set PROPWATCH_DATA_DIR or PROPWATCH_KAFKA."
        ) from None
    if not isinstance(vessels, list) or not all(isinstance(vessel, str) for vessel in vessels):
        raise PropwatchError(f"{server.url} gave no list of ships: check the address.")
    return Source(f"the server at {server.url}", vessels, files, bool(is_behind))
