"""The order in which messages are stored, and what may be committed meanwhile."""

import asyncio
import threading
import time
from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from propwatch.live import steps
from propwatch.live.ships import Ships
from propwatch.live.storage import StorageError
from propwatch.processor import encode_event
from propwatch.stream import intake
from propwatch.stream.intake import Intake
from tests.support.live import CRITICAL_KW, SAFE_KW, WARNING_KW, DictStorage, hours_ago, minutes
from tests.support.voyage import DAY, START_S, VESSEL, logged, profiled, steaming


class OnePartition(DictStorage):
    owned_partitions = (0,)

    def partition(self, vessel):
        return 0

    def hurry(self, partition):
        pass


class Site:
    """Messages that are read again arrive only once `released` is given a result."""

    def __init__(self, events):
        self.topic, self.failures, self.released = [], [], Future()
        self.storage = OnePartition()
        self.ships = Ships(self.storage, [], "")
        self.intake = Intake(self.ships, self.storage, self, self.failures.append)
        self.add(*events)

    def add(self, *events):
        records = [
            SimpleNamespace(partition=0, offset=n, key=e.vessel.encode(), value=encode_event(e))
            for n, e in enumerate(events, len(self.topic))
        ]
        self.topic += records
        self.intake.add(records)

    def records(self, partition, offset):
        fetched = Future()
        self.released.add_done_callback(lambda _: fetched.set_result(self.topic[offset:][:2]))
        return fetched


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.01)


@pytest.fixture
def upload(monkeypatch):
    monkeypatch.setattr(intake, "_BEHIND_BYTES", 10_000)
    days = [logged(steaming(2, start_s=START_S + day * DAY)) for day in range(5)]
    return [profiled(), *days, logged(minutes(hours_ago(0.2), (10, CRITICAL_KW)))]


def test_an_overload_overtakes_its_ships_upload_and_nothing_unstored_is_committed(upload):
    async def run():
        site = Site(upload)
        await until(lambda: site.ships.get(VESSEL) and site.ships.get(VESSEL).outbox.entries)
        assert (site.intake.stored_until(), site.ships.backlog) == ({0: 1}, {VESSEL: 5})
        site.released.set_result(None)
        await until(lambda: site.intake.stored_until() == {0: 7} and not site.ships.backlog)
        assert sum("/telemetry/" in key for key in site.storage.values) >= 11
        assert site.failures == []

    asyncio.run(run())


def test_calm_samples_do_not_overtake_those_that_make_an_open_incident_critical(monkeypatch):
    legs = (20, SAFE_KW), (20, WARNING_KW), (20, CRITICAL_KW), (300, SAFE_KW)
    story = minutes(hours_ago(6), *legs)
    told, missed, latest = (logged(story.take(slice(*n))) for n in ((40,), (40, 170), (170, None)))

    async def run():
        site = Site([profiled(), told])
        await until(lambda: site.intake.stored_until() == {0: 2})
        monkeypatch.setattr(intake, "_BEHIND_BYTES", 0)
        site.add(missed, latest)
        await until(lambda: site.ships.backlog[VESSEL] == 2)
        site.released.set_result(None)
        await until(lambda: site.intake.stored_until() == {0: 4})
        return [entry.alert for entry in site.ships.get(VESSEL).outbox.entries]

    last = [alert for alert in asyncio.run(run()) if alert.notifies][-1]
    assert ("ended" in last.type, last.severity) == (True, "critical")


def test_a_stuck_judgement_shows_though_other_messages_are_stored(monkeypatch):
    async def run():
        site, may_end = Site([profiled()]), threading.Event()
        await until(lambda: site.intake.stored_until() == {0: 1})
        monkeypatch.setattr(steps, "process_all", lambda *_: may_end.wait(60) and [])
        site.add(logged(minutes(hours_ago(0.2), (10, CRITICAL_KW))))
        await asyncio.sleep(0.2)
        site.intake.partitions[0].progress_at = time.monotonic() + 1
        stalled_for_s = site.intake.stalled_for_s
        may_end.set()
        return stalled_for_s

    assert asyncio.run(run()) > 0


def test_a_worker_that_keeps_up_reads_nothing_twice(upload):
    async def run():
        site = Site([profiled(), logged(steaming(0.1))])
        await until(lambda: site.intake.stored_until() == {0: 2})
        assert site.intake.stalled_for_s == 0

    asyncio.run(run())


@pytest.mark.parametrize("mishap", ["dropped", "unstored"])
def test_a_message_that_cannot_be_stored_ends_the_worker_uncommitted(mishap, upload):
    async def run():
        site = Site(upload)
        await until(lambda: site.intake.stored_until() == {0: 1})
        if mishap == "dropped":
            site.topic = []
        else:
            site.storage.dies_after = 0
        site.released.set_result(None)
        await until(lambda: site.failures)
        assert isinstance(site.failures[0], StorageError)
        assert site.intake.stored_until() == {0: 1}
        assert site.intake.stalled_for_s > 0

    asyncio.run(run())
