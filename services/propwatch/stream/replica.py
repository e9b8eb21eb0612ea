"""A copy of the workers' state, which `serve` reads from their topics and never writes.

So its pages need no worker's address, and still open while the workers are stopped. The copy is
made when it is first asked for: a `serve` that only takes data in pays nothing for it.
"""

import asyncio
import sqlite3
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from threading import Lock

from aiokafka import AIOKafkaConsumer, ConsumerRecord, TopicPartition

from propwatch.live.storage import StorageError
from propwatch.settings import Settings
from propwatch.stream.pieces import Pieces, offset_in, place_of
from propwatch.stream.reader import Reader
from propwatch.stream.topics import Topics, kafka_errors, open_consumer, partition_of

_DELETIONS_LAST_S = 12 * 3600
"""Kafka forgets a deletion after a day, so a copy that was last used long ago is made again."""


class Replica:
    def __init__(self, settings: Settings, partitions: int, changelog: AIOKafkaConsumer) -> None:
        self._settings, self._changelog = settings, changelog
        self._topics, self._partitions = Topics(settings.kafka_prefix), partitions
        self._pieces = Pieces(
            Reader(settings, self._topics.pieces, partitions, 64_000, gives_up=True)
        )
        self._table = sqlite3.connect("", check_same_thread=False)  # a temporary file
        self._using_table = Lock()
        self._table.execute("CREATE TABLE state (key TEXT PRIMARY KEY, value BLOB NOT NULL)")
        self._reading, self._read_at = asyncio.Lock(), time.time()
        self._parts = [TopicPartition(self._topics.state, n) for n in range(partitions)]
        changelog.assign(self._parts)
        changelog.pause(*self._parts)
        self.versions: dict[str, int] = {}
        """For each vessel, a number that changes whenever her state does."""

    def read(self, vessel: str, key: str) -> bytes | None:
        place = place_of(key)
        offset = offset_in(self._value(place[0]), place[1]) if place else None
        if offset is None:
            return self._value(key)  # also a piece that the first release left in the table
        return self._pieces.read(partition_of(vessel, self._partitions), key.encode(), offset)

    async def refresh(self) -> None:
        """Read all that the workers have stored by now."""
        changelog = self._changelog
        async with self._reading:
            async with kafka_errors(self._settings):
                if time.time() > self._read_at + _DELETIONS_LAST_S:
                    await changelog.seek_to_beginning()
                    self._change([("DELETE FROM state", ())])
                    self.versions = {}
                self._read_at = time.time()
                ends = await changelog.end_offsets(self._parts)
            try:
                while await self._read_some(ends):
                    pass
            finally:  # a fetch left waiting would hold up the next request on its connection
                changelog.pause(*self._parts)

    async def _read_some(self, ends: dict[TopicPartition, int]) -> bool:
        changelog = self._changelog
        async with kafka_errors(self._settings):
            behind = [part for part, end in ends.items() if await changelog.position(part) < end]
            changelog.pause(*self._parts)
            changelog.resume(*behind)
            batches = await changelog.getmany(timeout_ms=100) if behind else {}
        for records in batches.values():  # with no wait, so that a cancelled request loses none
            self._apply(records)
        return bool(behind)

    def _apply(self, records: Sequence[ConsumerRecord]) -> None:
        latest = {record.key.decode(): record.value for record in records if record.key}
        self._change(
            [
                ("DELETE FROM state WHERE key = ?", (key,))
                if value is None
                else ("INSERT OR REPLACE INTO state VALUES (?, ?)", (key, value))
                for key, value in latest.items()
            ]
        )
        vessels = filter(None, (key.partition("/")[0] for key in latest))
        self.versions = self.versions | dict.fromkeys(vessels, records[-1].offset)

    def _change(self, statements: Sequence[tuple[str, tuple[object, ...]]]) -> None:
        try:
            with self._using_table, self._table:
                for statement, values in statements:
                    self._table.execute(statement, values)
        except sqlite3.Error as error:
            self._read_at = 0  # what was fetched is lost, so the next reading starts afresh
            raise StorageError(f"the temporary folder cannot be used ({error}).") from error

    def _value(self, key: str) -> bytes | None:
        with self._using_table:
            row = self._table.execute("SELECT value FROM state WHERE key = ?", (key,)).fetchone()
        return row[0] if row else None


@asynccontextmanager
async def open_replica(settings: Settings, partitions: int) -> AsyncIterator[Replica]:
    async with open_consumer(settings) as changelog:
        yield Replica(settings, partitions, changelog)
