"""A mark kept in the bucket, by which a loss of its data is noticed."""

from uuid import uuid4

from propwatch.sinks.influx.connection import Connection, InfluxUnavailable
from propwatch.sinks.influx.points import UNDATED_S

_MEASUREMENT = "bucket_marker"


class Marker:
    """All writers share one id. Each also counts its own writes, which a restore sets back.

    The points are undated, so no retention policy drops them.
    """

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._writer = uuid4().hex
        self._id: str | None = None
        self._stored_writes = 0

    def contents_id(self, writes: int) -> str:
        """`writes` counts this writer's calls so far."""
        found, stored_writes = self._read()
        # Under another id the loss is already known, and renewing it would refill twice.
        if found is None or (found == self._id and stored_writes < self._stored_writes):
            self._write("all", f'id="{uuid4().hex}"')
            found, _ = self._read()  # of two made at once, the later stands for everyone
        if found is None:
            raise InfluxUnavailable(
                "What was just written to InfluxDB cannot be read back. Set PROPWATCH_INFLUX_TOKEN "
                f"to a token that may read and write '{self._connection.settings.bucket}'."
            )
        self._id, self._stored_writes = found, stored_writes
        if writes != stored_writes:
            self._write(self._writer, f"writes={writes}")
            self._stored_writes = writes
        return found

    def _read(self) -> tuple[str | None, int]:
        shared, own = self._connection.query(
            f'SELECT "id" FROM "{_MEASUREMENT}" WHERE "writer" = \'all\'',
            f'SELECT "writes" FROM "{_MEASUREMENT}" WHERE "writer" = \'{self._writer}\'',
        )
        return shared[0]["id"] if shared else None, int(own[0]["writes"]) if own else 0

    def _write(self, writer: str, field: str) -> None:
        line = f"{_MEASUREMENT},writer={writer} {field} {UNDATED_S}"
        if refusal := self._connection.write([line]):
            raise InfluxUnavailable(
                f"InfluxDB refused the point '{_MEASUREMENT}': {refusal.reason}. "
                "Give propwatch a bucket of its own."
            )
