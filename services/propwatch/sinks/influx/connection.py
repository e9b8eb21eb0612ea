"""InfluxDB's HTTP interface, with the differences between 1.x and 2.x kept inside."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from propwatch.errors import PropwatchError
from propwatch.processor.derive import Span
from propwatch.sinks.influx.settings import InfluxSettings, authorisation, without_secrets
from propwatch_models.units import to_datetime

Row = dict[str, Any]

_TIMEOUT_MS = (5_000, 60_000)  # to connect, and to answer
_BAD_POINT = re.compile("partial write|unable to parse|field type conflict|beyond retention")
_PASSING = "pending deletion"  # worded as a partial write, though the points are sound
_LONGEST_RETRY_AFTER_S = 900
_UNSUPPORTED = (
    "InfluxDB 3 and Cloud Serverless are not supported, because they cannot delete a corrected "
    "point. Use InfluxDB 1.x or 2.x."
)
_MISSING = re.compile("(database|bucket|organization|org)\\b.*not found")


class InfluxUnavailable(PropwatchError):
    """InfluxDB cannot take anything just now. The same call may be tried again."""

    def __init__(self, message: str, retry_after_s: float | None = None) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s
        """How long InfluxDB asked to be left alone, if it did."""


def retry_after_s(headers: Mapping[str, str]) -> float | None:
    """The wait that a reply asks for, in seconds or as a date, up to a quarter of an hour."""
    from urllib3.exceptions import InvalidHeader
    from urllib3.util import Retry

    try:
        return min(Retry().parse_retry_after(headers["Retry-After"]), _LONGEST_RETRY_AFTER_S)
    except (KeyError, ValueError, OverflowError, InvalidHeader):
        return None


@dataclass(frozen=True)
class Refusal:
    """Some of a batch of lines will never be accepted. The others may or may not be written."""

    reason: str
    of_every_line: bool


@dataclass(frozen=True)
class _Reply:
    status: int
    text: str
    headers: Mapping[str, str]

    @property
    def ok(self) -> bool:
        return 200 <= self.status < 300

    @property
    def message(self) -> str:
        try:
            body = json.loads(self.text)
            return str(body.get("message") or body["error"])
        except (ValueError, KeyError, AttributeError):
            return self.text.strip()


class Connection:
    """Every method raises InfluxUnavailable if it could not do its work."""

    def __init__(self, settings: InfluxSettings) -> None:
        from influxdb_client.client.influxdb_client import InfluxDBClient

        if not settings.url:
            raise PropwatchError("Set PROPWATCH_INFLUX_URL, such as http://localhost:8086.")
        self.settings = settings
        self._client: Any = InfluxDBClient(settings.url, timeout=_TIMEOUT_MS)

    @cached_property
    def version(self) -> str:
        reply = self._authorised("GET", "/ping", {})  # version 3 tells nothing without a token
        version = reply.headers.get("X-Influxdb-Version", "").removeprefix("v")
        if not version and not reply.ok and reply.status not in (401, 404):
            raise self._unavailable(reply)
        if not version or version.startswith("3"):
            what = f"InfluxDB {version}" if version else "not InfluxDB 1.x or 2.x"
            if reply.status == 401:
                what += ", or refuses PROPWATCH_INFLUX_TOKEN"
            raise InfluxUnavailable(
                f"What answers at {self.settings.url} is {what}. "
                f"Check PROPWATCH_INFLUX_URL. {_UNSUPPORTED}"
            )
        return version

    @property
    def is_v1(self) -> bool:
        return self.version.startswith("1.")

    def create_database(self) -> None:
        """1.x only. Years of history in the default weekly shards would make every call slow."""
        name = self.settings.bucket
        if name not in (row["name"] for row in self.query("SHOW DATABASES")[0]):
            self.query(f'CREATE DATABASE "{name}" WITH SHARD DURATION 52w NAME "autogen"')

    def query(self, *statements: str) -> list[list[Row]]:
        """The rows of each InfluxQL statement, without empty fields. Times are in seconds."""
        reply = self._authorised(
            "POST",
            "/query",
            {"db": self.settings.bucket, "epoch": "s"},
            urlencode({"q": ";".join(statements)}).encode(),
            content_type="application/x-www-form-urlencoded; charset=utf-8",
        )
        results = self._document(reply).get("results", [])
        for result in results:
            if "error" in result:
                raise self._unavailable(reply, result["error"])
        series = [one for result in results for one in result.get("series", ())]
        if len(results) != len(statements) or any(one.get("partial") for one in series):
            raise InfluxUnavailable(
                f"InfluxDB at {self.settings.url} cut an answer short. "
                "Set max-row-limit = 0 in its configuration."
            )
        return [_rows(result) for result in results]

    def write(self, lines: Sequence[str]) -> Refusal | None:
        if self.is_v1:
            path, target = "/write", {"db": self.settings.bucket}
        else:
            path, target = "/api/v2/write", self._bucket
        body = "\n".join(lines).encode(errors="replace")
        reply = self._authorised("POST", path, {**target, "precision": "s"}, body)
        if reply.ok:
            return None
        if reply.status == 413:
            return Refusal("the point is larger than InfluxDB accepts", len(lines) == 1)
        message = reply.message
        if reply.status in (400, 422) and _BAD_POINT.search(message) and _PASSING not in message:
            # From 2.7.12, the database and its retention policy are named after the count.
            dropped = re.search(
                r" dropped=(\d+)(?:$| for (?:database|retention policy): )", message
            )
            count = int(dropped[1]) if dropped else 1
            return Refusal(self._printable(message), max(count, 1) == len(lines))
        raise self._unavailable(reply)

    def delete(self, measurement: str | None, tags: Mapping[str, str], span: Span) -> None:
        """With no `measurement`, from all of them."""
        if self.is_v1:
            source = f'FROM "{measurement}" ' if measurement else ""
            self.query(f"DELETE {source}WHERE {where(tags, span)}")
            return
        terms = {"_measurement": measurement, **tags} if measurement else tags
        request = {
            "start": to_datetime(span[0]).isoformat(),
            "stop": to_datetime(span[1] - 1).isoformat(),  # 2.x includes the stop time
            "predicate": " AND ".join(f'{name}="{value}"' for name, value in terms.items()),
        }
        reply = self._authorised(
            "POST", "/api/v2/delete", self._bucket, request, content_type="application/json"
        )
        if not reply.ok:
            raise self._unavailable(reply)

    def describe_bucket(self) -> Row:
        """2.x only."""
        query = {"org": self.settings.org, "name": self.settings.bucket}
        reply = self._authorised("GET", "/api/v2/buckets", query)
        found = self._document(reply).get("buckets")
        if not found:
            raise self._unavailable(reply, "bucket not found")
        return dict(found[0])

    @property
    def _bucket(self) -> dict[str, str]:
        return {"org": self.settings.org, "bucket": self.settings.bucket}

    def _authorised(
        self,
        method: str,
        path: str,
        query: Mapping[str, str],
        body: object = None,
        content_type: str = "text/plain; charset=utf-8",
    ) -> _Reply:
        headers = {"Content-Type": content_type, "Accept": "application/json"}
        if token := self.settings.token.get_secret_value():
            headers["Authorization"] = authorisation(token)
        return self._request(method, path, query_params=query, header_params=headers, body=body)

    def _request(self, method: str, path: str, **parts: object) -> _Reply:
        from influxdb_client.rest import ApiException
        from urllib3.exceptions import HTTPError

        try:
            raw = self._client.api_client.call_api(
                path, method, _preload_content=False, _return_http_data_only=True, **parts
            )
            return _Reply(raw.status, raw.data.decode(errors="replace"), raw.headers)
        except ApiException as error:
            if error.status:
                return _Reply(error.status, error.body.decode(errors="replace"), error.headers)
            reason = str(error.reason)
        except (HTTPError, OSError) as error:
            reason = str(error.__cause__ or error)
        raise InfluxUnavailable(
            f"InfluxDB does not answer at {self.settings.url} ({self._printable(reason)}). "
            "Start it, or correct PROPWATCH_INFLUX_URL."
        )

    def _document(self, reply: _Reply) -> Row:
        try:
            document = json.loads(reply.text) if reply.ok else None
        except ValueError:
            document = None
        if not isinstance(document, dict):
            raise self._unavailable(reply)
        return document

    def _unavailable(self, reply: _Reply, message: str = "") -> InfluxUnavailable:
        settings, status, message = self.settings, reply.status, message or reply.message
        if "serverless" in message.lower() and "not supported" in message:
            fix = _UNSUPPORTED
        elif status in (401, 403) or "authoriz" in message:
            fix = (
                f"Set PROPWATCH_INFLUX_TOKEN to a token that may read and write '{settings.bucket}'"
                "; for InfluxDB 1.x it is user:password, and only an admin can create the database."
            )
        elif status == 404 or _MISSING.search(message):
            fix = (
                f"Create the bucket '{settings.bucket}' in the organisation '{settings.org}', or "
                "correct PROPWATCH_INFLUX_BUCKET and PROPWATCH_INFLUX_ORG."
            )
        else:
            fix = "If this lasts, look in InfluxDB's own log."
        said = self._printable(message)
        return InfluxUnavailable(
            f"InfluxDB at {settings.url} answered {status}: {said}. {fix}",
            retry_after_s(reply.headers) if status in (429, 503) else None,
        )

    def _printable(self, message: str) -> str:
        return without_secrets(message, [self.settings.token.get_secret_value()])


def where(tags: Mapping[str, str], span: Span) -> str:
    """An InfluxQL condition. Tag values are vessel ids or propwatch's own words."""
    terms = [f"\"{name}\" = '{value}'" for name, value in tags.items()]
    start, end = (to_datetime(time_s).isoformat() for time_s in span)
    return " AND ".join([*terms, f"time >= '{start}'", f"time < '{end}'"])


def _rows(result: Row) -> list[Row]:
    return [
        {n: value for n, value in zip(series["columns"], values, strict=True) if value is not None}
        for series in result.get("series", ())
        for values in series.get("values", ())
    ]
