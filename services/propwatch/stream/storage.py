"""State in a faust Table, and the worker's other writes to Kafka."""

import asyncio
import json
import logging
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import faust
from aiokafka.errors import KafkaError
from faust.exceptions import FaustError
from faust.types import Message, TableT

from propwatch.alerts.alert import Alert
from propwatch.alerts.outbox import Attempt
from propwatch.alerts.routes import RouteStatus
from propwatch.live import metrics
from propwatch.live.storage import StorageError, Writes
from propwatch.stream import faust_internals
from propwatch.stream.faust_internals import App
from propwatch.stream.topics import Topics, partition_of

_log = logging.getLogger(__name__)

LARGEST_ACCEPTED = 900_000
_VESSEL_LIST_KEY = b"/vessels/%d"  # no vessel's key starts with a slash


@dataclass(frozen=True)
class Record:
    key: bytes | None
    value: bytes
    headers: Mapping[str, bytes] = field(default_factory=dict)


class PartitionLost(StorageError):
    """Another worker may have it now, and will do whatever this one has not acknowledged."""


async def _confirm_membership(app: App) -> None:
    """A worker that was frozen or cut off must not write its old view over its successor's."""
    while not app.surely_in_group:
        if app.rebalancing:
            raise PartitionLost("this worker was out of touch with Kafka for too long.")
        await asyncio.sleep(0.1)


async def publish(app: App, topic: str, partition: int, records: Sequence[Record]) -> list[int]:
    """Send these in order, retrying until Kafka takes them, and return their offsets."""
    while True:
        await _confirm_membership(app)
        try:
            pending = [
                await app.producer.send(topic, r.key, r.value, partition, None, dict(r.headers))
                for r in records
            ]
            return [sent.offset for sent in await asyncio.gather(*pending)]
        except (KafkaError, FaustError) as error:
            metrics.FAILURES.labels("Kafka").inc()
            _log.warning("Kafka did not take a write to %s (%s). Trying again.", topic, error)
            await asyncio.sleep(2)


class TableStorage:
    """Writes go to the changelog first, and reach the table as they would in a recovery.

    Assigning to a table does it the other way round. A worker killed in between would keep a value
    that the changelog lacks, see no need to write it again, and lose it with its disk.
    """

    def __init__(self, app: App, table: TableT[bytes, bytes], topics: Topics) -> None:
        self._app, self._table, self._topics = app, table, topics
        self._partitions = app.conf.topic_partitions
        self._vessel_lists: dict[int, set[str]] = {}
        self._locks: dict[int, asyncio.Lock] = defaultdict(asyncio.Lock)

    def take_over(self) -> None:
        """Call when the table has been recovered."""
        owned = self._app.assignor.assigned_actives()
        self._vessel_lists = {
            partition: set(json.loads(self._read(partition, _VESSEL_LIST_KEY % partition) or b"[]"))
            for topic, partition in owned
            if topic == self._topics.state
        }

    def hand_over(self) -> None:
        self._vessel_lists = {}

    @property
    def owned_partitions(self) -> list[int]:
        return sorted(self._vessel_lists)

    def vessels(self) -> Sequence[str]:
        return sorted(
            vessel for vessel_list in self._vessel_lists.values() for vessel in vessel_list
        )

    def partition(self, vessel: str) -> int:
        return partition_of(vessel, self._partitions)

    def read(self, vessel: str, key: str) -> bytes | None:
        return self._read(self.partition(vessel), key.encode())

    async def confirm_ownership(self) -> None:
        await _confirm_membership(self._app)

    async def write(self, vessel: str, writes: Writes) -> None:
        partition = self.partition(vessel)
        records = [Record(key.encode(), value) for key, value in writes.items()]
        async with self._locks[partition]:  # the table must take them in the changelog's order
            vessel_list = self._vessel_lists.get(partition)
            if vessel_list is None:
                raise PartitionLost(f"{vessel} has moved to another worker.")
            if vessel not in vessel_list:
                listed = json.dumps(sorted({*vessel_list, vessel})).encode()
                records.insert(0, Record(_VESSEL_LIST_KEY % partition, listed))
            offsets = await publish(self._app, self._topics.state, partition, records)
            self._table.apply_changelog_batch(
                self._as_recovered(record, partition, offset)
                for record, offset in zip(records, offsets, strict=True)
            )
            vessel_list.add(vessel)

    async def set_aside(self, vessel: str, original: bytes, reason: str) -> None:
        headers = {"reason": reason[:2000].encode(errors="replace")}
        if len(original) > LARGEST_ACCEPTED:
            headers["cut-from-bytes"] = b"%d" % len(original)
        key = vessel.encode(errors="replace") or None
        record = Record(key, original[:LARGEST_ACCEPTED], headers)
        await publish(self._app, self._topics.rejected, 0, [record])

    def route_status(self, key: str) -> None:
        """Workers share the routes, and the one that saved it may have been another."""

    async def save_route_status(self, key: str, status: RouteStatus) -> None:
        record = Record(key.encode(), status.model_dump_json().encode())
        await publish(self._app, self._topics.routes, 0, [record])

    def _read(self, partition: int, key: bytes) -> bytes | None:
        try:
            return faust_internals.read(self._table, partition, key)
        except Exception as error:  # RocksDB raises no type of its own
            raise StorageError(f"partition {partition} cannot be read: {error!r}") from error

    def _as_recovered(self, record: Record, partition: int, offset: int) -> faust.Event:
        key, value = record.key, record.value
        message = Message(self._topics.state, partition, offset, 0, 0, None, key, value, None)
        return faust.Event(self._app, key, value, None, message)


class AlertsTopic:
    """Every alert goes here, as JSON, whatever the routes."""

    key = "kafka"
    label = "the alerts topic"

    def __init__(self, app: App, topics: Topics) -> None:
        self._app, self._topic = app, topics.alerts

    def wants(self, alert: Alert) -> bool:
        return True

    def comes_first(self, alert: Alert) -> bool:
        return False

    async def deliver(self, alert: Alert, reached: Collection[str]) -> Attempt:
        record = Record(alert.vessel.encode(), alert.model_dump_json().encode())
        await publish(self._app, self._topic, 0, [record])
        return Attempt()
