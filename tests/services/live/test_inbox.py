"""Routine samples wait in the inbox, and that changes no result and delays no alert."""

import asyncio
import time

import numpy as np
import pytest

from propwatch.fleet.folder import read_vessel
from propwatch.live import steps
from propwatch.live.analyses import Analyses
from propwatch.live.ships import Ships
from propwatch.live.storage import StorageError
from propwatch.processor import ProfileGiven, TelemetryLogged
from propwatch_models.observations.inside_limits import surely_inside_limits
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from tests.services.signals.test_cases import CASES
from tests.services.signals.test_planted_faults import as_logged, planted
from tests.support import alerts
from tests.support.live import DictStorage
from tests.support.voyage import (
    HOUR,
    MINUTE,
    START_S,
    VESSEL,
    assessment_of,
    logged,
    plant,
    profile_with,
    profiled,
    steaming,
)

NAN = float("nan")


class Live:
    """A ship that sends each message as the clock reaches its last sample."""

    def __init__(self, monkeypatch, profile=None, storage=None):
        self.now_s, self.storage = START_S, storage or DictStorage()
        monkeypatch.setattr(time, "time", lambda: self.now_s)
        self.restart()
        self.send(profiled(profile))

    def restart(self):
        self.ships = Ships(self.storage, [], "")
        self.ships.reload()

    @property
    def ship(self):
        return self.ships.get(VESSEL)

    def send(self, event):
        if isinstance(event, TelemetryLogged):
            self.now_s = max(self.now_s, int(event.readings.time_s[-1]) + 1)
        assert asyncio.run(self.ships.ingest(VESSEL, [event])) == {}

    def assessment(self):
        analyses = Analyses(self.ships)
        return asyncio.run(analyses.current(self.ship)).assessment


def messages(readings, rows=4):
    batches = logged(readings).in_batches(rows)
    return [e.model_copy(update={"revision": 10**6 * int(e.readings.time_s[-1])}) for e in batches]


def test_the_usual_message_stores_about_its_own_size_and_works_out_no_day(monkeypatch):
    live, sent = Live(monkeypatch), messages(steaming(1))
    before = dict(live.storage.values)
    with monkeypatch.context() as patched:
        patched.delattr(steps, "process_all")
        for event in sent:
            live.send(event)
    written = [value for key, value in live.storage.values.items() if before.get(key) != value]
    assert len(written) == len(sent)
    assert max(map(len, written)) < 200
    assert live.assessment() == assessment_of([profiled(), *sent])


def alerts_are_the_same_and_as_prompt(monkeypatch, profile, sent):
    """As when each message is worked in at once. Gives the share that waited in the inbox."""
    live, at_once, waited = Live(monkeypatch, profile), alerts.Ship(**profile.model_dump()), 0
    for event in sent:
        live.send(event)
        at_once.now_s = live.now_s
        at_once.send(event)
        assert [entry.alert for entry in live.ship.outbox.entries] == at_once.alerts
        waited += bool(live.ship.inbox)
    assert live.assessment() == assessment_of([], at_once.state)
    return waited / len(sent)


@pytest.mark.parametrize("seed", range(6))
def test_planted_overloads_and_faults_raise_their_alerts_at_the_same_message(seed, monkeypatch):
    log, _, step_s = planted(np.random.default_rng(seed))
    rows = Readings.concatenate(as_logged(log, step_s))
    rows = rows.take(np.argsort(rows.time_s, kind="stable")).one_row_a_time()
    quick = profile_with().model_dump() | {"alerts": {"incident_ends_after_hours": 0.25}}
    sent = messages(rows, len(rows) // 120)
    assert alerts_are_the_same_and_as_prompt(monkeypatch, VesselProfile(**quick), sent) > 0


@pytest.mark.parametrize("case", sorted(path.name for path in CASES.iterdir()))
def test_each_faulty_log_raises_its_alerts_at_the_same_message(case, monkeypatch):
    events = [read.event for read in read_vessel(CASES / case) if read.event]
    [profile] = [event.profile for event in events if isinstance(event, ProfileGiven)]
    parts = [event.readings for event in events if isinstance(event, TelemetryLogged)]
    rows = Readings.concatenate(parts or [steaming(0.1)])
    rows = rows.take(np.argsort(rows.time_s, kind="stable")).one_row_a_time()
    alerts_are_the_same_and_as_prompt(monkeypatch, profile, messages(rows, len(rows) // 40 + 1))


def test_the_end_of_an_overload_is_told_at_once_and_then_samples_wait_again(monkeypatch):
    story = plant(steaming(3, step_s=60), 30 * MINUTE, 10 * MINUTE, power_kw=8600)
    waited = alerts_are_the_same_and_as_prompt(monkeypatch, profile_with(), messages(story, 2))
    assert 0.4 < waited < 0.65


def test_a_take_off_that_was_logged_once_still_counts(monkeypatch):
    story = plant(steaming(1, step_s=60), 30 * MINUTE, 10 * MINUTE, power_kw=7800)
    take_off = {"shaft_generator_kw": np.array([0, 900] + [NAN] * 58)}
    rows = Readings(story.time_s, story.columns | take_off)
    first, *later = messages(rows, 2)
    later = [
        logged(story.take(slice(2 * n + 2, 2 * n + 4)), e.revision) for n, e in enumerate(later)
    ]
    on_change = profile_with().model_dump() | {"signals": {"logged_on_change": True}}
    profile, sent = VesselProfile(**on_change), [first, *later]
    assert assessment_of([profiled(profile), *sent]).overloads
    alerts_are_the_same_and_as_prompt(monkeypatch, profile, sent)


def test_a_power_that_begins_late_may_follow_a_higher_one():
    columns = {"rpm": np.array([70.0, 70, 70]), "power_kw": np.array([NAN, NAN, 3000])}
    for step_s, inside in ((15, True), (300, False)):
        samples = Readings(START_S + step_s * np.arange(3), columns)
        assert surely_inside_limits(samples, profile_with()) == inside


def test_a_crash_at_any_write_loses_no_sample_that_waited(monkeypatch):
    story = plant(steaming(1, step_s=60), 50 * MINUTE, 10 * MINUTE, power_kw=8600)
    *calm, overloaded = messages(story, 10)
    expected = assessment_of([profiled(), *calm, overloaded])
    for count in range(20):
        live = Live(monkeypatch)
        for event in calm:
            live.send(event)
        live.storage.dies_after = count
        try:
            live.send(overloaded)
            break
        except StorageError:
            live.storage.dies_after = None
        live.restart()
        live.send(overloaded)
        assert len(live.ship.outbox.entries) == 1
        assert live.assessment() == expected
    assert 5 < count < 19


def test_places_in_the_inbox_are_used_again_and_a_restart_finds_just_the_new(monkeypatch):
    live, sent = Live(monkeypatch), messages(steaming(0.5))
    for event in sent[:20]:
        live.send(event)
    live.assessment()
    for event in sent[20:]:
        live.restart()
        live.send(event)
    assert sum("/inbox-" in key for key in live.storage.values) == 20
    held = live.ship.inbox.events(live.ships.state(VESSEL))
    assert [event.revision for event in held] == [event.revision for event in sent[20:]]


def test_a_correction_or_a_full_inbox_does_not_wait(monkeypatch):
    live, sent = Live(monkeypatch), messages(steaming(2), 1)
    waiting = []
    for event in [*sent[:300], sent[5]]:
        live.send(event)
        waiting.append(bool(live.ship.inbox))
    assert [number for number, waits in enumerate(waiting) if not waits] == [256, 300]


def test_samples_are_due_within_three_hours_and_ships_take_turns(monkeypatch):
    live, first = Live(monkeypatch), messages(steaming(1))[0]
    live.now_s += MINUTE
    for vessel in map(str, range(60)):
        for event in (profiled(), first):
            asyncio.run(live.ships.ingest(vessel, [event.model_copy(update={"vessel": vessel})]))
    waits_s = np.array([live.ships.get(str(n)).inbox.due_s - live.now_s for n in range(60)])
    assert waits_s.max() < 3 * HOUR
    assert np.histogram(waits_s, 4, (0, 3 * HOUR))[0].min() >= 5


def test_a_silence_counts_though_the_inbox_is_worked_in_long_after(monkeypatch):
    live = Live(monkeypatch)
    for event in messages(steaming(0.5)):
        live.send(event)
    heard_s = live.now_s
    live.now_s += 24 * HOUR
    live.restart()
    live.assessment()
    assert live.ship.pending.alerts.due_s == pytest.approx(heard_s + 6 * HOUR, abs=10 * MINUTE)


@pytest.mark.parametrize(
    ("columns", "engine", "inside"),
    [
        ({"rpm": [90, 90], "power_kw": [8000, 8370]}, {}, True),
        ({"rpm": [90, 90], "power_kw": [8000, 8390]}, {}, False),
        ({"rpm": [90, 90], "torque_knm": [800, 900]}, {}, False),
        ({"rpm": [90, 106], "power_kw": [6500, 6500]}, {}, False),
        ({"rpm": [50, 50], "power_kw": [1200, 1200]}, {"barred_rpm": (45, 55)}, False),
        ({"rpm": [90, 90], "power_kw": [6500, 7100]}, {"power_limit_kw": 7000}, False),
        ({"rpm": [0, 0], "power_kw": [0, 0]}, {}, True),
        ({"rpm": [90, 90], "power_kw": [6500, 0]}, {}, False),
        ({"rpm": [90, NAN], "power_kw": [NAN, 6500]}, {}, True),
        ({"rpm": [90, 70, NAN], "power_kw": [NAN, 4000, 6500]}, {}, False),
        ({"rpm": [90, 90], "power_kw": [8000, 7000], "shaft_generator_kw": [NAN, 900]}, {}, False),
        ({"rpm": [90, 90], "power_kw": [6500, NAN], "energy_kwh": [0, 99]}, {}, False),
        ({"rpm": [90, 90]}, {}, False),
        ({"power_kw": [10, 10]}, {}, False),
    ],
)
def test_what_is_surely_inside_the_limits(columns, engine, inside):
    arrays = {name: np.array(values, float) for name, values in columns.items()}
    time_s = START_S + np.arange(len(next(iter(arrays.values()))))
    assert surely_inside_limits(Readings(time_s, arrays), profile_with(**engine)) == inside


@pytest.mark.parametrize(("power_kw_2", "inside"), [(4100, True), (4300, False)])
def test_each_of_two_shafts_must_be_inside(power_kw_2, inside):
    profile = VesselProfile(**profile_with().model_dump() | {"propeller": {"screws": 2}})
    columns = {"rpm_1": 90, "rpm_2": 90, "power_kw_1": 3000, "power_kw_2": power_kw_2}
    samples = Readings(np.array([START_S]), {n: np.array([v], float) for n, v in columns.items()})
    assert surely_inside_limits(samples, profile) == inside
