"""Sensors whose reading has stopped moving."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from propwatch_models.groups import Groups
from propwatch_models.observations.table import Observations, Use
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import first_given
from propwatch_models.units import DAY_S, Floats, Ints, Mask

Sensor = Literal["speed_log", "power_meter", "rpm"]

_LEAST_REPORTS = 10
_LEAST_LOGGED_DAYS = 2
_BY_CHANCE = 1e-4
"""A run counts if rounding and habit would give one so long in fewer records than this."""
_STILL_NEWS_S = 30 * DAY_S


@dataclass(frozen=True)
class FrozenSpell:
    sensor: Sensor
    rows: Ints
    """Of the observations that were searched."""
    reading: float
    is_newest: bool
    """The sensor has not been seen to move since."""


def find_frozen(profile: VesselProfile, observations: Observations) -> list[FrozenSpell]:
    return [*_marked_days(observations), *_repeats(profile, observations)]


def run_lengths(values: Floats) -> Ints:
    """For each value, the length of the run of equal values that it is in."""
    if len(values) == 0:
        return np.zeros(0, np.int64)
    size = _runs(values).size
    return np.repeat(size, size)


def _runs(values: Floats) -> Groups:
    return Groups.of(np.round(values * 1e6).astype(np.int64))


def _marked_days(observations: Observations) -> Iterator[FrozenSpell]:
    frozen = observations.use == Use.FROZEN
    if not frozen.any():
        return
    rows = np.flatnonzero(frozen | (observations.usable & observations.from_telemetry))
    for run in np.split(rows, Groups.of(frozen[rows].astype(np.int64)).first[1:]):
        if frozen[run[0]] and len(run) >= _LEAST_LOGGED_DAYS:
            yield _spell("power_meter", observations.power_kw, run, rows, observations)


def _repeats(profile: VesselProfile, observations: Observations) -> Iterator[FrozenSpell]:
    reports = observations.usable & ~observations.from_telemetry
    days = observations.usable & observations.from_telemetry
    searches: list[tuple[Sensor, Floats, Mask, int]] = [
        ("power_meter", observations.power_kw, reports & ~observations.from_fuel, _LEAST_REPORTS),
        ("speed_log", observations.stw_kn, reports, _LEAST_REPORTS),
        ("speed_log", observations.stw_kn, days, _LEAST_LOGGED_DAYS + 1),
    ]
    if profile.propeller.kind == "fixed":  # with controllable pitch, constant rpm is the rule
        searches += [
            ("rpm", observations.rpm, source, _LEAST_REPORTS) for source in (reports, days)
        ]
    for sensor, column, source, least in searches:
        rows = np.flatnonzero(source & np.isfinite(column))
        if len(rows) < least:
            continue
        runs = _runs(column[rows])
        long = runs.size >= least
        for first, size in zip(runs.first[long], runs.size[long], strict=True):
            run = rows[first : first + size]
            if _stuck(sensor, observations.take(run), runs):
                yield _spell(sensor, column, run, rows, observations)


def _stuck(sensor: Sensor, run: Observations, runs: Groups) -> bool:
    """Whether the reading should have moved, going by the other sensors."""
    speed_kn = first_given(run.stw_kn, run.sog_kn)
    if sensor == "rpm":
        # Crews hold one rpm for weeks, but then more power goes with less speed, never with more.
        return _spread(run.power_kw) > 0.2 and _rise_together(run.power_kw, speed_kn)
    others = runs.size.sum() - len(run)
    repeat_chance = (others - (len(runs.size) - 1) + 1) / (others + 2)
    if len(runs.size) * repeat_chance ** (len(run) - 1) > _BY_CHANCE:
        return False
    moved = (run.sog_kn, run.power_kw) if sensor == "speed_log" else (speed_kn, run.fuel_power_kw)
    return _spread(run.rpm) > 0.02 or any(_spread(column) > 0.04 for column in moved)


def _spread(column: Floats) -> float:
    """The range of the middle four fifths, as a share."""
    given = column[column > 0]
    return float(np.ptp(np.log(np.percentile(given, [10, 90])))) if len(given) else 0.0


def _rise_together(power_kw: Floats, speed_kn: Floats) -> bool:
    given = np.isfinite(speed_kn)
    if given.sum() < _LEAST_REPORTS:
        return False
    power_kw, speed_kn = power_kw[given], speed_kn[given]
    harder = power_kw > np.mean(np.percentile(power_kw, [10, 90]))
    if min(harder.sum(), (~harder).sum()) < 3:
        return False
    return bool(np.median(speed_kn[harder]) > 1.04 * np.median(speed_kn[~harder]))


def _spell(
    sensor: Sensor, column: Floats, run: Ints, rows: Ints, observations: Observations
) -> FrozenSpell:
    time_s = observations.time_s
    recent = not (observations.usable & (time_s > time_s[run[-1]] + _STILL_NEWS_S)).any()
    return FrozenSpell(sensor, run, float(column[run[-1]]), bool(run[-1] == rows[-1]) and recent)
