"""Each fix, beside the stock behaviour that calls for it.

When an upgrade of faust makes a stock case fail, that fix can go.
"""

import asyncio
from unittest.mock import AsyncMock

import faust
import pytest
from aiokafka import ConsumerRecord
from faust.types import TP

from propwatch.settings import Settings
from propwatch.sinks.influx import InfluxSettings
from propwatch.stream.app import Worker
from propwatch.stream.faust_internals import App, records_in

SOURCE = TP("events", 0)

both = pytest.mark.parametrize(("kind", "fixed"), [(faust.App, False), (App, True)])


def with_consumer(kind, folder, act):
    """`act` is given a consumer that is assigned SOURCE, and has not connected."""

    async def run():
        app = kind("test", broker="kafka://127.0.0.1:1", datadir=folder)
        app.finalize()
        app.consumer.assignment = lambda: {SOURCE}
        return await act(app.consumer)

    return asyncio.run(run())


@both
def test_a_source_is_not_fetched_before_its_seek(kind, fixed, tmp_path):
    async def recover(consumer):
        consumer.resume_partitions({SOURCE})
        during_seek = set(consumer._get_active_partitions())
        consumer.resume_flow()
        return during_seek, consumer._get_active_partitions()

    assert with_consumer(kind, tmp_path, recover) == (set() if fixed else {SOURCE}, {SOURCE})


@both
def test_a_fetch_keeps_its_partitions_when_they_are_paused(kind, fixed, tmp_path):
    async def pause_during_fetch(consumer):
        async def fetch(partitions, timeout):
            consumer.pause_partitions({SOURCE})
            fetched.update(partitions)
            return {}

        fetched = set()
        consumer._thread.getmany = fetch
        consumer.resume_partitions({SOURCE})
        consumer.resume_flow()
        await consumer._getmany(consumer._get_active_partitions(), 1)
        return fetched

    assert with_consumer(kind, tmp_path, pause_during_fetch) == ({SOURCE} if fixed else set())


@both
def test_an_emptied_queue_does_not_resume_a_paused_source(kind, fixed, tmp_path):
    async def rebalance_under_pressure(consumer):
        consumer.on_buffer_full(SOURCE)
        consumer.pause_partitions({SOURCE})
        consumer.on_buffer_drop(SOURCE)
        return consumer._get_active_partitions()

    assert with_consumer(kind, tmp_path, rebalance_under_pressure) == (set() if fixed else {SOURCE})


@both
@pytest.mark.parametrize("seek", ["seek_to_committed", "seek_wait"])
def test_a_seek_waits_for_a_fetch_that_is_under_way(kind, fixed, seek, tmp_path):
    async def seek_during_fetch(consumer):
        done = []

        async def fetch(partitions, timeout):
            await asyncio.sleep(0.01)
            done.append("fetch")
            return {}

        consumer._thread.getmany = fetch
        setattr(consumer._thread, seek, AsyncMock(side_effect=lambda *_: done.append("seek") or {}))
        arguments = [{}] if seek == "seek_wait" else []
        await asyncio.gather(consumer._getmany({SOURCE}, 1), getattr(consumer, seek)(*arguments))
        return done

    expected = ["fetch", "seek"] if fixed else ["seek", "fetch"]
    assert with_consumer(kind, tmp_path, seek_during_fetch) == expected


@both
def test_a_source_with_no_commit_is_rewound_to_its_start(kind, fixed, tmp_path):
    async def rewound(consumer):
        consumer._thread.seek_to_committed = AsyncMock(return_value={SOURCE: None})
        consumer._thread.seek_to_beginning = AsyncMock()
        await consumer.perform_seek()
        return consumer._thread.seek_to_beginning.called

    assert with_consumer(kind, tmp_path, rewound) == fixed


def test_a_fetch_passes_as_one_message_and_one_that_was_dropped_is_noticed(tmp_path):
    async def checked(consumer):
        messages = []
        for offsets in ((3, 7), (8,), (9,)):
            records = [ConsumerRecord(*SOURCE, n, 0, 0, b"", b"", 0, 0, 0, []) for n in offsets]
            consumer._thread.getmany = AsyncMock(return_value={SOURCE: records})
            [one] = (await consumer._getmany({SOURCE}, 1))[SOURCE]
            messages.append(consumer._to_message(SOURCE, one))
            assert records_in(messages[-1]) == records
        return [consumer.app.is_next(messages[place]) for place in (0, 2)]

    assert with_consumer(App, tmp_path, checked) == [True, False]


def test_a_pause_forgets_what_was_held_back(tmp_path):
    async def overtaken(consumer):
        consumer.resume_partitions({SOURCE})
        consumer.pause_partitions({SOURCE})
        consumer.resume_flow()
        return consumer._get_active_partitions()

    assert with_consumer(App, tmp_path, overtaken) == set()


def test_an_assignment_does_not_show_that_a_worker_is_still_in_its_group(tmp_path):
    """It may have been frozen, and evicted, between the broker's answer and hearing of it."""

    async def assigned():
        worker = Worker(Settings(kafka="127.0.0.1:1"), InfluxSettings(url=None), tmp_path, 1)
        await worker.app.on_partitions_assigned.send({SOURCE})
        return worker.app.surely_in_group

    assert not asyncio.run(assigned())
