"""A real influxd on loopback, or the user's own InfluxDB.

    with running_influxd(folder) as server:
        settings = server.new_database()
        ...  # InfluxSink(settings), or a command with env=environment(settings)
        rows = query(settings, "SELECT * FROM assessment")

PROPWATCH_TEST_INFLUX_URL (with _TOKEN and _ORG) names the user's own server. Tests then make and
drop buckets in it named propwatch_test_*, so the token must be allowed to.
"""

import json
import os
import shutil
import socket
import subprocess
import time
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

import urllib3

from propwatch.sinks.influx import InfluxSettings
from propwatch.sinks.influx.settings import authorisation
from tests.support.needs import unavailable

_UNPACKED = Path(__file__).parents[2] / ".tools" / "influxdb" / "influxd"
_HTTP = urllib3.PoolManager(maxsize=8, retries=False, timeout=60)
_CONFIG = """
reporting-enabled = false
bind-address = "127.0.0.1:{backup_port}"
[meta]
dir = "{folder}/meta"
[data]
dir = "{folder}/data"
wal-dir = "{folder}/wal"
query-log-enabled = false
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:{port}"
log-enabled = false
auth-enabled = {auth}
"""


def free_port():
    """Below the range that the system gives to clients, so that it stays free over a restart."""
    while True:
        port = 10_000 + uuid.uuid4().int % 20_000
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                continue
        return port


class Influxd:
    """Keeps its address and its data across `stop` and `start`."""

    def __init__(self, folder, admin=None):
        self._binary = _UNPACKED if _UNPACKED.exists() else shutil.which("influxd")
        if self._binary is None:
            unavailable("no influxd: run tools/install-influxdb")
        self._folder = Path(folder)
        self._folder.mkdir(parents=True, exist_ok=True)
        self._port = free_port()
        self._process = None
        self.url = f"http://127.0.0.1:{self._port}"
        self.token = admin or ""

    def start(self):
        config, log = self._folder / "influxdb.conf", self._folder / "influxd.log"
        config.write_text(
            _CONFIG.format(
                folder=self._folder,
                port=self._port,
                backup_port=free_port(),
                auth=json.dumps(bool(self.token)),
            )
        )
        clean = {name: value for name, value in os.environ.items() if "INFLUX" not in name}
        with log.open("ab") as output:
            self._process = subprocess.Popen(
                [self._binary, "run", "-config", config], stdout=output, stderr=output, env=clean
            )
        deadline = time.monotonic() + 90
        while not self._answers():
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"influxd did not start:\n{log.read_text()[-2000:]}")
            time.sleep(0.05)
        if self.token:
            user, password = self.token.split(":")
            create = f"CREATE USER {user} WITH PASSWORD '{password}' WITH ALL PRIVILEGES"
            query(self.new_database(), create)

    def stop(self):
        """As a power cut would: what it acknowledged is in its write-ahead log."""
        if self._process:
            self._process.kill()
            self._process.wait()
            self._process = None

    def new_database(self):
        """Settings for a database that no other test uses. The sink creates it."""
        return InfluxSettings(url=self.url, token=self.token, org="test", bucket=_new_name())

    def _answers(self):
        try:
            return _HTTP.request("GET", f"{self.url}/ping").status == 204
        except urllib3.exceptions.HTTPError:
            return False


class UsersInflux:
    """Not ours to stop."""

    def __init__(self, url):
        self.url = url.rstrip("/")
        self.token = os.environ.get("PROPWATCH_TEST_INFLUX_TOKEN", "")
        self._org = os.environ.get("PROPWATCH_TEST_INFLUX_ORG", "propwatch")
        version = _HTTP.request("GET", f"{self.url}/ping").headers["X-Influxdb-Version"]
        self._is_v1 = version.removeprefix("v").startswith("1.")
        self._made = []

    def new_database(self):
        settings = InfluxSettings(url=self.url, token=self.token, org=self._org, bucket=_new_name())
        bucket_id = None
        if not self._is_v1:
            [org] = _call(settings, "GET", "/api/v2/orgs", fields={"org": self._org})["orgs"]
            rules = [{"everySeconds": 0, "shardGroupDurationSeconds": 364 * 86_400}]
            bucket = {"orgID": org["id"], "name": settings.bucket, "retentionRules": rules}
            bucket_id = _call(settings, "POST", "/api/v2/buckets", json=bucket)["id"]
        self._made.append((settings, bucket_id))
        return settings

    def drop_databases(self):
        for settings, bucket_id in self._made:
            if bucket_id:
                _call(settings, "DELETE", f"/api/v2/buckets/{bucket_id}")
            else:
                query(settings, f'DROP DATABASE "{settings.bucket}"')


@contextmanager
def running_influxd(folder, *, own=False, admin=None):
    """A server for tests. One that must be stopped asks for its `own`, never the user's.

    `admin`, as user:password, turns authentication on in a server of our own.
    """
    url = os.environ.get("PROPWATCH_TEST_INFLUX_URL")
    if url and not own and not admin:
        users = UsersInflux(url)
        try:
            yield users
        finally:
            users.drop_databases()
        return
    server = Influxd(folder, admin)
    try:
        server.start()
        yield server
    finally:
        server.stop()


def environment(settings):
    """The variables that point a propwatch command at this database."""
    return {
        "PROPWATCH_INFLUX_URL": settings.url,
        "PROPWATCH_INFLUX_TOKEN": settings.token.get_secret_value(),
        "PROPWATCH_INFLUX_ORG": settings.org,
        "PROPWATCH_INFLUX_BUCKET": settings.bucket,
    }


def query(settings, statement):
    """Rows as dicts, with their tags and without empty fields. Times are in seconds.

    A database that does not exist yet has no rows; any other error fails the test.
    """
    reply = raw_query(settings, statement)
    assert reply.status < 300, reply.data
    [result] = reply.json()["results"]
    assert result.get("error", "database not found").startswith("database not found"), result
    return [
        series.get("tags", {})
        | {n: value for n, value in zip(series["columns"], row, strict=True) if value is not None}
        for series in result.get("series", ())
        for row in series.get("values", ())
    ]


def raw_query(settings, statement, epoch="s"):
    path = "/query?" + urlencode({"db": settings.bucket, "epoch": epoch})
    return _request(settings, "POST", path, fields={"q": statement}, encode_multipart=False)


def everything(settings):
    """Every point by measurement, for comparing databases; not the marker, which is random."""
    names = [row["name"] for row in query(settings, "SHOW MEASUREMENTS")]
    tables = {name: query(settings, f'SELECT * FROM "{name}" GROUP BY *') for name in names}
    return {name: rows for name, rows in tables.items() if rows and name != "bucket_marker"}


def _request(settings, method, path, **request):
    token = settings.token.get_secret_value()
    headers = {"Authorization": authorisation(token)} if token else {}
    return _HTTP.request(method, settings.url + path, headers=headers, **request)


def _call(settings, method, path, **request):
    reply = _request(settings, method, path, **request)
    assert reply.status < 300, reply.data
    return reply.json() if reply.data else None


def _new_name():
    return f"propwatch_test_{uuid.uuid4().hex[:12]}"
