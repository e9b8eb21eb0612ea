"""The faust application: one agent on the events topic, and one table."""

import asyncio
import logging
import time
from math import nan
from pathlib import Path
from typing import Any, cast

import faust
from aiokafka.errors import KafkaError
from faust.types import StreamT

from propwatch.live import metrics
from propwatch.live.runtime import Runtime
from propwatch.live.storage import StorageError
from propwatch.settings import Settings
from propwatch.sinks.influx import InfluxSettings
from propwatch.stream.faust_internals import App, Table, records_in
from propwatch.stream.intake import Intake
from propwatch.stream.options import ROCKSDB_OPTIONS, faust_options
from propwatch.stream.pieces import Pieces
from propwatch.stream.reader import Reader
from propwatch.stream.storage import AlertsTopic, TableStorage
from propwatch.stream.topics import STATE_TABLE, Topics

_log = logging.getLogger(__name__)

_DELIVERIES_DELAY_A_HANDOVER_S = 3
_FETCHES_WITHIN_S, _STORES_WITHIN_S = 10, 60
_LAG_KNOWN_WITHIN_S = 3


class Worker:
    """A message's offset is committed only when all that follows from it is in the changelog."""

    def __init__(
        self, settings: Settings, influx: InfluxSettings, folder: Path, partitions: int
    ) -> None:
        topics = Topics(settings.kafka_prefix)
        self.app = app = App(settings.kafka_prefix, **faust_options(settings, folder, partitions))
        table = Table(
            app,
            name=STATE_TABLE,
            key_type=bytes,
            value_type=bytes,
            on_recover=self._on_recovered,
            recovery_buffer_size=2,
            options=dict(ROCKSDB_OPTIONS),
            beacon=app.tables.beacon,
        )
        app.tables.add(table)
        pieces = Pieces(Reader(settings, topics.pieces, partitions, 64_000), folder)
        self.storage = TableStorage(app, table, pieces, settings)
        self.runtime = Runtime(self.storage, settings, influx, [AlertsTopic(self.storage, topics)])
        self.failure: asyncio.Future[BaseException] = asyncio.get_running_loop().create_future()
        self._events = Reader(settings, topics.events, partitions, 1_000_000)
        self._intake = self._new_intake()
        self._ready = self._assigned = False
        self._taking_over: asyncio.Task[None] | None = None

        events = app.topic(topics.events, key_serializer="raw", value_serializer="raw")
        app.agent(events, name="propwatch.events")(self._agent)
        app.on_partitions_revoked.connect(self._on_revoked)
        app.on_partitions_assigned.connect(self._on_assigned)
        metrics.LAG.set_function(self._lag)

    def problem(self) -> str | None:
        """Why the ships are not being watched, if they are not. For any thread."""
        if not self._ready:
            return "starting"
        if not self.app.surely_in_group:
            return "out of touch with Kafka"
        unfetched_s = time.monotonic() - self.app.fetched_at
        should_fetch = self._intake.partitions and not self._intake.is_full
        if self._intake.stalled_for_s > _STORES_WITHIN_S or (
            should_fetch and unfetched_s > _FETCHES_WITHIN_S
        ):
            return "stalled"
        return None

    async def stop(self) -> None:
        self._intake.stop()
        await self.runtime.stop()
        await self.app.stop()

    def _new_intake(self) -> Intake:
        return Intake(self.runtime.ships, self.storage, self._events, self._fail)

    async def _on_revoked(self, *_: Any, **__: Any) -> None:
        self._ready = self._assigned = False
        self.app.stored_until = dict
        if self._taking_over:
            self._taking_over.cancel()
        self._intake.stop()
        await self.runtime.stop(_DELIVERIES_DELAY_A_HANDOVER_S)
        self.storage.hand_over()
        self.runtime.ships.clear()

    async def _on_assigned(self, *_: Any, **__: Any) -> None:
        self._assigned = True

    async def _on_recovered(self) -> None:
        if self._assigned and not self.app.recovery_is_pending:
            self._assigned = False
            self._taking_over = asyncio.create_task(self._take_over())
            await asyncio.wait([self._taking_over])

    async def _take_over(self) -> None:
        try:
            await self.storage.take_over()
            self.runtime.start()
        except Exception as error:  # faust would go on as if nothing had happened
            self._fail(error)
            return
        self._intake = self._new_intake()
        self._intake.start(self.storage.move_pieces())
        self.app.stored_until, self.app.fetched_at = self._intake.stored_until, time.monotonic()
        self._ready = True
        ships, partitions = self.runtime.ships_held(), self.storage.owned_partitions
        _log.info("Ready, with %d ships in partitions %s.", ships, partitions)

    def _fail(self, error: BaseException) -> None:
        if not self.failure.done():
            self.failure.set_result(error)

    async def _agent(self, stream: StreamT[bytes]) -> None:
        """Reads the channel, since the stream would acknowledge what is not yet stored."""
        async for event in cast(faust.Topic, stream.channel):
            message, intake = event.message, self._intake
            if not self._ready or message.generation_id != self.app.consumer_generation_id:
                continue  # from before a rebalance, and so to be fetched again
            try:
                if not self.app.is_next(message):
                    raise StorageError("a message went missing between Kafka and the agent.")
                intake.add(records_in(message))
            except Exception as error:
                intake.stop()
                self._fail(error)
            while intake.is_full:
                await asyncio.sleep(0.05)

    def _lag(self) -> float:
        """By what Kafka says now, so it grows while the worker is stalled. NaN if it cannot say."""
        partitions = self._intake.partitions
        asked = self._events.ends(partitions)
        try:
            ends = asked.result(_LAG_KNOWN_WITHIN_S)
        except (TimeoutError, KafkaError):
            asked.cancel()
            return nan
        started = {tp.partition: offset for tp, offset in self.app.started_from.items()}
        lags = (
            ends[n] - (own.next_offset or started.get(n, 0)) + len(own.unstored)
            for n, own in partitions.items()
        )
        return sum(max(lag, 0) for lag in lags)
