"""State in one SQLite file."""

import asyncio
import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from propwatch.alerts.routes import RouteStatus
from propwatch.errors import PropwatchError
from propwatch.live.storage import StorageError, Writes

SCHEMA_VERSION = 1
FILE_NAME = "propwatch.sqlite"

_SET_ASIDE_KEPT = 10_000
_TRIAL_EVERY_S = 1
_TRIAL_KEY = "/trial"  # no vessel's key starts with a slash
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS vessel (id TEXT PRIMARY KEY);
CREATE TABLE IF NOT EXISTS state (key TEXT PRIMARY KEY, value BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS clock (id INTEGER PRIMARY KEY, revision INTEGER NOT NULL);
CREATE TABLE IF NOT EXISTS route (key TEXT PRIMARY KEY, status TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS set_aside (
    id INTEGER PRIMARY KEY,
    time TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    vessel TEXT NOT NULL,
    original BLOB NOT NULL,
    reason TEXT NOT NULL
);
INSERT OR IGNORE INTO clock VALUES (1, 0);
PRAGMA user_version = {SCHEMA_VERSION};
COMMIT;
"""

_Statement = tuple[str, Sequence[Sequence[Any]]]


class Database:
    """Each write is one transaction, and is on the disk when it returns."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        self._writing, self._reading = threading.Lock(), threading.Lock()
        self._failure: str | None = None
        self._failed_bytes = 0
        self._next_trial_at = 0.0
        with self._as_storage_errors():
            folder.mkdir(parents=True, exist_ok=True)
            self._writer = sqlite3.connect(self._path, timeout=30, check_same_thread=False)
            [(version,)] = self._writer.execute("PRAGMA user_version")
            if version > SCHEMA_VERSION:
                raise StorageError(f"{self._path} is from a newer propwatch: upgrade to use it.")
            self._writer.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")
            self._writer.executescript(_SCHEMA)
            self._reader = sqlite3.connect(self._path, timeout=30, check_same_thread=False)

    def close(self) -> None:
        with self._writing, self._reading:
            self._reader.close()
            self._writer.close()

    def vessels(self) -> Sequence[str]:
        return [vessel for (vessel,) in self._select("SELECT id FROM vessel ORDER BY id")]

    def read(self, vessel: str, key: str) -> bytes | None:
        rows = self._select("SELECT value FROM state WHERE key = ?", key)
        return rows[0][0] if rows else None

    async def confirm_ownership(self) -> None:
        """The lock on the data folder cannot be lost."""

    async def write(self, vessel: str, writes: Writes, *, may_wait: bool = False) -> None:
        await self._change(
            ("INSERT OR IGNORE INTO vessel VALUES (?)", [(vessel,)]),
            ("INSERT OR REPLACE INTO state VALUES (?, ?)", list(writes.items())),
        )

    async def erase(self, vessel: str, but: tuple[str, ...]) -> None:
        own = f"{vessel}/", f"{vessel}0"  # 0 follows the slash
        keys = self._select("SELECT key FROM state WHERE key >= ? AND key < ?", *own)
        await self._change(
            ("DELETE FROM state WHERE key = ?", [k for k in keys if not k[0].startswith(but)]),
            ("DELETE FROM set_aside WHERE vessel = ?", [(vessel,)]),
        )

    async def set_aside(self, vessel: str, original: bytes, reason: str) -> None:
        row = (vessel, original, reason)
        await self._change(
            ("INSERT INTO set_aside (vessel, original, reason) VALUES (?, ?, ?)", [row]),
            ("DELETE FROM set_aside WHERE id <= last_insert_rowid() - ?", [(_SET_ASIDE_KEPT,)]),
        )

    def route_status(self, key: str) -> RouteStatus | None:
        rows = self._select("SELECT status FROM route WHERE key = ?", key)
        return RouteStatus.model_validate_json(rows[0][0]) if rows else None

    async def save_route_status(self, key: str, status: RouteStatus) -> None:
        row = (key, status.model_dump_json())
        await self._change(("INSERT OR REPLACE INTO route VALUES (?, ?)", [row]))

    def latest_revision(self) -> int:
        return int(self._select("SELECT revision FROM clock")[0][0])

    async def save_revision(self, revision: int) -> None:
        await self._change(("UPDATE clock SET revision = max(revision, ?)", [(revision,)]))

    async def write_failure(self) -> str | None:
        """Why writes fail, if they do. It tries one, so it needs no traffic to notice a change.

        The trial is as large as any write that failed: a full disk may still take small ones.
        """
        if time.monotonic() >= self._next_trial_at:
            self._next_trial_at = time.monotonic() + _TRIAL_EVERY_S
            row = (_TRIAL_KEY, self._failed_bytes)
            with suppress(StorageError):
                await self._change(("INSERT OR REPLACE INTO state VALUES (?, zeroblob(?))", [row]))
                await self._change(("DELETE FROM state WHERE key = ?", [(_TRIAL_KEY,)]))
                self._failure, self._failed_bytes = None, 0
        return self._failure

    def _select(self, query: str, *values: str) -> list[Any]:
        with self._reading, self._as_storage_errors():
            return self._reader.execute(query, values).fetchall()

    async def _change(self, *statements: _Statement) -> None:
        def transact() -> None:
            with self._writing, self._as_storage_errors(), self._writer:
                for statement, rows in statements:
                    self._writer.executemany(statement, rows)

        try:
            await asyncio.to_thread(transact)
        except StorageError as error:
            values = (value for _, rows in statements for row in rows for value in row)
            size_bytes = sum(len(value) for value in values if isinstance(value, bytes))
            self._failed_bytes = max(self._failed_bytes, size_bytes)
            self._failure = f"The data folder cannot be written ({error.__cause__})"
            raise

    @contextmanager
    def _as_storage_errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise StorageError(
                f"{self._path} cannot be used ({error}). Check PROPWATCH_DATA_DIR, its "
                "permissions and the free space."
            ) from error


def check_no_ships_are_stranded(folder: Path) -> None:
    """With Kafka, the ships that `serve` has stored by itself would never be read again."""
    path, count = (folder / FILE_NAME).absolute(), 0
    with (
        suppress(sqlite3.Error),  # there is no file, or it is not one that `serve` could open
        closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as database,
    ):
        holding_data = "SELECT count(*) FROM vessel JOIN state ON key = vessel.id || '/index'"
        [(count,)] = database.execute(holding_data)  # a removed ship has no index
    if count:
        raise PropwatchError(
            f"PROPWATCH_KAFKA is set, but {path} holds {count:,} ship{'s' * (count > 1)} that the "
            "workers would never see. To move them, run 'propwatch export FOLDER' without "
            "PROPWATCH_KAFKA and 'propwatch send FOLDER' with it, and give 'serve' another "
            "PROPWATCH_DATA_DIR. To go on without Kafka, unset PROPWATCH_KAFKA."
        )
