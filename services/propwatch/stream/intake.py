"""Takes the messages of the events topic to their ships, so that news never waits for history.

Each ship's messages are handled as they come, apart from the others'. When the worker falls behind,
old samples are passed over, and read again from the topic in their turn. The committed offset
stays before the first message that is not stored, so a crash loses nothing.
"""

import asyncio
import re
import time
from collections import defaultdict, deque
from collections.abc import Callable, Coroutine, Sequence
from dataclasses import dataclass, field
from typing import Any

from aiokafka import ConsumerRecord

from propwatch.errors import PropwatchError
from propwatch.live.commands import Message
from propwatch.live.messages import from_message
from propwatch.live.ships import Ships
from propwatch.live.storage import StorageError
from propwatch.stream.reader import Reader
from propwatch.stream.storage import LARGEST_ACCEPTED, TableStorage
from propwatch.stream.writer import Record
from propwatch_models.units import HOUR_S

_BEHIND_BYTES = 500_000
_NEWS_WITHIN_S = 3 * HOUR_S
_BACKLOG_BYTES_AT_ONCE = 8_000_000
_MOST_BYTES_IN_HAND, _MOST_PASSED_OVER = 16_000_000, 2_000_000
_DECODED_ON_THE_SPOT_BYTES = 20_000

_TELEMETRY = re.compile(rb'"type"\s*:\s*"telemetry"')
_TIMES = re.compile(rb'"time_s"\s*:\s*\[([^\]]*)')


@dataclass
class _Partition:
    next_offset: int | None = None
    unstored: dict[int, None] = field(default_factory=dict)
    """Offsets, in order."""
    passed_over: deque[tuple[int, str]] = field(default_factory=deque)
    """Their offsets and keys."""
    progress_at: float = 0


class Intake:
    """For as long as the worker keeps the same partitions."""

    def __init__(
        self,
        ships: Ships,
        storage: TableStorage,
        events: Reader,
        fail: Callable[[BaseException], None],
    ) -> None:
        self._ships, self._storage, self._events, self._fail = ships, storage, events, fail
        self.partitions = {number: _Partition() for number in storage.owned_partitions}
        self._in_hand: dict[bytes | None, list[ConsumerRecord]] = {}
        self._bytes_in_hand = 0
        self._tasks: set[asyncio.Task[None]] = set()
        self._stopped = self._reading_backlog = False

    @property
    def is_full(self) -> bool:
        passed_over = sum(len(partition.passed_over) for partition in self.partitions.values())
        is_full = self._bytes_in_hand > _MOST_BYTES_IN_HAND or passed_over > _MOST_PASSED_OVER
        return is_full and not self._stopped

    @property
    def stalled_for_s(self) -> float:
        """The longest that a partition's messages have waited with none being stored."""
        now = time.monotonic()
        waits_s = (now - own.progress_at for own in self.partitions.values() if own.unstored)
        return max([self._ships.unwatched_for_s, *waits_s])

    def stored_until(self) -> dict[int, int]:
        """By partition, the offset before which every message is stored."""
        return {
            number: next(iter(partition.unstored), partition.next_offset)
            for number, partition in self.partitions.items()
            if partition.next_offset is not None
        }

    def add(self, records: Sequence[ConsumerRecord]) -> None:
        """The next messages, in order within each partition."""
        if self._stopped:
            return
        news_from_s = time.time() - _NEWS_WITHIN_S
        for record in records:
            partition = self.partitions[record.partition]
            partition.next_offset = record.offset + 1
            if not partition.unstored:
                partition.progress_at = time.monotonic()
            partition.unstored[record.offset] = None
            behind = partition.passed_over or self._bytes_in_hand + _size(record) > _BEHIND_BYTES
            if behind and _samples_end_s(record.value or b"") < news_from_s:
                self._pass_over(record)
                continue
            self._bytes_in_hand += _size(record)
            if record.key in self._in_hand:
                self._storage.hurry(record.partition)  # it may be the ship's last that waits
            else:
                self.start(self._take_in_hand(record.key))
            self._in_hand.setdefault(record.key, []).append(record)

    def start(self, work: Coroutine[Any, Any, None]) -> None:
        """Work that ends at a handover, and whose failure ends the worker."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._ended)

    def stop(self) -> None:
        self._stopped = True
        for task in self._tasks:
            task.cancel()

    def _ended(self, task: asyncio.Task[None]) -> None:
        self._tasks.discard(task)
        error = None if task.cancelled() else task.exception()
        if error and not self._stopped:  # never the messages' fault: they must come again
            self._fail(error)

    def _pass_over(self, record: ConsumerRecord) -> None:
        self.partitions[record.partition].passed_over.append((record.offset, _key(record)))
        self._ships.expect(_key(record), 1)
        if not self._reading_backlog:
            self._reading_backlog = True
            self.start(self._take_backlog())

    async def _take_in_hand(self, key: bytes | None) -> None:
        while records := self._in_hand[key]:
            self._in_hand[key] = []
            await self._store(records, is_backlog=False)
            self._bytes_in_hand -= sum(map(_size, records))
        del self._in_hand[key]

    async def _take_backlog(self) -> None:
        while behind := [(n, own) for n, own in self.partitions.items() if own.passed_over]:
            for number, partition in behind:
                records = await self._read_again(number, partition.passed_over)
                await self._store(records, is_backlog=True)
                for _, waiting_its_turn in behind:
                    if waiting_its_turn.passed_over:
                        waiting_its_turn.progress_at = time.monotonic()
                for _ in records:
                    self._ships.expect(partition.passed_over.popleft()[1], -1)
        self._reading_backlog = False

    async def _read_again(
        self, partition: int, passed_over: deque[tuple[int, str]]
    ) -> list[ConsumerRecord]:
        """The first of them, up to a size."""
        records: list[ConsumerRecord] = []
        fetched: dict[int, ConsumerRecord] = {}
        size = 0
        while len(records) < len(passed_over) and size < _BACKLOG_BYTES_AT_ONCE:
            offset, _ = passed_over[len(records)]
            if offset not in fetched:
                reading = asyncio.wrap_future(self._events.records(partition, offset))
                fetched = {record.offset: record for record in await reading}
            if offset not in fetched:
                raise StorageError(f"Kafka has dropped message {offset} before it was stored.")
            records.append(fetched[offset])
            size += _size(records[-1])
        return records

    async def _store(self, records: Sequence[ConsumerRecord], *, is_backlog: bool) -> None:
        decoding = map(_decode, records)
        on_the_spot = sum(map(_size, records)) <= _DECODED_ON_THE_SPOT_BYTES
        decoded = list(decoding) if on_the_spot else await asyncio.to_thread(list, decoding)
        by_vessel: dict[str, list[tuple[Message, ConsumerRecord]]] = defaultdict(list)
        for record, event in zip(records, decoded, strict=True):
            if isinstance(event, str):
                await self._reject(_key(record), record, event)
                self._done([record])
            elif (partition := self._storage.partition(event.vessel)) != record.partition:
                moved = Record(event.vessel.encode(), record.value)
                await self._storage.writer.publish(record.topic, partition, [moved])
                self._done([record])
            else:
                by_vessel[event.vessel].append((event, record))
        ingests = [self._ingest(vessel, own, is_backlog) for vessel, own in by_vessel.items()]
        await (ingests[0] if len(ingests) == 1 else asyncio.gather(*ingests))

    async def _ingest(
        self, vessel: str, own: Sequence[tuple[Message, ConsumerRecord]], is_backlog: bool
    ) -> None:
        events, records = zip(*own, strict=True)
        if not is_backlog and self._ships.must_follow_backlog(vessel, events):
            for record in records:
                self._pass_over(record)
            return
        refused = await self._ships.ingest(vessel, events, is_backlog=is_backlog)
        for index, reason in refused.items():
            await self._reject(vessel, records[index], reason)
        self._done(records)

    async def _reject(self, vessel: str, record: ConsumerRecord, reason: str) -> None:
        where = f"partition {record.partition}, offset {record.offset}"
        await self._ships.set_aside(vessel, record.value or b"", f"{reason} ({where})")

    def _done(self, records: Sequence[ConsumerRecord]) -> None:
        for record in records:
            partition = self.partitions[record.partition]
            del partition.unstored[record.offset]
            partition.progress_at = time.monotonic()


def _key(record: ConsumerRecord) -> str:
    return str((record.key or b"")[:100].decode(errors="replace"))


def _size(record: ConsumerRecord) -> int:
    return len(record.value or b"")


def _samples_end_s(message: bytes) -> float:
    """The later of the first and the last sample's time, by a glance. Infinite for other events.

    It only decides the order of the work, so it need not be sure.
    """
    times = _TELEMETRY.search(message) and _TIMES.search(message)
    try:
        ends = (times[1].partition(b",")[0], times[1].rpartition(b",")[2]) if times else ()
        return max(map(int, ends))
    except ValueError:
        return float("inf")


def _decode(record: ConsumerRecord) -> Message | str:
    """The event, or the reason that the message is not one."""
    if _size(record) > LARGEST_ACCEPTED:
        return f"a message may have {LARGEST_ACCEPTED:,} bytes at most: send fewer rows in each"
    try:
        return from_message(record.value or b"")
    except PropwatchError as error:
        return str(error)
