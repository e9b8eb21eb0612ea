"""What `doctor` says about InfluxDB."""

import re
from collections.abc import Iterator

from propwatch.doctor.findings import Finding
from propwatch.sinks.influx.connection import Connection
from propwatch.sinks.influx.points import UNDATED_S
from propwatch.sinks.influx.settings import InfluxSettings
from propwatch_models.units import DAY_S, HOUR_S

_SHORTEST_SHARD_DAYS = 90


def check_influx(settings: InfluxSettings) -> Iterator[Finding]:
    """Whether InfluxDB can be read and written, and keeps a whole history. Leaves no data."""
    connection, name = Connection(settings), settings.bucket
    yield Finding(True, f"InfluxDB {connection.version} answers at {settings.url}.")
    if connection.is_v1:
        connection.create_database()
    test_point = "doctor", {"vessel": "none"}, (UNDATED_S, UNDATED_S + 1)
    connection.delete(*test_point)  # first: only this shows Cloud Serverless, where it would stay
    connection.query("SHOW MEASUREMENTS LIMIT 1")
    if refusal := connection.write([f"doctor,vessel=none ok=true {UNDATED_S}"]):
        yield Finding(False, f"A test point was refused: {refusal.reason}.", "Use a new bucket.")
        return
    connection.delete(*test_point)
    yield Finding(True, f"Points in '{name}' can be read, written and deleted.")

    kept_s, shard_s, fix = _v1_policy(connection) if connection.is_v1 else _v2_policy(connection)
    if kept_s:
        text = f"'{name}' drops data after {kept_s / DAY_S:g} days, but trends run over years."
        yield Finding(False, text, fix)
    elif shard_s < _SHORTEST_SHARD_DAYS * DAY_S:
        text = f"'{name}' has {shard_s / DAY_S:g}-day shards, which makes a long history slow."
        yield Finding(True, text, fix)


def _v1_policy(connection: Connection) -> tuple[int, int, str]:
    """How long data is kept (0 is for ever), how long a shard is, and the command for both."""
    name = connection.settings.bucket
    policy = next(p for p in connection.query("SHOW RETENTION POLICIES")[0] if p["default"])
    command = (
        f'ALTER RETENTION POLICY "{policy["name"]}" ON "{name}" DURATION INF SHARD DURATION 52w'
    )
    return _seconds(policy["duration"]), _seconds(policy["shardGroupDuration"]), f"Run: {command}"


def _v2_policy(connection: Connection) -> tuple[int, int, str]:
    bucket = connection.describe_bucket()
    rule = (bucket.get("retentionRules") or [{}])[0]
    command = f"influx bucket update --id {bucket['id']} --retention 0 --shard-group-duration 52w"
    shard_s = rule.get("shardGroupDurationSeconds") or 7 * DAY_S
    return rule.get("everySeconds", 0), shard_s, f"Run: {command}"


def _seconds(duration: str) -> int:
    """Of a duration such as 168h0m0s."""
    units = {"h": HOUR_S, "m": 60, "s": 1}
    return sum(int(count) * units[unit] for count, unit in re.findall(r"(\d+)([hms])", duration))
