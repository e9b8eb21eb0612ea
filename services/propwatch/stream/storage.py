"""State in a faust Table and the pieces topic, and the worker's other writes to Kafka."""

import asyncio
import json
import logging
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, takewhile

from propwatch.alerts.alert import Alert
from propwatch.alerts.outbox import Attempt
from propwatch.alerts.routes import RouteStatus
from propwatch.live.storage import StorageError, Writes
from propwatch.settings import Settings
from propwatch.stream.faust_internals import App, Table
from propwatch.stream.pieces import Pieces, offset_in, page_with, pieces_on, place_of
from propwatch.stream.topics import Topics, partition_of
from propwatch.stream.writer import Record, Writer

_log = logging.getLogger(__name__)

LARGEST_ACCEPTED = 900_000
_WRITES_WAIT_S = 2

# No vessel's key starts with a slash.
_FORMAT_KEY = "/vessels/{}"
"""In format 1 it lists the vessels. A worker of that format stops when it finds a number there."""
_FORMAT = 2
_VESSELS_KEY, _VESSELS_A_PAGE = "/vessels/{}/{}", 100
_PIECES_MOVED_KEY, _MOVED_AT_ONCE = "/pieces-moved/{}", 200

_Changes = Mapping[str, bytes | None]
"""None deletes the key."""


@dataclass
class _Partition:
    number: int
    vessels: dict[str, None]
    queued: list[tuple[str, _Changes, asyncio.Future[None]]] = field(default_factory=list)
    writing: asyncio.Task[None] | None = None
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    """The table must take writes in the changelog's order."""
    moving: asyncio.Lock = field(default_factory=asyncio.Lock)
    """Pieces that moved while their ship was being erased would be left behind."""


class TableStorage:
    """Writes go to the changelog first, and reach the table as they would in a recovery.

    Assigning to a table does it the other way round. A worker killed in between would keep a value
    that the changelog lacks, see no need to write it again, and lose it with its disk.
    """

    def __init__(self, app: App, table: Table, pieces: Pieces, settings: Settings) -> None:
        self._app, self._table, self._pieces, self._settings = app, table, pieces, settings
        self._topics = Topics(settings.kafka_prefix)
        self._partitions = app.conf.topic_partitions
        self._owned: dict[int, _Partition] = {}
        self._timer: asyncio.TimerHandle | None = None
        self.writer = Writer(app, settings)

    async def take_over(self) -> None:
        """Call when the table has been recovered."""
        self.writer = Writer(self._app, self._settings)
        assigned = self._app.assignor.assigned_actives()
        numbers = [number for topic, number in assigned if topic == self._topics.state]
        self._owned = {own.number: own for own in await asyncio.gather(*map(self._open, numbers))}

    def hand_over(self) -> None:
        self.writer.close()
        for partition in self._owned.values():
            if partition.writing:
                partition.writing.cancel()
        self._owned = {}

    async def move_pieces(self) -> None:
        """Format 1 kept the pieces in the table. Until they are moved, they are read there."""
        for partition in list(self._owned.values()):
            number, moved = partition.number, _PIECES_MOVED_KEY.format(partition.number)
            if self._read(number, moved):
                continue
            keys = await asyncio.to_thread(self._table.keys_in, number)
            pieces = [key.decode() for key in keys if place_of(key.decode())]
            for first in range(0, len(pieces), _MOVED_AT_ONCE):
                async with partition.moving, partition.lock:
                    values = {  # one that is on its page has been moved, or replaced
                        key: self._read(number, key)
                        if self._offset_of(number, key) is None
                        else None
                        for key in pieces[first : first + _MOVED_AT_ONCE]
                    }
                    await self._store(number, values)
            async with partition.lock:
                await self._store(number, {moved: b"1"})
            if pieces:
                _log.info("Moved partition %d's history to %s.", number, self._topics.pieces)

    @property
    def owned_partitions(self) -> list[int]:
        return sorted(self._owned)

    def vessels(self) -> Sequence[str]:
        return sorted(vessel for partition in self._owned.values() for vessel in partition.vessels)

    def partition(self, vessel: str) -> int:
        return partition_of(vessel, self._partitions)

    def read(self, vessel: str, key: str) -> bytes | None:
        partition = self.partition(vessel)
        in_table = self._read(partition, key)  # first, since it may be moved at any moment
        offset = self._offset_of(partition, key)
        return in_table if offset is None else self._pieces.read(partition, key.encode(), offset)

    async def confirm_ownership(self) -> None:
        await self.writer.confirm_ownership()

    async def write(self, vessel: str, writes: Writes, *, may_wait: bool = False) -> None:
        """Ships that write at the same time share their requests to Kafka."""
        await self._queue(vessel, writes, may_wait)

    async def erase(self, vessel: str, but: tuple[str, ...]) -> None:
        """The pieces go first, while their pages still say which there are."""
        partition, prefix = self._partition_of(vessel), f"{vessel}/".encode()
        async with partition.moving:
            number = partition.number
            listed = await asyncio.to_thread(self._table.keys_in, number)
            own = (key.decode() for key in listed if key.startswith(prefix))
            keys = [key for key in own if not key.startswith(but)]
            pieces = [piece.encode() for k in keys for piece in pieces_on(k, self._read(number, k))]
            await _publish(self.writer, self._topics.pieces, number, ((k, None) for k in pieces))
            self._pieces.drop(pieces)
            await self._queue(vessel, dict.fromkeys(keys), may_wait=False)

    def hurry(self, number: int) -> None:
        """Make this partition's writes now."""
        own = self._owned.get(number)
        if own and own.queued and not own.writing:
            own.writing = asyncio.create_task(self._write_queued(own))

    async def set_aside(self, vessel: str, original: bytes, reason: str) -> None:
        headers = {"reason": reason[:2000].encode(errors="replace")}
        if len(original) > LARGEST_ACCEPTED:
            headers["cut-from-bytes"] = b"%d" % len(original)
        key = vessel.encode(errors="replace") or None
        record = Record(key, original[:LARGEST_ACCEPTED], headers)
        await self.writer.publish(self._topics.rejected, 0, [record])

    def route_status(self, key: str) -> None:
        """Workers share the routes, and the one that saved it may have been another."""

    async def save_route_status(self, key: str, status: RouteStatus) -> None:
        record = Record(key.encode(), status.model_dump_json().encode())
        await self.writer.publish(self._topics.routes, 0, [record])

    async def _open(self, number: int) -> _Partition:
        stored = json.loads(self._read(number, _FORMAT_KEY.format(number)) or b"[]")
        if isinstance(stored, list):
            upgraded = {_FORMAT_KEY.format(number): b"%d" % _FORMAT}
            await self._store(number, _vessel_pages(number, stored, 0))
            await self._store(number, upgraded)
        elif stored > _FORMAT:
            raise StorageError("the state was stored by a newer propwatch: upgrade to read it.")
        pages = (self._read(number, _VESSELS_KEY.format(number, page)) for page in count())
        listed = (vessel for page in takewhile(bool, pages) for vessel in json.loads(page or b""))
        return _Partition(number, dict.fromkeys(listed))

    def _partition_of(self, vessel: str) -> _Partition:
        partition = self._owned.get(self.partition(vessel))
        if partition is None:
            raise StorageError(f"{vessel} has moved to another worker.")
        return partition

    async def _queue(self, vessel: str, writes: _Changes, may_wait: bool) -> None:
        partition, loop = self._partition_of(vessel), asyncio.get_running_loop()
        stored = loop.create_future()
        partition.queued.append((vessel, writes, stored))
        if may_wait:
            self._timer = self._timer or loop.call_later(_WRITES_WAIT_S, self._hurry_all)
        else:
            self.hurry(partition.number)
        await stored

    def _hurry_all(self) -> None:
        self._timer = None
        for number in self._owned:
            self.hurry(number)

    async def _write_queued(self, partition: _Partition) -> None:
        while partition.queued:
            queued, partition.queued = partition.queued, []
            new = dict.fromkeys(v for v, _, _ in queued if v not in partition.vessels)
            values: dict[str, bytes | None] = {}
            if new:
                listed = [*partition.vessels, *new]
                values |= _vessel_pages(partition.number, listed, len(partition.vessels))
            for _, writes, _ in queued:
                values |= writes
            failure = None
            try:
                async with partition.lock:
                    await self._store(partition.number, values)
                partition.vessels |= new
            except Exception as error:
                failure = StorageError(f"the state cannot be stored: {error}")
            for stored in (stored for _, _, stored in queued if not stored.done()):
                stored.set_exception(failure) if failure else stored.set_result(None)
        partition.writing = None

    async def _store(self, partition: int, values: _Changes) -> None:
        """In their order. A piece is stored when its page is, which stands where its last does."""
        writer = self.writer
        places = {key: place for key, value in values.items() if value and (place := place_of(key))}
        pieces = [(key.encode(), values[key] or b"") for key in places]
        offsets = await _publish(writer, self._topics.pieces, partition, pieces)
        on_pages: dict[str, dict[int, int]] = defaultdict(dict)
        for (page, on_page), offset in zip(places.values(), offsets, strict=True):
            on_pages[page][on_page] = offset
        changes: dict[str, bytes | None] = {}
        for key, value in values.items():
            name = places[key][0] if key in places else key
            changes.pop(name, None)
            changes[name] = value
        for page, placed in on_pages.items():
            changes[page] = page_with(self._read(partition, page), placed)
        changes |= {key: None for key in places if self._read(partition, key)}  # from format 1
        records = [(key.encode(), value) for key, value in changes.items()]
        if records:
            *_, last = await _publish(writer, self._topics.state, partition, records)
            await writer.confirm_ownership()
            self._table.apply(partition, records, last)
        if pieces:
            self._pieces.keep((k, at, v) for (k, v), at in zip(pieces, offsets, strict=True))

    def _offset_of(self, partition: int, key: str) -> int | None:
        """In the pieces topic."""
        place = place_of(key)
        return offset_in(self._read(partition, place[0]), place[1]) if place else None

    def _read(self, partition: int, key: str) -> bytes | None:
        try:
            return self._table.read(partition, key.encode())
        except Exception as error:  # RocksDB raises no type of its own
            raise StorageError(f"partition {partition} cannot be read: {error!r}") from error


async def _publish(
    writer: Writer, topic: str, partition: int, pairs: Iterable[tuple[bytes, bytes | None]]
) -> list[int]:
    records = [Record(key, value) for key, value in pairs]
    return await writer.publish(topic, partition, records) if records else []


def _vessel_pages(partition: int, vessels: Sequence[str], first_new: int) -> dict[str, bytes]:
    firsts = range(first_new - first_new % _VESSELS_A_PAGE, len(vessels), _VESSELS_A_PAGE)
    return {
        _VESSELS_KEY.format(partition, first // _VESSELS_A_PAGE): json.dumps(
            vessels[first : first + _VESSELS_A_PAGE]
        ).encode()
        for first in firsts
    }


class AlertsTopic:
    """Every alert goes here, as JSON, whatever the routes."""

    key = "kafka"
    label = "the alerts topic"

    def __init__(self, storage: TableStorage, topics: Topics) -> None:
        self._storage, self._topic = storage, topics.alerts

    def wants(self, alert: Alert) -> bool:
        return True

    def comes_first(self, alert: Alert) -> bool:
        return False

    async def deliver(self, alert: Alert, reached: Collection[str]) -> Attempt:
        record = Record(alert.vessel.encode(), alert.model_dump_json().encode())
        await self._storage.writer.publish(self._topic, 0, [record])
        return Attempt()
