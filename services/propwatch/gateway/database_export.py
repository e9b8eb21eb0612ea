"""An export from the SQLite file, which is left as it is, whether or not a server runs on it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from propwatch.errors import PropwatchError
from propwatch.export.files import File, ship_files
from propwatch.export.sources import Source, stored_source
from propwatch.gateway.database import FILE_NAME, SCHEMA_VERSION
from propwatch.live.storage import StagedState, StorageError


@dataclass(frozen=True)
class _Snapshot:
    connection: sqlite3.Connection

    def read(self, vessel: str, key: str) -> bytes | None:
        row = self.connection.execute("SELECT value FROM state WHERE key = ?", (key,)).fetchone()
        return row[0] if row else None


def file_source(folder: Path) -> Source:
    path = (folder / FILE_NAME).resolve()
    if not path.is_file():
        raise PropwatchError(
            f"{path} does not exist. Set PROPWATCH_DATA_DIR to the data folder of 'propwatch "
            "serve', give a running server with --url, or set PROPWATCH_KAFKA."
        )

    def files(vessel: str) -> Iterator[File]:
        """A snapshot for each ship, since a long one would make a running server's log grow."""
        with _snapshot(path) as snapshot:
            yield from ship_files(StagedState(snapshot, vessel))

    with _snapshot(path) as snapshot:
        vessels = [vessel for (vessel,) in snapshot.connection.execute("SELECT id FROM vessel")]
        return replace(stored_source(f"the file {path}", snapshot, vessels), files=files)


@contextmanager
def _snapshot(path: Path) -> Iterator[_Snapshot]:
    """With no server on it, it is opened as immutable, or SQLite would add files beside it."""
    is_alone, before_ns = not Path(f"{path}-wal").exists(), path.stat().st_mtime_ns
    address = f"{path.as_uri()}?{'immutable=1' if is_alone else 'mode=ro'}"
    try:
        with closing(sqlite3.connect(address, uri=True, timeout=30)) as connection:
            connection.execute("BEGIN")
            [(version,)] = connection.execute("PRAGMA user_version")
            if version > SCHEMA_VERSION:
                raise StorageError(f"{path} is from a newer propwatch: upgrade to use it.")
            yield _Snapshot(connection)
    except sqlite3.Error as error:
        raise StorageError(f"{path} cannot be read ({error}).") from None
    if is_alone and path.stat().st_mtime_ns != before_ns:
        raise StorageError(f"a server started on {path} while it was being read. Export again.")
