"""Where an export is taken from: a running server, Kafka's topics, or the SQLite file."""

import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from propwatch.errors import PropwatchError
from propwatch.export.files import File, ship_files
from propwatch.gateway.database import FILE_NAME, SCHEMA_VERSION
from propwatch.live.ship import Ship
from propwatch.live.storage import Readable, StagedState, StorageError
from propwatch.settings import Settings

_WORKERS_STORE_WITHIN_S = 8


@dataclass(frozen=True)
class Source:
    name: str
    vessels: Sequence[str]
    files: Callable[[str], Iterator[File]]
    """Of one ship, read as they are asked for."""
    is_behind: bool = False
    """Some of what was sent has yet to be stored by the workers."""


def choose_source(settings: Settings) -> Literal["kafka", "server", "file"]:
    """As `send` chooses, but a data folder that is named, or has the file, precedes the default
    address."""
    given = settings.model_fields_set
    if settings.kafka:
        return "kafka"
    has_folder = "data_dir" in given or (settings.data_dir / FILE_NAME).exists()
    return "file" if has_folder and "url" not in given else "server"


def stored_source(name: str, storage: Readable, vessels: Sequence[str]) -> Source:
    def is_removed(vessel: str) -> bool:
        try:
            return Ship.load(vessel, StagedState(storage, vessel), "").pending.is_removed
        except Exception:  # it will fail again, and be reported, when her turn comes
            return False

    standing = [vessel for vessel in vessels if not is_removed(vessel)]
    return Source(name, standing, lambda vessel: ship_files(StagedState(storage, vessel)))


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


async def kafka_source(settings: Settings) -> Source:
    """It creates no topic, and writes to none."""
    from propwatch.stream.progress import open_progress
    from propwatch.stream.replica import open_replica
    from propwatch.stream.topics import Topics, existing_topics, open_admin

    topics, name = Topics(settings.kafka_prefix), f"Kafka at {', '.join(settings.kafka)}"
    async with open_admin(settings) as admin:
        existing = await existing_topics(admin, topics)
    if missing := {topics.events, topics.state} - existing.keys():
        raise PropwatchError(f"{name} has no topic {min(missing)}: check PROPWATCH_KAFKA_PREFIX.")
    partitions = existing[topics.events].partitions
    async with open_progress(settings, partitions) as progress:
        ends = await progress.ends()
        is_stored = await progress.reaches(ends, time.monotonic() + _WORKERS_STORE_WITHIN_S)
    async with open_replica(settings, partitions) as replica:
        await replica.refresh()
    return replace(stored_source(name, replica, list(replica.versions)), is_behind=not is_stored)
