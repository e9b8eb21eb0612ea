"""Results depend on the set of facts, not on how they arrived."""

from collections import ChainMap
from datetime import date
from functools import cache
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from propwatch.processor import (
    EpisodesFound,
    MaintenanceLogged,
    Observed,
    Withdrawn,
    decode_event,
    encode_event,
    process,
    process_all,
)
from propwatch.processor.store import VesselStore
from propwatch_models.maintenance import Maintenance
from propwatch_models.readings import CHANNELS, Readings
from propwatch_models.units import to_time_s
from tests.support.voyage import (
    DAY,
    HOUR,
    MINUTE,
    START_S,
    VESSEL,
    assessment_of,
    logged,
    plant,
    profile_with,
    profiled,
    reported,
    reports,
    steaming,
)

seeds = st.integers(0, 2**32 - 1)
few = settings(max_examples=8)

OVER = {"rpm": 90, "power_kw": 8600}
SAMPLES = steaming(60, step_s=60, stw_kn=13)
SAMPLES = plant(SAMPLES, DAY - 20 * MINUTE, 45 * MINUTE, **OVER)
SAMPLES = plant(SAMPLES, DAY + 5 * HOUR, 30 * MINUTE, **OVER)
SAMPLES = plant(SAMPLES, 40 * HOUR, 3 * HOUR, rpm=0, power_kw=0)
_DAYS = np.arange(-100, 20)
_POWER_KW = 6400 + _DAYS + np.random.default_rng(0).normal(0, 80, len(_DAYS))
_POWER_KW[[30, 31, 101, 110]] = 8700
NOON = reports(_DAYS, rpm=90, power_kw=_POWER_KW, stw_kn=13, wind_bft=_DAYS % 6, hours=24)
JOBS = (
    Maintenance(date=date(2024, 11, 1), kind="dry_dock"),
    Maintenance(date=date(2025, 2, 1), kind="propeller_polish", note="in Santos"),
)


def jobs(listed=JOBS, revision=0, complete=False):
    return MaintenanceLogged(vessel=VESSEL, revision=revision, jobs=listed, complete=complete)


def facts(samples=SAMPLES, noon=NOON):
    return [profiled(), jobs(), reported(noon), logged(samples)]


@cache
def plain_assessment():
    return assessment_of(facts())


def scattered(event, rng):
    """The event's rows in a few batches: runs of rows, or rows picked at random."""
    count = len(event.readings)
    rows = rng.permutation(count) if rng.random() < 0.5 else np.arange(count)
    parts = np.split(rows, np.sort(rng.integers(count, size=rng.integers(1, 9))))
    return [event.model_copy(update={"readings": event.readings.take(part)}) for part in parts]


def jumbled(events, rng):
    """Re-batched, partly repeated, and shuffled."""
    parts = [p for e in events for p in (scattered(e, rng) if hasattr(e, "readings") else [e])]
    parts += [parts[index] for index in rng.integers(len(parts), size=4)]
    return [parts[index] for index in rng.permutation(len(parts))]


def sink_after(events):
    """What a sink holds if it replaces each span that it is given."""
    held, state = {"episode": {}, "block": {}, "day": {}, "report": {}}, {}
    for result in (result for event in events for result in process(event, state)):
        if isinstance(result, EpisodesFound):
            rows, fresh = (
                held["episode"],
                {(to_time_s(e.start), e.kind): e for e in result.episodes},
            )
        else:
            table = result.observations.as_readings()
            values = np.column_stack(list(table.columns.values()))
            rows = held[result.period]
            fresh = {
                (t,): repr(v) for t, v in zip(table.time_s.tolist(), values.tolist(), strict=True)
            }
        assert all(result.start_s <= key[0] < result.end_s for key in fresh)
        for key in [key for key in rows if result.start_s <= key[0] < result.end_s]:
            del rows[key]
        rows.update(fresh)
    return held


def test_the_facts_under_test_give_a_trend_and_both_sources_of_episode():
    ship = plain_assessment()
    assert ship.margin_pct is not None
    assert [(e.source[0], e.severity[0]) for e in ship.overloads] == [
        ("n", "c"),
        ("t", "w"),
        ("t", "c"),
        ("n", "w"),
    ]


@few
@given(seeds)
def test_shuffling_repeating_and_rebatching_change_nothing(seed):
    assert assessment_of(jumbled(facts(), np.random.default_rng(seed))) == plain_assessment()


@few
@given(seeds)
def test_the_profile_may_come_last(seed):
    profile, *data = facts()
    state = {}
    assert process_all(jumbled(data, np.random.default_rng(seed)), state) == []
    assert assessment_of([profile], state) == plain_assessment()


def mistaken_then_corrected(rng):
    """Wrong versions of everything at revision 0, and the right ones at revision 1."""
    first = int(rng.integers(len(SAMPLES) - 300))
    stretch, days = slice(first, first + 300), rng.choice(len(NOON), 10, replace=False)
    power_kw = NOON["power_kw"].copy()
    power_kw[days] = 8800
    wrong_noon = Readings(NOON.time_s, {**NOON.columns, "power_kw": power_kw})
    wrong_samples = plant(SAMPLES, first * MINUTE, 300 * MINUTE, stw_kn=9, **OVER)
    stray_s = START_S + 90 * DAY
    return [
        profiled(profile_with(mcr_kw=8000)),
        profiled(revision=1),
        jobs((Maintenance(date=date(2025, 1, 5), kind="dry_dock"),)),
        jobs(revision=1, complete=True),
        reported(wrong_noon),
        reported(NOON.take(days), revision=1),
        logged(wrong_samples),
        logged(SAMPLES.take(stretch), revision=1),
        reported(reports([90], **OVER)),
        logged(steaming(1, start_s=stray_s, **OVER)),
        *(
            Withdrawn(vessel=VESSEL, revision=1, kind=kind, start_s=stray_s, end_s=stray_s + DAY)
            for kind in ("noon", "telemetry")
        ),
    ]


@few
@given(seeds)
def test_a_correction_gives_the_same_as_being_right_at_first(seed):
    rng = np.random.default_rng(seed)
    assert assessment_of(jumbled(mistaken_then_corrected(rng), rng)) == plain_assessment()


@few
@given(seeds)
def test_a_sink_ends_up_the_same_however_the_facts_arrived(seed):
    rng = np.random.default_rng(seed)
    held = sink_after(jumbled(mistaken_then_corrected(rng), rng))
    assert held == sink_after(facts())
    assert [e.start for _, e in sorted(held["episode"].items())] == [
        e.start for e in plain_assessment().overloads
    ]


@few
@given(seeds)
def test_dying_between_any_two_writes_is_mended_by_a_replay(seed):
    rng, state = np.random.default_rng(seed), {}
    for event in jumbled(mistaken_then_corrected(rng), rng):
        staged = ChainMap({}, state)
        process(event, staged)
        state.update(list(staged.maps[0].items())[: rng.integers(len(staged.maps[0]) + 1)])
        process(event, state)
    assert assessment_of([], state) == plain_assessment()


def test_two_versions_of_one_revision_are_settled_alike_in_either_order():
    rivals = [reported(reports([50], rpm=90, power_kw=kw)) for kw in (8600, 8700)]
    rivals += [profiled(profile_with(mcr_kw=kw)) for kw in (10_000, 10_010)]
    assert assessment_of(rivals) == assessment_of(rivals[::-1])


def test_a_withdrawn_record_can_be_given_again():
    gone = Withdrawn(vessel=VESSEL, revision=1, kind="noon", start_s=0, end_s=2 * START_S)
    assert assessment_of([*facts(), gone]).data.noon_reports == 0
    assert assessment_of([*facts(), reported(NOON, revision=2), gone]) == plain_assessment()


def test_events_survive_the_wire():
    gappy = plant(SAMPLES, 0, HOUR, stw_kn=np.nan)
    sent = [decode_event(encode_event(event)) for event in facts(gappy)]
    assert assessment_of(sent) == assessment_of(facts(gappy))


@pytest.mark.parametrize(
    "readings",
    [
        '{"rpm": [1]}',
        '{"time_s": [1.5], "rpm": [1]}',
        '{"time_s": [-1], "rpm": [1]}',
        '{"time_s": [99999999999999999999999], "rpm": [1]}',
        '{"time_s": [1], "rpm": [1, 2]}',
        '{"time_s": [1], "rpm": ["fast"]}',
        '{"time_s": [1], "rpm": [[1], [1, 2]]}',
        '{"time_s": [1], "rpm": [1e300]}',
        '{"time_s": [1], "revs": [1]}',
    ],
)
def test_a_malformed_event_is_refused(readings):
    message = f'{{"type": "telemetry", "vessel": "a", "revision": 1, "readings": {readings}}}'
    with pytest.raises(ValueError, match="readings"):
        decode_event(message.encode())


def test_an_episode_left_open_is_closed_by_data_weeks_later():
    held = sink_after([profiled(), logged(steaming(1, **OVER))])
    assert [episode.ongoing for episode in held["episode"].values()] == [True]
    later = logged(steaming(1, start_s=START_S + 60 * DAY))
    held = sink_after([profiled(), logged(steaming(1, **OVER)), later])
    assert [episode.ongoing for episode in held["episode"].values()] == [False]


def test_an_episode_of_months_stays_one_episode():
    days = [reported(reports([day], **OVER)) for day in range(90)]
    assert [episode.hours for episode in sink_after([profiled(), *days])["episode"].values()] == [
        2160
    ]


class CountingState(dict):
    read_bytes = 0

    def get(self, key):
        value = super().get(key)
        self.read_bytes += len(value or b"")
        return value


def test_an_event_reads_no_more_after_years_than_after_months():
    def bytes_read(days):
        state = CountingState()
        history = steaming(24 * days, step_s=HOUR, start_s=START_S - days * DAY)
        process_all(
            [
                profiled(),
                logged(history),
                reported(reports(range(-days, 0), **OVER | {"power_kw": 6500})),
            ],
            state,
        )
        state.read_bytes = 0
        results = process(logged(steaming(1)), state)
        assert [len(r.observations) for r in results if isinstance(r, Observed)] == [30, 2]
        return state.read_bytes

    assert bytes_read(1500) < 1.05 * bytes_read(150)


def test_no_piece_of_state_is_large_even_at_one_sample_a_second():
    others = dict.fromkeys(set(CHANNELS) - {"rpm", "power_kw"}, 1)
    state = {}
    process_all([profiled(), logged(steaming(3, step_s=1, **others))], state)
    assert max(len(value) for value in state.values()) < 500_000


@pytest.mark.parametrize("withdrawn", [False, True])
def test_an_event_never_replaces_a_report_in_whatever_order_they_come(withdrawn):
    report, event = reports([0], rpm=90, power_kw=6400, draught_m=9.8), reports([0], draught_m=9.9)
    span = {"start_s": int(report.time_s[0]), "end_s": int(report.time_s[0]) + 1}
    events = [reported(report, 1), reported(event, 3)]
    events += [Withdrawn(vessel=VESSEL, revision=2, kind="noon", **span)] * withdrawn
    for order in permutations(events):
        process_all(order, state := {})
        held = VesselStore(state, VESSEL).readings("noon", **span)
        assert held["draught_m"].tolist() == [9.9 if withdrawn else 9.8]
