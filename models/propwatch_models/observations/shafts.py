"""Ships with two shafts, each with half of the profile's rating.

Limits are judged for each shaft. The trend sees the two as one, and only while both drive alike.
"""

import numpy as np

from propwatch_models.engine.plausibility import STOPPED_BELOW_SPEED
from propwatch_models.profile import VesselProfile
from propwatch_models.readings import OF_SHAFT, SHAFT_COLUMNS, SHAFTS, Readings, first_given
from propwatch_models.units import Floats, Mask

_ADDED = ("power_kw", "torque_knm", "shaft_generator_kw", "fuel_me_t", "fuel_me_t_per_day")
_MOST_UNEVEN = 0.1
"""Of the rated speed. Beyond it, one propeller does the other's work, and reads heavy. Assumed."""


def gives_shafts(readings: Readings, profile: VesselProfile) -> bool:
    """Whether the figures are given shaft by shaft, and not as one speed and a total."""
    return profile.propeller.screws == len(SHAFTS) and any(map(readings.has, SHAFT_COLUMNS))


def shaft_profile(profile: VesselProfile) -> VesselProfile:
    """One shaft's engine. A certified limitation is on the sum, so it is left out."""
    half = {"mcr_kw": profile.engine.mcr_kw / len(SHAFTS), "power_limit_kw": None}
    return profile.model_copy(update={"engine": profile.engine.model_copy(update=half)})


def one_shaft(readings: Readings, shaft: int) -> Readings:
    """As if this were the only shaft. What is given only as a total is shared by rpm cubed."""
    speeds = [np.abs(first_given(readings[OF_SHAFT[n]["rpm"]], readings["rpm"])) for n in SHAFTS]
    share = _ratio(speeds[SHAFTS.index(shaft)] ** 3, np.sum(np.power(speeds, 3), axis=0))
    columns = {
        name: column for name, column in readings.columns.items() if name not in SHAFT_COLUMNS
    }
    for name, of_shaft in OF_SHAFT[shaft].items():
        if name in _ADDED and name in columns:
            columns[name] = columns[name] * (0.5 if name == "shaft_generator_kw" else share)
        if readings.has(of_shaft):
            columns[name] = readings[of_shaft]
    return Readings(readings.time_s, columns)


def as_one_shaft(first: Readings, second: Readings, rated_rpm: float) -> tuple[Readings, Mask]:
    """Two shafts at the same times as one, and where they do not both drive alike.

    The speed is the cubic mean, at which the propeller law gives the sum of their powers.
    """
    speeds = np.array([first["rpm"], second["rpm"]])
    driving = ~(speeds < STOPPED_BELOW_SPEED * rated_rpm)
    columns = dict(first.columns)
    columns["rpm"] = np.cbrt(np.mean(np.where(driving | ~driving.any(0), speeds, 0) ** 3, axis=0))
    for name in (name for name in _ADDED if first.has(name) or second.has(name)):
        parts = np.array([first[name], second[name]])
        if name == "torque_knm":
            parts = parts * _ratio(speeds, columns["rpm"])
        counted = ~np.isnan(parts) if name == "shaft_generator_kw" else driving
        columns[name] = np.where(counted, parts, 0).sum(axis=0)
    uneven = np.abs(speeds[0] - speeds[1]) > _MOST_UNEVEN * rated_rpm
    if first.has("pitch_pct") or second.has("pitch_pct"):
        columns["pitch_pct"] = (first["pitch_pct"] + second["pitch_pct"]) / 2
        uneven |= np.abs(first["pitch_pct"] - second["pitch_pct"]) > 100 * _MOST_UNEVEN
    return Readings(first.time_s, columns), uneven | (driving[0] != driving[1])


def reports_as_one_shaft(reports: Readings, profile: VesselProfile) -> tuple[Readings, Mask]:
    """`as_one_shaft` for noon reports, of which only some may give each shaft."""
    plain = {name: column for name, column in reports.columns.items() if name not in SHAFT_COLUMNS}
    if not gives_shafts(reports, profile):
        return Readings(reports.time_s, plain), np.zeros(len(reports), bool)
    first, second = (one_shaft(reports, shaft) for shaft in SHAFTS)
    both, uneven = as_one_shaft(first, second, profile.engine.rated_shaft_rpm)
    by_shaft = rows_by_shaft(reports)
    columns = {n: np.where(by_shaft, both[n], reports[n]) for n in both.columns}
    return Readings(reports.time_s, columns), uneven & by_shaft


def rows_by_shaft(readings: Readings) -> Mask:
    return np.asarray(~np.isnan([readings[name] for name in SHAFT_COLUMNS]).all(axis=0))


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.asarray(part / np.where(whole == 0, np.inf, whole))
