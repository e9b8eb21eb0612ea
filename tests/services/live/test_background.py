"""Fits and other background work: when they are done, and that nothing waits for them."""

import asyncio
import threading
import time
from unittest.mock import Mock

import pytest

from propwatch.fleet.summary import ShipSummary
from propwatch.live import export, scheduling, steps, tasks
from propwatch.live.analyses import Analyses
from propwatch.live.pending import PendingWork
from propwatch.live.ships import Ships
from propwatch.live.storage import pack
from propwatch.live.tasks import AssessmentTask, InboxTask, SilenceMonitor
from propwatch.sinks.influx import InfluxUnavailable
from propwatch_models import assessment
from tests.support.live import CRITICAL_KW, SAFE_KW, DictStorage, hours_ago, minutes
from tests.support.voyage import (
    DAY,
    VESSEL,
    analysis_of,
    logged,
    profiled,
    reported,
    reports,
    steaming,
)

A_REPORT = reported(reports([0], rpm=90, power_kw=6500))


class Site:
    def __init__(self, storage=None):
        self.storage = storage or DictStorage()
        self.ships = Ships(self.storage, [], "")
        self.ships.reload()
        self.analyses = Analyses(self.ships)

    @property
    def ship(self):
        return self.ships.get(VESSEL)

    def send(self, *events, vessel=VESSEL):
        return self.ships.ingest(vessel, [e.model_copy(update={"vessel": vessel}) for e in events])


@pytest.fixture
def fits(monkeypatch):
    """The ships that were fitted. A fit waits while `fits.may_end` is clear."""

    class Fits(list):
        may_end = threading.Event()

    def noted(vessel, *arguments, **options):
        fits.append(vessel)
        assert fits.may_end.wait(60)
        return assess(vessel, *arguments, **options)

    fits, assess = Fits(), assessment.assess
    fits.may_end.set()
    monkeypatch.setattr(assessment, "assess", noted)
    return fits


@pytest.fixture
def clock(monkeypatch):
    """The scheduler's, which moves only when told."""

    class Clock:
        now = time.monotonic() + 10
        time = staticmethod(time.time)

        def monotonic(self):
            return self.now

    monkeypatch.setattr(scheduling, "time", clock := Clock())
    return clock


def test_an_overload_is_told_during_the_ships_own_fit_which_is_then_made_again(fits):
    async def run():
        site = Site()
        await site.send(profiled(), A_REPORT)
        fits.may_end.clear()
        fitting = asyncio.create_task(site.analyses.current(site.ship))
        while not fits:
            await asyncio.sleep(0.01)
        await asyncio.wait_for(site.send(logged(minutes(hours_ago(0.2), (10, CRITICAL_KW)))), 30)
        told = [entry.alert.type for entry in site.ship.outbox.entries]
        fits.may_end.set()
        assert (await fitting).assessment.data.telemetry_samples == 0
        assert [entry.alert.type for entry in site.ship.outbox.entries] == told != []
        assert (await site.analyses.current(site.ship)).assessment.data.telemetry_samples == 10

    asyncio.run(run())


def test_a_critical_report_is_confirmed_soon_though_samples_overtake_its_fit():
    analysis = analysis_of([profiled(), reported(reports([0], rpm=90, power_kw=9300))])
    assert analysis.assessment.overloads[0].severity == "critical"
    step = steps.end_assessment(analysis, PendingWork(), "routine", time.time())
    assert step.pending.assessment_due == "soon"


def test_history_that_must_be_worked_out_again_is_a_long_step():
    site, overload = Site(), [logged(steaming(0.1, power_kw=9000))]
    asyncio.run(site.send(profiled(), logged(steaming(1))))
    assert not steps.takes_long(overload, site.ships.state(VESSEL))
    assert steps.takes_long([profiled()], site.ships.state(VESSEL))
    site.storage.values |= pack({f"{VESSEL}/derived-from": b"an earlier method"})
    assert steps.takes_long(overload, site.ships.state(VESSEL))


def test_a_routine_fit_is_due_within_a_day_at_a_time_that_a_restart_does_not_move():
    async def run():
        site = Site()
        await site.send(profiled())
        await site.analyses.current(site.ship)
        await site.send(logged(steaming(1)))
        task, restarted = (AssessmentTask(site.ships, site.analyses, 60) for _ in range(2))
        task._owed_since[VESSEL] = time.monotonic() - 100
        assert task.due_at(site.ship) < time.monotonic() + DAY
        apart_s = restarted.due_at(site.ship) - task.due_at(site.ship)
        assert round(apart_s) % DAY == 0

    asyncio.run(run())


def test_after_a_restart_summaries_need_no_fit_until_there_is_news(fits):
    async def run():
        site = Site()
        await site.send(profiled(), A_REPORT)
        first = await site.analyses.summary(site.ship)
        site = Site(site.storage)
        assert (await site.analyses.summary(site.ship), len(fits)) == (first, 1)

        await site.send(logged(steaming(0.1)))
        assert await site.analyses.summary(site.ship) != first
        await site.send(A_REPORT)
        await site.analyses.summary(site.ship)
        assert len(fits) == 3

    asyncio.run(run())


def test_a_summary_is_made_once_a_fit_and_outlasts_a_restart(fits, monkeypatch):
    made, of = [], ShipSummary.of

    async def run():
        site = Site()
        await site.send(profiled(), A_REPORT)
        summary = await site.analyses.summary(site.ship)
        site = Site(site.storage)
        assert await site.analyses.summary(site.ship) == summary
        assert len(made) == 1

    monkeypatch.setattr(ShipSummary, "of", lambda vessel: made.append(vessel) or of(vessel))
    asyncio.run(run())


def test_only_a_few_analyses_are_held():
    async def run():
        site = Site()
        for vessel in map(str, range(40)):
            await site.send(profiled(), vessel=vessel)
            await site.analyses.current(site.ships.get(vessel))
        return sum(site.analyses.held(ship) is not None for ship in site.ships.all())

    assert asyncio.run(run()) == 16


def test_telemetry_waits_its_turn_for_a_fit_and_a_report_does_not_but_for_a_backlog(
    clock, monkeypatch
):
    async def run():
        site = Site()
        monkeypatch.setattr(tasks, "until_turn_s", lambda *_: DAY)
        task = AssessmentTask(site.ships, site.analyses, every_s=3600)
        site.ships.on_change = task.notice
        await site.send(profiled())
        await task.run_for(await task.next_ship())
        await site.send(logged(steaming(1)))
        assert await task.next_ship() is None
        assert Site(site.storage).ship.pending.assessment_due == "routine"
        clock.now += 3601
        assert await task.next_ship() is site.ship

        site.ships.expect(VESSEL, 1)
        await site.send(A_REPORT)
        assert await task.next_ship() is None
        site.ships.expect(VESSEL, -1)
        assert await task.next_ship() is site.ship

    asyncio.run(run())


@pytest.mark.parametrize(("busy", "rests_s"), [(True, 500), (False, 5)])
def test_work_that_is_not_due_takes_a_small_share_of_the_time(busy, rests_s, clock, monkeypatch):
    class Slow(InboxTask):
        def due_at(self, ship):
            return clock.now + 1000 if ship.inbox else None

        async def run_for(self, ship):
            await super().run_for(ship)
            clock.now += 1

    async def run():
        site = Site()
        task = Slow(site.ships, every_s=1)
        site.ships.on_inbox_change = task.notice
        for vessel in "ab":
            await site.send(profiled(), vessel=vessel)
            await site.send(logged(steaming(0.1)), vessel=vessel)
        monkeypatch.setattr(Ships, "is_busy", busy)
        clock.now = began = clock.now + 2
        await task._attempt(await task.next_ship())
        clock.now = began + rests_s - 0.5
        assert await task.next_ship() is None
        clock.now += 1
        assert (await task.next_ship()).id == "b"

    asyncio.run(run())


def test_a_ship_whose_samples_wait_in_the_inbox_is_not_called_silent(monkeypatch):
    async def run():
        site, start_s = Site(), hours_ago(5)
        await site.send(profiled(), logged(minutes(start_s, (10, SAFE_KW))))
        later_s = time.time() + 2 * 3600
        monkeypatch.setattr(time, "time", lambda: later_s)
        await site.send(logged(minutes(later_s - 600, (5, SAFE_KW))))
        monitor = SilenceMonitor(site.ships, site.analyses)
        assert site.ship.inbox
        assert monitor.due_at(site.ship) < time.monotonic()
        await monitor.run_for(site.ship)
        assert site.ship.outbox.entries == ()

    asyncio.run(run())


def test_when_influxdb_asks_for_a_pause_no_ship_is_written_until_it_is_over(clock, monkeypatch):
    monkeypatch.setattr(export, "time", clock)
    sink = Mock(**{"contents_id.return_value": "1", "write.side_effect": InfluxUnavailable("", 90)})

    async def run():
        site = Site()
        task = export.InfluxExportTask(site.ships, site.analyses, sink, "bucket")
        site.ships.on_change = task.notice
        for vessel in "ab":
            await site.send(profiled(), A_REPORT, vessel=vessel)
        await task._attempt(await task.next_ship())
        clock.now += 89
        assert await task.next_ship() is None
        clock.now += 2
        assert (await task.next_ship()).id == "b"

    asyncio.run(run())
