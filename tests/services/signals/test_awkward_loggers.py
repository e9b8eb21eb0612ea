"""Faults in quiet, coarse and slow logs, and the sound data that looks most like each."""

import numpy as np
import pytest

from propwatch_models.profile import VesselProfile
from propwatch_models.readings import Readings
from tests.support.voyage import (
    HOUR,
    MINUTE,
    START_S,
    assessment_of,
    logged,
    profile_with,
    profiled,
)

ROWS = np.arange(180)
SLOWING = np.interp(ROWS, [80, 110], [90, 63])
OVER = (ROWS >= 60) & (ROWS <= 90)


def judged(step_s=MINUTE, propeller="fixed", rows=None, **columns):
    """The overloads, as rows, and the kinds of fault. At 90 rpm the limit is 8,376 kW."""
    rows = np.arange(len(columns["rpm"])) if rows is None else np.array(rows)
    columns = {name: np.zeros(len(rows)) + values for name, values in columns.items()}
    profile = VesselProfile.model_validate(
        {"engine": profile_with().engine, "propeller": {"kind": propeller}}
    )
    ship = assessment_of([profiled(profile), logged(Readings(START_S + step_s * rows, columns))])
    spans = [
        tuple((t.timestamp() - START_S) / step_s for t in (e.start, e.end)) for e in ship.overloads
    ]
    return spans, {fault.kind for fault in ship.signals.faults}


def noise(size, seed=0):
    return np.random.default_rng(seed).normal(0, size, len(ROWS))


RPM = 90 + noise(0.2, seed=1)


@pytest.mark.parametrize("propeller", ["fixed", "controllable"])
@pytest.mark.parametrize("meter", ["torque_knm", "power_kw", "power from torque"])
def test_a_meter_that_never_varied_is_stuck_once_the_rpm_moves(meter, propeller):
    rpm = (SLOWING + noise(0.1)).round(1)
    read = (
        {meter: 700}
        if meter == "torque_knm"
        else {"power_kw": 6600 if meter == "power_kw" else (73.3 * rpm).round(-1)}
    )
    overloads, faults = judged(propeller=propeller, rpm=rpm, **read)
    assert (overloads, "stuck" in faults) == ([], True)


def test_a_power_from_a_stuck_torque_is_still_stuck_on_later_days():
    rpm = SLOWING + noise(0.1)
    assert judged(30 * MINUTE, rpm=rpm[70:], power_kw=(73.3 * rpm[70:]).round())[0] == []


def test_an_engine_held_at_one_torque_by_its_governor_is_overloaded():
    rpm = SLOWING.round()
    ((_, end),), faults = judged(rpm=rpm, power_kw=(73.3 * rpm + noise(30)).round(-1))
    assert (end, faults) == (179, set())


def test_an_rpm_is_stuck_if_a_fixed_propellers_power_doubles():
    log = {
        "rpm": np.full(180, 70),
        "power_kw": np.interp(ROWS, [80, 110], [3000, 6500]) + noise(20),
    }
    assert judged(**log) == ([], {"stuck"})
    assert len(judged(propeller="controllable", **log)[0]) == 1


@pytest.mark.parametrize(
    ("rpm", "power_kw"),
    [(90 - 20 * OVER, 6500), (90 + 0 * OVER, 4000 + 4600 * OVER + noise(20))],
    ids=["rpm", "power"],
)
def test_one_made_up_channel_may_step_alone(rpm, power_kw):
    assert judged(rpm=rpm, power_kw=power_kw) == ([(60, 90)], set())


@pytest.mark.parametrize("others", [{}, {"sog_kn": (13 + noise(0.1, seed=2)).round(2)}])
def test_a_coarse_logger_hangs(others):
    power_kw = 50 * ((8200 + 400 * (ROWS >= 58) + noise(40)) // 50)
    log = {"rpm": (90 + noise(0.4, seed=1)).round(), "power_kw": power_kw, **others}
    held = np.where(ROWS < 170, np.minimum(ROWS, 60), ROWS - 170)
    overloads, faults = judged(**{name: values[held] for name, values in log.items()})
    assert (overloads, "hung" in faults) == ([], True)


def test_a_plateau_between_jumps_is_believed_unless_more_froze_or_it_lasts():
    log = {"rpm": np.where(OVER, 90, RPM), "power_kw": np.where(OVER, 8600, 6500 + noise(20))}
    assert judged(**log) == ([(60, 90)], set())
    assert judged(**log, sog_kn=np.where(OVER, 13, 13 + noise(0.1)))[0] == []
    assert judged(5 * MINUTE, **log)[0] == []
    assert judged(**log | {"rpm": np.full(180, 90)})[0] == []


def test_a_quiet_log_written_on_change_is_held():
    log = {"rpm": [90, *[np.nan] * 4], "power_kw": [6500, 6541, 6497, 8600, 6500]}
    assert judged(rows=[0, 29, 30, 60, 91], **log) == ([(60, 90)], set())


@pytest.mark.parametrize(("step_s", "every", "noise_kw"), [(60, 3, 200), (60, 2, 25), (10, 3, 25)])
def test_frequent_spikes_are_not_noise(step_s, every, noise_kw):
    power_kw = 6500 + noise(noise_kw)
    power_kw[10:-10:every] += 2700
    assert judged(step_s, rpm=RPM, power_kw=power_kw) == ([], {"spike"})


@pytest.mark.parametrize("step_s", [5 * MINUTE, 15 * MINUTE])
def test_a_slow_log_has_spikes_only_where_the_rpm_is_steady(step_s):
    pair = np.isin(ROWS, (60, 61))
    assert judged(step_s, rpm=RPM, power_kw=6500 + 2700 * pair + noise(20)) == ([], {"spike"})
    faster = judged(step_s, rpm=RPM + 5 * pair, power_kw=6500 + 3300 * pair + noise(20))
    assert faster == ([(60, 61)], set())


@pytest.mark.parametrize(
    ("rpm", "spans"),
    [
        ([62.5, 62.6, 62.4, 90, 90], [(3, 5)]),
        ([84, 79, 74, 79, 84, 90, 90], [(3, 7)]),
        ([75, 73.3, 0, 0], []),
    ],
)
def test_means_are_judged_if_they_agree_too_well_to_be_mixes(rpm, spans):
    rpm = np.array([90, 90, 90, *rpm])
    power_kw = np.where(rpm == 90, 0.8, 1.1) * rpm**2
    assert judged(HOUR, rpm=rpm, power_kw=power_kw)[0] == spans
