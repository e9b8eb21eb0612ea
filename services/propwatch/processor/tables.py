"""Tables of numbers as bytes: a line that names the format and the columns, then packed rows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from propwatch.errors import PropwatchError
from propwatch_models.groups import Groups
from propwatch_models.readings import COUNTER_COLUMNS, Readings
from propwatch_models.units import Ints, Mask

Precision = Literal["f4", "f8"]

_FORMAT = "1"
_FORMAT_WITH_PARTS = "2"
"""Rows may share a time, each holding other channels. A piece without such rows is format 1."""
_FORMAT_WITH_COUNTERS = "3"
"""As format 2, with counters. These are in double precision, whatever the other columns are."""


def _precision_of(name: str, usual: str) -> str:
    return "f8" if name in COUNTER_COLUMNS else usual


@dataclass(frozen=True)
class Records:
    """Readings, each with the revision that gave it."""

    readings: Readings
    revision: Ints

    def take(self, rows: Mask | Ints) -> Self:
        return type(self)(self.readings.take(rows), self.revision[rows])

    @classmethod
    def concatenate(cls, parts: Iterable["Records"]) -> "Records":
        filled = [part for part in parts if len(part.revision)]
        if len(filled) == 1:
            return filled[0]
        revisions = [np.empty(0, np.int64), *(part.revision for part in filled)]
        return cls(Readings.concatenate([p.readings for p in filled]), np.concatenate(revisions))

    def latest(self, precision: Precision) -> Self:
        """One record for each time, in order. Equal revisions are settled by their values.

        A row with nothing of the engine, such as a bunkering's, never replaces a report. Both are
        kept, with the report last, so that a withdrawal hides just the one that it should.
        """
        time_s = self.readings.time_s
        if (time_s[1:] > time_s[:-1]).all():
            return self
        place = 2 * time_s + ~np.isnan(self.readings.of_the_engine()).all(axis=0)
        order = np.lexsort((self.revision, place))
        if ((np.diff(place[order]) == 0) & (np.diff(self.revision[order]) == 0)).any():
            values = [
                self.readings[name].astype(precision) for name in sorted(self.readings.columns)
            ]
            order = np.lexsort((*values, self.revision, place))
        return self.take(order[Groups.of(place[order]).last])

    def latest_of_each_channel(self, precision: Precision) -> "Records":
        """One value for each time and channel, in order. A blank erases nothing.

        Each value keeps its own revision, so that a withdrawal hides just those that it should.
        """
        time_s = self.readings.time_s
        if (time_s[1:] > time_s[:-1]).all():
            return self
        order = np.lexsort((self.revision, time_s))
        time_s, revision = time_s[order], self.revision[order]
        parts = Groups.of(
            np.cumsum(np.append(0, (np.diff(time_s) != 0) | (np.diff(revision) != 0)))
        )
        time_s, revision = time_s[parts.first], revision[parts.first]
        stands, columns = np.zeros(len(time_s), bool), {}
        for name, column in self.readings.columns.items():
            as_stored = column[order].astype(_precision_of(name, precision))
            values = np.fmax.reduceat(as_stored, parts.first).astype(float)
            given = np.flatnonzero(~np.isnan(values))
            values[given[:-1][np.diff(time_s[given]) == 0]] = np.nan
            stands |= ~np.isnan(values)
            columns[name] = values
        stands[Groups.of(time_s).last] = True
        return Records(Readings(time_s, columns), revision).take(stands)


@lru_cache(maxsize=256)
def _row_type(header: bytes) -> np.dtype[np.void]:
    version, precision, *names = header.decode().split()
    if version not in (_FORMAT, _FORMAT_WITH_PARTS, _FORMAT_WITH_COUNTERS):
        raise PropwatchError(f"the stored data has format {version}: upgrade propwatch to read it")
    columns = [(name, f"<{_precision_of(name, precision)}") for name in names]
    return np.dtype([("time_s", "<i8"), ("revision", "<i8"), *columns])


def pack(records: Records, piece_s: int, precision: Precision) -> Iterator[tuple[int, bytes]]:
    """The number and the bytes of each piece of so many seconds. The times must be in order."""
    time_s = records.readings.time_s
    if len(time_s) == 0:
        return
    header, rows = _as_rows(records, precision)
    is_plain = header.startswith(_FORMAT.encode())
    with_parts = _FORMAT_WITH_PARTS.encode() + header[len(_FORMAT) :] if is_plain else header
    shared = set((time_s[1:][time_s[1:] == time_s[:-1]] // piece_s).tolist())
    body, first = rows.view(np.uint8).data, Groups.by_step(time_s, piece_s).first
    edges = pairwise([*(first * rows.itemsize).tolist(), len(body)])
    for number, (start, end) in zip((time_s[first] // piece_s).tolist(), edges, strict=True):
        yield number, b"".join((with_parts if number in shared else header, body[start:end]))


def pack_whole(records: Records, precision: Precision) -> bytes:
    """As one piece. No two rows may share a time."""
    header, rows = _as_rows(records, precision)
    return header + rows.tobytes()


def _as_rows(records: Records, precision: Precision) -> tuple[bytes, NDArray[np.void]]:
    columns = records.readings.columns
    version = _FORMAT if columns.keys().isdisjoint(COUNTER_COLUMNS) else _FORMAT_WITH_COUNTERS
    header = " ".join([version, precision, *sorted(columns)]).encode() + b"\n"
    rows = np.empty(len(records.revision), _row_type(header))
    rows["time_s"], rows["revision"] = records.readings.time_s, records.revision
    for name, column in columns.items():
        rows[name] = column
    return header, rows


def unpack(pieces: Iterable[bytes | None]) -> Records:
    """One table from packed pieces; those that are missing or empty add nothing."""
    parts = []
    for header, alike in groupby(filter(None, pieces), key=_header):
        rows = np.frombuffer(
            b"".join(memoryview(p)[len(header) :] for p in alike), _row_type(header)
        )
        columns = {name: rows[name].astype(float) for name in (rows.dtype.names or ())[2:]}
        parts.append(Records(Readings(rows["time_s"].copy(), columns), rows["revision"]))
    return Records.concatenate(parts)


def _header(piece: bytes) -> bytes:
    return piece[: piece.index(b"\n") + 1]
