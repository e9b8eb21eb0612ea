import asyncio
from contextlib import suppress

import numpy as np
import pytest

from propwatch.errors import PropwatchError
from propwatch.live import steps
from propwatch.live.analyses import Analyses
from propwatch.live.messages import LARGEST_MESSAGE, from_message, to_messages
from propwatch.live.pending import Unexported
from propwatch.live.revisions import Revisions
from propwatch.live.ships import Ships
from propwatch.live.storage import StorageError
from propwatch.processor import MaintenanceLogged, Observed
from propwatch_models.maintenance import Maintenance
from propwatch_models.readings import CHANNELS, Readings
from tests.support.live import CRITICAL_KW, SAFE_KW, DictStorage, hours_ago, minutes
from tests.support.voyage import DAY, START_S, VESSEL, logged, profiled, reported, reports, steaming


def started(storage, bucket="bucket"):
    ships = Ships(storage, [], bucket)
    ships.reload()
    return ships


def ingest(ships, *events):
    return asyncio.run(ships.ingest(VESSEL, events))


def analysis_in(ships):
    return asyncio.run(Analyses(ships).current(ships.get(VESSEL)))


def test_a_crash_between_any_two_writes_is_mended_by_the_replay():
    story = minutes(hours_ago(3), (60, SAFE_KW), (30, CRITICAL_KW), (30, SAFE_KW))
    events = [logged(story.take(slice(40))), profiled(), logged(story.take(slice(40, None)))]
    whole = DictStorage()
    ingest(started(whole), *events)
    expected = started(whole).get(VESSEL)
    assert len(expected.outbox.entries) == 3

    for count in range(len(whole.values)):
        storage = DictStorage()
        storage.dies_after = count
        with pytest.raises(StorageError):
            ingest(started(storage), *events)
        storage.dies_after = None
        ships = started(storage)
        for event in events:
            ingest(ships, event)
        ship = started(storage).get(VESSEL)
        assert [e.alert.id for e in ship.outbox.entries] == [
            e.alert.id for e in expected.outbox.entries
        ]
        assert ship.pending.unexported == expected.pending.unexported
        facts = [key for key in whole.values if not key.endswith(("/ledger", "/outbox", "/inbox"))]
        assert all(storage.values[key] == whole.values[key] for key in facts)


def test_an_event_that_breaks_the_processor_is_refused_alone(monkeypatch):
    events = [profiled(), *(logged(steaming(1, start_s=START_S + n * DAY)) for n in range(4))]
    process_all = steps.process_all

    def fragile(given, state):
        results = process_all(given, state)
        if any(event is events[3] for event in given):
            raise ZeroDivisionError
        return results

    monkeypatch.setattr(steps, "process_all", fragile)
    ships = started(DictStorage())
    refused = ingest(ships, *events)
    assert list(refused) == [3]
    assert "ZeroDivisionError" in refused[3]
    analysis = analysis_in(ships)
    assert analysis.assessment.data.telemetry_samples == 3 * 240


def test_an_upgrade_that_adds_to_the_assessment_has_it_made_again_once(monkeypatch):
    storage = DictStorage()

    def is_assessed_at_start():
        ships = started(storage, bucket="")
        ship = ships.get(VESSEL)
        due = ship.pending.assessment_due == "soon"
        analysis_in(ships)
        return due

    ingest(started(storage, bucket=""), profiled())
    assert [is_assessed_at_start(), is_assessed_at_start()] == [True, False]
    monkeypatch.setattr("propwatch.live.ship.ASSESSMENT_VERSION", 99)
    assert [is_assessed_at_start(), is_assessed_at_start()] == [True, False]


def test_a_new_bucket_gets_the_whole_history_a_month_at_a_time():
    storage = DictStorage()
    ingest(started(storage, bucket=""), profiled(), logged(steaming(24 * 100, step_s=600)))
    assert not started(storage, bucket="").get(VESSEL).pending.unexported

    ships = started(storage, bucket="new")
    due, blocks = ships.get(VESSEL).pending.unexported, []
    while due:
        results, due = steps.next_export_batch(VESSEL, due, ships.state(VESSEL))
        seen = (r for r in results if isinstance(r, Observed) and r.period == "block")
        blocks.append(sum(len(result.observations) for result in seen))
    assert sum(blocks) == 144 * 100
    assert max(blocks) <= 144 * 32


def test_pending_exports_stay_small_however_scattered_the_data():
    due = Unexported()
    for day in range(1000):
        due |= Unexported(noon=((day * DAY, day * DAY + 1),))
    assert len(due.noon) <= 100
    assert all(any(a <= day * DAY < b for a, b in due.noon) for day in range(1000))


def test_the_widest_events_travel_in_small_messages():
    rng = np.random.default_rng(0)
    columns = {name: -rng.random(3000) * 1e-200 for name in CHANNELS}
    job = Maintenance(date="2024-01-01", kind="dry_dock", note="\x01" * 2000)
    wide = logged(Readings(START_S + np.arange(3000), columns))
    noted = MaintenanceLogged(vessel=VESSEL, revision=0, jobs=(job,) * 200)
    messages = [*to_messages(wide), *to_messages(noted)]
    assert max(map(len, messages)) <= LARGEST_MESSAGE
    parts = [from_message(message) for message in messages]
    assert sum(len(part.readings) for part in parts if part.type == "telemetry") == 3000
    assert sum(len(part.jobs) for part in parts if part.type == "maintenance") == 200


@pytest.mark.parametrize(
    "message",
    [
        b"",
        b"\xff\xfe",
        b"[" * 100_000,
        b'{"type": "assess", "vessel": "a", "format": 2}',
        b'{"type": "assess", "vessel": "../a"}',
        b'{"type": "noon", "vessel": "a", "revision": 1, "readings": {"time_s": [[1], 2]}}',
    ],
    ids=range(6),
)
def test_garbage_has_a_short_reason(message):
    with pytest.raises(PropwatchError, match=r"^not a propwatch event: .{5,500}$"):
        from_message(message)


def test_revisions_rise_when_the_clock_has_been_put_back():
    ahead = Revisions().next() + 10**9
    revisions = Revisions(ahead)
    assert [revisions.next(), revisions.next()] == [ahead + 1, ahead + 2]


def test_a_kill_at_the_end_of_a_fit_never_leaves_the_old_summary_as_current():
    async def reports_shown(dies_after):
        storage = DictStorage()
        ships = Ships(storage, [], "")
        for day in range(2):
            report = reported(reports([day], rpm=90, power_kw=6500))
            await ships.ingest(VESSEL, [profiled(), report])
            storage.dies_after = dies_after if day else None
            with suppress(StorageError):
                await Analyses(ships).current(ships.get(VESSEL))
        storage.dies_after = None
        ships.reload()
        summary = await Analyses(ships).summary(ships.get(VESSEL))
        return summary.as_json()["data"]["noon_reports"]

    assert [asyncio.run(reports_shown(writes)) for writes in range(3)] == [2, 2, 2]
