"""A removed ship is erased, and no crash, replay or unfinished work brings her back."""

import asyncio
import threading
from itertools import count

import pytest

from propwatch.live.analyses import Analyses, analyse_stored
from propwatch.live.commands import Removed
from propwatch.live.history import read_history
from propwatch.live.ships import Ships
from propwatch.live.storage import StorageError
from propwatch.live.tasks import ErasureTask
from propwatch.processor import AssessmentAsked
from propwatch_models import assessment
from tests.support.live import CRITICAL_KW, SAFE_KW, DictStorage, hours_ago, minutes
from tests.support.voyage import VESSEL, logged, profiled, reported, reports

REMOVED = Removed(vessel=VESSEL, revision=10, by="office")
KEPT = {f"{VESSEL}/ledger", f"{VESSEL}/history-0"}


def first_life():
    story = minutes(hours_ago(4), (30, CRITICAL_KW), (200, SAFE_KW))
    return [
        profiled(revision=1),
        reported(reports([0, 1], rpm=90, power_kw=6500), revision=2),
        logged(story.take(slice(220)), revision=3),
        logged(story.take(slice(220, None)), revision=4),
        AssessmentAsked(vessel=VESSEL),
    ]


def second_life():
    return [profiled(revision=11), reported(reports([7], rpm=90, power_kw=6500), revision=12)]


def started(storage):
    ships = Ships(storage, [], "bucket")
    ships.reload()
    return ships


def send(storage, *batches):
    """As a process that has just started would."""

    async def run():
        ships = started(storage)
        for batch in batches:
            assert await ships.ingest(VESSEL, batch) == {}
        return ships

    return asyncio.run(run())


def one_by_one(events):
    return [[event] for event in events]


def records_held(storage):
    ships = started(storage)
    data = asyncio.run(Analyses(ships).current(ships.get(VESSEL))).assessment.data
    return data.noon_reports, data.telemetry_samples


def test_only_the_history_and_the_mark_of_the_removal_are_kept():
    storage = DictStorage()
    storage.values[f"{VESSEL}-2/profile"] = b"another ship's"
    assert send(storage, *one_by_one(first_life())).get(VESSEL).outbox.entries
    ships = send(storage, [REMOVED])
    assert storage.values.keys() == KEPT | {f"{VESSEL}-2/profile"}
    ship = ships.get(VESSEL)
    assert ship.pending.is_removed
    assert ship.pending.must_leave_influx
    assert not any([ship.outbox.entries, ship.pending.alerts.due_s, ships.profile(VESSEL)])
    assert [(c.kind, c.by) for c in read_history(ships.state(VESSEL))] == [
        ("added", None),
        ("removal", "office"),
    ]


def test_a_replay_stores_nothing_and_raises_no_alert():
    storage = DictStorage()
    send(storage, [*first_life(), REMOVED])
    before = dict(storage.values)
    for event in [*first_life(), REMOVED]:
        send(storage, [event])
        assert storage.values == before


@pytest.mark.parametrize("batches", [one_by_one, lambda events: [events]])
def test_a_ship_that_is_added_again_has_only_her_new_data_even_after_a_replay(batches):
    storage, events = DictStorage(), [*first_life(), REMOVED, *second_life()]
    for _ in range(2):
        ship = send(storage, *batches(events)).get(VESSEL)
        assert not ship.pending.is_removed
        assert not any(entry.alert.is_of_overload for entry in ship.outbox.entries)
        assert records_held(storage) == (1, 0)


def test_old_routine_samples_are_not_kept_for_a_ship_that_was_added_again():
    """`serve` and an export read the inbox as it stands."""
    routine = logged(minutes(hours_ago(1), (4, SAFE_KW)), revision=5)
    ships = send(DictStorage(), [REMOVED], second_life(), [routine])
    data = analyse_stored(ships.get(VESSEL), ships.state(VESSEL)).assessment.data
    assert data.telemetry_samples == 0


def test_a_delivery_that_ends_after_the_removal_stores_nothing():
    storage = DictStorage()
    alert = send(storage, first_life()).get(VESSEL).outbox.entries[0].alert
    ships = send(storage, [REMOVED])
    noting = ships.change_outbox(ships.get(VESSEL), lambda box: box.noting(alert, [], [], []), {})
    asyncio.run(noting)
    assert storage.values.keys() == KEPT


@pytest.mark.parametrize("then", ["replay", "restart", "new data"])
def test_a_removal_that_a_crash_cut_short_is_finished(then):
    whole = DictStorage()
    send(whole, *one_by_one(first_life()))
    for writes in count(2):  # before the second, she is not removed and no one was told so
        storage = DictStorage()
        storage.values, storage.dies_after = dict(whole.values), writes
        try:
            send(storage, [REMOVED])
            break
        except StorageError:
            storage.dies_after = None
        ships = started(storage)
        ship = ships.get(VESSEL)
        assert ship.pending.is_removed
        assert not any([ship.outbox.entries, ships.profile(VESSEL)])
        if then == "new data":
            send(storage, second_life())
            assert records_held(storage) == (1, 0)
            continue
        if then == "replay":
            send(storage, *one_by_one([*first_life(), REMOVED]))
        else:
            assert ErasureTask(ships).due_at(ship) is not None
            asyncio.run(ErasureTask(ships).run_for(ship))
        assert storage.values.keys() == KEPT
    assert writes > 8


def test_a_fit_that_was_under_way_leaves_nothing_behind(monkeypatch):
    began, may_end, assess = threading.Event(), threading.Event(), assessment.assess

    def slow(*arguments, **options):
        began.set()
        assert may_end.wait(60)
        return assess(*arguments, **options)

    async def run():
        ships = started(storage)
        await ships.ingest(VESSEL, first_life())
        fitting = asyncio.create_task(Analyses(ships).current(ships.get(VESSEL)))
        await asyncio.to_thread(began.wait, 60)
        removing = asyncio.create_task(ships.ingest(VESSEL, [REMOVED]))
        await asyncio.sleep(0)
        may_end.set()
        await asyncio.gather(fitting, removing)

    storage = DictStorage()
    monkeypatch.setattr(assessment, "assess", slow)
    asyncio.run(run())
    assert storage.values.keys() == KEPT


def test_a_refusal_after_a_removal_names_the_right_event():
    future = logged(minutes(hours_ago(-100), (5, SAFE_KW)), revision=13)
    events = [profiled(revision=1), REMOVED, *second_life(), future]
    assert list(asyncio.run(started(DictStorage()).ingest(VESSEL, events))) == [4]
