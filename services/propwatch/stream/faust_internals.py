"""Everything that touches faust's private parts. They are why its version is pinned exactly.

The restart race (faust-streaming issue 596): after recovering a table, faust resumes the source
partitions, then seeks to their committed offsets, then clears its queues. Whatever is fetched in
between is processed twice, or never. Likewise a fetch that was waiting through a rebalance can end
just after a seek: its records are thrown away, and faust then commits past the hole.

faust spends a quarter of a millisecond on each message that it passes on, which is more than the
usual one costs to store. So all the events of one fetch go through it as one message, and so do
the records of each partition of the changelog.
"""

import asyncio
import logging
import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self, cast

import faust
from aiokafka import ConsumerRecord
from faust.stores.rocksdb import Store as RocksStore
from faust.transport.consumer import RecordMap
from faust.transport.drivers import aiokafka
from faust.types import TP, EventT, Message
from faust.types.transports import TransportT

# The broker gathers small messages for this long. It is added to an alert's delay.
_FETCH_WAIT_MS, _FETCH_BYTES = 400, 200_000


class _ConsumerThread(aiokafka.AIOKafkaConsumerThread):
    logger = logging.getLogger("faust.consumer")

    async def on_start(self) -> None:
        """Note each heartbeat that the broker accepts."""
        await super().on_start()
        client: Any = self._consumer
        client._fetcher._fetch_max_wait_ms = _FETCH_WAIT_MS
        client._fetcher._fetch_min_bytes = _FETCH_BYTES
        # A consumer that has left its group for not polling rejoins at its next poll, which faust
        # makes only after it has rejoined. So it never leaves; a stalled worker ends itself.
        client._subscription._fetch_count += 1
        send_heartbeat = client._coordinator._do_heartbeat

        async def noted_heartbeat() -> bool:
            sent_s, accepted = time.time(), bool(await send_heartbeat())
            if accepted:
                cast(App, self.app).in_group_at_s = sent_s
            return accepted

        client._coordinator._do_heartbeat = noted_heartbeat

    def verify_event_path(self, now: float, tp: TP) -> None:
        """It would report the agent as idle, since that does not use a stream."""


class _Consumer(aiokafka.Consumer):
    logger = logging.getLogger("faust.consumer")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.fetched: deque[tuple[TP, int]] = deque()
        self._held_back: set[TP] = set()
        self._position_lock = asyncio.Lock()
        super().__init__(*args, **kwargs)

    def _new_consumer_thread(self) -> _ConsumerThread:
        return _ConsumerThread(self, loop=self.loop, beacon=self.beacon)

    def resume_partitions(self, tps: Iterable[TP]) -> None:
        """Hold source partitions back until `resume_flow`, which follows the seek."""
        given = set(tps)
        sources = {tp for tp in given if not self._is_changelog_tp(tp)}
        self._held_back |= sources
        super().resume_partitions(given - sources)

    def resume_flow(self) -> None:
        held, self._held_back = self._held_back, set()
        super().resume_partitions(held & self.assignment())
        super().resume_flow()

    def pause_partitions(self, tps: Iterable[TP]) -> None:
        given = set(tps)
        self._held_back -= given
        self._buffered_partitions -= given  # or an emptied queue would resume them
        super().pause_partitions(given)

    def on_buffer_full(self, tp: TP) -> None:
        if tp not in self._paused_partitions:
            super().on_buffer_full(tp)

    async def _getmany(self, active_partitions: set[TP] | None, timeout: float) -> RecordMap:
        async with self._position_lock:
            if not active_partitions:
                return {}
            # A copy: to aiokafka, a set that is emptied during the fetch means every partition.
            records = await super()._getmany(set(active_partitions), timeout)
            app = cast(App, self.app)
            app.fetched_at = time.monotonic()
            changes = {tp: own for tp, own in records.items() if own and self._is_changelog_tp(tp)}
            if changes:
                app.recovered_at = app.fetched_at
            if events := [r for tp, own in records.items() if tp not in changes for r in own]:
                last = TP(events[-1].topic, events[-1].partition)
                self.fetched.append((last, events[-1].offset))
                changes[last] = events
            return {tp: [_as_one(own)] for tp, own in changes.items()}

    def _filter_committable_offsets(self, tps: Iterable[TP]) -> dict[TP, int]:
        app = cast(App, self.app)
        stored = app.stored_until()
        offsets = {tp: stored[tp.partition] for tp in app.started_from if tp.partition in stored}
        return {tp: offset for tp, offset in offsets.items() if self._should_commit(tp, offset)}

    async def _add_gap(self, tp: TP, offset_from: int, offset_to: int) -> None:
        """faust notes these for its own count of what may be committed."""

    async def seek_to_committed(self) -> Mapping[TP, int]:
        async with self._position_lock:
            committed = await super().seek_to_committed()
            unread = [tp for tp in committed if not committed[tp] and not self._is_changelog_tp(tp)]
            if unread:  # aiokafka leaves these wherever a discarded fetch took them
                await self._thread.seek_to_beginning(*unread)
            self.fetched.clear()
            cast(App, self.app).started_from = {
                TP(*tp): offset or 0
                for tp, offset in committed.items()
                if not self._is_changelog_tp(tp)
            }
            return committed

    async def seek_wait(self, partitions: Mapping[TP, int]) -> None:
        async with self._position_lock:
            await super().seek_wait(partitions)


class _Transport(aiokafka.Transport):
    Consumer = _Consumer


class App(faust.App):
    """faust, without the restart race."""

    logger = logging.getLogger("faust.app")
    in_group_at_s = 0.0
    """When the last accepted heartbeat was sent, by the wall clock, which goes on while a machine
    sleeps. An assignment proves nothing: the worker may have been frozen since it was made."""
    fetched_at = recovered_at = 0.0
    """When a fetch last ended, and when one last brought some of the changelog. Monotonic."""
    started_from: Mapping[TP, int] = {}
    """The committed offsets of the source's partitions when they were assigned."""
    stored_until: Callable[[], Mapping[int, int]] = dict
    """Gives the offsets to commit, by partition."""

    def _new_transport(self) -> TransportT:
        return _Transport(self.conf.broker_consumer, self)

    def is_next(self, message: Message) -> bool:
        """Whether this is the next message that was fetched. Call once for each message."""
        fetched = cast(_Consumer, self.consumer).fetched
        return bool(fetched) and fetched.popleft() == (message.tp, message.offset)

    @property
    def surely_in_group(self) -> bool:
        """Whether it is too soon for the broker to have given this worker's partitions away."""
        return abs(time.time() - self.in_group_at_s) < self.conf.broker_session_timeout / 2

    @property
    def recovery_is_pending(self) -> bool:
        """Whether another rebalance has overtaken the recovery that is just ending."""
        return bool(cast(Any, self.tables).recovery.signal_recovery_start.is_set())

    @property
    def crash_error(self) -> BaseException | None:
        return self._crash_reason


class Table(faust.Table[bytes, bytes]):
    """Bytes by partition. A plain table looks in the partition of the agent's current event."""

    def read(self, partition: int, key: bytes) -> bytes | None:
        """From any thread."""
        return cast("bytes | None", self._values_in(partition).get(key))

    def keys_in(self, partition: int) -> list[bytes]:
        store: Any = self.data
        if isinstance(store, RocksStore):
            return list(self._values_in(partition).keys())
        return [key for key, own in store._key_partition.items() if own == partition]

    def apply(
        self, partition: int, changes: Iterable[tuple[bytes, bytes | None]], last_offset: int
    ) -> None:
        """Take changes that are in the changelog, up to this offset."""
        tp = TP(self.changelog_topic_name, partition)
        events = [_Change(tp, partition, last_offset, key, value) for key, value in changes]
        super().apply_changelog_batch(cast(Any, events))

    def apply_changelog_batch(self, batch: Iterable[EventT[Any]]) -> None:
        for message in (event.message for event in batch):
            changes = ((record.key, record.value) for record in records_in(message))
            self.apply(message.partition, changes, message.offset)

    def _values_in(self, partition: int) -> Any:
        store: Any = self.data
        return store._dbs[partition] if isinstance(store, RocksStore) else store


class _Change(NamedTuple):
    """As much of an event and its message as a store looks at."""

    tp: TP
    partition: int
    offset: int
    key: bytes
    value: bytes | None

    @property
    def message(self) -> Self:
        return self


def _as_one(records: Sequence[ConsumerRecord]) -> ConsumerRecord:
    return replace(records[-1], key=b"", value=b"", headers=[("records", records)])


def records_in(message: Message) -> Sequence[ConsumerRecord]:
    [(_, records)] = cast(Any, message.headers)
    return cast("Sequence[ConsumerRecord]", records)
