"""Makes InfluxDB hold what the results say, and nothing else."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from threading import Lock

from propwatch.processor.derive import Span, merge_spans
from propwatch.processor.results import Result
from propwatch.sinks.influx.assessments import ASSESSMENT
from propwatch.sinks.influx.connection import Connection, InfluxUnavailable
from propwatch.sinks.influx.layout import Layout
from propwatch.sinks.influx.marker import Marker
from propwatch.sinks.influx.point_cache import Held, PointCache, as_held
from propwatch.sinks.influx.points import Fields, Key, Measurement, SpanPoints, line
from propwatch.sinks.influx.settings import InfluxSettings
from propwatch_models.units import HOUR_S

_BATCH_LINES = 5000
_MOST_ROUTINE_LAG_S = 12 * HOUR_S
_ALL_TIME = (-9_000_000_000, 9_000_000_000)  # nearly all that InfluxDB can date


@dataclass(frozen=True)
class SetAside:
    """A point that InfluxDB will never accept."""

    line: str
    """The point, in line protocol with its time in seconds."""
    reason: str


@dataclass(frozen=True)
class _Point:
    measurement: Measurement
    key: Key
    line: str
    replaces: bool
    """InfluxDB holds an earlier version."""


class InfluxSink:
    """Only one sink at a time may write a vessel: call `forget` when one is handed over.

    Making a sink does not touch the network. It may be used from any thread.
    """

    def __init__(self, settings: InfluxSettings) -> None:
        self._connection = Connection(settings)
        self._caches: dict[str, tuple[Layout, PointCache]] = {}
        self._marker = Marker(self._connection)
        self._contents_id = ""
        self._writes = 0
        self._database_seen = False
        self._lock = Lock()

    def write(self, results: Sequence[Result], *, routine: bool = False) -> Sequence[SetAside]:
        """Write one vessel's results. Returns the points that InfluxDB refused.

        A `routine` assessment overwrites the last one where it stands, unless that is long ago.
        Raises InfluxUnavailable if the same call should be tried again.
        """
        if not results:
            return []
        [vessel] = {result.vessel for result in results}
        with self._database():
            self._writes += 1
            try:
                return self._write(vessel, results, routine)
            except BaseException:
                self.forget(vessel)
                raise

    def contents_id(self) -> str:
        """A name for what the bucket holds, the same for every sink. It changes if data is lost.

        Call it every few seconds, and write everything again when it has changed: until then,
        `write` leaves out the points that it has sent before. Raises InfluxUnavailable.
        """
        with self._database():
            found = self._marker.contents_id(self._writes)
            if found != self._contents_id:
                self._caches.clear()
                self._contents_id = found
            return found

    def remove(self, vessel: str) -> None:
        """Delete every point of a vessel. Raises InfluxUnavailable."""
        with self._database():
            self._writes += 1
            self.forget(vessel)
            self._connection.delete(None, {"vessel": vessel}, _ALL_TIME)

    def forget(self, vessel: str) -> None:
        """Drop a vessel's cache. It is read back from InfluxDB when next needed."""
        self._caches.pop(vessel, None)

    @contextmanager
    def _database(self) -> Iterator[None]:
        """Sole use of the database. In 1.x it is made if missing, and after a failure it may be."""
        with self._lock:
            try:
                if not self._database_seen and self._connection.is_v1:
                    self._connection.create_database()
                self._database_seen = True
                yield
            except InfluxUnavailable:
                self._database_seen = False
                raise

    def _write(self, vessel: str, results: Sequence[Result], routine: bool) -> list[SetAside]:
        # Writing what can be written before deleting means that a ship never drops off a dashboard.
        before: list[_Point] = []
        after: list[_Point] = []
        deletions: list[tuple[Measurement, Span]] = []
        for part, held, wanted in self._plan(vessel, results, routine):
            measurement, stale = part.measurement, _stale_span(held, wanted)
            if stale:
                deletions.append((measurement, stale))
            for key, fields in part.points.items():
                cleared = stale is not None and stale[0] <= key.time_s < stale[1]
                if not cleared and held.get(key) == wanted[key]:
                    continue
                text = line(measurement, vessel, key, fields)
                point = _Point(measurement, key, text, key in held and not cleared)
                (after if cleared else before).append(point)
        refused = list(self._send(before))
        for measurement, span in deletions:
            self._connection.delete(measurement.name, {"vessel": vessel}, span)
        refused += self._send(after)
        for point, _ in refused:
            self._drop_earlier_version(vessel, point)
        return [SetAside(point.line, reason) for point, reason in refused]

    def _plan(
        self, vessel: str, results: Sequence[Result], routine: bool
    ) -> Iterator[tuple[SpanPoints, Held, Held]]:
        """Each span's points, what it holds now, and what it will hold."""
        if vessel not in self._caches:
            connection = self._connection
            self._caches[vessel] = Layout(connection, vessel), PointCache(connection, vessel)
        layout, cache = self._caches[vessel]
        parts = _merged(s for result in results for s in layout.points_of(result))
        places = [(part.measurement, part.span) for part in parts]
        for given, held in zip(parts, cache.within(places), strict=True):
            part = _in_place(given, held) if routine and given.measurement is ASSESSMENT else given
            wanted = as_held(part.points)
            cache.replace(part.measurement, part.span, wanted)
            yield part, held, wanted

    def _send(self, points: Sequence[_Point]) -> Iterator[tuple[_Point, str]]:
        for first in range(0, len(points), _BATCH_LINES):
            yield from self._send_batch(points[first : first + _BATCH_LINES])

    def _send_batch(self, points: Sequence[_Point]) -> Iterator[tuple[_Point, str]]:
        """InfluxDB does not say which lines it refused, so halve the batch until that is plain."""
        refusal = self._connection.write([point.line for point in points])
        if refusal is None:
            return
        alike = all(point.measurement == points[0].measurement for point in points)
        if len(points) == 1 or (refusal.of_every_line and alike):
            yield from ((point, refusal.reason) for point in points)
        else:
            yield from self._send_batch(points[: len(points) // 2])
            yield from self._send_batch(points[len(points) // 2 :])

    def _drop_earlier_version(self, vessel: str, point: _Point) -> None:
        self.forget(vessel)
        if point.replaces:
            tags = {n: v for n, v in zip(point.measurement.tags, point.key.tags, strict=True) if v}
            span = (point.key.time_s, point.key.time_s + 1)
            self._connection.delete(point.measurement.name, {"vessel": vessel, **tags}, span)


def _merged(parts: Iterable[SpanPoints]) -> list[SpanPoints]:
    """Spans that do not overlap. Where those given do, the later stands."""
    by_measurement: dict[Measurement, list[SpanPoints]] = defaultdict(list)
    for part in parts:
        by_measurement[part.measurement].append(part)
    merged = []
    for measurement, own in by_measurement.items():
        if len(own) == 1:
            merged += own
            continue
        for start_s, end_s in merge_spans(part.span for part in own):
            points: dict[Key, Fields] = {}
            for part in (part for part in own if start_s <= part.span[0] < end_s):
                first_s, last_s = part.span
                points = {k: v for k, v in points.items() if not first_s <= k.time_s < last_s}
                points.update(part.points)
            merged.append(SpanPoints(measurement, points, (start_s, end_s)))
    return merged


def _in_place(part: SpanPoints, held: Held) -> SpanPoints:
    """A single point takes the time of the one that it follows, since to move it takes a delete."""
    [(key, fields)] = part.points.items()
    earlier = max(held, default=key)
    if 0 < key.time_s - earlier.time_s < _MOST_ROUTINE_LAG_S:
        return replace(part, points={earlier: fields})
    return part


def _stale_span(held: Held, wanted: Held) -> Span | None:
    """The span round every point that must go, or that has a field which writing would leave.

    A delete costs the same whatever its length, so one is made and the sound points rewritten.
    """
    stale_s = [
        key.time_s
        for key, (names, _) in held.items()
        if key not in wanted or (names != wanted[key][0] and set(names) - set(wanted[key][0]))
    ]
    return (min(stale_s), max(stale_s) + 1) if stale_s else None
