"""The numbered pieces of the ships' state, such as an hour of samples: nearly all of its bulk.

They have a topic of their own, and are read from it by offset when they are needed. The faust
table holds only where each one is. So a handover reads no history, however much there is.

`<vessel>/<kind>@<page>` in the table lists the offsets of 1,024 pieces `<vessel>/<kind>/<number>`.
"""

import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from threading import Lock

import numpy as np

from propwatch.live.storage import StorageError
from propwatch.stream.reader import Reader
from propwatch_models.units import Ints

_PIECES_A_PAGE = 1024
_MOST_COPIES = 2_000_000  # about 8 GB, and three days of 20,000 ships
_MOST_TEMPORARY_COPIES = 20_000  # a temporary folder may be in memory


def place_of(key: str) -> tuple[str, int] | None:
    """The key of a piece's page, and its place there. None for any other key."""
    kind, _, number = key.rpartition("/")
    if kind.find("/") <= 0:
        return None
    page, place = divmod(int(number), _PIECES_A_PAGE)
    return f"{kind}@{page}", place


def pieces_on(page_key: str, page: bytes | None) -> list[str]:
    """The keys of the pieces that a page lists. None, if this is not the key of a page."""
    kind, is_page, number = page_key.partition("@")
    places = np.flatnonzero(_offsets(page) >= 0).tolist() if is_page else []
    return [f"{kind}/{int(number) * _PIECES_A_PAGE + place}" for place in places]


def offset_in(page: bytes | None, place: int) -> int | None:
    offset = int(_offsets(page)[place])
    return offset if offset >= 0 else None


def page_with(page: bytes | None, offsets: Mapping[int, int]) -> bytes:
    """`offsets` are by their places."""
    updated = _offsets(page).copy()
    updated[list(offsets)] = list(offsets.values())
    return zlib.compress(np.diff(updated, prepend=0).astype("<i8").tobytes(), 1)


@lru_cache(maxsize=256)
def _offsets(page: bytes | None) -> Ints:
    if page is None:
        return np.full(_PIECES_A_PAGE, -1)
    return np.frombuffer(zlib.decompress(page), "<i8").cumsum()


class Pieces:
    """Reads pieces, and keeps copies of the latest on the disk. It may be used from any thread."""

    def __init__(self, reader: Reader, folder: Path | None = None) -> None:
        """With no `folder`, the copies are in a temporary file."""
        self._reader, self._lock, path = reader, Lock(), folder and folder / "pieces.sqlite"
        self._most_copies = _MOST_COPIES if folder else _MOST_TEMPORARY_COPIES
        if path:
            path.unlink(missing_ok=True)  # so it need not be durable
        self._copies = sqlite3.connect(path or "", check_same_thread=False)
        self._copies.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE;"
            "CREATE TABLE piece (key BLOB UNIQUE, offset INTEGER, value BLOB)"
        )

    def read(self, partition: int, key: bytes, offset: int) -> bytes:
        with self._using_copies():
            query = "SELECT value FROM piece WHERE key = ? AND offset = ?"
            copy = self._copies.execute(query, (key, offset)).fetchone()
        return bytes(copy[0]) if copy else self._fetch(partition, key, offset)

    def keep(self, pieces: Iterable[tuple[bytes, int, bytes]], *, replace: bool = True) -> None:
        """Each is a key, an offset and a value."""
        insert = f"INSERT OR {'REPLACE' if replace else 'IGNORE'} INTO piece VALUES (?, ?, ?)"
        with self._using_copies(), self._copies:
            self._copies.executemany(insert, pieces)
            oldest = "DELETE FROM piece WHERE rowid <= (SELECT max(rowid) FROM piece) - ?"
            self._copies.execute(oldest, (self._most_copies,))

    def drop(self, keys: Iterable[bytes]) -> None:
        with self._using_copies(), self._copies:
            self._copies.executemany("DELETE FROM piece WHERE key = ?", zip(keys))

    @contextmanager
    def _using_copies(self) -> Iterator[None]:
        try:
            with self._lock:
                yield
        except sqlite3.Error as error:
            raise StorageError(f"the data folder cannot be used ({error}).") from error

    def _fetch(self, partition: int, key: bytes, offset: int) -> bytes:
        """It may lie further on: a worker can be killed after writing it, but before its page."""
        from_offset = offset
        while records := self._reader.records(partition, from_offset).result():
            kept = [record for record in records if record.value]  # or its ship was removed
            self.keep(((r.key, r.offset, r.value) for r in reversed(kept)), replace=False)
            for record in kept:
                if record.key == key:
                    self.keep([(key, offset, record.value)])
                    return bytes(record.value)
            from_offset = records[-1].offset + 1
        raise StorageError(
            f"{key.decode()} is missing from the pieces topic, which must never lose records. "
            "Restore it, or start afresh with another PROPWATCH_KAFKA_PREFIX and send all again."
        )
