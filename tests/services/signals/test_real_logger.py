"""A real ship's one-minute log, which has a hang of 57 hours and clocks that go back."""

import numpy as np
import pytest

from propwatch.fleet.folder import read_vessel
from propwatch_models.groups import Groups
from propwatch_models.readings import Readings
from tests.support.voyage import HOUR, assessment_of, logged, profiled


@pytest.fixture(scope="module")
def metered(outside_data):
    profile, *logs = (read.event for read in read_vessel(outside_data / "field-data/metered-ship"))
    samples = Readings.concatenate([log.readings for log in logs])
    return profiled(profile.profile), samples.take(np.argsort(samples.time_s)).one_row_a_time()


def test_the_hang_is_found_and_no_sound_sensor_is_called_stuck(metered):
    profile, samples = metered
    ship = assessment_of([profile, logged(samples)])
    faults = (fault for fault in ship.signals.faults if fault.kind != "spike")
    assert [(fault.kind, f"{fault.end:%F %T}", fault.samples) for fault in faults] == [
        ("hung", "2018-12-09 12:48:33", 59),
        ("hung", "2018-12-28 20:07:01", 3432),
    ]
    assert ship.overloads == ()
    assert 90 < ship.signals.watched_pct < 96


@pytest.mark.parametrize("period_s", [600, HOUR // 2, HOUR])
def test_its_means_give_no_overload_and_no_stuck_rpm(metered, period_s):
    profile, samples = metered
    periods = Groups.by_step(samples.time_s, period_s)
    means = {name: periods.mean(samples[name]) for name in ("rpm", "power_kw")}
    time_s = (samples.time_s[periods.first] // period_s + 1) * period_s
    ship = assessment_of([profile, logged(Readings(time_s, means))])
    assert ship.overloads == ()
    assert {fault.kind for fault in ship.signals.faults} == {"hung", "unsteady_mean"}
