"""Which points InfluxDB holds for a vessel, so that only stale ones need be deleted.

InfluxDB itself is the record: what is not cached here is read back from it, which is why a
restart leaves nothing stale.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from propwatch.processor.derive import Span
from propwatch.sinks.influx.connection import Connection, Row, where
from propwatch.sinks.influx.points import Fields, Key, Measurement

Held = dict[Key, frozenset[str]]
"""The names of each point's fields."""

_PAGES_KEPT = 6  # the two either side of the newest data, and as many where a backlog is arriving


class PointCache:
    def __init__(self, connection: Connection, vessel: str) -> None:
        self._connection = connection
        self._vessel = vessel
        self._pages: dict[Measurement, dict[int, Held]] = defaultdict(dict)

    def within(self, places: Sequence[tuple[Measurement, Span]]) -> list[Held]:
        """The points in each span of a measurement, found with at most one request."""
        found = [self._get(*place) for place in places]
        unknown = [index for index, held in enumerate(found) if held is None]
        asked = [_widened(*places[index]) for index in unknown]
        for index, (measurement, span), rows in zip(unknown, asked, self._read(asked), strict=True):
            held = dict(_describe(measurement, row) for row in rows)
            self._put(measurement, span, held)
            found[index] = held
        return [_inside(held or {}, span) for held, (_, span) in zip(found, places, strict=True)]

    def replace(self, measurement: Measurement, span: Span, points: Mapping[Key, Fields]) -> None:
        """Note that the span now holds just these points."""
        pages, touched = self._pages[measurement], _page_numbers(measurement, span)
        for number in (number for number in pages if number in touched):
            page = pages[number]
            for key in _inside(page, span):
                del page[key]
        for key, fields in points.items():
            if (number := key.time_s // measurement.page_s) in pages:
                pages[number][key] = _interned(frozenset(fields))

    def _get(self, measurement: Measurement, span: Span) -> Held | None:
        pages, numbers = self._pages[measurement], _page_numbers(measurement, span)
        if any(number not in pages for number in numbers):
            return None
        held: Held = {}
        for number in numbers:
            pages[number] = pages.pop(number)  # the most recently used comes last
            held |= pages[number]
        return held

    def _put(self, measurement: Measurement, span: Span, held: Held) -> None:
        pages, numbers = self._pages[measurement], _page_numbers(measurement, span)
        if len(numbers) > _PAGES_KEPT:
            return
        for number in numbers:
            pages.pop(number, None)
            pages[number] = {
                k: v for k, v in held.items() if k.time_s // measurement.page_s == number
            }
        for number in list(pages)[:-_PAGES_KEPT]:
            del pages[number]

    def _read(self, places: Sequence[tuple[Measurement, Span]]) -> list[list[Row]]:
        statements = [
            f'SELECT * FROM "{measurement.name}" WHERE {where({"vessel": self._vessel}, span)}'
            for measurement, span in places
        ]
        return self._connection.query(*statements) if statements else []


def _page_numbers(measurement: Measurement, span: Span) -> range:
    return range(span[0] // measurement.page_s, (span[1] - 1) // measurement.page_s + 1)


def _widened(measurement: Measurement, span: Span) -> tuple[Measurement, Span]:
    numbers = _page_numbers(measurement, span)
    return measurement, (numbers.start * measurement.page_s, numbers.stop * measurement.page_s)


def _inside(held: Held, span: Span) -> Held:
    return {key: names for key, names in held.items() if span[0] <= key.time_s < span[1]}


def _describe(measurement: Measurement, row: Row) -> tuple[Key, frozenset[str]]:
    key = Key(row["time"], tuple(row.get(tag, "") for tag in measurement.tags))
    return key, _interned(frozenset(row.keys() - {"time", "vessel", *measurement.tags}))


@lru_cache(maxsize=4096)
def _interned(names: frozenset[str]) -> frozenset[str]:
    """One copy of each set of names, however many points have it."""
    return names
