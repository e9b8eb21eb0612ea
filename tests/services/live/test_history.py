import asyncio

from propwatch.live import history
from propwatch.live.ships import Ships
from propwatch.processor import MaintenanceLogged, Withdrawn
from propwatch_models.maintenance import Maintenance
from propwatch_models.readings import LATEST_TIME_S
from tests.support.live import DictStorage
from tests.support.voyage import DAY, START_S, VESSEL, profile_with, profiled

CLEANING = Maintenance(date="2025-03-01", kind="hull_cleaning", note="By divers")
POLISH = Maintenance(date="2025-03-01", kind="propeller_polish")


def told(*batches):
    """Each change as who made it, its kind and its differences."""
    ships = Ships(DictStorage(), [], "")
    for batch in batches:
        assert asyncio.run(ships.ingest(VESSEL, batch)) == {}
    return [
        (change.by, change.kind, [(d.subject, d.before, d.after) for d in change.differences])
        for change in history.read_history(ships.state(VESSEL))
    ]


def rated(mcr_kw, revision, by):
    return profiled(profile_with(mcr_kw=mcr_kw), revision).model_copy(update={"by": by})


def jobs(revision, *given, **options):
    return MaintenanceLogged(vessel=VESSEL, revision=revision, jobs=given, **options)


def withdrawn(revision, kind, start_s=START_S, end_s=START_S + DAY):
    return Withdrawn(vessel=VESSEL, revision=revision, kind=kind, start_s=start_s, end_s=end_s)


def test_a_limit_that_is_raised_and_put_back_within_one_batch_shows_both_times():
    changes = told([rated(10_000, 1, "office")], [rated(12_000, 2, "tug"), rated(10_000, 3, "tug")])
    assert changes[0][:2] == ("office", "added")
    assert changes[1:] == [
        ("tug", "profile", [("engine.mcr_kw", "10000", "12000")]),
        ("tug", "profile", [("engine.mcr_kw", "12000", "10000")]),
    ]


def test_repeats_replays_and_overtaken_versions_are_left_out():
    events = [rated(10_000, 1, "a"), jobs(2, CLEANING), withdrawn(3, "noon"), rated(9000, 5, "a")]
    events += [withdrawn(6, "maintenance")]
    unchanged = [rated(9000, 7, "b"), rated(8000, 4, "b"), withdrawn(8, "maintenance")]
    assert len(told(events)) == len(events)
    assert told(events, unchanged, events) == told(events)


def test_jobs_are_named_however_they_are_dropped():
    logged = [jobs(1, CLEANING, POLISH)]
    struck = (None, "jobs", [("2025-03-01 hull_cleaning", "By divers", None)])
    assert told(logged, [jobs(2, POLISH, complete=True)])[1:] == [struck]
    assert told(logged, [jobs(2, POLISH), withdrawn(2, "maintenance")])[1:] == [struck]


def test_a_withdrawal_gives_its_span():
    everything = withdrawn(2, "telemetry", -LATEST_TIME_S, LATEST_TIME_S)
    assert [change[2] for change in told([withdrawn(1, "noon"), everything])] == [
        [("noon", "2025-03-01 00:00:00 UTC to 2025-03-02 00:00:00 UTC", None)],
        [("telemetry", "the start to the end", None)],
    ]


def test_no_number_of_changes_pushes_an_old_one_out(monkeypatch):
    monkeypatch.setattr(history, "_PAGE_BYTES", 500)
    events = [rated(10_000 + number, number, f"token {number}") for number in range(20)]
    assert [by for by, *_ in told(events)] == [event.by for event in events]
