"""Which points InfluxDB holds for a vessel, so that only changes need be sent.

InfluxDB itself is the record: what is not cached here is read back from it, which is why a
restart leaves nothing stale.
"""

import marshal
from array import array
from collections.abc import Mapping, Sequence
from functools import lru_cache

from propwatch.processor.derive import Span
from propwatch.sinks.influx.connection import Connection, Row, where
from propwatch.sinks.influx.points import ALL_TIME, Fields, Key, Measurement

_Names = tuple[str, ...]

Held = dict[Key, tuple[_Names, int]]
"""The names of each point's fields, and a hash of their values; 0 if they were read back."""

_PAGES_KEPT = 2  # either side of the newest data


def as_held(points: Mapping[Key, Fields]) -> Held:
    """Values are hashed as bytes, because Python gives -1.0 and -2.0 the same hash."""
    return {
        key: (_interned(tuple(fields)), hash(marshal.dumps(tuple(fields.values()), 2)))
        for key, fields in points.items()
    }


class _Page:
    """Held points in columns, at 32 bytes each, since a worker may have 20,000 ships."""

    __slots__ = ("_hashes", "_names", "_tags", "_times_s")

    def __init__(self, held: Held) -> None:
        self._times_s = array("q", [key.time_s for key in held])
        self._tags = [key.tags for key in held]
        self._names = [names for names, _ in held.values()]
        self._hashes = array("q", [hashed for _, hashed in held.values()])

    def held(self) -> Held:
        keys = map(Key, self._times_s, self._tags)
        return dict(zip(keys, zip(self._names, self._hashes, strict=True), strict=True))


class PointCache:
    def __init__(self, connection: Connection, vessel: str) -> None:
        self._connection = connection
        self._vessel = vessel
        self._pages: dict[str, dict[int, _Page]] = {}
        self._empty_from_s: dict[str, int] = {}
        """Where it is known that a measurement holds nothing later, new pages need no reading."""

    def within(self, places: Sequence[tuple[Measurement, Span]]) -> list[Held]:
        """The points in each span of a measurement, found with at most one request."""
        found = {place: held for place in places if (held := self._get(*place)) is not None}
        unknown = [place for place in places if place not in found]
        found |= zip(unknown, self._read([_widened(*place) for place in unknown]), strict=True)
        return [_inside(found[place], place[1]) for place in places]

    def replace(self, measurement: Measurement, span: Span, held: Held) -> None:
        """Note that the span now holds just these points."""
        name, page_s = measurement.name, measurement.page_s
        pages, touched = self._pages.get(name, {}), _page_numbers(measurement, span)
        for number in (number for number in pages if number in touched):
            start_s, end_s = number * page_s, (number + 1) * page_s
            is_covered = span[0] <= start_s and end_s <= span[1]
            before = {} if is_covered else pages[number].held()
            kept = {key: one for key, one in before.items() if not span[0] <= key.time_s < span[1]}
            pages[number] = _Page(kept | _inside(held, (start_s, end_s)))
        if held and name in self._empty_from_s:
            self._empty_from_s[name] = max(self._empty_from_s[name], max(held).time_s + 1)

    def _get(self, measurement: Measurement, span: Span) -> Held | None:
        pages, numbers = self._pages.get(measurement.name, {}), _page_numbers(measurement, span)
        empty_from_s = self._empty_from_s.get(measurement.name, ALL_TIME[1])
        held: Held = {}
        for number in numbers:
            if number in pages:
                held |= pages[number].held()
            elif number * measurement.page_s < empty_from_s:
                return None
        if list(pages)[-len(numbers) :] != list(numbers):
            self._put(measurement, span, held)
        return held

    def _put(self, measurement: Measurement, span: Span, held: Held) -> None:
        numbers, page_s = _page_numbers(measurement, span), measurement.page_s
        if len(numbers) > _PAGES_KEPT:
            return
        pages = self._pages.setdefault(measurement.name, {})
        for number in numbers:
            pages.pop(number, None)  # the most recently used comes last
            pages[number] = _Page(_inside(held, (number * page_s, (number + 1) * page_s)))
        for number in list(pages)[:-_PAGES_KEPT]:
            del pages[number]

    def _read(self, places: Sequence[tuple[Measurement, Span]]) -> list[Held]:
        if not places:
            return []
        open_ended = [(m, span[1]) for m, span in places if span[1] < ALL_TIME[1]]
        answers = self._connection.query(
            *(self._select(*place) for place in places),
            *(f"{self._select(m, (end_s, ALL_TIME[1]))} LIMIT 1" for m, end_s in open_ended),
        )
        for (measurement, end_s), later in zip(open_ended, answers[len(places) :], strict=True):
            if not later:
                self._empty_from_s[measurement.name] = end_s
        found = []
        for (measurement, span), rows in zip(places, answers, strict=False):
            found.append(dict(_describe(measurement, row) for row in rows))
            self._put(measurement, span, found[-1])
        return found

    def _select(self, measurement: Measurement, span: Span) -> str:
        return f'SELECT * FROM "{measurement.name}" WHERE {where({"vessel": self._vessel}, span)}'


def _page_numbers(measurement: Measurement, span: Span) -> range:
    return range(span[0] // measurement.page_s, (span[1] - 1) // measurement.page_s + 1)


def _widened(measurement: Measurement, span: Span) -> tuple[Measurement, Span]:
    numbers = _page_numbers(measurement, span)
    return measurement, (numbers.start * measurement.page_s, numbers.stop * measurement.page_s)


def _inside(held: Held, span: Span) -> Held:
    start_s, end_s = span
    return {key: one for key, one in held.items() if start_s <= key.time_s < end_s}


def _describe(measurement: Measurement, row: Row) -> tuple[Key, tuple[_Names, int]]:
    key = Key(row.pop("time"), tuple(row.pop(tag, "") for tag in measurement.tags))
    del row["vessel"]
    return key, (_interned(tuple(row)), 0)


@lru_cache(maxsize=4096)
def _interned(names: _Names) -> _Names:
    """One copy of each list of names, however many points have it."""
    return names
