"""Everything that touches faust's private parts. They are why its version is pinned exactly.

The restart race (faust-streaming issue 596): after recovering a table, faust resumes the source
partitions, then seeks to their committed offsets, then clears its queues. Whatever is fetched in
between is processed twice, or never. Likewise a fetch that was waiting through a rebalance can end
just after a seek: its records are thrown away, and faust then commits past the hole.
"""

import asyncio
import logging
import time
from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from typing import Any, cast

import faust
from faust.stores.rocksdb import Store as RocksStore
from faust.transport.consumer import RecordMap
from faust.transport.drivers import aiokafka
from faust.types import TP, Message, TableT
from faust.types.transports import TransportT

_FETCH_WAIT_MS = 300  # faust's 1,500 is added to an alert's delay by a broker that polls


class _ConsumerThread(aiokafka.AIOKafkaConsumerThread):
    logger = logging.getLogger("faust.consumer")

    async def on_start(self) -> None:
        """Note each heartbeat that the broker accepts."""
        await super().on_start()
        client: Any = self._consumer
        client._fetcher._fetch_max_wait_ms = _FETCH_WAIT_MS
        send_heartbeat = client._coordinator._do_heartbeat

        async def noted_heartbeat() -> bool:
            sent_s, accepted = time.time(), bool(await send_heartbeat())
            if accepted:
                cast(App, self.app).in_group_at_s = sent_s
            return accepted

        client._coordinator._do_heartbeat = noted_heartbeat


class _Consumer(aiokafka.Consumer):
    logger = logging.getLogger("faust.consumer")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.fetched: dict[TP, deque[int]] = defaultdict(deque)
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
            for tp, own in records.items():
                if not self._is_changelog_tp(tp):
                    self.fetched[tp].extend(record.offset for record in own)
            return records

    async def seek_to_committed(self) -> Mapping[TP, int]:
        async with self._position_lock:
            committed = await super().seek_to_committed()
            unread = [tp for tp in committed if not committed[tp] and not self._is_changelog_tp(tp)]
            if unread:  # aiokafka leaves these wherever a discarded fetch took them
                await self._thread.seek_to_beginning(*unread)
            self.fetched.clear()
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
    """By the wall clock, which goes on while a machine sleeps."""

    def _new_transport(self) -> TransportT:
        return _Transport(self.conf.broker_consumer, self)

    def is_next(self, message: Message) -> bool:
        """Whether this is the next message that was fetched. Call once for each message."""
        fetched = cast(_Consumer, self.consumer).fetched[message.tp]
        return bool(fetched) and fetched.popleft() == message.offset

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


def read(table: TableT[bytes, bytes], partition: int, key: bytes) -> bytes | None:
    """From any thread. A table itself looks in the partition of the agent's current event."""
    store: Any = table.data
    source = store._dbs[partition] if isinstance(store, RocksStore) else store
    return cast("bytes | None", source.get(key))
